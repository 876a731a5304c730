#include "format/codec/decoder.h"

#include "format/codec/appending.h"
#include "format/codec/decode_plan.h"
#include "format/codec/elements.h"
#include "format/error.h"
#include "format/limits.h"
#include "format/registry/chain.h"

namespace vkreel {
namespace {

constexpr size_t kMaxFields = 256;

[[noreturn]] void fail(const Type& owner, const Field& field, const std::string& problem) {
  throw Error(std::string(owner.name) + "::" + field.name + " " + problem);
}

bool isRepeated(const Field& field) {
  if (field.kind == Kind::Chain) return true;
  if (field.kind == Kind::Text) return field.shape == Shape::Array;
  return field.kind == Kind::Struct && (field.shape == Shape::Array || field.shape == Shape::Inline);
}

// Calls `visit` with the content of the reader's current field and of each later one with the same number.
template <class Visit>
size_t forEachOccurrence(wire::Reader reader, Visit visit) {
  const uint32_t number = reader.number();
  size_t count = 0;
  do {
    if (reader.number() == number) visit(reader.bytes(), count++);
  } while (reader.next());
  return count;
}

size_t packedCount(Bytes content, wire::Type type) {
  if (type != wire::kVarint) return content.size() / (type == wire::kFixed32 ? 4 : 8);
  return wire::countVarints(content);
}

}  // namespace

// Decodes one call or structure.
class Decoder::Pass {
 public:
  Pass(Decoder& decoder, Output& output) : decoder_(decoder), output_(output) { decoder_.lateChecks_.clear(); }

  void run(const Type& type, uint8_t* object, Bytes message, const Command* command) {
    command_ = command;
    // Most calls leave nothing in this arena, so it is cheaper to let it fill up a little than to clear it each time.
    if (decoder_.scopes_.size() > (32 << 10)) decoder_.scopes_.reset();
    const Scope root{&type, object, nullptr, 0, nullptr};
    readFields(root, message, false, false);
    for (const LateCheck& check : decoder_.lateChecks_) checkField(*check.field, *check.scope, check.isPresent);
  }

 private:
  static uint8_t* slotOf(const Field& field, const Scope& scope) {
    return const_cast<uint8_t*>(scope.addressOf(field));
  }

  void readStructure(const Type& type, uint8_t* object, Bytes message, const Scope& parent, size_t index, bool isOutput,
                     bool isLink = false) {
    limits::kNesting.check(++depth_);
    const Scope& scope = *decoder_.scopes_.allocate<Scope>() = Scope{&type, object, &parent, index, nullptr};
    readFields(scope, message, isOutput, isLink);
    --depth_;
  }

  void readFields(const Scope& scope, Bytes message, bool isOutput, bool isLink) {
    const Type& type = *scope.type;
    if (type.chainNumber != 0) store(const_cast<void*>(scope.object), type.sType);
    const FieldPlan* plans = plans_.of(type);
    bool present[kMaxFields];
    std::fill_n(present, 16, false);
    if (type.fields.size() > 16) std::fill_n(present, type.fields.size(), false);
    bool isAnyPresent = false;
    for (wire::Reader reader(message); reader.next();) {
      const bool isBlob = reader.number() > kBlobNumberOffset;
      const Field* field = findField(type, reader.number() - (isBlob ? kBlobNumberOffset : 0));
      if (!field || (isLink && field == type.fields.data())) {
        throw Error(std::string(type.name) + " has no field number " + std::to_string(reader.number()));
      }
      const auto index = static_cast<size_t>(field - type.fields.data());
      if (present[index] && isRepeated(*field)) continue;
      if (present[index] || (type.form == Form::Union && isAnyPresent)) fail(type, *field, "is given twice");
      present[index] = isAnyPresent = true;
      if (isBlob) {
        readBlob(*field, scope, reader.varint());
      } else if (plans[index].isOneNumber) {
        storeNumber(slotOf(*field, scope), *field, reader.value(plans[index].wireType));
      } else {
        // With a copy, this loop's reader can stay in registers.
        readField(*field, scope, wire::Reader(reader), isOutput || field->has(Field::kOutput));
      }
    }
    for (size_t i = 0; i < type.fields.size(); ++i) {
      if (const uint8_t tasks = plans[i].tasks[present[i]])
        finishField(type.fields[i], tasks, scope, present[i], isOutput);
    }
  }

  // Room for `count` elements, in the field or behind it.
  uint8_t* place(const Field& field, const Scope& scope, size_t count) {
    uint8_t* slot = slotOf(field, scope);
    if (field.shape == Shape::Inline && count > field.capacity) fail(*scope.type, field, "has too many elements");
    if (field.shape == Shape::Inline || field.shape == Shape::Value) return slot;
    if (field.kind != Kind::Bytes) limits::kArrayLength.check(count);
    auto* elements = static_cast<uint8_t*>(output_.arena.allocate(count, field.size));
    store(slot, elements);
    return elements;
  }

