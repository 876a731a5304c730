#include "replayer/listing/call_printer.h"

#include <fmt/format.h>
#include <google/protobuf/descriptor.h>
#include <google/protobuf/message.h>
#include <google/protobuf/unknown_field_set.h>

#include "format/codec/elements.h"
#include "format/error.h"
#include "format/registry/registry.h"
#include "replayer/text/text.h"

namespace vkreel {
namespace {

namespace pb = google::protobuf;
using Descriptor = pb::FieldDescriptor;

constexpr int kCommandBufferNumber = 1;
constexpr int kResultNumber = 100;
// Enough for the push constants that every device offers.
constexpr size_t kMaxShownBytes = 128;

bool isSingleUint64(const Descriptor* field) {
  return field && !field->is_repeated() && field->cpp_type() == Descriptor::CPPTYPE_UINT64;
}

// A field of one message, with what the registry knows of it, if anything.
struct Member {
  const pb::Message& message;
  const pb::Reflection& reflection;
  const Descriptor* field;
  const Field* known;

  Member(const pb::Message& owner, const Descriptor* descriptor, const Type* type)
      : message(owner),
        reflection(*owner.GetReflection()),
        field(descriptor),
        known(type && !type->fields.empty() ? findField(*type, static_cast<uint32_t>(descriptor->number())) : nullptr) {
  }

  bool is(Kind kind) const { return known && known->kind == kind; }
  bool isSet() const {
    return field->is_repeated() ? reflection.FieldSize(message, field) > 0 : reflection.HasField(message, field);
  }

  const Enumeration* enumeration() const {
    const bool hasNames = (is(Kind::Unsigned) || is(Kind::Enum)) && known->target >= 0;
    return hasNames ? &enumerations()[static_cast<size_t>(known->target)] : nullptr;
  }

  // The field that names a blob in place of this one's bytes.
  const Descriptor* blobField() const {
    if (field->type() != Descriptor::TYPE_BYTES) return nullptr;
    const Descriptor* blob = field->containing_type()->FindFieldByNumber(field->number() + int{kBlobNumberOffset});
    return isSingleUint64(blob) ? blob : nullptr;
  }

  // Reflection has one getter for single fields and another for repeated ones.
  template <class Single, class Repeated>
  auto get(Single single, Repeated repeated, int index) const {
    return field->is_repeated() ? (reflection.*repeated)(message, field, index) : (reflection.*single)(message, field);
  }
};

class MessagePrinter {
 public:
  MessagePrinter(const TraceSchema& schema, TraceReader& reader, ValueWriter& out)
      : schema_(schema), reader_(reader), out_(out) {}

  void writeMembers(const pb::Message& message, const Type* type, int skippedNumber = 0) {
    const pb::Descriptor& descriptor = *message.GetDescriptor();
    const pb::Reflection& reflection = *message.GetReflection();
    if (&descriptor == schema_.chainLink() && descriptor.oneof_decl_count() == 1) {
      // Asking for the one that is set saves a walk over every structure in Vulkan.
      if (const Descriptor* link = reflection.GetOneofFieldDescriptor(message, descriptor.oneof_decl(0))) {
        writeMember({message, link, nullptr});
      }
    } else {
      const Descriptor* blob = nullptr;
      for (int i = 0; i < descriptor.field_count(); ++i) {
        const Member member(message, descriptor.field(i), type);
        if (member.field == blob || member.field->number() == skippedNumber) continue;
        blob = member.blobField();
        const bool isAlternative = member.field->real_containing_oneof() || (type && type->form == Form::Union);
        if (!isAlternative || member.isSet()) writeMember(member);
      }
    }
    writeUnknownFields(reflection.GetUnknownFields(message));
  }

  void writeValue(const Member& member) {
    if (member.field->is_repeated()) {
      const int count = member.reflection.FieldSize(member.message, member.field);
      return out_.list([&] {
        for (int i = 0; i < count; ++i) writeElement(member, i);
      });
    }
    // Only pointers keep track of their presence.
    if (member.field->has_presence() && !member.isSet()) return out_.null();
    writeElement(member, 0);
  }

 private:
  void writeMember(const Member& member) {
    out_.key(member.field->name());
    writeValue(member);
  }

  void writeUnknownFields(const pb::UnknownFieldSet& unknown) {
    if (unknown.empty()) return;
    out_.key("unknownFields").list([&] {
      for (int i = 0; i < unknown.field_count(); ++i) out_.signedNumber(unknown.field(i).number());
    });
  }

  void writeElement(const Member& member, int index) {
    using R = pb::Reflection;
    switch (member.field->cpp_type()) {
      case Descriptor::CPPTYPE_INT32:
        return out_.signedNumber(member.get(&R::GetInt32, &R::GetRepeatedInt32, index));
      case Descriptor::CPPTYPE_INT64:
        return out_.signedNumber(member.get(&R::GetInt64, &R::GetRepeatedInt64, index));
      case Descriptor::CPPTYPE_UINT32:
        return writeUnsigned(member, member.get(&R::GetUInt32, &R::GetRepeatedUInt32, index));
      case Descriptor::CPPTYPE_UINT64:
        return writeUnsigned(member, member.get(&R::GetUInt64, &R::GetRepeatedUInt64, index));
      case Descriptor::CPPTYPE_FLOAT:
        return out_.real(member.get(&R::GetFloat, &R::GetRepeatedFloat, index));
      case Descriptor::CPPTYPE_DOUBLE:
        return out_.real(member.get(&R::GetDouble, &R::GetRepeatedDouble, index));
      case Descriptor::CPPTYPE_BOOL:
        return out_.boolean(member.get(&R::GetBool, &R::GetRepeatedBool, index));
      case Descriptor::CPPTYPE_ENUM:
        return writeEnumerant(member, member.get(&R::GetEnumValue, &R::GetRepeatedEnumValue, index));
      case Descriptor::CPPTYPE_STRING:
        return writeBytes(member, member.get(&R::GetString, &R::GetRepeatedString, index));
      case Descriptor::CPPTYPE_MESSAGE:
        return writeStructure(member, index);
    }
  }

