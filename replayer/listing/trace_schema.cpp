#include "replayer/listing/trace_schema.h"

#include <google/protobuf/descriptor.pb.h>
#include <google/protobuf/dynamic_message.h>

#include "format/container/schema.h"
#include "format/container/trace_reader.h"
#include "format/error.h"
#include "format/limits.h"
#include "replayer/listing/message_meter.h"

namespace vkreel {
namespace {

namespace pb = google::protobuf;

bool parseInto(pb::Message& message, Bytes bytes) {
  return message.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()));
}

void copyEnum(const pb::EnumDescriptorProto& from, pb::EnumDescriptorProto& to) {
  to.set_name(from.name());
  for (const pb::EnumValueDescriptorProto& value : from.value()) {
    pb::EnumValueDescriptorProto& copy = *to.add_value();
    copy.set_name(value.name());
    copy.set_number(value.number());
  }
}

// `count` is of the messages so far.
void copyMessage(const pb::DescriptorProto& from, pb::DescriptorProto& to, uint64_t& count) {
  limits::kSchemaMessages.check(++count);
  to.set_name(from.name());
  for (const pb::DescriptorProto& nested : from.nested_type()) copyMessage(nested, *to.add_nested_type(), count);
  for (const pb::EnumDescriptorProto& nested : from.enum_type()) copyEnum(nested, *to.add_enum_type());
  for (const pb::OneofDescriptorProto& oneof : from.oneof_decl()) to.add_oneof_decl()->set_name(oneof.name());
  for (const pb::FieldDescriptorProto& field : from.field()) {
    pb::FieldDescriptorProto& copy = *to.add_field();
    copy.set_name(field.name());
    copy.set_number(field.number());
    copy.set_label(field.label());
    copy.set_type(field.type());
    if (field.has_type_name()) copy.set_type_name(field.type_name());
    if (field.proto3_optional()) copy.set_proto3_optional(true);
    if (!field.has_oneof_index()) continue;
    if (field.oneof_index() < 0 || field.oneof_index() >= from.oneof_decl_size()) throw Error("it is inconsistent");
    copy.set_oneof_index(field.oneof_index());
  }
}

// libprotobuf trusts descriptors, and aborts on some odd ones. So it gets a copy with only what our schemas use:
// proto3 messages and enums, without options, maps, extensions or imports.
pb::FileDescriptorProto plainCopy(const pb::FileDescriptorProto& from) {
  pb::FileDescriptorProto to;
  to.set_name("vkreel.proto");
  to.set_package("vkreel");
  to.set_syntax("proto3");
  uint64_t count = 0;
  for (const pb::DescriptorProto& message : from.message_type()) copyMessage(message, *to.add_message_type(), count);
  for (const pb::EnumDescriptorProto& enumeration : from.enum_type()) copyEnum(enumeration, *to.add_enum_type());
  return to;
}

}  // namespace

TraceSchema::TraceSchema(Bytes descriptorSet)
    : pool_(std::make_unique<pb::DescriptorPool>()), factory_(std::make_unique<pb::DynamicMessageFactory>()) {
  // libprotobuf would print the schema's names to stderr as they are.
  const pb::LogSilencer silencer;
  pb::FileDescriptorSet set;
  limits::kSchemaSize.check(descriptorSet.size());
  if (!parseInto(set, descriptorSet) || set.file_size() != 1) throw Error("it is not one protobuf file");
  if (!pool_->BuildFile(plainCopy(set.file(0)))) throw Error("it is inconsistent");
  call_ = pool_->FindMessageTypeByName("vkreel.Call");
  chainLink_ = pool_->FindMessageTypeByName("vkreel.Next");
  if (!call_) throw Error("it describes no calls");
  meter_ = std::make_unique<MessageMeter>(*factory_, chainLink_);
}

TraceSchema::~TraceSchema() = default;

TraceSchema::ParsedCall TraceSchema::parse(uint32_t number, Bytes arguments) {
  const pb::FieldDescriptor* command = call_->FindFieldByNumber(static_cast<int>(number));
  if (!command || !command->message_type()) return {};
  meter_->check(*command->message_type(), arguments);
  std::unique_ptr<pb::Message>& message = messages_[number];
  if (!message) message.reset(factory_->GetPrototype(command->message_type())->New());
  const pb::LogSilencer silencer;
  if (!parseInto(*message, arguments)) throw Error("the arguments of " + command->name() + " do not fit the schema");
  return {command->name(), message.get()};
}

std::unique_ptr<TraceSchema> loadSchema(const TraceReader& reader,
                                        const std::function<void(const std::string&)>& warn) {
  try {
    if (!reader.header().schema.empty()) return std::make_unique<TraceSchema>(asBytes(reader.header().schema));
  } catch (const Error& cause) {
    warn(std::string("using the built-in schema in place of the trace's own, because ") + cause.what());
  }
  return std::make_unique<TraceSchema>(builtInSchema());
}

}  // namespace vkreel
