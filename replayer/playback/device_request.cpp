#include "replayer/playback/device_request.h"

#include <algorithm>

#include "format/wire/byte_buffer.h"

namespace vkreel::playback {

DeviceRequest::DeviceRequest(const Instance& instance, VkDeviceCreateInfo& info, bool needsSwapchain) {
  chooseExtensions(instance, info, needsSwapchain);
  info.enabledExtensionCount = static_cast<uint32_t>(extensions.size());
  info.ppEnabledExtensionNames = extensions.data();
  info.enabledLayerCount = 0;

  VkPhysicalDeviceFeatures supported{};
  instance.vk.vkGetPhysicalDeviceFeatures(instance.physical, &supported);
  const auto* features2 = findInChain<VkPhysicalDeviceFeatures2>(info.pNext);
  for (const VkPhysicalDeviceFeatures* wanted : {info.pEnabledFeatures, features2 ? &features2->features : nullptr}) {
    if (wanted)
      limitFeatures(typeOf(kTypeId<VkPhysicalDeviceFeatures>), const_cast<VkPhysicalDeviceFeatures*>(wanted),
                    &supported);
  }
  for (auto* previous = reinterpret_cast<VkBaseOutStructure*>(&info); previous->pNext;) {
    if (limitLink(instance, *previous->pNext)) {
      previous = previous->pNext;
    } else {
      previous->pNext = previous->pNext->pNext;
    }
  }
}

void DeviceRequest::chooseExtensions(const Instance& instance, const VkDeviceCreateInfo& info, bool needsSwapchain) {
  const auto available = enumerate<std::vector<VkExtensionProperties>>(instance.vk.vkEnumerateDeviceExtensionProperties,
                                                                       instance.physical, nullptr);
  for (const char* name : std::span(info.ppEnabledExtensionNames, info.enabledExtensionCount)) {
    if (hasExtension(available, name)) {
      extensions.push_back(name);
    } else {
      dropped.emplace_back(name);
    }
  }
  hasSwapchain = std::ranges::count(extensions, std::string_view(VK_KHR_SWAPCHAIN_EXTENSION_NAME)) != 0;
  if (!needsSwapchain || hasSwapchain) return;
  if (!hasExtension(available, VK_KHR_SWAPCHAIN_EXTENSION_NAME)) {
    throw SetupError("--window needs " VK_KHR_SWAPCHAIN_EXTENSION_NAME ", which this device lacks");
  }
  extensions.push_back(VK_KHR_SWAPCHAIN_EXTENSION_NAME);
  hasSwapchain = true;
}

// Returns whether any feature is left.
bool DeviceRequest::limitFeatures(const Type& type, void* wanted, const void* supported) {
  bool anyIsLeft = false;
  for (const Field& field : type.fields) {
    uint8_t* feature = static_cast<uint8_t*>(wanted) + field.offset;
    if (field.kind != Kind::Unsigned || !load<VkBool32>(feature)) continue;
    const auto isSupported = load<VkBool32>(static_cast<const uint8_t*>(supported) + field.offset);
    store(feature, isSupported);
    if (!isSupported) dropped.emplace_back(field.name);
    anyIsLeft = anyIsLeft || isSupported;
  }
  return anyIsLeft;
}

// Returns whether the structure stays in the chain.
bool DeviceRequest::limitLink(const Instance& instance, VkBaseOutStructure& link) {
  const Type& type = *findType(link.sType);
  if (type.id == kTypeId<VkDeviceGroupDeviceCreateInfo>) {
    if (reinterpret_cast<VkDeviceGroupDeviceCreateInfo&>(link).physicalDeviceCount > 1) {
      throw Error("a device that spans several GPUs cannot be replayed");
    }
    return false;
  }
  if (type.form != Form::Features) return true;
  // A driver leaves a structure that it does not know as it is, which here means without features.
  std::vector<uint64_t> supported((type.size + 7) / 8);
  store(supported.data(), type.sType);
  auto query = blank<VkPhysicalDeviceFeatures2>(supported.data());
  instance.vk.vkGetPhysicalDeviceFeatures2(instance.physical, &query);
  return limitFeatures(type, &link, supported.data());
}

}  // namespace vkreel::playback
