// Which object each handle names, and the calls that would make those objects again.
#pragma once

#include <map>
#include <memory>
#include <unordered_map>
#include <vector>

#include "format/container/record.h"
#include "format/snapshot/handles.h"

namespace vkreel::snapshot {

struct Object;

// A call that a snapshot repeats at its old place among the others. That order was valid, even where handles were used
// again, and it stays so when the calls of unneeded objects are left out.
struct KeptCall {
  uint64_t at = 0;  // the number of its record
  uint32_t thread = 0;
  bool byLayer = false;
  std::vector<uint8_t> bytes;  // empty if another object has the call, or it is made up later
  std::vector<Object*> needs;
};

struct Object : WithFacts {
  // What a kept call sets. A later one with the same slot takes its place.
  using Slot = std::pair<TypeId, uint64_t>;

  bool isAlive() const { return diedAt == 0; }
  // Whether it is alive, and so are the images, buffers and memory under it.
  bool isIntact() const;

  VkObjectType type = VK_OBJECT_TYPE_UNKNOWN;
  uint64_t handle = 0;
  uint64_t device = 0;  // 0 above the level of a device
  KeptCall creation;
  std::map<Slot, KeptCall> settings;
  KeptCall destruction;
  uint64_t diedAt = 0;
  Object* owner = nullptr;  // with which it ends
  std::vector<Object*> owned;
  size_t placeInOwner = 0;
  Object* twin = nullptr;  // an older living object with the same handle: a driver may give identical ones one value
  bool isNeeded = false;
};

// A destroyed object stays for as long as a living one was made from it.
class ObjectGraph {
 public:
  Object& add(VkObjectType type, uint64_t handle, uint64_t device, Object* owner, KeptCall creation);
  void destroy(Object& object, uint64_t at);
  void destroyOwned(Object& owner, uint64_t at);

  // Null unless it is alive.
  Object* find(uint64_t device, VkObjectType type, uint64_t handle) const;
  // The same, if the handle already named that object at the time.
  Object* findSince(uint64_t device, VkObjectType type, uint64_t handle, uint64_t at) const;
  // What the handle named at the time, dead or alive. Slow for the dead.
  Object* findPast(uint64_t device, VkObjectType type, uint64_t handle, uint64_t at) const;

  // In the order in which they were added.
  const std::vector<std::unique_ptr<Object>>& all() const { return objects_; }
  std::vector<Object*> alive(VkObjectType type) const;

  bool hasMuchGarbage() const { return deaths_ > std::max<size_t>(kFewDeaths, objects_.size() / 2); }
  // Forgets the dead objects that no living one needs.
  void collectGarbage();

 private:
  static constexpr size_t kFewDeaths = 256;

  struct Hash {
    size_t operator()(const ObjectKey& key) const noexcept { return key.handle ^ static_cast<uint32_t>(key.type); }
  };

  std::vector<std::unique_ptr<Object>> objects_;
  std::unordered_map<ObjectKey, Object*, Hash> alive_;
  size_t deaths_ = 0;  // since the last collection
};

}  // namespace vkreel::snapshot
