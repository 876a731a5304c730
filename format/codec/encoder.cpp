#include "format/codec/encoder.h"

#include "format/codec/elements.h"
#include "format/container/record.h"
#include "format/registry/registry.h"

namespace vkreel {
namespace {

constexpr size_t kMaxNumberField = 2 + wire::kMaxVarint;

[[gnu::always_inline]] inline void writeNumber(ByteBuffer& out, const Field& field, uint64_t bits) {
  const wire::Type type = wireTypeOf(field);
  out.commit(putNumber(wire::putTag(out.reserve(kMaxNumberField), field.number, type), field, type, bits));
}

// Most pointers are, and then there is no need to ask whether they are used.
bool isNull(const Field& field, const Scope& scope) {
  const bool isPointer = field.shape == Shape::Pointer || field.shape == Shape::Array || field.kind == Kind::Chain;
  return isPointer && !field.items && !load<const void*>(scope.addressOf(field));
}

// The loader links the layers together with structures of its own, which are no part of the program's call.
bool isLoaderPrivate(VkStructureType sType) {
  return sType == VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO || sType == VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO;
}

class Encoder {
 public:
  Encoder(ByteBuffer& out, bool storesBlobs, bool failed) : out_(out), storesBlobs_(storesBlobs), failed_(failed) {}

  [[gnu::always_inline]] void writeFields(const Scope& scope, size_t first) {
    for (const Field& field : scope.type->fields.subspan(first)) {
      if (field.shape == Shape::Value && isNumber(field.kind)) [[likely]] {
        const uint64_t bits = loadUnsigned(scope.addressOf(field), field.size);
        if (bits != 0) field.used ? writeField(field, scope) : writeNumber(out_, field, bits);
      } else if (!isNull(field, scope)) {
        writeField(field, scope);
      }
    }
  }

 private:
  void writeField(const Field& field, const Scope& scope) {
    if (failed_ && field.has(Field::kOutput) && !field.has(Field::kKeptOnFailure)) return;
    if (!scope.uses(field)) return;
    const Items items = itemsOf(field, scope);
    if (!items.data || items.count == 0) return;
    const auto* first = static_cast<const uint8_t*>(items.data);
    if (field.kind == Kind::Bytes) return writeBytes(field, {first, items.count}, *scope.context);
    if (field.kind == Kind::Chain) return writeChain(field, load<const VkBaseInStructure*>(first), scope);
    if (field.kind == Kind::Text) return writeTexts(field, items);
    if (field.kind != Kind::Struct) return writeNumbers(field, items);
    for (size_t i = 0; i < items.count; ++i) {
      writeStructure(field.number, {&elementType(field), first + i * items.stride, &scope, i, scope.context}, 0);
    }
  }

  void writeStructure(uint32_t number, const Scope& scope, size_t firstField) {
    wire::writeNested(out_, number, [&] { writeFields(scope, firstField); });
  }

  void writeBytes(const Field& field, Bytes bytes, EncodeContext& context) {
    const bool mayBeBlob = storesBlobs_ && field.shape == Shape::Array && bytes.size() >= kMinBlobSize;
    if (const uint64_t id = mayBeBlob ? context.storeBlob(bytes) : 0) {
      wire::writeVarint(out_, field.number + kBlobNumberOffset, id);
    } else {
      wire::writeDelimited(out_, field.number, bytes);
    }
  }

  void writeChain(const Field& field, const VkBaseInStructure* link, const Scope& owner) {
    for (; link; link = link->pNext) {
      if (isLoaderPrivate(link->sType)) continue;
      const Type* type = findType(link->sType);
      if (!type) owner.context->unknownStructure(link->sType);
      wire::writeNested(out_, field.number, [&] {
        if (type) return writeStructure(type->chainNumber, {type, link, &owner, 0, owner.context}, 1);
        wire::writeVarint(out_, kUnknownStructureNumber, static_cast<uint64_t>(int64_t{load<int32_t>(link)}));
      });
    }
  }

  void writeTexts(const Field& field, const Items& items) {
    if (field.shape == Shape::Inline) {
      const auto* text = static_cast<const char*>(items.data);
      return wire::writeBytes(out_, field.number, asBytes({text, strnlen(text, items.count)}));
    }
    for (const char* text : std::span(static_cast<const char* const*>(items.data), items.count)) {
      if (text || field.shape == Shape::Array) wire::writeDelimited(out_, field.number, asBytes(text ? text : ""));
    }
  }

  void writeNumbers(const Field& field, const Items& items) {
    const auto* first = static_cast<const uint8_t*>(items.data);
    if (field.shape == Shape::Value || field.shape == Shape::Pointer) {
      const uint64_t bits = loadUnsigned(first, field.size);
      if (bits != 0 || field.shape == Shape::Pointer) writeNumber(out_, field, bits);
      return;
    }
    wire::writeNested(out_, field.number, [&] {
      const wire::Type type = wireTypeOf(field);
      uint8_t* at = out_.reserve(items.count * wire::kMaxVarint);
      for (size_t i = 0; i < items.count; ++i) {
        at = putNumber(at, field, type, loadUnsigned(first + i * items.stride, field.size));
      }
      out_.commit(at);
    });
  }

  ByteBuffer& out_;
  bool storesBlobs_;
  bool failed_;
};

}  // namespace

void encodeCall(ByteBuffer& out, const Command& command, const void* arguments, EncodeContext& context) {
  wire::writeNested(out, command.number, [&] {
    const Scope scope{&typeOf(command.parameters), arguments, nullptr, 0, &context};
    Encoder(out, true, resultOf(command, arguments) < 0).writeFields(scope, 0);
  });
}

void encodeRecordedCall(ByteBuffer& out, const Command& command, const void* arguments, EncodeContext& context) {
  const Type& type = typeOf(command.parameters);
  if (type.encodeFlat && type.encodeFlat(out, command.number, arguments)) return;
  wire::writeNested(out, CommandsView::kCallsNumber, [&] {
    wire::writeNested(out, command.number,
                      [&] { Encoder(out, false, false).writeFields({&type, arguments, nullptr, 0, &context}, 1); });
  });
}

void encodeStructure(ByteBuffer& out, const Type& type, const void* structure, EncodeContext& context) {
  Encoder(out, true, false).writeFields({&type, structure, nullptr, 0, &context}, 0);
}

}  // namespace vkreel
