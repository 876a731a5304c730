#include "format/codec/flat_decoder.h"

#include "format/registry/registry.h"

namespace vkreel {

const FlatDecoder::Table& FlatDecoder::table() {
  static const Table made = [] {
    Table slots;
    for (const Command& command : commands()) {
      const Type& type = typeOf(command.parameters);
      if (!type.decodeFlat) continue;
      uint8_t tag[sizeof(uint64_t)] = {};
      const auto size = static_cast<size_t>(wire::putTag(tag, command.number, wire::kDelimited) - tag);
      size_t slot = slotOf(load<uint64_t>(tag));
      while (slots[slot].command) slot = (slot + 1) % kSlots;
      slots[slot] = {&command, &type, load<uint64_t>(tag), size};
    }
    return slots;
  }();
  return made;
}

DecodedCall FlatDecoder::decodeUnusual(Bytes call, uint64_t commandBuffer) {
  output_.reset();
  const DecodedCall decoded = decoder_.decodeCall(call, output_, commandBuffer);
  sites_ = output_.sites;
  return decoded;
}

}  // namespace vkreel
