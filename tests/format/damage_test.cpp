// Traces that were cut off, spoilt, or left by a writer that was killed or ran out of room.
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <random>
#include <set>

#include "tests/format/support/expect_error.h"
#include "tests/format/support/trace_fixture.h"
#include "tests/support/process.h"

namespace vkreel {
namespace {

// What a forked writer tells the test.
struct Progress {
  std::atomic<uint64_t> durable;
  std::atomic<int> failures;
  std::atomic<int> error;
};

class Damage : public TraceFixture {
 protected:
  ~Damage() override { ::munmap(progress_, sizeof(Progress)); }

  template <class Body>
  pid_t startChild(Body body) {
    new (progress_) Progress{};
    const pid_t child = ::fork();
    if (child < 0) throw std::runtime_error("cannot fork");
    if (child == 0) {
      body();
      ::_exit(0);
    }
    return child;
  }

  static int statusOf(pid_t child) {
    int status = 0;
    ::waitpid(child, &status, 0);
    return status;
  }

  testing::AssertionResult isRefused(std::string_view words) const {
    return failsWith(words, [&] { countSamples(); });
  }

  void writeCompressed(std::string_view stream) const {
    FrameWriter frames;
    const size_t size = frames.compress(asBytes(stream));
    const File file(path_, O_WRONLY | O_CREAT | O_TRUNC);
    ASSERT_EQ(frames.writeTo(file, 0), 0);
    ASSERT_EQ(file.truncate(size), 0);
  }

  void expectZstdAccepts() const {
    const test::ProcessResult result = test::runProcess({.argv = {"zstd", "-t", path_}});
    EXPECT_EQ(result.status, 0) << result;
  }

