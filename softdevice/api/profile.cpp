#include "softdevice/api/profile.h"

#include <unistd.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cstdlib>
#include <ranges>

#include "softdevice/api/features.h"
#include "softdevice/common/error.h"

namespace vkreel::soft {
namespace {

struct Switch {
  std::string_view name;
  bool Profile::* member;
};
constexpr Switch kSwitches[] = {
    {"discrete-memory", &Profile::hasDiscreteMemory},  {"transfer-queue", &Profile::hasTransferQueue},
    {"acquire-newest", &Profile::acquiresNewestImage}, {"opaque-addresses", &Profile::hasOpaqueAddresses},
    {"strict-pools", &Profile::hasStrictPools},        {"cold-cache", &Profile::hasColdCache},
};

struct Number {
  std::string_view name;
  uint32_t Profile::* member;
  uint32_t most;
  bool isPowerOfTwo;
};
constexpr Number kNumbers[] = {
    {"alignment", &Profile::alignment, 1 << 20, true},
    {"image-padding", &Profile::imagePadding, 1 << 20, true},
    {"row-alignment", &Profile::rowAlignment, 1 << 16, true},
    {"swapchain-images", &Profile::swapchainImages, 16, false},
    {"allocations", &Profile::allocationLimit, 32768, false},
};

[[noreturn]] void reject(std::string_view setting, const std::string& reason) {
  throw Error(VK_ERROR_INITIALIZATION_FAILED, "VKREEL_SOFT_PROFILE holds '" + std::string(setting) + "', " + reason);
}

void apply(Profile& profile, std::string_view setting) {
  if (const auto* known = std::ranges::find(kSwitches, setting, &Switch::name); known != std::end(kSwitches)) {
    profile.*known->member = true;
    return;
  }
  const std::string_view name = setting.substr(0, setting.find('='));
  const std::string_view value = setting.substr(std::min(name.size() + 1, setting.size()));
  if (name == "lacks") {
    if (!isFeatureOrExtension(value)) reject(setting, "which names no feature or extension of the device");
    profile.lacking.emplace(value);
    return;
  }
  const auto* known = std::ranges::find(kNumbers, name, &Number::name);
  if (known == std::end(kNumbers)) reject(setting, "which is no setting");
  uint32_t& number = profile.*known->member;
  const auto [end, problem] = std::from_chars(value.begin(), value.end(), number);
  if (problem != std::errc() || end != value.end() || number == 0 || number > known->most ||
      (known->isPowerOfTwo && !std::has_single_bit(number))) {
    reject(setting, std::string("but the value must be a ") + (known->isPowerOfTwo ? "power of two" : "number") +
                        " from 1 to " + std::to_string(known->most));
  }
}

}  // namespace

Profile Profile::parse(std::string_view text) {
  Profile result;
  for (const auto setting : std::views::split(text, ',')) {
    if (!setting.empty()) apply(result, {setting.begin(), setting.end()});
  }
  for (const char c : text) result.id = (result.id * 131 + static_cast<uint8_t>(c)) | 1U << 31;
  return result;
}

VkPhysicalDeviceMemoryProperties Profile::memoryProperties() const {
  constexpr VkMemoryPropertyFlags kLocal = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
  constexpr VkMemoryPropertyFlags kMapped = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
  constexpr VkMemoryPropertyFlags kCached = kMapped | VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
  const VkDeviceSize size = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  const VkMemoryHeap localHeap = {size, VK_MEMORY_HEAP_DEVICE_LOCAL_BIT};
  if (hasDiscreteMemory) return {3, {{kLocal, 0}, {kMapped, 1}, {kCached, 1}}, 2, {localHeap, {size, 0}}};
  return {1, {{kLocal | kCached, 0}}, 1, {localHeap}};
}

uint32_t Profile::memoryTypesFor(bool isOptimalImage) const { return hasDiscreteMemory && !isOptimalImage ? 0b111 : 1; }

const Profile& profile() {
  static const Profile kOfProcess = [] {
    const char* text = std::getenv("VKREEL_SOFT_PROFILE");
    return Profile::parse(text != nullptr ? text : "");
  }();
  return kOfProcess;
}

}  // namespace vkreel::soft
