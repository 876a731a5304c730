// Reads the fields of a call that flat_encoder.h wrote. As there, the compiler walks the table.
#pragma once

#include <array>

#include "format/codec/decoder.h"
#include "format/codec/elements.h"

namespace vkreel {

// One decoded call, in a place that stays in the cache.
struct FlatCall {
  static constexpr size_t kMaxSize = 512;  // on the wire
  static constexpr size_t kMaxArgumentsSize = 128;
  static constexpr size_t kMaxParameters = 15;  // whose tags take one byte

  alignas(uint64_t) std::array<uint8_t, kMaxArgumentsSize> arguments{};
  // A byte of the call can stand for a word, and each array has two more.
  std::array<uint64_t, kMaxSize + 2 * kMaxParameters> arrays{};
  std::array<Site, kMaxParameters> sites{};
};

namespace flat {

constexpr bool isReadable(const Field& field) {
  const bool isCountedEarlier =
      field.shape == Shape::Array && field.countField >= 0 && field.countField < field.number - 1 && !field.items;
  return field.number <= FlatCall::kMaxParameters && field.offset + sizeof(uint64_t) <= FlatCall::kMaxArgumentsSize &&
         !field.has(Field::kOutput) && !field.has(Field::kStrided) && !field.has(Field::kCountFromContext) &&
         (isCountedEarlier || (field.shape == Shape::Value && isNumber(field.kind) && field.role == Role::None));
}

struct Cursor {
  wire::Reader reader;
  const Type& type;
  uint8_t* arguments;
  uint64_t* nextArray;
  Site* nextSite;
};

// False unless `content` is exactly `count` elements that pass all checks.
[[gnu::always_inline]] inline bool takeElements(const Field& field, Bytes content, uint8_t* elements, size_t count) {
  if (field.kind == Kind::Bytes) {
    std::memcpy(elements, content.data(), count);
    return count == content.size();
  }
  wire::Reader packed(content);
  for (uint8_t* element = elements; element != elements + count * field.size; element += field.size) {
    if (packed.atEnd()) return false;
    storeNumber(element, field, packed.take(wireTypeOf(field)));
    if (field.has(Field::kElementsRequired) && loadUnsigned(element, field.size) == 0) return false;
  }
  return packed.atEnd();
}

template <const auto& Fields, size_t Index>
[[gnu::always_inline]] inline bool takeField(Cursor& at) {
  constexpr const Field& kField = Fields[Index];
  constexpr bool kIsArray = kField.shape == Shape::Array;
  const bool isPresent = at.reader.takeByte(kField.number << 3 | (kIsArray ? wire::kDelimited : wireTypeOf(kField)));
  uint8_t* first = at.arguments + kField.offset;
  uint64_t count = 0;
  if constexpr (kIsArray) {
    constexpr const Field& kCounter = Fields[kField.countField];
    count = loadUnsigned(at.arguments + kCounter.offset, kCounter.size);
    store<void*>(first, nullptr);
    if (!isPresent) return count == 0;
    const Bytes content = at.reader.takeBytes();
    if (count == 0 || count > content.size()) return false;
    // As in an Arena, the word before an array holds its length.
    const auto length = static_cast<size_t>(count);
    auto* elements = reinterpret_cast<uint8_t*>(at.nextArray + 1);
    store(elements - sizeof length, length);
    at.nextArray += 1 + (length * kField.size + 7) / 8;
    store(std::exchange(first, elements), elements);
    if (!takeElements(kField, content, elements, length)) return false;
  } else {
    storeNumber(first, kField, isPresent ? at.reader.take(wireTypeOf(kField)) : 0);
    count = loadUnsigned(first, kField.size) != 0;
    if (count == 0) return !kField.has(Field::kRequired);
  }
  if (needsTranslation(kField)) *at.nextSite++ = {first, &kField, &at.type, static_cast<uint32_t>(count), false};
  return true;
}

// Leaves the command buffer to the caller. Gives the number of sites, with that one first; or 0 unless the fields come
// in their order and pass all checks. Throws Error where the bytes are no message.
template <const auto& Fields>
size_t takeFields(Bytes message, const Type& type, FlatCall& call) {
  Cursor at{wire::Reader(message), type, call.arguments.data(), call.arrays.data(), call.sites.data()};
  *at.nextSite++ = {at.arguments, &Fields[0], &type, 1, false};
  const bool isWhole = [&]<size_t... Index>(std::index_sequence<Index...>) {
    return (takeField<Fields, Index + 1>(at) && ...);
  }(std::make_index_sequence<std::size(Fields) - 1>());
  return isWhole && at.reader.atEnd() ? static_cast<size_t>(at.nextSite - call.sites.data()) : 0;
}

}  // namespace flat

template <const auto& Fields>
constexpr decltype(Type::decodeFlat) flatDecoderOf() {
  if constexpr (std::ranges::all_of(Fields, flat::isReadable)) return flat::takeFields<Fields>;
  return nullptr;
}

}  // namespace vkreel
