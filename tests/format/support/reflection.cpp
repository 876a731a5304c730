#include "tests/format/support/reflection.h"

#include <google/protobuf/descriptor.pb.h>
#include <google/protobuf/dynamic_message.h>
#include <google/protobuf/text_format.h>

#include <bit>
#include <stdexcept>

#include "format/container/schema.h"

namespace vkreel {
namespace {

namespace pb = google::protobuf;

std::unique_ptr<pb::Message> newMessage(const std::string& name) {
  static pb::DescriptorPool pool;
  static pb::DynamicMessageFactory factory;
  static const pb::FileDescriptor* const file = [] {
    pb::FileDescriptorSet set;
    const bool isWhole = set.ParseFromArray(builtInSchema().data(), static_cast<int>(builtInSchema().size()));
    return isWhole && set.file_size() == 1 ? pool.BuildFile(set.file(0)) : nullptr;
  }();
  const pb::Descriptor* type = file ? pool.FindMessageTypeByName("vkreel." + name) : nullptr;
  if (!type) throw std::runtime_error("the schema has no message " + name);
  return std::unique_ptr<pb::Message>(factory.GetPrototype(type)->New());
}

std::unique_ptr<pb::Message> parse(const std::string& name, Bytes bytes) {
  auto message = newMessage(name);
  if (!message->ParseFromString(std::string(asText(bytes)))) throw std::runtime_error("libprotobuf refuses a " + name);
  return message;
}

std::string scalarText(const pb::Message& message, const pb::FieldDescriptor* field, int index) {
  const pb::Reflection& reflection = *message.GetReflection();
#define VKREEL_GET(Name) \
  (field->is_repeated() ? reflection.GetRepeated##Name(message, field, index) : reflection.Get##Name(message, field))
  switch (field->cpp_type()) {
    case pb::FieldDescriptor::CPPTYPE_INT32:
      return std::to_string(VKREEL_GET(Int32));
    case pb::FieldDescriptor::CPPTYPE_INT64:
      return std::to_string(VKREEL_GET(Int64));
    case pb::FieldDescriptor::CPPTYPE_UINT32:
      return std::to_string(VKREEL_GET(UInt32));
    case pb::FieldDescriptor::CPPTYPE_UINT64:
      return std::to_string(VKREEL_GET(UInt64));
    case pb::FieldDescriptor::CPPTYPE_ENUM:
      return std::to_string(VKREEL_GET(EnumValue));
    case pb::FieldDescriptor::CPPTYPE_FLOAT:
      return std::to_string(std::bit_cast<uint32_t>(VKREEL_GET(Float)));
    case pb::FieldDescriptor::CPPTYPE_DOUBLE:
      return std::to_string(std::bit_cast<uint64_t>(VKREEL_GET(Double)));
    default:
      return VKREEL_GET(String);
  }
#undef VKREEL_GET
}

void addLeaves(const pb::Message& message, const std::string& owner, const std::function<Bytes(uint64_t)>& blobs,
               Leaves& leaves) {
  const pb::Reflection& reflection = *message.GetReflection();
  if (!reflection.GetUnknownFields(message).empty()) throw std::runtime_error("an unknown field in " + owner);
  std::vector<const pb::FieldDescriptor*> fields;
  reflection.ListFields(message, &fields);
  for (const pb::FieldDescriptor* field : fields) {
    const std::string_view name = field->name();
    if (name.ends_with("_blob")) {
      const std::string path = elementPath(owner, name.substr(0, name.rfind('_')), 0);
      leaves[path] = asText(blobs(reflection.GetUInt64(message, field)));
      continue;
    }
    for (int i = 0; i < (field->is_repeated() ? reflection.FieldSize(message, field) : 1); ++i) {
      const std::string path = elementPath(owner, name, static_cast<size_t>(i));
      leaves[path] = field->message_type() ? "{}" : scalarText(message, field, i);
      if (!field->message_type()) continue;
      addLeaves(field->is_repeated() ? reflection.GetRepeatedMessage(message, field, i)
                                     : reflection.GetMessage(message, field),
                path, blobs, leaves);
    }
  }
}

}  // namespace

std::string protobufFromText(const std::string& message, const std::string& text) {
  const auto parsed = newMessage(message);
  if (!pb::TextFormat::ParseFromString(text, parsed.get())) throw std::runtime_error("not a " + message + ": " + text);
  return parsed->SerializeAsString();
}

std::string protobufToText(const std::string& message, Bytes bytes) {
  std::string text;
  pb::TextFormat::PrintToString(*parse(message, bytes), &text);
  return text;
}

Leaves protobufLeaves(const std::string& message, Bytes bytes, const std::function<Bytes(uint64_t)>& blobs) {
  Leaves leaves;
  addLeaves(*parse(message, bytes), "", blobs, leaves);
  return leaves;
}

std::map<std::string, uint32_t> protobufFields(const std::string& message) {
  const pb::Descriptor& type = *newMessage(message)->GetDescriptor();
  std::map<std::string, uint32_t> fields;
  for (int i = 0; i < type.field_count(); ++i) {
    fields.emplace(type.field(i)->name(), static_cast<uint32_t>(type.field(i)->number()));
  }
  return fields;
}

}  // namespace vkreel
