#pragma once

#include <array>
#include <deque>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "generated/vulkan.h"

namespace vkreel::playback {

// One device's handles: from their values in the trace to the replaying driver's.
// Drivers reuse values, so a value means the object that was last created with it.
class HandleTable {
 public:
  struct Key {
    VkObjectType type;
    uint64_t captured;
    bool operator==(const Key&) const = default;
  };

  struct Object {
    VkObjectType type;
    uint64_t handle;
  };

  // For an object that a vkDestroy* will end. A driver may give identical objects one value, so they stack up.
  void addCreated(Key key, uint64_t handle);
  // For an object that belongs to another: a queue, a swapchain's image, or something from a pool.
  void addBorrowed(Key key, uint64_t handle, uint64_t owner = 0);

  // 0 if there is none.
  uint64_t find(Key key) const {
    const Recent& recent = recentFor(key);
    return recent.key == key ? recent.handle : search(key);
  }
  void remove(Key key);
  // `owner` is the driver's handle.
  void removeBorrowedFrom(uint64_t owner);

  // Removes an object, but lets find() give it for a while if nothing else has its value. Recorded commands enter the
  // trace when their command buffer ends, which may be after a layout that they name was destroyed.
  // Returns an older object that may now really be destroyed; its handle is 0 if there is none.
  Object retire(Key key);

  // Gives the key, the handle, and whether it is borrowed, for every object that find() can give.
  template <class Visit>
  void forEach(Visit visit) const {
    for (const auto& [key, stack] : entries_) {
      if (!stack.empty()) visit(key, stack.back().handle, stack.back().serial == 0);
    }
  }

  // Empties the table, and gives the objects that still have to be destroyed, the newest first.
  std::vector<Object> takeAll();

 private:
  struct Hash {
    size_t operator()(const Key& key) const { return key.captured ^ static_cast<uint32_t>(key.type); }
  };

  struct Entry {
    uint64_t handle = 0;
    uint64_t serial = 0;  // 0 if borrowed
    uint64_t owner = 0;
  };

  struct Recent {
    Key key{};
    uint64_t handle = 0;
  };

  Recent& recentFor(Key key) const { return recent_[key.captured * 0x9E3779B97F4A7C15 >> 56]; }
  uint64_t search(Key key) const;

  mutable std::array<Recent, 256> recent_{};  // what find() last gave from entries_
  std::unordered_map<Key, std::vector<Entry>, Hash> entries_;
  std::unordered_map<uint64_t, std::unordered_set<Key, Hash>> borrowed_;
  std::deque<std::pair<Key, uint64_t>> retired_;
  uint64_t serial_ = 0;
};

}  // namespace vkreel::playback
