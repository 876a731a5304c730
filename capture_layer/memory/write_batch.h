#pragma once

#include "capture_layer/memory/ranges.h"

namespace vkreel::layer {

class Recorder;

// Collects the host's writes to one allocation, in ascending order, and turns them into MemoryWrite records.
// Long runs get records of their own, so that data that is uploaded again is found by its hash; short ones share.
class WriteBatch {
 public:
  // The data is read from `reference` when the records are made.
  WriteBatch(Recorder& recorder, uint64_t device, uint64_t memory, const uint8_t* reference)
      : recorder_(recorder), device_(device), memory_(memory), reference_(reference) {}

  void add(ByteRange range) { appendJoined(runs_, range); }
  // A line of which only the masked bytes are the host's.
  void addLine(ByteRange line, uint64_t mask);
  void recordZeros(ByteRange range);

  const std::vector<ByteRange>& runs() const { return runs_; }
  void flush();

 private:
  struct PartialLine {
    ByteRange line;
    uint64_t mask;
  };

  void record(std::vector<ByteRange> ranges);
  std::vector<uint8_t> maskOf(const std::vector<ByteRange>& ranges, uint64_t totalSize);
  void append(const MemoryWrite& write);

  Recorder& recorder_;
  uint64_t device_;
  uint64_t memory_;
  const uint8_t* reference_;
  std::vector<ByteRange> runs_;
  std::vector<PartialLine> partialLines_;
  ByteBuffer gathered_;
  ByteBuffer message_;
};

}  // namespace vkreel::layer