  Progress* progress_ = static_cast<Progress*>(
      ::mmap(nullptr, sizeof(Progress), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0));
};

TEST_F(Damage, ACutTraceEndsAtAWholeRecordAndKeepsEveryWholeChunk) {
  writeSamples(800);
  const Index whole = index();
  const uint64_t size = std::filesystem::file_size(path_);
  std::set<uint64_t, std::greater<>> cuts = {size - 1, size - 24, size - 30};
  std::mt19937 random(1);
  for (int i = 0; i < 100; ++i)
    cuts.insert(whole.chunks[1].fileOffset + random() % (size - whole.chunks[1].fileOffset));
  for (const Chunk& chunk : std::span(whole.chunks).subspan(2)) {
    for (const uint64_t step : {0U, 3U, 4U, 5U, 11U, 12U, 13U}) cuts.insert(chunk.fileOffset - 4 + step);
  }
  for (const uint64_t cut : cuts) {
    SCOPED_TRACE(cut);
    std::filesystem::resize_file(path_, cut);
    const uint64_t count = countSamples();
    for (const Chunk& chunk : whole.chunks) ASSERT_GE(count, chunk.fileOffset <= cut ? chunk.before.calls : 0);
    ASSERT_EQ(index().truncated, count < 800);
  }
  for (uint64_t cut = whole.chunks[1].fileOffset - 5; cut > 0; --cut) {
    std::filesystem::resize_file(path_, cut);
    ASSERT_TRUE(isRefused("is not a vkreel trace")) << cut;
  }
}

TEST_F(Damage, ASecondReaderOfACutTraceNeedNotReadItThrough) {
  writeSamples(800);
  std::filesystem::resize_file(path_, index().chunks.back().fileOffset);
  const Index scanned = index();
  ASSERT_TRUE(scanned.truncated);
  ASSERT_GT(scanned.chunks.size(), 4U);
  // A scan would come upon this.
  ASSERT_EQ(File(path_, O_WRONLY).writeAt(scanned.chunks[3].fileOffset + 1, asBytes("spoilt")), 0);
  ASSERT_TRUE(isRefused("is damaged"));

  TraceReader second(path_, &scanned);
  EXPECT_TRUE(second.index().truncated);
  second.seekToCall(scanned.totals.calls);
  for (Record record; second.next(record);) continue;
  EXPECT_EQ(second.firstCall(), scanned.totals.calls);
}

TEST_F(Damage, AChangedByteIsRefusedOrHarmless) {
  writeSamples(500);
  const std::string whole = readFile(path_);
  std::mt19937 random(2);
  int refused = 0;
  for (int i = 0; i < 150; ++i) {
    std::string spoilt = whole;
    // Some land in the header and some in the index.
    const size_t at = i < 20 ? random() % 60 : whole.size() - 1 - random() % (i < 40 ? 150 : whole.size());
    spoilt[at] = static_cast<char>(spoilt[at] ^ (1 << random() % 8));
    writeFile(path_, spoilt);
    try {
      EXPECT_EQ(countSamples(), 500U) << "byte " << at;
    } catch (const Error& error) {
      EXPECT_TRUE(std::string_view(error.what()).starts_with(path_)) << error.what();
      ++refused;
    }
  }
  EXPECT_GT(refused, 100);
}

TEST_F(Damage, WhatIsNoTraceIsNamedAsSuch) {
  EXPECT_TRUE(isRefused("No such file"));
  EXPECT_TRUE(failsWith("is a folder", [&] { TraceReader{folder_.path()}; }));
  writeFile(path_, "");
  EXPECT_TRUE(isRefused("is empty"));
  writeFile(path_, "\x89PNG and so on");
  EXPECT_TRUE(isRefused("is not a vkreel trace"));
  writeCompressed("Just some text that was compressed with zstd.");
  EXPECT_TRUE(isRefused("is not a vkreel trace"));
  writeCompressed("\x0A\x0A\x0A\x06other!\x10\x01");
  EXPECT_TRUE(isRefused("is not a vkreel trace"));
}

TEST_F(Damage, ALaterVersionAsksForANewerProgram) {
  // Field 3 has another wire type here than in version 1.
  writeCompressed("\x0A\x0C\x0A\x06vkreel\x10\x03\x18\x05");
  EXPECT_TRUE(isRefused("has format version 3 and needs a newer vkreel"));
}

TEST_F(Damage, FieldsOfALaterWriterOfThisVersionArePassedOver) {
  // A header, a field 3 of Trace, and a record with thread 7, attribute 100 and event 12.
  writeCompressed("\x0A\x0A\x0A\x06vkreel\x10\x01\x1A\x01x\x12\x07\x08\x07\xA0\x06\x01\x60\x01");
  TraceReader reader(path_);
  Record record;
  ASSERT_TRUE(reader.next(record));
  EXPECT_EQ(record.thread, 7U);
  EXPECT_EQ(static_cast<uint32_t>(record.event), 12U);
  EXPECT_FALSE(reader.next(record));
}

TEST_F(Damage, AbsurdClaimsAreRefused) {
  const std::string header = "\x0A\x0A\x0A\x06vkreel\x10\x01";
  writeCompressed(header + "\x12\xFF\xFF\xFF\xFF\x0F");
  EXPECT_TRUE(isRefused("more than 1 GiB"));
  std::string devices;
  for (int i = 0; i < 1025; ++i) devices.append("\x0A\x02\x3A\x00", 4);
  writeCompressed(header + devices);
  EXPECT_TRUE(isRefused("more than 1024 devices"));

  writeSamples(300);
  Index shuffled = index();
  std::swap(shuffled.chunks[1], shuffled.chunks[2]);
  ASSERT_EQ(shuffled.writeTo(File(path_, O_WRONLY), std::filesystem::file_size(path_)), 0);
  EXPECT_TRUE(isRefused("out of order"));
}

TEST_F(Damage, AKilledWriterLosesNothingThatWasDurableAndRepairFinishesTheFile) {
  std::mt19937 random(3);
  for (int round = 0; round < 24; ++round) {
    SCOPED_TRACE(round);
    const uint64_t interval = round % 3 == 0 ? 1 : 1 + random() % 200;
    const uint64_t killAfter = 1 + random() % 4000;
    const pid_t child = startChild([&] {
      const auto writer = openWriter();
      for (uint64_t count = 1; count < 100000; ++count) {
        appendSample(*writer, count - 1);
        if (round % 5 == 0 && count % 150 == 0) writer->seal();
        if (count % interval != 0) continue;
        writer->makeDurable();
        progress_->durable = count;
      }
    });
    for (int naps = 0; progress_->durable < killAfter && naps < 300000; ++naps) ::usleep(100);
    ::kill(child, SIGKILL);
    statusOf(child);

    const uint64_t count = countSamples();
    ASSERT_GE(count, std::max(killAfter, progress_->durable.load()));
    ASSERT_TRUE(TraceReader::repair(path_));
    ASSERT_EQ(countSamples(), count);
    // A kill in the middle of sealing leaves no journal, and so nothing to repair.
    if (round % 5 == 0) continue;
    ASSERT_TRUE(index().truncated);
    ASSERT_TRUE(scannedIndex() == index());
    expectZstdAccepts();
  }
}

TEST_F(Damage, AFrameThatLacksOnlyItsFirstByteStillLeadsToTheJournal) {
  {
    const auto writer = openWriter();
    appendSample(*writer, 0);
    writer->makeDurable();
    std::filesystem::copy_file(path_, folder_ / "killed");
  }
  const uint64_t frame = index().chunks.back().fileOffset;
  std::string killed = readFile(folder_ / "killed");
  ASSERT_EQ(killed.substr(frame, 8), "\x5D\x2A\x4D\x18\xFF\xFF\xFF\xFF");
  // The one piece is the record: its length, its thread, and a call of two bytes.
  const size_t piece = killed.rfind("vkreelj1");
  ASSERT_EQ(piece % 65536, 0U);
  EXPECT_EQ(load<uint64_t>(&killed[piece + 8]), index().chunks.back().streamOffset);
  EXPECT_EQ(load<uint64_t>(&killed[piece + 16]), 8U);
  EXPECT_EQ(killed.substr(piece + 32), std::string("\x12\x06\x08\x01\x2A\x02") + "0:");
  killed.replace(frame + 1, 20, readFile(path_).substr(frame + 1, 20));
  writeFile(path_, killed);
  EXPECT_EQ(countSamples(), 1U);
}

TEST_F(Damage, AFullDiskIsReportedOnceAndLeavesAValidTrace) {
  uint64_t previous = 0;
  for (const rlim_t limit : {0U, 30U, 1000U, 400U << 10, 1U << 20, 3U << 20}) {
    SCOPED_TRACE(limit);
    const pid_t child = startChild([&] {
      const rlimit limits{limit, limit};
      ::setrlimit(RLIMIT_FSIZE, &limits);
      const auto writer = openWriter([&](int error) {
        progress_->error = error;
        ++progress_->failures;
      });
      for (uint64_t i = 0; i < 9000; ++i) {
        appendSample(*writer, i);
        if (i % 20 == 0) writer->makeDurable();
      }
    });
    ASSERT_EQ(statusOf(child), 0);
    EXPECT_EQ(progress_->failures, 1);
    EXPECT_EQ(progress_->error, EFBIG);
    if (limit < 1000) {
      EXPECT_TRUE(isRefused("is empty"));
      continue;
    }
    EXPECT_TRUE(index().truncated);
    expectZstdAccepts();
    const uint64_t count = countSamples();
    EXPECT_TRUE(limit == 1000 ? count == 0 : count > previous) << count;
    previous = count;
  }
}

}  // namespace
}  // namespace vkreel
