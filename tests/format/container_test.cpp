// Traces that were written to their end.
#include <malloc.h>
#include <sys/mman.h>
#include <vulkan/vulkan_core.h>

#include "format/container/schema.h"
#include "tests/format/support/expect_error.h"
#include "tests/format/support/reflection.h"
#include "tests/format/support/trace_fixture.h"
#include "tests/support/process.h"

namespace vkreel {
namespace {

using Container = TraceFixture;

TEST_F(Container, KeepsTheHeaderTheSchemaAndEachDeviceOnce) {
  const CapturedDevice first{"GPU \xFF", "driver", 1, 2, 3, 4, 2};
  const CapturedDevice second{"other"};
  {
    const auto writer = openWriter();
    for (const CapturedDevice& device : {first, second, first}) writer->addDevice(device);
  }
  const TraceReader reader(path_);
  EXPECT_EQ(reader.header().formatVersion, 2U);
  EXPECT_EQ(reader.header().program, "sample");
  EXPECT_EQ(reader.header().registryVersion, VK_HEADER_VERSION_COMPLETE);
  EXPECT_TRUE(reader.header().schema == asText(builtInSchema()));
  EXPECT_TRUE(reader.header().devices == (std::vector{first, second}));
  EXPECT_EQ(reader.fieldName("Next", 13), "VkBufferCreateInfo");
  EXPECT_EQ(reader.fieldName("Next", 18000), "number 18000");
  EXPECT_TRUE(scannedIndex() == reader.index());
}

TEST_F(Container, KeepsEachThreadsRecordsInOrderWhileOthersSealAndFlush) {
  constexpr uint32_t kThreads = 4;
  constexpr uint64_t kEach = 4000;
  {
    const auto writer = openWriter([](int error) { ADD_FAILURE() << errorText(error); });
    std::vector<std::jthread> threads;
    threads.reserve(kThreads);
    for (uint32_t thread = 1; thread <= kThreads; ++thread) {
      threads.emplace_back([&writer, thread] {
        for (uint64_t i = 0; i < kEach; ++i) {
          appendSample(*writer, i, thread);
          if (i % 50 == thread) writer->makeDurable();
          if (i % 900 == thread) writer->seal();
        }
      });
    }
  }
  TraceReader reader(path_);
  std::vector<uint64_t> counts(kThreads);
  for (Record record; reader.next(record);) {
    if (record.event != Event::Call) continue;
    ASSERT_TRUE(asText(record.body) == sampleBody(counts.at(record.thread - 1)++));
  }
  EXPECT_EQ(counts, std::vector(kThreads, kEach));
  EXPECT_FALSE(reader.index().truncated);
  EXPECT_EQ(reader.index().frames(), kThreads * kEach / kRecordsPerFrame);
  EXPECT_TRUE(scannedIndex() == reader.index());
}

TEST_F(Container, IndexHoldsTheFirstHundredWarningsAndFitsTheSchema) {
  {
    const auto writer = openWriter();
    for (int i = 0; i < 120; ++i) writer->append({Event::Warning, asBytes("warning " + std::to_string(i))});
  }
  ASSERT_EQ(index().warnings.size(), 100U);
  EXPECT_EQ(index().warnings.back(), "warning 99");
  EXPECT_TRUE(scannedIndex() == index());

  const std::string file = readFile(path_);
  const auto size = load<uint64_t>(&file[file.size() - 16]);
  const Leaves leaves = protobufLeaves("Index", asBytes(file).subspan(file.size() - 24 - size, size), {});
  EXPECT_EQ(leaves.at("warnings[7]."), "warning 7");
  EXPECT_EQ(leaves.at("totals[0].records[0]."), "121");
}

TEST_F(Container, SeeksToEveryFrameWithoutStartingOver) {
  writeSamples(3000);
  TraceReader reader(path_);
  ASSERT_GT(reader.index().chunks.size(), 10U);
  for (uint64_t frame = 300; frame >= 1; --frame) {
    reader.seekToFrame(frame);
    Record record;
    uint64_t passed = 0;
    while (reader.next(record) && reader.frame() < frame) ++passed;
    const uint64_t first = (frame - 1) * kRecordsPerFrame;
    ASSERT_TRUE(asText(record.body) == sampleBody(first)) << "frame " << frame;
    ASSERT_EQ(reader.firstCall(), first + 1);
    ASSERT_LT(passed, 1000U);
  }
}

TEST_F(Container, FramesEndAtPresentsElseAtMarkersElseAtSubmits) {
  const auto framesOf = [&](std::initializer_list<uint32_t> boundaries) {
    {
      const auto writer = openWriter();
      for (const uint32_t bits : boundaries) writer->append({.event = Event::Call, .boundaries = bits, .calls = 1});
    }
    TraceReader reader(path_);
    std::string frames;
    for (Record record; reader.next(record) && record.event == Event::Call;) frames += std::to_string(reader.frame());
    return frames + " of " + std::to_string(reader.index().frames());
  };
  EXPECT_EQ(framesOf({0, 0}), "11 of 0");
  EXPECT_EQ(framesOf({0, kSubmit, kSubmit, 0}), "1123 of 2");
  EXPECT_EQ(framesOf({kSubmit, kSubmit | kMarker, kSubmit}), "112 of 1");
  EXPECT_EQ(framesOf({kSubmit | kMarker, kPresent, kSubmit | kMarker, kPresent}), "1122 of 2");
}

TEST_F(Container, StoresABlobOnceAndReadsItAgainBeyondTheCache) {
  constexpr uint64_t kBlobs = 40;
  constexpr size_t kSize = 512 << 10;
  {
    const auto writer = openWriter();
    for (uint64_t i = 0; i < 2 * kBlobs; ++i) {
      ASSERT_EQ(writer->storeBlob(asBytes(noise(i % kBlobs, kSize))), i % kBlobs + 1);
    }
  }
  TraceReader reader(path_);
  EXPECT_EQ(reader.index().totals.blobs, kBlobs);
  EXPECT_LT(reader.fileSize(), (kBlobs + 1) * kSize);
  EXPECT_TRUE(failsWith("blob 1 is named before it is stored", [&] { reader.blob(1); }));
  for (Record record; reader.next(record);) continue;
  for (uint64_t i = 0; i < 2 * kBlobs; ++i) {
    const uint64_t id = i < kBlobs ? i + 1 : i * 7 % kBlobs + 1;
    ASSERT_TRUE(asText(reader.blob(id)) == noise(id - 1, kSize)) << "blob " << id;
  }
  EXPECT_TRUE(failsWith("blob 0 is named but not stored", [&] { reader.blob(0); }));
}

TEST_F(Container, NeverNamesABlobOutsideTheWindow) {
  const auto writer = openWriter();
  EXPECT_EQ(writer->storeBlob(asBytes("first")), 1U);
  for (uint64_t i = 0; i < 65536; ++i) writer->storeBlob(asBytes(std::to_string(i)));
  EXPECT_EQ(writer->storeBlob(asBytes("first")), 65538U);
}

TEST_F(Container, ASealedTraceIsWholeAndAppendingOpensItAgain) {
  const auto writer = openWriter();
  appendSample(*writer, 0);
  writer->seal();
  writer->seal();
  EXPECT_FALSE(index().truncated);
  EXPECT_EQ(index().totals.records, 2U);

  appendSample(*writer, 1);
  writer->makeDurable();
  EXPECT_TRUE(index().truncated);
  EXPECT_EQ(countSamples(), 2U);
  EXPECT_FALSE(TraceReader::repair(path_));

  writer->close();
  appendSample(*writer, 2);
  writer->makeDurable();
  EXPECT_FALSE(index().truncated);
  EXPECT_EQ(countSamples(), 2U);
  EXPECT_TRUE(scannedIndex() == index());
}

TEST_F(Container, ARecordThatNoReaderWouldTakeBecomesAWarning) {
  constexpr size_t kSize = (size_t{1} << 30) + 1;
  void* pages = ::mmap(nullptr, kSize, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  ASSERT_NE(pages, MAP_FAILED);
  {
    const auto writer = openWriter();
    const Bytes huge{static_cast<const uint8_t*>(pages), kSize};
    EXPECT_EQ(writer->storeBlob(huge), 0U);
    writer->append({.event = Event::Call, .body = huge, .calls = 1});
    appendSample(*writer, 0);
  }
  ::munmap(pages, kSize);
  EXPECT_EQ(countSamples(), 1U);
  EXPECT_EQ(index().warnings, std::vector<std::string>{"a record of 1073741825 bytes is too large to store"});
}

TEST_F(Container, ASeekGivesBackTheRoomOfAHugeRecord) {
  constexpr size_t kSize = 100 << 20;
  const auto allocated = [] { return mallinfo2().hblkhd + mallinfo2().uordblks; };
  openWriter()->append({.event = Event::Call, .body = asBytes(std::string(kSize, 'c')), .calls = 1});
  const size_t before = allocated();
  TraceReader reader(path_);
  for (int pass = 0; pass < 2; ++pass) {
    Record record;
    ASSERT_TRUE(reader.next(record));
    EXPECT_EQ(record.body.size(), kSize);
    reader.seekToCall(1);
    EXPECT_LT(allocated(), before + kSize / 2);
  }
}

TEST_F(Container, OpensAfterTheZstdToolHasCompressedItAnew) {
  writeSamples(1500);
  const test::ProcessResult result = test::runProcess(
      {.argv = {"bash", "-c", "set -o pipefail; zstd -dc t.vkreel | zstd -7 > again && mv again t.vkreel"},
       .workingFolder = folder_.path()});
  ASSERT_EQ(result.status, 0) << result;
  EXPECT_EQ(countSamples(), 1500U);
  EXPECT_EQ(index().chunks.size(), 1U);
  EXPECT_EQ(index().frames(), 150U);
  EXPECT_FALSE(index().truncated);
}

TEST(MemoryWrite, HoldsGapsAndLengthsAndVisitsOnlyMaskedBytes) {
  const std::string text = R"(device: 1 memory: 2 ranges: [16, 4, 80, 6] data: "abcdefghij" mask: "\075\002")";
  const std::string message = protobufFromText("MemoryWrite", text);
  const MemoryWrite write = MemoryWrite::parse(asBytes(message));
  write.checkSizes();
  std::string runs;
  write.forEachRun([&](uint64_t offset, uint64_t at, uint64_t size) {
    runs += std::to_string(offset) + "=" + std::string(asText(write.data.subspan(at, size))) + " ";
  });
  EXPECT_EQ(runs, "16=a 18=cd 100=ef 105=j ");
  ByteBuffer again;
  write.write(again);
  EXPECT_EQ(asText(again.bytes()), message);
}

TEST(MemoryWrite, RefusesRangesThatDoNotFit) {
  const auto check = [](const char* text) {
    return [text] { MemoryWrite::parse(asBytes(protobufFromText("MemoryWrite", text))).checkSizes(); };
  };
  EXPECT_TRUE(failsWith("not as long", check("ranges: [0, 4] data: 'abc'")));
  EXPECT_TRUE(failsWith("not as long", check("ranges: [0, 9] mask: 'a'")));
  EXPECT_TRUE(failsWith("past 2^64", check("ranges: [18446744073709551615, 2]")));
  EXPECT_TRUE(failsWith("malformed", check("ranges: [1, 2, 3]")));
}

}  // namespace
}  // namespace vkreel
