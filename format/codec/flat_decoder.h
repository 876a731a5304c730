// A quick way to decode the recorded commands that flat_encoder.h writes, with the same results as Decoder's.
#pragma once

#include <bit>

#include "format/codec/flat_fields.h"
#include "format/error.h"
#include "format/registry/chain.h"

namespace vkreel {

// It holds one call at a time.
class FlatDecoder {
 public:
  // Whether a call from a vkreel.Commands is short, and of a command that takes only numbers and arrays of them.
  bool takes(Bytes call) const { return find(call) != nullptr; }

  // For a call that it takes. The arguments and sites last until the next, and the first site is the command
  // buffer. Throws Error as Decoder does.
  [[gnu::always_inline]] DecodedCall decode(Bytes call, uint64_t commandBuffer) {
    try {
      if (const Known* known = find(call)) {
        store(call_.arguments.data(), toHandle<VkCommandBuffer>(commandBuffer));
        const Bytes message = wire::Reader(call.subspan(known->tagSize)).takeBytes();
        sites_ = {call_.sites.data(), known->type->decodeFlat(message, *known->type, call_)};
        if (!sites_.empty()) return {known->command, call_.arguments.data(), known->command->number};
      }
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): Decoder finds it too, and says where it is
    }
    return decodeUnusual(call, commandBuffer);
  }
  std::span<const Site> sites() const { return sites_; }

 private:
  struct Known {
    const Command* command = nullptr;
    const Type* type = nullptr;
    uint64_t tag = 0;  // its bytes
    size_t tagSize = 0;
  };

  static constexpr size_t kSlots = std::bit_ceil(kCommandCount + 1);
  using Table = std::array<Known, kSlots>;

  static const Table& table();
  static size_t slotOf(uint64_t tag) { return static_cast<size_t>(tag * 0x9E3779B97F4A7C15 >> 32) % kSlots; }

  // The call's tag is compared as it stands, without being decoded.
  const Known* find(Bytes call) const {
    if (call.size() > FlatCall::kMaxSize) return nullptr;
    uint64_t head = 0;
    if (call.size() >= sizeof head) [[likely]] {
      head = load<uint64_t>(call.data());
    } else {
      for (size_t i = 0; i < call.size(); ++i) head |= uint64_t{call[i]} << 8 * i;
    }
    const uint64_t ends = ~head & 0x8080808080808080;
    const uint64_t tag = head & (ends ^ (ends - 1));
    size_t slot = slotOf(tag);
    while (table_[slot].command && table_[slot].tag != tag) slot = (slot + 1) % kSlots;
    return table_[slot].command ? &table_[slot] : nullptr;
  }

  // For what our encoder would have written otherwise, and for naming what is wrong.
  DecodedCall decodeUnusual(Bytes call, uint64_t commandBuffer);

  const Table& table_ = table();
  FlatCall call_;
  std::span<const Site> sites_;
  Decoder decoder_;
  Decoder::Output output_;
};

}  // namespace vkreel
