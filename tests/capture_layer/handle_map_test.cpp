#include "capture_layer/handle_map.h"

#include <gtest/gtest.h>

#include <thread>

namespace vkreel::layer {
namespace {

TEST(HandleMap, KeepsAnObjectUntilItsLastEntryIsErased) {
  HandleMap<int> map;
  map.insert(7, std::make_unique<int>(1));
  map.insert(7, std::make_unique<int>(1));
  EXPECT_EQ(map.erase(7), nullptr);
  ASSERT_NE(map.find(7), nullptr);
  EXPECT_NE(map.erase(7), nullptr);
  EXPECT_EQ(map.find(7), nullptr);
  EXPECT_EQ(map.find(0), nullptr) << "a free link must not answer for the null handle";
  EXPECT_EQ(map.erase(0), nullptr);
}

// More handles than buckets, so that the threads' handles share chains and reuse each other's links.
TEST(HandleMap, FindsAThreadsOwnHandlesWhileOthersComeAndGo) {
  constexpr uint64_t kHandles = 10000;
  HandleMap<uint64_t> map;
  std::atomic<int> mistakes = 0;
  const auto churn = [&](uint64_t thread) {
    for (uint64_t round = 0; round < 10; ++round) {
      const uint64_t base = (thread << 40) + round * kHandles;
      for (uint64_t i = 1; i <= kHandles; ++i) map.insert(base + i, std::make_unique<uint64_t>(base + i));
      for (uint64_t i = 1; i <= kHandles; ++i) {
        const uint64_t* value = map.find(base + i);
        mistakes += !value || *value != base + i;
        map.erase(base + i);
      }
    }
  };
  {
    const std::jthread threads[] = {std::jthread(churn, 1), std::jthread(churn, 2), std::jthread(churn, 3)};
  }
  EXPECT_EQ(mistakes, 0);
}

}  // namespace
}  // namespace vkreel::layer
