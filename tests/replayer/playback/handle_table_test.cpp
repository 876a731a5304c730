#include "replayer/playback/handle_table.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <random>

namespace vkreel::playback {
namespace {

TEST(HandleTable, AgreesWithAMapOfStacksThroughRandomChanges) {
  struct Made {
    uint64_t handle;
    uint64_t owner;  // 0 if it was created
  };
  std::map<std::pair<VkObjectType, uint64_t>, std::vector<Made>> model;
  HandleTable table;
  std::mt19937 random(1);
  for (uint64_t step = 1; step <= 100'000; ++step) {
    const HandleTable::Key key{random() % 2 ? VK_OBJECT_TYPE_IMAGE : VK_OBJECT_TYPE_IMAGE_VIEW, 1 + random() % 700};
    std::vector<Made>& stack = model[{key.type, key.captured}];
    ASSERT_EQ(table.find(key), stack.empty() ? 0 : stack.back().handle) << "at step " << step;
    const uint64_t owner = 1 + random() % 3;
    if (const uint32_t choice = random() % 1000; choice < 100) {
      table.addCreated(key, step);
      stack.push_back({step, 0});
    } else if (choice < 500) {
      table.addBorrowed(key, step, owner);
      if (!stack.empty() && stack.back().owner != 0) stack.pop_back();
      stack.push_back({step, owner});
    } else if (choice < 999) {
      table.remove(key);
      if (!stack.empty()) stack.pop_back();
    } else if (owner != 3 || step > 90'000) {
      table.removeBorrowedFrom(owner);
      for (auto& [other, made] : model) std::erase_if(made, [&](const Made& one) { return one.owner == owner; });
    }
  }
  std::vector<uint64_t> created;
  for (const auto& [key, stack] : model) {
    for (const Made& made : stack) {
      if (made.owner == 0) created.push_back(made.handle);
    }
  }
  std::ranges::sort(created, std::greater());
  std::vector<uint64_t> taken;
  for (const HandleTable::Object& object : table.takeAll()) taken.push_back(object.handle);
  EXPECT_EQ(taken, created);
}

}  // namespace
}  // namespace vkreel::playback
