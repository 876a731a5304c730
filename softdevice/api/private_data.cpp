#include "softdevice/api/private_data.h"

#include <atomic>
#include <map>
#include <mutex>

#include "softdevice/api/entry.h"

namespace vkreel::soft {

struct PrivateDataSlot {};

namespace {

struct PrivateData {
  std::mutex mutex;
  std::map<uint64_t, std::map<VkPrivateDataSlot, uint64_t>> ofObjects;
};

std::atomic<bool> isInUse = false;

PrivateData& privateData() {
  static auto& data = *new PrivateData;  // never destroyed: other threads may be running at exit
  return data;
}

}  // namespace

void forgetPrivateData(const void* object) {
  if (!isInUse) return;
  const std::lock_guard lock(privateData().mutex);
  privateData().ofObjects.erase(reinterpret_cast<uintptr_t>(object));
}

namespace entry {

VkResult vkCreatePrivateDataSlot(VkDevice, const VkPrivateDataSlotCreateInfo*, Allocator, VkPrivateDataSlot* result) {
  isInUse = true;
  return create<PrivateDataSlot>(result);
}

void vkDestroyPrivateDataSlot(VkDevice, VkPrivateDataSlot slot, Allocator) {
  const std::lock_guard lock(privateData().mutex);
  for (auto& [owner, values] : privateData().ofObjects) values.erase(slot);
  std::erase_if(privateData().ofObjects, [](const auto& entry) { return entry.second.empty(); });
  release(slot);
}

VkResult vkSetPrivateData(VkDevice, VkObjectType, uint64_t owner, VkPrivateDataSlot slot, uint64_t value) {
  const std::lock_guard lock(privateData().mutex);
  privateData().ofObjects[owner][slot] = value;
  return VK_SUCCESS;
}

void vkGetPrivateData(VkDevice, VkObjectType, uint64_t owner, VkPrivateDataSlot slot, uint64_t* value) {
  const std::lock_guard lock(privateData().mutex);
  *value = privateData().ofObjects[owner][slot];
}

}  // namespace entry
}  // namespace vkreel::soft
