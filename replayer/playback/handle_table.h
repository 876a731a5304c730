#pragma once

#include <deque>
#include <unordered_map>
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
    const Slot& slot = slots_[placeOf(key)];
    return slot.isUsed() ? slot.entry.handle : findRetired(key);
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
    for (const Slot& slot : slots_) {
      if (slot.isUsed()) visit(slot.key, slot.entry.handle, slot.entry.serial == 0);
    }
  }

  // Empties the table, and gives the objects that still have to be destroyed, the newest first.
  std::vector<Object> takeAll();

 private:
  struct Hash {
    size_t operator()(const Key& key) const {
      return (key.captured + static_cast<uint32_t>(key.type)) * 0x9E3779B97F4A7C15 >> 32;
    }
  };

  struct Entry {
    uint64_t handle = 0;
    uint64_t serial = 0;  // 0 if borrowed
    uint64_t owner = 0;
  };

  struct Slot {
    Key key{};
    Entry entry;
    bool isUsed() const { return key.type != VK_OBJECT_TYPE_UNKNOWN; }
  };

  // A key may be listed twice, or no longer be borrowed.
  struct Loans {
    std::vector<Key> keys;
    size_t tidiedSize = 0;
  };

  size_t homeOf(Key key) const { return Hash()(key) & (slots_.size() - 1); }
  // The key's slot, or the free one that it would take.
  size_t placeOf(Key key) const {
    size_t place = homeOf(key);
    while (slots_[place].isUsed() && slots_[place].key != key) place = (place + 1) & (slots_.size() - 1);
    return place;
  }
  uint64_t findRetired(Key key) const;
  void push(Key key, Entry entry);
  void tidy(uint64_t owner, Loans& loans) const;

  // Open addressing, at most half full: a game makes and drops hundreds of descriptor sets in a frame.
  std::vector<Slot> slots_ = std::vector<Slot>(256);
  size_t used_ = 0;
  std::unordered_map<Key, std::vector<Entry>, Hash> hidden_;  // by a later object with the same key
  std::unordered_map<uint64_t, Loans> borrowed_;
  std::deque<std::pair<Key, uint64_t>> retired_;
  uint64_t serial_ = 0;
};

}  // namespace vkreel::playback
