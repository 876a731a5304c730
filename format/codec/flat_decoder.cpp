#include "format/codec/flat_decoder.h"

#include <bit>

#include "format/codec/elements.h"
#include "format/error.h"
#include "format/registry/registry.h"

namespace vkreel {

// What Decoder works out from the tables at every call.
struct FlatDecoder::Plan {
  struct Parameter {
    const Field* field;
    const Field* counter;  // of an array
    wire::Type type;       // of an element
    uint8_t tag;
    bool isRequired;
    bool isSite;
    bool isPlainWord = false;  // four bytes as a varint, with nothing to check or translate
  };

  // The plan, if there is one, and the size of the call's tag. That is compared as it stands, without being decoded.
  static std::pair<const Plan*, size_t> find(Bytes call) {
    static const std::vector<Plan> table = makeTable();
    if (call.size() > kMaxCallSize) return {};
    uint64_t head = 0;
    if (call.size() >= sizeof head) [[likely]] {
      head = load<uint64_t>(call.data());
    } else {
      for (size_t i = 0; i < call.size(); ++i) head |= uint64_t{call[i]} << 8 * i;
    }
    const uint64_t ends = ~head & 0x8080808080808080;
    const uint64_t tag = head & (ends ^ (ends - 1));
    size_t slot = slotOf(tag);
    while (table[slot].command && table[slot].tag != tag) slot = (slot + 1) % kSlots;
    if (!table[slot].command) return {};
    return {&table[slot], table[slot].tagSize};
  }

  const Command* command = nullptr;
  const Type* type = nullptr;
  uint64_t tag = 0;  // its bytes
  size_t tagSize = 0;
  std::vector<Parameter> parameters;  // after the command buffer

 private:
  static constexpr size_t kSlots = std::bit_ceil(kCommandCount + 1);

  static size_t slotOf(uint64_t tag) { return static_cast<size_t>(tag * 0x9E3779B97F4A7C15 >> 32) % kSlots; }

  static bool suits(const Field& field) {
    const bool isCountedEarlier =
        field.shape == Shape::Array && field.countField >= 0 && field.countField < field.number - 1 && !field.items;
    return field.number <= kMaxParameters && !field.has(Field::kOutput) && !field.has(Field::kStrided) &&
           !field.has(Field::kCountFromContext) &&
           (isCountedEarlier || (field.shape == Shape::Value && isNumber(field.kind) && field.role == Role::None));
  }

  static std::vector<Plan> makeTable() {
    std::vector<Plan> table(kSlots);
    for (const Command& command : commands()) {
      const Type& type = typeOf(command.parameters);
      if (!type.encodeFlat || type.size > kMaxArgumentsSize || !std::ranges::all_of(type.fields, suits)) continue;
      uint8_t bytes[sizeof(uint64_t)] = {};
      const auto size = static_cast<size_t>(wire::putTag(bytes, command.number, wire::kDelimited) - bytes);
      size_t slot = slotOf(load<uint64_t>(bytes));
      while (table[slot].command) slot = (slot + 1) % kSlots;
      Plan& plan = table[slot] = {&command, &type, load<uint64_t>(bytes), size, {}};
      for (const Field& field : type.fields.subspan(1)) {
        const bool isArray = field.shape == Shape::Array;
        const auto tag = static_cast<uint8_t>(field.number << 3 | (isArray ? wire::kDelimited : wireTypeOf(field)));
        Parameter& added = plan.parameters.emplace_back(
            Parameter{&field, isArray ? &type.fields[static_cast<size_t>(field.countField)] : nullptr,
                      wireTypeOf(field), tag, field.has(Field::kRequired), needsTranslation(field)});
        added.isPlainWord = !isArray && field.size == 4 && added.type == wire::kVarint && field.kind != Kind::Signed &&
                            !added.isRequired && !added.isSite;
      }
    }
    return table;
  }
};

bool FlatDecoder::takes(Bytes call) { return Plan::find(call).first != nullptr; }

// As in an Arena, the word before an array holds its length.
uint8_t* FlatDecoder::placeArray(size_t count, size_t elementSize) {
  auto* elements = reinterpret_cast<uint8_t*>(&words_[wordsUsed_ + 1]);
  store(elements - sizeof count, count);
  wordsUsed_ += 1 + (count * elementSize + 7) / 8;
  return elements;
}

// False unless the fields come in their order, and pass all checks.
inline bool FlatDecoder::decodeUsual(const Plan& plan, Bytes message) {
  auto* arguments = reinterpret_cast<uint8_t*>(words_.data());
  wordsUsed_ = kMaxArgumentsSize / 8;
  Site* site = usualSites_.data();
  *site++ = {arguments, plan.type->fields.data(), plan.type, 1, false};
  wire::Reader reader(message);
  for (const Plan::Parameter& parameter : plan.parameters) {
    const Field& field = *parameter.field;
    uint8_t* first = arguments + field.offset;
    const bool isPresent = reader.takeByte(parameter.tag);
    uint64_t count = 0;
    if (parameter.isPlainWord) [[likely]] {
      store(first, isPresent ? static_cast<uint32_t>(reader.take(wire::kVarint)) : 0);
      continue;
    }
    if (!parameter.counter) {
      const uint64_t value = isPresent ? reader.take(parameter.type) : 0;
      storeNumber(first, field, value);
      if (!parameter.isRequired && !parameter.isSite) continue;
      count = loadUnsigned(first, field.size) != 0;
      if (count == 0 && parameter.isRequired) return false;
    } else if (count = loadUnsigned(arguments + parameter.counter->offset, parameter.counter->size); !isPresent) {
      if (count != 0) return false;
      store<void*>(first, nullptr);
    } else {
      const Bytes content = reader.takeBytes();
      if (count == 0 || count > content.size()) return false;
      uint8_t* elements = placeArray(static_cast<size_t>(count), field.size);
      store(std::exchange(first, elements), elements);
      if (field.kind == Kind::Bytes) {
        if (count != content.size()) return false;
        std::memcpy(elements, content.data(), content.size());
      } else {
        wire::Reader packed(content);
        for (uint8_t* element = elements; element != elements + count * field.size; element += field.size) {
          if (packed.atEnd()) return false;
          storeNumber(element, field, packed.take(parameter.type));
          if (field.has(Field::kElementsRequired) && loadUnsigned(element, field.size) == 0) return false;
        }
        if (!packed.atEnd()) return false;
      }
    }
    if (parameter.isSite && count != 0) *site++ = {first, &field, plan.type, static_cast<uint32_t>(count), false};
  }
  sites_ = {usualSites_.data(), site};
  return reader.atEnd();
}

DecodedCall FlatDecoder::decode(Bytes call, uint64_t commandBuffer) {
  try {
    const auto [plan, tagSize] = Plan::find(call);
    wire::Reader reader(call.subspan(tagSize));
    store(words_.data(), toHandle<VkCommandBuffer>(commandBuffer));
    if (plan && decodeUsual(*plan, reader.takeBytes())) return {plan->command, words_.data(), plan->command->number};
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch): Decoder finds it too, and says where it is
  }
  output_.reset();
  const DecodedCall decoded = decoder_.decodeCall(call, output_, commandBuffer);
  sites_ = output_.sites;
  return decoded;
}

}  // namespace vkreel