  void writeUnsigned(const Member& member, uint64_t value) {
    if (member.field->type() == Descriptor::TYPE_FIXED64 || member.is(Kind::Host)) return out_.hex(value);
    if (const Enumeration* flags = member.enumeration()) return out_.name(nameOf(*flags, static_cast<int64_t>(value)));
    out_.number(value);
  }

  void writeEnumerant(const Member& member, int value) {
    const pb::EnumDescriptor& type = *member.field->enum_type();
    const pb::EnumValueDescriptor* enumerant = type.FindValueByNumber(value);
    // proto3 needs a name for zero, so the schema makes one up from the type's where Vulkan has none.
    const bool isMadeUp = enumerant && value == 0 && enumerant->name().starts_with(type.name());
    if (enumerant && !isMadeUp) return out_.name(enumerant->name());
    const Enumeration* known = member.enumeration();
    out_.name(known ? nameOf(*known, value) : std::to_string(value));
  }

  void writeBytes(const Member& member, const std::string& bytes) {
    const Descriptor* blobField = member.blobField();
    // Of a member that is newer than the registry, an inline array may be either; there the content decides.
    const bool isText = member.known ? member.is(Kind::Text)
                                     : !blobField && (member.field->is_repeated() || member.field->has_presence() ||
                                                      printable(bytes) == bytes);
    if (isText) return out_.text(bytes);
    out_.object([&] {
      if (const uint64_t blob = blobField ? member.reflection.GetUInt64(member.message, blobField) : 0) {
        out_.key("blob").number(blob);
        return out_.key("bytes").number(reader_.blob(blob).size());
      }
      out_.key("bytes").number(bytes.size());
      if (bytes.empty() || bytes.size() > kMaxShownBytes) return;
      out_.key("hex").name(fmt::format("{:02x}", fmt::join(asBytes(bytes), "")));
    });
  }

  void writeStructure(const Member& member, int index) {
    const Type* type = member.is(Kind::Struct) ? &elementType(*member.known) : nullptr;
    const bool isLink = member.field->containing_type() == schema_.chainLink();
    if (isLink) type = findChainedType(static_cast<uint32_t>(member.field->number()));
    const pb::Message& structure = member.field->is_repeated()
                                       ? member.reflection.GetRepeatedMessage(member.message, member.field, index)
                                       : member.reflection.GetMessage(member.message, member.field);
    // The links of a chain follow one another, so the pNext of each is empty and would only mislead.
    const Descriptor* next = isLink ? structure.GetDescriptor()->FindFieldByName("pNext") : nullptr;
    out_.object([&] { writeMembers(structure, type, next ? next->number() : 0); });
  }

  const TraceSchema& schema_;
  TraceReader& reader_;
  ValueWriter& out_;
};

}  // namespace

CallPrinter::CallPrinter(TraceSchema& schema, TraceReader& reader, Bytes call, uint64_t commandBuffer)
    : schema_(schema), reader_(reader) {
  wire::Reader choice(call);
  if (!choice.next()) throw Error("a call names no command");
  size_ = choice.bytes().size();
  const TraceSchema::ParsedCall parsed = schema.parse(choice.number(), choice.bytes());
  if (!parsed.arguments) {
    command_ = fmt::format("unknownCommand{}", choice.number());
    return;
  }
  command_ = parsed.command;
  arguments_ = parsed.arguments;
  if (const Command* known = findCommand(choice.number())) parameters_ = &typeOf(known->parameters);
  const Descriptor* first = arguments_->GetDescriptor()->FindFieldByNumber(kCommandBufferNumber);
  if (commandBuffer != 0 && isSingleUint64(first)) {
    arguments_->GetReflection()->SetUInt64(parsed.arguments, first, commandBuffer);
  }
}

void CallPrinter::writeArguments(ValueWriter& out) const {
  out.arguments([&] {
    if (!arguments_) return out.key("bytes").number(size_);
    MessagePrinter(schema_, reader_, out).writeMembers(*arguments_, parameters_, kResultNumber);
  });
}

bool CallPrinter::hasResult() const {
  return arguments_ && arguments_->GetDescriptor()->FindFieldByNumber(kResultNumber);
}

void CallPrinter::writeResult(ValueWriter& out) const {
  if (!hasResult()) return out.null();
  const Descriptor* result = arguments_->GetDescriptor()->FindFieldByNumber(kResultNumber);
  MessagePrinter(schema_, reader_, out).writeValue({*arguments_, result, parameters_});
}

}  // namespace vkreel
