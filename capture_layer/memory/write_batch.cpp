#include "capture_layer/memory/write_batch.h"

#include "capture_layer/memory/lines.h"
#include "capture_layer/recorder.h"

namespace vkreel::layer {
namespace {

constexpr uint64_t kLongRun = 16 << 10;
constexpr uint64_t kMaxRecordData = 256 << 10;

}  // namespace

void WriteBatch::addLine(ByteRange line, uint64_t mask) {
  add(line);
  if (mask != allBytesOf(line.size)) partialLines_.push_back({line, mask});
}

void WriteBatch::recordZeros(ByteRange range) {
  if (range.size != 0) append({.device = device_, .memory = memory_, .ranges = {range}});
}

void WriteBatch::flush() {
  std::vector<ByteRange> shortRuns;
  uint64_t shortSize = 0;
  for (const ByteRange& run : runs_) {
    if (run.size < kLongRun) {
      shortRuns.push_back(run);
      shortSize += run.size;
      if (shortSize < kMaxRecordData) continue;
      record(std::exchange(shortRuns, {}));
      shortSize = 0;
      continue;
    }
    for (uint64_t at = run.offset; at < run.end();) {
      // Cutting between lines keeps each line's mask in one record.
      const uint64_t end = std::min(run.end(), (at + kMaxRecordData) / kLineSize * kLineSize);
      record({between(std::exchange(at, end), end)});
    }
  }
  if (!shortRuns.empty()) record(std::move(shortRuns));
  runs_.clear();
  partialLines_.clear();
}

void WriteBatch::record(std::vector<ByteRange> ranges) {
  MemoryWrite write{.device = device_, .memory = memory_, .ranges = std::move(ranges)};
  if (!recorder_.wantsData()) return append(write);
  const auto bytesOf = [&](ByteRange range) {
    return Bytes(reference_ + range.offset, static_cast<size_t>(range.size));
  };
  if (write.ranges.size() == 1) {
    write.data = bytesOf(write.ranges[0]);
  } else {
    gathered_.clear();
    for (const ByteRange& range : write.ranges) gathered_.append(bytesOf(range));
    write.data = gathered_.bytes();
  }
  const std::vector<uint8_t> mask = maskOf(write.ranges, write.data.size());
  write.mask = mask;
  if (write.data.size() >= kLongRun) write.blob = recorder_.storeBlob(write.data);
  if (write.blob != 0) write.data = {};
  append(write);
}

std::vector<uint8_t> WriteBatch::maskOf(const std::vector<ByteRange>& ranges, uint64_t totalSize) {
  std::vector<uint8_t> mask;
  const auto maskSize = static_cast<size_t>((totalSize + 7) / 8);
  uint64_t base = 0;
  for (const ByteRange& range : ranges) {
    auto partial =
        std::ranges::partition_point(partialLines_, [&](const auto& p) { return p.line.offset < range.offset; });
    for (; partial != partialLines_.end() && partial->line.offset < range.end(); ++partial) {
      if (mask.empty()) mask.assign(maskSize + 9, 0xFF);
      const uint64_t bit = base + partial->line.offset - range.offset;
      const uint64_t untouched = ~partial->mask & allBytesOf(partial->line.size);
      uint8_t* at = &mask[static_cast<size_t>(bit / 8)];
      store(at, load<uint64_t>(at) & ~(untouched << bit % 8));
      if (bit % 8 != 0) at[8] &= static_cast<uint8_t>(~(untouched >> (64 - bit % 8)));
    }
    base += range.size;
  }
  if (!mask.empty()) mask.resize(maskSize);
  return mask;
}

void WriteBatch::append(const MemoryWrite& write) {
  message_.clear();
  write.write(message_);
  recorder_.append({.event = Event::MemoryWrite, .body = message_.bytes()});
}

}  // namespace vkreel::layer
