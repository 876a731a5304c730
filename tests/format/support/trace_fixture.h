#pragma once

#include <gtest/gtest.h>

#include "format/container/trace_reader.h"
#include "format/container/trace_writer.h"
#include "tests/support/scratch_folder.h"

namespace vkreel {

// Bytes that depend on `seed` alone and do not compress.
std::string noise(uint64_t seed, size_t size);

std::string readFile(const std::string& path);
void writeFile(const std::string& path, std::string_view content);

// A trace file in a scratch folder, and numbered sample records whose content tells whether they came back intact.
class TraceFixture : public testing::Test {
 protected:
  static constexpr uint64_t kRecordsPerFrame = 10;

  static std::string sampleBody(uint64_t number);
  static void appendSample(TraceWriter& writer, uint64_t number, uint32_t thread = 1);

  std::unique_ptr<TraceWriter> openWriter(TraceWriter::FailureHandler onFailure = {}) const;
  void writeSamples(uint64_t count) const;
  // Expects the calls of the trace to be samples 0, 1, 2 and so on, and returns how many there are.
  uint64_t countSamples() const;

  Index index() const { return TraceReader(path_).index(); }
  // What a reader makes of a copy of the file without its stored index.
  Index scannedIndex() const;

  test::ScratchFolder folder_;
  std::string path_ = folder_ / "t.vkreel";
};

}  // namespace vkreel