  void readField(const Field& field, const Scope& scope, const wire::Reader& reader, bool isOutput) {
    if (field.kind == Kind::Chain) return readChain(field, scope, reader, isOutput);
    if (field.kind == Kind::Bytes) return readBytes(field, scope, reader.bytes());
    if (field.kind == Kind::Text && field.shape == Shape::Inline) {
      return readBytes(field, scope, reader.bytes().first(std::min<size_t>(reader.bytes().size(), field.capacity - 1)));
    }
    if (isNumber(field.kind)) return readNumbers(field, scope, reader);
    if (field.kind == Kind::Struct && field.shape == Shape::Pointer && isOmitted(elementType(field))) return;

    const size_t count = isRepeated(field) ? forEachOccurrence(reader, [](Bytes, size_t) {}) : 1;
    uint8_t* elements = place(field, scope, count);
    const auto readElement = [&](Bytes content, size_t i) {
      uint8_t* element = elements + i * field.size;
      if (field.kind == Kind::Struct) return readStructure(elementType(field), element, content, scope, i, isOutput);
      auto* text = output_.arena.allocate<uint8_t>(content.size() + 1);
      std::ranges::copy(content, text);
      store(element, text);
    };
    if (count == 1) return readElement(reader.bytes(), 0);
    forEachOccurrence(reader, readElement);
  }

  void readBytes(const Field& field, const Scope& scope, Bytes bytes) {
    if (!bytes.empty()) std::copy_n(bytes.data(), bytes.size(), place(field, scope, bytes.size()));
  }

  void readBlob(const Field& field, const Scope& scope, uint64_t id) {
    if (field.kind != Kind::Bytes || !decoder_.blobs_) fail(*scope.type, field, "cannot be a blob");
    readBytes(field, scope, decoder_.blobs_(id));
  }

  void readNumbers(const Field& field, const Scope& scope, const wire::Reader& reader) {
    const wire::Type type = wireTypeOf(field);
    if (field.shape == Shape::Pointer) return storeNumber(place(field, scope, 1), field, reader.value(type));
    const size_t count = packedCount(reader.bytes(), type);
    uint8_t* elements = place(field, scope, count);
    wire::Reader packed(reader.bytes());
    for (size_t i = 0; i < count; ++i) storeNumber(elements + i * field.size, field, packed.take(type));
    if (!packed.atEnd()) fail(*scope.type, field, "ends inside an element");
  }

  void readChain(const Field& field, const Scope& owner, const wire::Reader& reader, bool isOutput) {
    uint8_t* tail = slotOf(field, owner);
    forEachOccurrence(reader, [&](Bytes content, size_t position) {
      limits::kChainLength.check(position + 1);
      wire::Reader next(content);
      if (!next.next() || next.number() == kUnknownStructureNumber) return;
      const Type* type = findChainedType(next.number());
      if (!type) return output_.unknownLinks.push_back(next.number());
      if (isOmitted(*type)) return;
      auto* link = static_cast<uint8_t*>(output_.arena.allocate(1, type->size));
      readStructure(*type, link, next.bytes(), owner, 0, isOutput, true);
      store(tail, link);
      tail = link + offsetof(VkBaseInStructure, pNext);
    });
  }

  bool isOmitted(const Type& type) const { return decoder_.omitted_[static_cast<size_t>(type.id)]; }

  [[gnu::always_inline]] void finishField(const Field& field, uint8_t tasks, const Scope& scope, bool isPresent,
                                          bool isOutput) {
    if (tasks & FieldPlan::kCheckLate) decoder_.lateChecks_.push_back({&field, &scope, isPresent});
    if (tasks & (isOutput ? FieldPlan::kCheck : FieldPlan::kCheck | FieldPlan::kCheckAsInput))
      checkField(field, scope, isPresent);
    if (tasks & FieldPlan::kFillIn) readStructure(elementType(field), slotOf(field, scope), {}, scope, 0, isOutput);
    if (tasks & FieldPlan::kAddSite) addSite(field, scope, isOutput);
  }

  void addSite(const Field& field, const Scope& scope, bool isOutput) {
    uint8_t* first = slotOf(field, scope);
    size_t count = field.shape == Shape::Inline ? field.capacity : 1;
    if (field.shape == Shape::Pointer || field.shape == Shape::Array) {
      first = load<uint8_t*>(first);
      count = Arena::countOf(first);
    } else if (field.shape == Shape::Value && field.role != Role::QueueFamily && loadUnsigned(first, field.size) == 0) {
      return;
    }
    if (count == 0) return;
    // The thread that read the last batch still has these lines.
    prefetchForAppending(output_.sites);
    output_.sites.push_back(
        {first, &field, scope.type, static_cast<uint32_t>(count), isOutput || field.has(Field::kOutput)});
  }

