#include "capture_layer/memory/page_watch.h"

#include <fcntl.h>
#include <gmock/gmock.h>
#include <linux/io_uring.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "tests/capture_layer/tracking_method.h"

namespace vkreel::layer {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

constexpr uint64_t kWatchedSize = 1024 * kPageSize;
constexpr ByteRange kAllPages{0, kWatchedSize};

constexpr ByteRange page(uint64_t index) { return {index * kPageSize, kPageSize}; }

class Watching : public WithTrackingMethod {
 protected:
  void scanOften(PageWatch& watch) {
    for (int i = 0; i < 120; ++i) watch.takeCandidates(kAllPages);
  }

  std::shared_ptr<uint8_t> memory_ = mapAnonymous(kWatchedSize);
  uint8_t* bytes_ = memory_.get();
  PageWatch watch_{bytes_, kWatchedSize, PageWatch::Memory::Private};
};

TEST_P(Watching, UntouchedPagesAreNoCandidates) {
  EXPECT_THAT(watch_.takeCandidates(kAllPages), IsEmpty());
  bytes_[5 * kPageSize + 9] = 1;
  bytes_[700 * kPageSize] = 0;
  EXPECT_THAT(watch_.takeCandidates(kAllPages), ElementsAre(page(5), page(700)));
  EXPECT_THAT(watch_.takeCandidates({6 * kPageSize, 100}), IsEmpty());
}

// This fails on a kernel that cannot track writes, where the other tests would silently use one method twice.
TEST_P(Watching, OnlyTheKernelLetsAnIdlePageDropOut) {
  bytes_[3 * kPageSize] = 1;
  scanOften(watch_);
  EXPECT_EQ(watch_.takeCandidates(kAllPages).size(), GetParam() == "kernel" ? 0 : 1)
      << "needs Linux 6.7 with userfaultfd";
  EXPECT_THAT(watch_.reopen(kAllPages), ElementsAre(page(3)));
}

TEST_P(Watching, ASystemCallsWriteToAnIdlePageIsSeen) {
  bytes_[3 * kPageSize] = 1;
  scanOften(watch_);
  ASSERT_EQ(File("/dev/zero", O_RDONLY).readAt(0, bytes_ + 3 * kPageSize, 16), 16);
  EXPECT_THAT(watch_.takeCandidates(kAllPages), ElementsAre(page(3)));
}

TEST_P(Watching, AWriteFromOutsideTheAddressSpaceIsSeen) {
  bytes_[3 * kPageSize] = 1;
  scanOften(watch_);
  const uint8_t byte = 7;
  ASSERT_EQ(File("/proc/self/mem", O_WRONLY).writeAt(reinterpret_cast<uintptr_t>(bytes_) + 3 * kPageSize, {&byte, 1}),
            0);
  EXPECT_THAT(watch_.takeCandidates(kAllPages), ElementsAre(page(3)));
}

// The kernel fills such a buffer without a look at the page tables.
TEST_P(Watching, ABufferThatIoUringHasPinnedStaysACandidate) {
  bytes_[3 * kPageSize] = 1;
  scanOften(watch_);
  io_uring_params parameters{};
  const File ring(static_cast<int>(::syscall(SYS_io_uring_setup, 1, &parameters)));
  const iovec buffer{bytes_ + 3 * kPageSize, kPageSize};
  ASSERT_EQ(::syscall(SYS_io_uring_register, ring.descriptor(), IORING_REGISTER_BUFFERS, &buffer, 1), 0)
      << "needs io_uring";
  scanOften(watch_);
  EXPECT_THAT(watch_.takeCandidates(kAllPages), ElementsAre(page(3)));
  // Closing the ring would let go of it only some time later.
  ASSERT_EQ(::syscall(SYS_io_uring_register, ring.descriptor(), IORING_UNREGISTER_BUFFERS, nullptr, 0), 0);
}

TEST_P(Watching, AWriteToAPageThatAChildSharesIsSeen) {
  bytes_[3 * kPageSize] = 1;
  scanOften(watch_);
  const pid_t child = ::fork();
  if (child == 0) ::_exit(::pause());
  ASSERT_GT(child, 0);
  bytes_[3 * kPageSize] = 2;
  EXPECT_THAT(watch_.takeCandidates(kAllPages), ElementsAre(page(3)));
  ::kill(child, SIGKILL);
  ::waitpid(child, nullptr, 0);
}

// Swapping a shared page out takes its entry away in the same manner.
TEST_P(Watching, AWriteToADriversSharedPageIsSeenAfterItLostItsEntry) {
  auto* shared =
      static_cast<uint8_t*>(::mmap(nullptr, kWatchedSize, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0));
  {
    PageWatch watch(shared, kWatchedSize, PageWatch::Memory::Driver);
    scanOften(watch);
    shared[3 * kPageSize] = 1;
    ASSERT_EQ(::madvise(shared, kWatchedSize, MADV_DONTNEED), 0);
    EXPECT_THAT(watch.takeCandidates(kAllPages), ElementsAre(GetParam() == "kernel" ? page(3) : kAllPages));
  }
  ::munmap(shared, kWatchedSize);
}

TEST_P(Watching, AWriteToADriversHugePageIsSeen) {
  const std::shared_ptr<uint8_t> heap = mapAnonymous(kWatchedSize);
  ::madvise(heap.get(), kWatchedSize, MADV_HUGEPAGE);
  std::memset(heap.get(), 1, kWatchedSize);
  PageWatch watch(heap.get(), kWatchedSize, PageWatch::Memory::Driver);
  scanOften(watch);
  heap.get()[512 * kPageSize] = 2;
  const std::vector<ByteRange> candidates = watch.takeCandidates(kAllPages);
  ASSERT_EQ(candidates.size(), 1);
  EXPECT_EQ(intersect(candidates[0], page(512)), page(512));
}

TEST_P(Watching, AnAnswerIsKeptOnlyUntilAPageFaults) {
  std::memset(bytes_, 1, kWatchedSize);
  const auto candidates = [&] { return watch_.takeCandidates(kAllPages, PageKernel::faultCount()); };
  for (int i = 0; i < 10; ++i) candidates();
  const bool isTracked = GetParam() == "kernel";
  EXPECT_EQ(candidates().empty(), isTracked);
  bytes_[9 * kPageSize] = 2;
  EXPECT_THAT(candidates(), ElementsAre(isTracked ? page(9) : kAllPages));
  EXPECT_THAT(candidates(), ElementsAre(isTracked ? page(9) : kAllPages));
  watch_.reopen(kAllPages);
  EXPECT_THAT(candidates(), ElementsAre(kAllPages));
}

TEST_P(Watching, ManyScatteredPagesAreAllFound) {
  for (uint64_t i = 0; i < kWatchedSize; i += 2 * kPageSize) bytes_[i] = 1;
  EXPECT_EQ(watch_.takeCandidates(kAllPages).size(), 512);
}

TEST_P(Watching, PagesThatADriversMappingOnlyPartlyCoversAreAlwaysCandidates) {
  const std::shared_ptr<uint8_t> heap = mapAnonymous(kWatchedSize + kPageSize);
  std::memset(heap.get(), 1, kWatchedSize + kPageSize);
  PageWatch watch(heap.get() + 64, kWatchedSize, PageWatch::Memory::Driver);
  scanOften(watch);
  const std::vector<ByteRange> candidates = watch.takeCandidates(kAllPages);
  ASSERT_THAT(candidates, testing::Not(IsEmpty()));
  EXPECT_EQ(candidates.front().offset, 0);
  EXPECT_EQ(candidates.back().end(), kWatchedSize);
}

INSTANTIATE_TEST_SUITE_P(Methods, Watching, trackingMethods(), methodName);

}  // namespace
}  // namespace vkreel::layer
