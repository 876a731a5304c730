// How a field's elements lie in memory and on the wire. The encoder and the decoder share this.
#pragma once

#include <algorithm>

#include "format/codec/scope.h"
#include "format/wire/wire.h"

namespace vkreel {

// Field numbers that format/generator/numbering.py also knows.
inline constexpr uint32_t kBlobNumberOffset = 1000;
inline constexpr uint32_t kUnknownStructureNumber = 18999;

inline uint64_t loadUnsigned(const void* from, uint32_t size) {
  if (size == 4) return load<uint32_t>(from);
  if (size == 8) return load<uint64_t>(from);
  return size == 2 ? load<uint16_t>(from) : load<uint8_t>(from);
}

inline void storeUnsigned(void* to, uint32_t size, uint64_t value) {
  if (size == 4) return store(to, static_cast<uint32_t>(value));
  if (size == 8) return store(to, value);
  return size == 2 ? store(to, static_cast<uint16_t>(value)) : store(to, static_cast<uint8_t>(value));
}

inline int64_t signExtend(uint64_t bits, uint32_t size) {
  const uint32_t spare = 64 - 8 * size;
  return static_cast<int64_t>(bits << spare) >> spare;
}

constexpr bool isNumber(Kind kind) { return kind <= Kind::Host; }

constexpr wire::Type wireTypeOf(const Field& field) {
  if (field.kind == Kind::Handle || field.kind == Kind::Address) return wire::kFixed64;
  if (field.kind == Kind::Float) return field.size == 4 ? wire::kFixed32 : wire::kFixed64;
  return wire::kVarint;
}

// Needs room for ten bytes.
[[gnu::always_inline]] inline uint8_t* putNumber(uint8_t* out, const Field& field, wire::Type type, uint64_t bits) {
  if (type != wire::kVarint) {
    store(out, bits);
    return out + (type == wire::kFixed32 ? 4 : 8);
  }
  if (field.kind == Kind::Enum || field.kind == Kind::Signed) {
    const int64_t value = signExtend(bits, field.size);
    bits = static_cast<uint64_t>(value);
    if (field.kind == Kind::Signed) bits = bits << 1 ^ static_cast<uint64_t>(value >> 63);
  }
  return wire::putVarint(out, bits);
}

inline void storeNumber(uint8_t* to, const Field& field, uint64_t value) {
  storeUnsigned(to, field.size, field.kind == Kind::Signed ? (value >> 1) ^ (0 - (value & 1)) : value);
}

// Whether decoded values of the field are a Site.
inline bool needsTranslation(const Field& field) {
  return field.kind == Kind::Handle || field.kind == Kind::Address || field.kind == Kind::Host ||
         field.role != Role::None;
}

// The elements that the structure says the field has. `data` may be null even so.
inline Items itemsOf(const Field& field, const Scope& scope) {
  if (field.items) return field.items(scope);
  const uint8_t* at = scope.addressOf(field);
  const bool isIndirect = field.shape == Shape::Pointer || field.shape == Shape::Array;
  Items items{isIndirect ? load<const void*>(at) : at, field.shape == Shape::Inline ? field.capacity : 1, field.size};
  if (field.countField >= 0) {
    const Field& counter = scope.type->fields[static_cast<size_t>(field.countField)];
    const void* count = scope.addressOf(counter);
    if (counter.shape == Shape::Pointer) count = load<const void*>(count);
    const auto stated = static_cast<size_t>(count ? loadUnsigned(count, counter.size) : 0);
    items.count = isIndirect ? stated : std::min(stated, items.count);
  }
  return items;
}

}  // namespace vkreel
