#include "capture_layer/memory/page_watch.h"

#include <fcntl.h>
#include <gmock/gmock.h>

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
    for (int i = 0; i < 40; ++i) watch.takeCandidates(kAllPages);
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
