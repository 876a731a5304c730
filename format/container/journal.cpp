#include "format/container/journal.h"

#include <xxhash.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "format/error.h"
#include "format/limits.h"

namespace vkreel::journal {
namespace {

struct PieceHeader {
  char magic[8];
  uint64_t streamOffset;
  uint64_t size;
  uint64_t hash;  // of the bytes, seeded with streamOffset
};
static_assert(sizeof(PieceHeader) == kPieceOverhead);

constexpr std::string_view kPieceMagic = "vkreelj1";

bool readHeader(const File& file, uint64_t offset, PieceHeader& header) {
  return file.readAt(offset, &header, sizeof header) == sizeof header &&
         std::string_view(header.magic, sizeof header.magic) == kPieceMagic && header.size != 0 &&
         header.size <= std::min<uint64_t>(limits::kRecordSize.most, file.size());
}

// Returns the stream offset after the last good piece. `allowance` is how many more bytes may be read.
uint64_t readSlot(const File& file, uint64_t offset, uint64_t streamOffset, uint64_t& allowance, ByteBuffer& out) {
  for (PieceHeader header{}; readHeader(file, offset, header) && header.streamOffset == streamOffset;) {
    const auto size = static_cast<size_t>(header.size);
    if (size > allowance) throw Error("the pieces of its journal overlap");
    allowance -= size;
    uint8_t* bytes = out.reserve(size);
    if (file.readAt(offset + sizeof header, bytes, size) != size) break;
    if (XXH3_64bits_withSeed(bytes, size, streamOffset) != header.hash) break;
    out.commit(bytes + size);
    offset += sizeof header + size;
    streamOffset += size;
  }
  return streamOffset;
}

}  // namespace

int writePiece(const File& file, uint64_t fileOffset, uint64_t streamOffset, Bytes bytes) {
  PieceHeader header{{}, streamOffset, bytes.size(), XXH3_64bits_withSeed(bytes.data(), bytes.size(), streamOffset)};
  std::ranges::copy(kPieceMagic, header.magic);
  return file.writeAt(fileOffset, {reinterpret_cast<const uint8_t*>(&header), sizeof header}, bytes);
}

std::vector<uint64_t> read(const File& file, uint64_t fileOffset, uint64_t streamOffset, ByteBuffer& out) {
  std::multimap<uint64_t, uint64_t> slots;  // by stream offset
  const uint64_t end = file.size();
  for (uint64_t at = (fileOffset / kSlotAlignment + 1) * kSlotAlignment; at < end; at += kSlotAlignment) {
    if (PieceHeader header{}; readHeader(file, at, header)) slots.emplace(header.streamOffset, at);
  }
  // Good pieces lie side by side, and one more may be torn. Without a bound, each slot could claim the whole file.
  uint64_t allowance = 2 * end;
  std::vector<uint64_t> used;
  for (const auto& [start, offset] : slots) {
    if (start != streamOffset) continue;
    streamOffset = readSlot(file, offset, streamOffset, allowance, out);
    if (streamOffset != start) used.push_back(offset);
  }
  return used;
}

int moveBeyond(const File& file, uint64_t reach, uint64_t streamOffset, Bytes stream, std::span<const uint64_t> slots) {
  if (std::ranges::all_of(slots, [&](uint64_t slot) { return slot >= reach; })) return 0;
  const uint64_t oldSize = file.size();
  uint64_t at = (std::max(oldSize, reach) / kSlotAlignment + 1) * kSlotAlignment;
  while (!stream.empty()) {
    const Bytes piece = stream.first(std::min<size_t>(stream.size(), limits::kRecordSize.most));
    if (const int error = writePiece(file, at, streamOffset, piece)) {
      std::ignore = file.truncate(oldSize);
      return error;
    }
    at += kPieceOverhead + piece.size();
    streamOffset += piece.size();
    stream = stream.subspan(piece.size());
  }
  // Of two slots that start alike a reader takes the earlier, until one byte spoils it.
  constexpr uint8_t kNoMagic[1] = {};
  return file.writeAt(slots.front(), kNoMagic);
}

}  // namespace vkreel::journal
