#include "replayer/playback/read_ahead.h"

#include <fcntl.h>
#include <gtest/gtest.h>

#include <set>

#include "format/container/trace_writer.h"
#include "tests/support/scratch_folder.h"

namespace vkreel::playback {
namespace {

constexpr uint64_t kWrites = 40;

std::string uploadOf(uint64_t number) { return std::string(5000, static_cast<char>('A' + number)); }

// Each small upload lies in a chunk of its own, among records that a replay passes over.
void writeSparseUploads(const std::string& path) {
  TraceWriter writer(File(path, O_RDWR | O_CREAT), Header::forProgram("uploads"), {});
  const std::string ballast(3 << 20, 'b');
  for (uint64_t number = 0; number < kWrites; ++number) {
    writer.storeBlob(asBytes(ballast + std::to_string(number)));
    const std::string upload = uploadOf(number);
    ByteBuffer body;
    MemoryWrite{.device = 1, .memory = 2, .ranges = {{0, upload.size()}}, .blob = writer.storeBlob(asBytes(upload))}
        .write(body);
    writer.append({.event = Event::MemoryWrite, .body = body.bytes()});
  }
}

TEST(ReadAhead, ABatchKeepsItsUploadsButOnlyAFewChunks) {
  const test::ScratchFolder folder;
  writeSparseUploads(folder / "t.vkreel");
  TraceReader reader(folder / "t.vkreel");
  ReadAhead input(reader, FrameRange::kOpen);
  uint64_t number = 0;
  ByteBuffer scratch;
  for (bool isLast = false; !isLast;) {
    const Batch& batch = input.next();
    ASSERT_EQ(batch.error, "");
    std::set<const ByteBuffer*> holders;
    for (const Batch::Write& write : batch.writes) {
      EXPECT_TRUE(asText(write.blob.payload(scratch)) == uploadOf(number++));
      holders.insert(write.blob.holder.get());
    }
    EXPECT_LE(holders.size(), 4U);
    isLast = batch.isLast;
  }
  EXPECT_EQ(number, kWrites);
}

}  // namespace
}  // namespace vkreel::playback
