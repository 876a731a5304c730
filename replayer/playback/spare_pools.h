#pragma once

#include <functional>
#include <unordered_map>

#include "format/device/device_calls.h"

namespace vkreel::playback {

// Many drivers let a program take more from a descriptor pool than it asked for. Where this one does not, the sets come
// from pools of the replay's own, which share the fate of the program's. All handles are the driver's.
class SparePools {
 public:
  explicit SparePools(const DeviceAccess& device) : device_(device) {}

  void addLayout(VkDescriptorSetLayout layout, const VkDescriptorSetLayoutCreateInfo& info);
  void removeLayout(VkDescriptorSetLayout layout) { layouts_.erase(layout); }
  void addPool(VkDescriptorPool pool, VkDescriptorPoolCreateFlags flags) { pools_[pool] = {flags}; }

  // Calls `attempt` with spare pools, and last with a new one, until it returns true. `sets` then holds what it got.
  // Throws Error.
  void allocate(const VkDescriptorSetAllocateInfo& info, const VkDescriptorSet* sets,
                const std::function<bool(VkDescriptorPool)>& attempt);
  // Frees those of the sets that are from a spare pool, and makes them null.
  void free(VkDescriptorPool pool, std::span<VkDescriptorSet> sets);
  // For when the program's pool is reset or destroyed, and for the end of the device.
  void reset(VkDescriptorPool pool);
  void removePool(VkDescriptorPool pool);
  void clear();

 private:
  struct Layout {
    std::vector<VkDescriptorPoolSize> sizes;
    size_t variable = SIZE_MAX;  // the one whose count each set chooses
  };

  struct Pool {
    VkDescriptorPoolCreateFlags flags = 0;
    std::vector<VkDescriptorPool> spares;
    std::unordered_map<VkDescriptorSet, VkDescriptorPool> sets;
  };

  VkDescriptorPool create(const VkDescriptorSetAllocateInfo& info, const Pool& pool) const;

  const DeviceAccess& device_;
  std::unordered_map<VkDescriptorSetLayout, Layout> layouts_;
  std::unordered_map<VkDescriptorPool, Pool> pools_;
};

}  // namespace vkreel::playback