  void checkField(const Field& field, const Scope& scope, bool isPresent) {
    const Type& owner = *scope.type;
    if (owner.form == Form::Union) {
      const bool isSelected = scope.uses(field);
      if (isPresent && !isSelected) fail(owner, field, "is not the member that its union's selector names");
      if (!isSelected) return;
      // Zeros can stand for a plain structure, but not for one that needs an sType.
      const bool isTyped = field.kind == Kind::Struct && elementType(field).chainNumber != 0;
      if (!isPresent && isTyped && field.shape == Shape::Value) fail(owner, field, "is missing");
    }
    if (field.shape == Shape::Inline || (field.shape == Shape::Value && field.kind == Kind::Struct)) {
      return checkInlineCount(field, scope);
    }
    if (scope.is<VkLayerSettingEXT>() && field.kind == Kind::Bytes) return restoreLayerSetting(field, scope);
    if (field.has(Field::kCountFromContext)) return;
    const uint64_t value =
        loadUnsigned(scope.addressOf(field), field.shape == Shape::Value ? field.size : sizeof(void*));
    const size_t expected = field.shape == Shape::Array ? itemsOf(field, scope).count : 1;
    if (value == 0) {
      if (expected != 0 && isRequired(field, scope)) fail(owner, field, "is missing");
    } else if (field.shape == Shape::Array) {
      checkArray(field, scope, toHandle<const uint8_t*>(value), expected);
    }
  }

  // Strings travel joined, each with its terminator, and have to become an array of pointers again.
  void restoreLayerSetting(const Field& field, const Scope& scope) {
    const auto& setting = scope.as<VkLayerSettingEXT>();
    const std::string_view values(static_cast<const char*>(setting.pValues), Arena::countOf(setting.pValues));
    const bool isText = setting.type == VK_LAYER_SETTING_TYPE_STRING_EXT;
    const size_t count = isText ? static_cast<size_t>(std::ranges::count(values, '\0')) : values.size();
    if (count != (isText ? setting.valueCount : itemsOf(field, scope).count)) {
      fail(*scope.type, field, "does not hold valueCount values");
    }
    if (!isText || count == 0) return;
    const char** texts = output_.arena.allocate<const char*>(count);
    for (size_t i = 0, at = 0; i < count; ++i, at = values.find('\0', at) + 1) texts[i] = &values[at];
    store(slotOf(field, scope), texts);
  }

  static void checkInlineCount(const Field& field, const Scope& scope) {
    if (field.countField < 0) return;
    const Field& counter = scope.type->fields[static_cast<size_t>(field.countField)];
    if (loadUnsigned(scope.addressOf(counter), counter.size) > field.capacity) {
      fail(*scope.type, counter, "is more than its array holds");
    }
  }

  bool isRequired(const Field& field, const Scope& scope) const {
    if (!field.has(Field::kRequired) || !scope.uses(field)) return false;
    return !(field.has(Field::kOutput) && command_ && resultOf(*command_, scope.object) < 0);
  }

  static void checkArray(const Field& field, const Scope& scope, const uint8_t* elements, size_t expected) {
    const size_t count = Arena::countOf(elements);
    if (count != expected) {
      if (field.kind != Kind::Bytes) limits::kArrayLength.check(expected);
      fail(*scope.type, field, "has " + std::to_string(count) + " elements instead of " + std::to_string(expected));
    }
    if (field.has(Field::kElementsRequired) && !field.has(Field::kOutput)) {
      for (size_t i = 0; i < count; ++i) {
        if (loadUnsigned(elements + i * field.size, field.size) == 0) fail(*scope.type, field, "holds a null handle");
      }
    }
    if (field.has(Field::kStrided)) {
      const auto isStride = [](const Field& other) { return std::string_view(other.name) == "stride"; };
      store(slotOf(*std::ranges::find_if(scope.type->fields, isStride), scope), field.size);
    }
  }

  Decoder& decoder_;
  Output& output_;
  const DecodePlans& plans_ = DecodePlans::get();
  const Command* command_ = nullptr;
  uint32_t depth_ = 0;
};

void Decoder::Output::reset() {
  arena.reset();
  sites.clear();
  unknownLinks.clear();
}

DecodedCall Decoder::decodeCall(Bytes call, Output& output, uint64_t commandBuffer) {
  wire::Reader reader(call);
  if (!reader.next()) throw Error("a call names no command");
  DecodedCall decoded{findCommand(reader.number()), nullptr, reader.number()};
  if (!decoded.command) return decoded;
  if (commandBuffer != 0 && decoded.command->moment != Moment::InCommandBuffer) {
    throw Error(std::string(decoded.command->name) + " cannot be recorded in a command buffer");
  }
  const Type& type = typeOf(decoded.command->parameters);
  decoded.arguments = output.arena.allocate(1, type.size);
  if (commandBuffer != 0) store(decoded.arguments, toHandle<VkCommandBuffer>(commandBuffer));
  Pass(*this, output).run(type, static_cast<uint8_t*>(decoded.arguments), reader.bytes(), decoded.command);
  return decoded;
}

void* Decoder::decodeStructure(const Type& type, Bytes message, Output& output) {
  auto* structure = static_cast<uint8_t*>(output.arena.allocate(1, type.size));
  Pass(*this, output).run(type, structure, message, nullptr);
  return structure;
}

}  // namespace vkreel
