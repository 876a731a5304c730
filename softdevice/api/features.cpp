#include "softdevice/api/features.h"

#include <ranges>
#include <string_view>

#include "softdevice/api/entry.h"
#include "softdevice/api/profile.h"

namespace vkreel::soft {
namespace {

struct FeatureStructure {
  int32_t type;
  std::string_view
      names;  // of the flags that follow sType and pNext, with spaces between, and + before those that it has
};
constexpr FeatureStructure kStructures[] = {
#include "generated/features.inc"
};
constexpr VkExtensionProperties kDeviceExtensions[] = {
#include "generated/device_extensions.inc"
};

// Calls `visit` with each flag in a chain of structures, its name, and whether the device has it.
template <class Visit>
void forEachFeature(const void* chain, const Visit& visit) {
  for (auto* next = static_cast<VkBaseOutStructure*>(const_cast<void*>(chain)); next != nullptr; next = next->pNext) {
    const auto* structure = std::ranges::find(kStructures, next->sType, &FeatureStructure::type);
    if (structure == std::end(kStructures)) continue;
    auto* flag = reinterpret_cast<VkBool32*>(next + 1);
    for (const auto word : std::views::split(structure->names, ' ')) {
      const bool isOffered = word.front() == '+';
      const std::string_view name(word.begin() + isOffered, word.end());
      visit(*flag++, name, isOffered && !profile().lacks(name));
    }
  }
}

}  // namespace

std::vector<VkExtensionProperties> deviceExtensions() {
  std::vector offered(std::begin(kDeviceExtensions), std::end(kDeviceExtensions));
  std::erase_if(offered, [](const VkExtensionProperties& each) { return profile().lacks(each.extensionName); });
  return offered;
}

bool isFeatureOrExtension(std::string_view name) {
  const std::string word = "+" + std::string(name) + " ";
  return std::ranges::any_of(kDeviceExtensions, [&](const auto& each) { return each.extensionName == name; }) ||
         std::ranges::any_of(kStructures, [&](const FeatureStructure& each) {
           return (std::string(each.names) + " ").find(word) != std::string::npos;
         });
}

void checkFeatures(const VkDeviceCreateInfo& info) {
  VkPhysicalDeviceFeatures2 all = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, const_cast<void*>(info.pNext)};
  if (info.pEnabledFeatures != nullptr) all.features = *info.pEnabledFeatures;
  forEachFeature(&all, [](VkBool32 isWanted, std::string_view name, bool isSupported) {
    if (isWanted && !isSupported) unsupported("the feature " + std::string(name));
  });
}

void entry::vkGetPhysicalDeviceFeatures2(VkPhysicalDevice, VkPhysicalDeviceFeatures2* features) {
  forEachFeature(features, [](VkBool32& flag, std::string_view, bool isSupported) { flag = isSupported; });
}

void entry::vkGetPhysicalDeviceFeatures(VkPhysicalDevice device, VkPhysicalDeviceFeatures* features) {
  VkPhysicalDeviceFeatures2 all = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2};
  entry::vkGetPhysicalDeviceFeatures2(device, &all);
  *features = all.features;
}

}  // namespace vkreel::soft
