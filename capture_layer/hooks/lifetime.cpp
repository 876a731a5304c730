// Instances and devices: joining the loader's chain of layers, and describing the capturing device.

#include <vulkan/vk_layer.h>

#include "capture_layer/cut/cutter.h"
#include "capture_layer/hooks/addresses.h"
#include "capture_layer/hooks/hooks.h"
#include "capture_layer/memory/linked_devices.h"
#include "capture_layer/unknown_commands.h"

namespace vkreel::layer {
namespace {

template <class Info>
Info* findLoaderInfo(const void* chain, VkStructureType sType, VkLayerFunction function) {
  for (const auto* link = static_cast<const VkBaseInStructure*>(chain); link; link = link->pNext) {
    // The loader means for each layer to advance this structure.
    auto* info = reinterpret_cast<Info*>(const_cast<VkBaseInStructure*>(link));
    if (link->sType == sType && info->function == function) return info;
  }
  return nullptr;
}

void createInstance(Call& call, args::vkCreateInstance& a) {
  a.result = VK_ERROR_INITIALIZATION_FAILED;
  auto* chain = findLoaderInfo<VkLayerInstanceCreateInfo>(
      a.pCreateInfo->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO, VK_LAYER_LINK_INFO);
  if (!chain) return;
  const VkLayerInstanceLink below = *chain->u.pLayerInfo;
  chain->u.pLayerInfo = below.pNext;
  call.command.invoke(below.pfnNextGetInstanceProcAddr(nullptr, "vkCreateInstance"), &a);
  call.hasRun = true;
  if (a.result != VK_SUCCESS) return;

  const VkApplicationInfo* application = a.pCreateInfo->pApplicationInfo;
  auto instance = std::make_unique<Instance>(
      Instance{*a.pInstance, Recorder::ofThisProcess(), application ? application->apiVersion : 0,
               below.pfnNextGetPhysicalDeviceProcAddr, DispatchTable(below.pfnNextGetInstanceProcAddr, *a.pInstance)});
  for (const Command& command : commands()) {
    // A loader that is older than a command finds it only this way.
    if (command.level == Level::PhysicalDevice && !instance->next[command.id] &&
        below.pfnNextGetPhysicalDeviceProcAddr) {
      instance->next.set(command.id, below.pfnNextGetPhysicalDeviceProcAddr(*a.pInstance, command.name));
    }
  }
  instance->driver = instance->next;
  instance->driver.shareAliases();
  call.instance = &objects().instances.insert(dispatchKey(*a.pInstance), std::move(instance));
  call.recorder().addInstance();
  call.record();
  warnOfExtensions(call.recorder(), {a.pCreateInfo->ppEnabledExtensionNames, a.pCreateInfo->enabledExtensionCount});
}

void destroyInstance(Call& call, args::vkDestroyInstance& a) {
  reportUnknownCommands(call.recorder());
  // Once the driver has freed the instance, another thread's new one may get its key.
  const std::unique_ptr<Instance> instance = objects().instances.erase(dispatchKey(a.instance));
  call.proceed();
  instance->recorder.removeInstance();
}

CapturedDevice describe(const Call& call, VkPhysicalDevice physicalDevice) {
  const DispatchTable& vk = call.instance->driver;
  VkPhysicalDeviceProperties properties{};
  call.query(CommandId::vkGetPhysicalDeviceProperties,
             args::vkGetPhysicalDeviceProperties{physicalDevice, &properties});
  VkPhysicalDeviceMemoryProperties memory{};
  call.query(CommandId::vkGetPhysicalDeviceMemoryProperties,
             args::vkGetPhysicalDeviceMemoryProperties{physicalDevice, &memory});
  uint32_t count = 0;
  vk.vkGetPhysicalDeviceQueueFamilyProperties(physicalDevice, &count, nullptr);
  std::vector<VkQueueFamilyProperties> families(count);
  call.query(CommandId::vkGetPhysicalDeviceQueueFamilyProperties,
             args::vkGetPhysicalDeviceQueueFamilyProperties{physicalDevice, &count, families.data()});

  auto driver = blank<VkPhysicalDeviceDriverProperties>();
  if (call.instance->apiVersion >= VK_API_VERSION_1_1 && properties.apiVersion >= VK_API_VERSION_1_2) {
    auto all = blank<VkPhysicalDeviceProperties2>(&driver);
    vk.vkGetPhysicalDeviceProperties2(physicalDevice, &all);
  }
  return {properties.deviceName,
          driverText(driver),
          properties.apiVersion,
          properties.driverVersion,
          properties.vendorID,
          properties.deviceID,
          static_cast<uint32_t>(properties.deviceType)};
}

void createDevice(Call& call, args::vkCreateDevice& a) {
  a.result = VK_ERROR_INITIALIZATION_FAILED;
  const auto find = [&](VkLayerFunction function) {
    return findLoaderInfo<VkLayerDeviceCreateInfo>(a.pCreateInfo->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO,
                                                   function);
  };
  VkLayerDeviceCreateInfo* chain = find(VK_LAYER_LINK_INFO);
  const VkLayerDeviceCreateInfo* callback = find(VK_LOADER_DATA_CALLBACK);
  if (!chain || !callback) return;
  const VkLayerDeviceLink below = *chain->u.pLayerInfo;
  chain->u.pLayerInfo = below.pNext;
  const ReplayableDevice replayable(call, a);
  const VkDeviceCreateInfo* original = std::exchange(a.pCreateInfo, replayable.info());
  call.command.invoke(below.pfnNextGetInstanceProcAddr(call.instance->handle, "vkCreateDevice"), &a);
  a.pCreateInfo = original;
  call.hasRun = true;
  if (a.result == VK_SUCCESS) {
    auto device =
        std::make_unique<Device>(*call.instance, a.physicalDevice, *a.pDevice, below.pfnNextGetDeviceProcAddr);
    device->hasReplayableAddresses = replayable.isReplayable();
    device->access.setLoaderData = callback->u.pfnSetDeviceLoaderData;
    Device& added = objects().devices.insert(dispatchKey(*a.pDevice), std::move(device));
    const CapturedDevice description = describe(call, a.physicalDevice);
    if (Cutter* cutter = call.recorder().cutter()) cutter->addDevice(added, description);
    call.recorder().addDevice(description);
    warnOfExtensions(call.recorder(), {a.pCreateInfo->ppEnabledExtensionNames, a.pCreateInfo->enabledExtensionCount});
  }
  call.record();
}

void destroyDevice(Call& call, args::vkDestroyDevice& a) {
  const std::unique_ptr<Device> device = objects().devices.erase(dispatchKey(a.device));
  if (Cutter* cutter = device->recorder.cutter()) cutter->removeDevice(*device);
  finishScreenshots(*device);
  forgetCommandBuffers(*device);
  LinkedDevices::remove(device->memory);
  device->memory.stopPolling();
  call.proceed();
  device->recorder.makeDurable();
}

}  // namespace

void addLifetimeHooks(Hooks& hooks) {
  hooks.on<createInstance>();
  hooks.on<destroyInstance>();
  hooks.on<createDevice>();
  hooks.on<destroyDevice>();
}

}  // namespace vkreel::layer
