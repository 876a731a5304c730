// Lists extensions and their features, and implements none of them.
#include <algorithm>
#include <vector>

#include "tests/programs/quirks_layer/hooks.h"

namespace vkreel::quirks {
namespace {

VkResult enumerateExtensions(VkPhysicalDevice physicalDevice, const char* layer, uint32_t* count,
                             VkExtensionProperties* properties) {
  const auto next = NEXT_INSTANCE(vkEnumerateDeviceExtensionProperties);
  uint32_t realCount = 0;
  next(physicalDevice, layer, &realCount, nullptr);
  std::vector<VkExtensionProperties> all(realCount);
  next(physicalDevice, layer, &realCount, all.data());
  all.push_back({VK_EXT_SHADER_MODULE_IDENTIFIER_EXTENSION_NAME, 1});
  all.push_back({VK_KHR_PIPELINE_BINARY_EXTENSION_NAME, 1});
  all.push_back({VK_VALVE_DESCRIPTOR_SET_HOST_MAPPING_EXTENSION_NAME, 1});
  const auto total = static_cast<uint32_t>(all.size());
  *count = properties != nullptr ? std::min(*count, total) : total;
  if (properties != nullptr) std::copy_n(all.begin(), *count, properties);
  return *count < total ? VK_INCOMPLETE : VK_SUCCESS;
}

void getFeatures(VkPhysicalDevice physicalDevice, VkPhysicalDeviceFeatures2* features) {
  NEXT_INSTANCE(vkGetPhysicalDeviceFeatures2)(physicalDevice, features);
  for (auto* link = static_cast<VkBaseOutStructure*>(features->pNext); link != nullptr; link = link->pNext) {
    if (link->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_MODULE_IDENTIFIER_FEATURES_EXT ||
        link->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_BINARY_FEATURES_KHR ||
        link->sType == VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_SET_HOST_MAPPING_FEATURES_VALVE) {
      *reinterpret_cast<VkBool32*>(link + 1) = VK_TRUE;
    }
  }
}

}  // namespace

std::span<const Hook> opaqueExtensionsHooks() {
  static const Hook kHooks[] = {HOOK(vkEnumerateDeviceExtensionProperties, enumerateExtensions),
                                HOOK(vkGetPhysicalDeviceFeatures2, getFeatures)};
  return kHooks;
}

}  // namespace vkreel::quirks
