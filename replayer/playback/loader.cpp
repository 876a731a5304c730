#include "replayer/playback/loader.h"

#include <dlfcn.h>

#include <algorithm>
#include <mutex>

namespace vkreel::playback {
namespace {

Loader open() {
  void* library = ::dlopen("libvulkan.so.1", RTLD_NOW | RTLD_LOCAL);
  const auto get =
      reinterpret_cast<PFN_vkGetInstanceProcAddr>(library ? ::dlsym(library, "vkGetInstanceProcAddr") : nullptr);
  if (!get) throw SetupError("the Vulkan loader, libvulkan.so.1, is not installed");
  return {get, reinterpret_cast<PFN_vkCreateInstance>(get(nullptr, "vkCreateInstance")),
          reinterpret_cast<PFN_vkEnumerateInstanceExtensionProperties>(
              get(nullptr, "vkEnumerateInstanceExtensionProperties")),
          reinterpret_cast<PFN_vkEnumerateInstanceLayerProperties>(get(nullptr, "vkEnumerateInstanceLayerProperties"))};
}

const Loader& systemLoader() {
  static const Loader loader = open();
  return loader;
}

std::mutex manifestMutex;

// These commands read manifests, and version 1.3.239 of the loader does that with strtok().
template <auto command, class... Arguments>
VKAPI_ATTR VkResult VKAPI_CALL oneAtATime(Arguments... arguments) {
  const std::scoped_lock lock(manifestMutex);
  return (systemLoader().*command)(arguments...);
}

}  // namespace

const Loader& Loader::get() {
  static const Loader loader{systemLoader().getInstanceProcAddr, oneAtATime<&Loader::createInstance>,
                             oneAtATime<&Loader::enumerateExtensions>, oneAtATime<&Loader::enumerateLayers>};
  return loader;
}

bool hasExtension(std::span<const VkExtensionProperties> extensions, std::string_view name) {
  return std::ranges::any_of(extensions, [&](const auto& extension) { return name == extension.extensionName; });
}

std::vector<DeviceInfo> describeDevices(const DispatchTable& vk, std::span<const VkPhysicalDevice> devices) {
  std::vector<DeviceInfo> described;
  for (VkPhysicalDevice device : devices) {
    auto driver = blank<VkPhysicalDeviceDriverProperties>();
    auto all = blank<VkPhysicalDeviceProperties2>(&driver);
    VkPhysicalDeviceProperties& p = all.properties;
    vk.vkGetPhysicalDeviceProperties(device, &p);
    if (p.apiVersion >= VK_API_VERSION_1_2) vk.vkGetPhysicalDeviceProperties2(device, &all);
    described.push_back({static_cast<uint32_t>(described.size()), p.deviceName, driverText(driver), p.apiVersion,
                         p.driverVersion, p.vendorID, p.deviceID, p.deviceType});
  }
  return described;
}

}  // namespace vkreel::playback
