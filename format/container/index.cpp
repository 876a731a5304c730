#include "format/container/index.h"

#include <xxhash.h>

#include <algorithm>
#include <tuple>

#include "format/error.h"
#include "format/limits.h"

namespace vkreel {
namespace {

constexpr uint32_t kIndexFrameMagic = 0x184D2A5E;
constexpr size_t kFrameHeaderSize = 8;
constexpr uint64_t kMaxIndexSize = 256 << 20;
constexpr size_t kMaxWarnings = 100;
constexpr size_t kMaxWarningSize = 4096;

// The last bytes of the frame, from which a reader finds its start.
struct Footer {
  uint64_t hash;
  uint64_t messageSize;
  char magic[8];
};
constexpr std::string_view kFooterMagic = "vkreelix";

constexpr uint64_t Totals::* kTotalsFields[] = {&Totals::records, &Totals::blobs,    &Totals::submits,
                                                &Totals::markers, &Totals::presents, &Totals::calls};

void writeTotals(ByteBuffer& out, uint32_t number, const Totals& totals) {
  wire::writeNested(out, number, [&] {
    for (uint32_t i = 0; i < std::size(kTotalsFields); ++i) wire::writeVarint(out, i + 1, totals.*kTotalsFields[i]);
  });
}

Totals parseTotals(Bytes message) {
  Totals totals;
  for (wire::Reader reader(message); reader.next();) {
    if (reader.number() - 1 < std::size(kTotalsFields)) totals.*kTotalsFields[reader.number() - 1] = reader.varint();
  }
  return totals;
}

Chunk parseChunk(Bytes message) {
  Chunk chunk;
  for (wire::Reader reader(message); reader.next();) {
    if (reader.number() == 1) chunk.fileOffset = reader.varint();
    if (reader.number() == 2) chunk.streamOffset = reader.varint();
    if (reader.number() == 3) chunk.before = parseTotals(reader.bytes());
  }
  return chunk;
}

// Searches rely on the order, and it keeps a small index from unfolding into millions of empty chunks.
void addChunk(Index& index, const Chunk& chunk) {
  const bool follows = index.chunks.empty() || (chunk.fileOffset > index.chunks.back().fileOffset &&
                                                chunk.streamOffset > index.chunks.back().streamOffset);
  if (!follows) throw Error("the index lists its chunks out of order");
  index.chunks.push_back(chunk);
}

Index parseIndex(Bytes message) {
  Index index{.truncated = false};
  for (wire::Reader reader(message); reader.next();) {
    if (reader.number() == 1) addChunk(index, parseChunk(reader.bytes()));
    if (reader.number() == 2) index.totals = parseTotals(reader.bytes());
    if (reader.number() == 3) index.streamSize = reader.varint();
    if (reader.number() == 4) index.truncated = reader.varint() != 0;
    if (reader.number() == 5) index.devices.push_back(CapturedDevice::parse(reader.bytes()));
    limits::kDevices.check(index.devices.size());
    if (reader.number() == 6) index.noteWarning({Event::Warning, reader.bytes()});
  }
  limits::kStreamSize.check(index.streamSize);
  return index;
}

}  // namespace

void Totals::add(const Record& record) {
  ++records;
  blobs += record.event == Event::Blob;
  submits += (record.boundaries & kSubmit) != 0;
  markers += (record.boundaries & kMarker) != 0;
  presents += (record.boundaries & kPresent) != 0;
  calls += record.calls;
}

uint64_t Totals::count(Boundary boundary) const {
  if (boundary == kPresent) return presents;
  return boundary == kMarker ? markers : submits;
}

void Index::noteWarning(const Record& record) {
  if (record.event != Event::Warning || warnings.size() >= kMaxWarnings) return;
  warnings.emplace_back(asText(record.body).substr(0, kMaxWarningSize));
}

Boundary Index::frameBasis() const {
  if (totals.presents != 0) return kPresent;
  return totals.markers != 0 ? kMarker : kSubmit;
}

int Index::writeTo(const File& file, uint64_t offset) const {
  ByteBuffer frame;
  frame.commit(frame.reserve(kFrameHeaderSize) + kFrameHeaderSize);
  for (const Chunk& chunk : chunks) {
    wire::writeNested(frame, 1, [&] {
      wire::writeVarint(frame, 1, chunk.fileOffset);
      wire::writeVarint(frame, 2, chunk.streamOffset);
      writeTotals(frame, 3, chunk.before);
    });
  }
  writeTotals(frame, 2, totals);
  wire::writeVarint(frame, 3, streamSize);
  wire::writeVarint(frame, 4, truncated);
  for (const CapturedDevice& device : devices) device.write(frame, 5);
  for (const std::string& warning : warnings) wire::writeDelimited(frame, 6, asBytes(warning));

  const Bytes message = frame.bytes().subspan(kFrameHeaderSize);
  Footer footer{XXH3_64bits(message.data(), message.size()), message.size(), {}};
  std::ranges::copy(kFooterMagic, footer.magic);
  frame.append({reinterpret_cast<const uint8_t*>(&footer), sizeof footer});
  store(frame.data(), kIndexFrameMagic);
  store(frame.data() + 4, static_cast<uint32_t>(frame.size() - kFrameHeaderSize));

  // Cutting first means that a kill in between leaves a file that merely lacks its index.
  if (const int error = file.truncate(offset)) return error;
  const int error = file.writeAt(offset, frame.bytes());
  if (error != 0) std::ignore = file.truncate(offset);
  return error;
}

std::optional<Index> Index::readFrom(const File& file) {
  const uint64_t size = file.size();
  Footer footer{};
  if (size < sizeof footer + kFrameHeaderSize) return {};
  file.readAt(size - sizeof footer, &footer, sizeof footer);
  if (std::string_view(footer.magic, sizeof footer.magic) != kFooterMagic ||
      footer.messageSize > std::min(kMaxIndexSize, size - sizeof footer)) {
    return {};
  }
  std::vector<uint8_t> message(static_cast<size_t>(footer.messageSize));
  file.readAt(size - sizeof footer - message.size(), message.data(), message.size());
  if (XXH3_64bits(message.data(), message.size()) != footer.hash) return {};
  Index index = parseIndex(message);
  if (index.chunks.empty() || index.chunks.front() != Chunk{}) throw Error("the index does not start at the header");
  return index;
}

}  // namespace vkreel
