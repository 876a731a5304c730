// The records of a trace: vkreel.Record and the messages in it, other than calls.
#pragma once

#include <algorithm>
#include <vector>

#include "format/wire/wire.h"

namespace vkreel {

// Smaller payloads repeat too cheaply, once compressed, to be worth a hash.
inline constexpr size_t kMinBlobSize = 4096;
// A record may name only the latest blobs, so that any reader can get by with a table of fixed size.
inline constexpr uint64_t kBlobWindow = 65536;

// The values are field numbers in vkreel.Record. A later writer may add more.
enum class Event : uint32_t {
  None = 0,
  Call = 5,
  Commands,
  MemoryWrite,
  Blob,
  Warning,
  LateResult,
  End,
  PolledDevice,
  Restore,
  SnapshotEnd = 50,
};

// Whether a replay is still right without an event that it does not know.
inline bool isOptional(Event event) { return event >= Event{50}; }

enum Boundary : uint32_t { kSubmit = 1, kMarker = 2, kPresent = 4 };

struct Record {
  Event event = Event::None;
  Bytes body;          // the event, if it is a message or text
  uint64_t value = 0;  // the event, if it is a number
  uint32_t thread = 0;
  uint32_t boundaries = 0;
  uint64_t time = 0;
  bool byLayer = false;
  uint32_t calls = 0;  // in the event. Not stored: the writer is told, and the reader counts.

  // `body` points into `message`.
  static Record parse(Bytes message);
  // Appends the record as a field of vkreel.Trace. The body is `body` followed by the other two.
  void write(ByteBuffer& out, Bytes moreBody = {}, Bytes lastBody = {}) const;
};

struct CommandsView {
  static constexpr uint32_t kCommandBufferNumber = 1;
  static constexpr uint32_t kCallsNumber = 2;

  Bytes body;

  uint64_t commandBuffer() const;

  template <class Visit>
  void forEachCall(Visit visit) const {
    for (wire::Reader reader(body); reader.next();) {
      if (reader.number() == kCallsNumber) visit(reader.bytes());
    }
  }
};

struct ByteRange {
  uint64_t offset = 0;
  uint64_t size = 0;

  uint64_t end() const { return offset + size; }
  bool operator==(const ByteRange&) const = default;
};

inline ByteRange between(uint64_t start, uint64_t end) { return {start, end > start ? end - start : 0}; }

inline ByteRange intersect(ByteRange a, ByteRange b) {
  return between(std::max(a.offset, b.offset), std::min(a.end(), b.end()));
}

struct MemoryWrite {
  uint64_t device = 0;
  uint64_t memory = 0;
  std::vector<ByteRange> ranges;  // ascending
  Bytes data;                     // empty for zeros, and for a blob until the reader's user fills it in
  uint64_t blob = 0;
  Bytes mask;

  static MemoryWrite parse(Bytes body);
  void write(ByteBuffer& out) const;

  uint64_t totalSize() const;
  // Throws Error unless `data` and `mask` are empty or as long as the ranges need.
  void checkSizes() const;

  // Calls `visit(offset in memory, offset in data, size)` for each run of bytes that the host wrote.
  template <class Visit>
  void forEachRun(Visit visit) const {
    uint64_t base = 0;
    for (const ByteRange& range : ranges) {
      const uint64_t end = base + range.size;
      for (uint64_t at = findBit(base, end, true); at < end;) {
        const uint64_t stop = findBit(at, end, false);
        visit(range.offset + (at - base), at, stop - at);
        at = findBit(stop, end, true);
      }
      base = end;
    }
  }

 private:
  uint64_t findBit(uint64_t from, uint64_t end, bool isSet) const;
};

struct Blob {
  enum class Filter : uint8_t { None, Pixels };

  // The bytes of the message that follow `data`. The last of them is the filter.
  static constexpr uint8_t kSuffix[] = {3 << 3 | wire::kVarint, 0};

  uint64_t id = 0;
  Bytes data;
  Filter filter = Filter::None;

  static Blob parse(Bytes body);
  // Appends the message up to, and without, the bytes of `data`.
  void writePrefix(ByteBuffer& out) const;
};

}  // namespace vkreel
