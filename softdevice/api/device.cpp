// Instances, the one physical device of each, and logical devices.
#include "softdevice/api/device.h"

#include <cstring>

#include "softdevice/api/entry.h"
#include "softdevice/api/features.h"
#include "softdevice/api/profile.h"
#include "softdevice/api/properties.h"
#include "softdevice/observation/device_observer.h"
#include "softdevice/shader/jit/routine.h"

namespace vkreel::soft {

struct PhysicalDevice {
  LoaderSlot loaderSlot;
  uint32_t programsVersion = 0;
};

struct Instance {
  LoaderSlot loaderSlot;
  PhysicalDevice physicalDevice;
};

namespace {

constexpr VkExtensionProperties kInstanceExtensions[] = {
#include "generated/instance_extensions.inc"
};

void checkExtensions(std::span<const char* const> wanted, std::span<const VkExtensionProperties> offered) {
  for (const std::string name : wanted) {
    if (std::ranges::none_of(offered,
                             [&](const VkExtensionProperties& extension) { return extension.extensionName == name; })) {
      throw Error(VK_ERROR_EXTENSION_NOT_PRESENT, "the software device does not support " + name);
    }
  }
}

// Only maintenance5 asks that the commands of versions beyond the program's own be withheld.
std::vector<std::string> enabledBy(const VkDeviceCreateInfo& info, uint32_t programsVersion) {
  std::vector<std::string> enabled(info.ppEnabledExtensionNames,
                                   info.ppEnabledExtensionNames + info.enabledExtensionCount);
  const bool isStrict = chained<VkPhysicalDeviceMaintenance5Features>(&info).maintenance5;
  const uint32_t version = isStrict ? std::min(programsVersion, kApiVersion) : kApiVersion;
  for (uint32_t minor = 0; minor <= VK_API_VERSION_MINOR(version); ++minor)
    enabled.push_back("VK_VERSION_1_" + std::to_string(minor));
  return enabled;
}

}  // namespace

Device::Device(const Settings& settings)
    : target(jit::targetFor(settings)), imageRoutines(target), queue(settings, signals, imageRoutines, addressSpace) {
  limitTotalMemory(settings.memoryLimit);
  if (profile().hasTransferQueue) transferQueue.emplace(settings, signals, imageRoutines, addressSpace);
}

Device::~Device() = default;

void Device::destroy(std::function<void()> destruction, uint32_t serial) const {
  observer ? observer->destroy(std::move(destruction), serial) : destruction();
}

Checker* Device::checker() const { return observer ? observer->checker() : nullptr; }

void Device::setParent(const void* child, uint32_t serial, const void* parent, uint32_t parentSerial) const {
  Hold& hold = ObjectHeader::of(child).parent;
  require(hold.object() == nullptr, "a resource is bound to memory twice");
  hold = Hold(parent);
  if (checker() != nullptr) checker()->lifetimes.needs(serial, parentSerial);
}

void Device::holdForQueuedWork(const Hold& hold) {
  for (Queue* each : {&queue, transferQueue ? &*transferQueue : nullptr}) {
    if (each != nullptr && each->isBusy()) each->add([hold](Executor&) {});
  }
}

observer::Device* observeDevice(VkDevice handle, uint32_t version) {
  if (version != observer::kVersion) return nullptr;
  Device& device = *object(handle);
  if (!device.observer) device.observer = std::make_unique<DeviceObserver>(device.queue, device.imageRoutines);
  return device.observer.get();
}

namespace entry {

VkResult vkEnumerateInstanceVersion(uint32_t* version) {
  *version = kApiVersion;
  return VK_SUCCESS;
}

VkResult vkEnumerateInstanceExtensionProperties(const char* layer, uint32_t* count, VkExtensionProperties* out) {
  return layer != nullptr ? VK_ERROR_LAYER_NOT_PRESENT : enumerate(kInstanceExtensions, count, out);
}

VkResult vkCreateInstance(const VkInstanceCreateInfo* info, Allocator, VkInstance* result) {
  checkExtensions({info->ppEnabledExtensionNames, info->enabledExtensionCount}, kInstanceExtensions);
  profile();  // may throw, and later calls have no result to say so with
  const uint32_t version = info->pApplicationInfo != nullptr ? info->pApplicationInfo->apiVersion : 0;
  return create<Instance>(result, LoaderSlot{}, PhysicalDevice{.programsVersion = version});
}

void vkDestroyInstance(VkInstance instance, Allocator) { release(instance); }

VkResult vkEnumeratePhysicalDevices(VkInstance instance, uint32_t* count, VkPhysicalDevice* out) {
  return enumerate(std::array{handle(&object(instance)->physicalDevice)}, count, out);
}

VkResult vkEnumeratePhysicalDeviceGroups(VkInstance instance, uint32_t* count, VkPhysicalDeviceGroupProperties* out) {
  VkPhysicalDeviceGroupProperties group = {
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_GROUP_PROPERTIES, nullptr, 1, {handle(&object(instance)->physicalDevice)}};
  if (out != nullptr && *count != 0) group.pNext = out->pNext;
  return enumerate(std::array{group}, count, out);
}

VkResult vkEnumerateDeviceExtensionProperties(VkPhysicalDevice, const char* layer, uint32_t* count,
                                              VkExtensionProperties* out) {
  return layer != nullptr ? VK_ERROR_LAYER_NOT_PRESENT : enumerate(deviceExtensions(), count, out);
}

VkResult vkEnumerateDeviceLayerProperties(VkPhysicalDevice, uint32_t* count, VkLayerProperties*) {
  *count = 0;
  return VK_SUCCESS;
}

VkResult vkCreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo* info, Allocator, VkDevice* result) {
  checkExtensions({info->ppEnabledExtensionNames, info->enabledExtensionCount}, deviceExtensions());
  checkFeatures(*info);
  std::vector<std::string> enabled = enabledBy(*info, object(physical)->programsVersion);
  create<Device>(result, Settings::fromEnvironment());
  object(*result)->enabled = std::move(enabled);
  return VK_SUCCESS;
}

void vkDestroyDevice(VkDevice device, Allocator) {
  release(device);
  jit::awaitBackgroundWork();
}

void vkGetDeviceQueue(VkDevice device, uint32_t family, uint32_t, VkQueue* queue) {
  Device& owner = *object(device);
  *queue = handle(family != 0 && owner.transferQueue ? &*owner.transferQueue : &owner.queue);
}

void vkGetDeviceQueue2(VkDevice device, const VkDeviceQueueInfo2* info, VkQueue* queue) {
  entry::vkGetDeviceQueue(device, info->queueFamilyIndex, info->queueIndex, queue);
}

// Tools are layers, and add themselves.
VkResult vkGetPhysicalDeviceToolProperties(VkPhysicalDevice, uint32_t* count, VkPhysicalDeviceToolProperties*) {
  *count = 0;
  return VK_SUCCESS;
}

void vkGetDeviceGroupPeerMemoryFeatures(VkDevice, uint32_t, uint32_t, uint32_t, VkPeerMemoryFeatureFlags* features) {
  *features = VK_PEER_MEMORY_FEATURE_COPY_DST_BIT;
}

}  // namespace entry
}  // namespace vkreel::soft
