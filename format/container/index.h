// vkreel.Index, the skippable frame that holds it, and what it says about frames.
#pragma once

#include <optional>

#include "format/container/file.h"
#include "format/container/header.h"
#include "format/container/record.h"

namespace vkreel {

struct Totals {
  uint64_t records = 0;
  uint64_t blobs = 0;
  uint64_t submits = 0;
  uint64_t markers = 0;
  uint64_t presents = 0;
  uint64_t calls = 0;

  void add(const Record& record);
  uint64_t count(Boundary boundary) const;
  bool operator==(const Totals&) const = default;
};

// A zstd frame that starts with a whole field of the trace, so that reading can start there.
struct Chunk {
  uint64_t fileOffset = 0;
  uint64_t streamOffset = 0;
  Totals before;

  bool operator==(const Chunk&) const = default;
};

struct Index {
  std::vector<Chunk> chunks;
  Totals totals;
  uint64_t streamSize = 0;
  bool truncated = true;
  std::vector<CapturedDevice> devices;
  std::vector<std::string> warnings;  // the texts of the first 100 Warning records

  // Keeps the record's text if it is one of the first warnings.
  void noteWarning(const Record& record);

  // What ends a frame in this trace: presents if it has any, else markers, else submits.
  Boundary frameBasis() const;
  uint64_t frames() const { return totals.count(frameBasis()); }

  // Writes the index at `offset` and ends the file after it. Returns 0 or an errno value.
  [[nodiscard]] int writeTo(const File& file, uint64_t offset) const;
  // Nothing if the file does not end in an intact index.
  static std::optional<Index> readFrom(const File& file);

  bool operator==(const Index&) const = default;
};

}  // namespace vkreel
