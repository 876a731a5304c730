// A quick way to encode recorded commands that take only numbers and short arrays of them, as draws and binds do.
// It gives the same bytes as the general encoder, but the compiler walks the table.
#pragma once

#include "format/codec/elements.h"
#include "format/container/record.h"

namespace vkreel {
namespace flat {

inline constexpr size_t kShort = 0x80;  // a length below this takes one byte

// Returns null if the field is too long.
template <const auto& Fields, size_t Index>
[[gnu::always_inline]] inline uint8_t* putField(uint8_t* out, const uint8_t* arguments) {
  constexpr const Field& kField = Fields[Index];
  const wire::Type type = wireTypeOf(kField);
  if constexpr (kField.shape == Shape::Value) {
    const uint64_t bits = loadUnsigned(arguments + kField.offset, kField.size);
    return bits == 0 ? out : putNumber(wire::putTag(out, kField.number, type), kField, type, bits);
  } else {
    constexpr const Field& kCounter = Fields[kField.countField];
    const uint64_t count = loadUnsigned(arguments + kCounter.offset, kCounter.size);
    const auto* items = load<const uint8_t*>(arguments + kField.offset);
    if (!items || count == 0) return out;
    if (count >= kShort / (kField.kind == Kind::Bytes ? 1 : wire::kMaxVarint)) return nullptr;
    uint8_t* const start = out = wire::putTag(out, kField.number, wire::kDelimited) + 1;
    if constexpr (kField.kind == Kind::Bytes) {
      size_t i = 0;
      // For so few bytes, this beats a call to memcpy().
      for (; i + 8 <= count; i += 8) store(out + i, load<uint64_t>(items + i));
      for (; i < count; ++i) out[i] = items[i];
      out += count;
    } else {
      for (size_t i = 0; i < count; ++i)
        out = putNumber(out, kField, type, loadUnsigned(items + i * kField.size, kField.size));
    }
    start[-1] = static_cast<uint8_t>(out - start);
    return out;
  }
}

}  // namespace flat

// Does what encodeRecordedCall() does; or nothing, returning false, if the call is too long for one-byte lengths.
template <const auto& Fields>
bool encodeFlat(ByteBuffer& out, uint32_t commandNumber, const void* arguments) {
  constexpr size_t kCount = std::size(Fields);
  uint8_t* const call =
      wire::putTag(out.reserve(kCount * 2 * flat::kShort), CommandsView::kCallsNumber, wire::kDelimited) + 1;
  uint8_t* const body = wire::putTag(call, commandNumber, wire::kDelimited) + 1;
  uint8_t* end = body;
  const bool isWhole = [&]<size_t... Index>(std::index_sequence<Index...>) {
    return (((end = flat::putField<Fields, Index + 1>(end, static_cast<const uint8_t*>(arguments))) != nullptr) && ...);
  }(std::make_index_sequence<kCount - 1>());
  if (!isWhole || static_cast<size_t>(end - call) >= flat::kShort) return false;
  call[-1] = static_cast<uint8_t>(end - call);
  body[-1] = static_cast<uint8_t>(end - body);
  out.commit(end);
  return true;
}

}  // namespace vkreel
