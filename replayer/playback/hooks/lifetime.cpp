// Instances, physical devices, devices, queues and command buffers.

#include "format/limits.h"
#include "replayer/playback/hooks/hooks.h"

namespace vkreel::playback {
namespace {

void createInstance(Step& step, args::vkCreateInstance& a) {
  Session& session = step.session;
  limits::kInstances.check(session.instances.size() + 1);
  const size_t number = session.instancesMade++;
  const bool isKept = number < session.keptInstances.size();
  const auto instance = isKept ? session.keptInstances[number]
                               : std::make_shared<const Instance>(*a.pCreateInfo, session.options, session.report);
  if (!isKept && instance->keptDevices) session.keptInstances.push_back(instance);
  session.instances[handleValue(*a.pInstance)] = instance;
  session.result.device = instance->traits.properties.deviceName;
}

void destroyInstance(Step& step, args::vkDestroyInstance& a) { step.session.instances.erase(handleValue(a.instance)); }

void notePhysicalDevices(Step& step, VkInstance instance, std::span<const VkPhysicalDevice> devices) {
  for (VkPhysicalDevice device : devices)
    step.session.physicalDevices[handleValue(device)].instance = handleValue(instance);
}

DeviceTraits& traitsOf(Step& step, VkPhysicalDevice device) {
  return step.session.physicalDevices[handleValue(device)].traits;
}

void createDevice(Step& step, args::vkCreateDevice& a) {
  Session& session = step.session;
  const Session::PhysicalDevice& physical = session.physicalDevices[handleValue(a.physicalDevice)];
  const auto instance = session.instances.find(physical.instance);
  if (instance == session.instances.end())
    throwMissing({VK_OBJECT_TYPE_PHYSICAL_DEVICE, handleValue(a.physicalDevice)});
  const uint64_t captured = handleValue(*a.pDevice);
  if (session.devices.contains(captured)) throw Error("the device " + hexText(captured) + " exists already");
  limits::kDevices.check(session.devices.size() + 1);
  for (const Site& site : step.sites) {
    if (site.field->kind == Kind::Host) throw Error(std::string(site.owner->name) + " cannot be replayed");
  }
  auto device = std::make_unique<Device>(instance->second, physical.traits, writable(a.pCreateInfo), session);
  device->handles.addBorrowed({VK_OBJECT_TYPE_DEVICE, captured}, handleValue(device->handle));
  session.setOwner(captured, *device);
  Device& made = *(session.devices[captured] = std::move(device));
  if (session.listener) session.listener->created(made);
}

void destroyDevice(Step& step, args::vkDestroyDevice& a) {
  Session& session = step.session;
  step.device->find(VK_OBJECT_TYPE_DEVICE, a.device);
  step.device->finish();
  std::erase_if(session.owners, [&](const auto& owner) { return owner.second == step.device; });
  session.lastDevice = nullptr;
  auto entry = session.devices.extract(handleValue(a.device));
  if (entry && session.listener) session.listener->retire(std::move(entry.mapped()));
}

void getQueue(Step& step, uint32_t family, uint32_t index, VkQueue captured) {
  Device& device = *step.device;
  const QueueMap::Place place = device.queueMap.queue(family, index);
  VkQueue queue = VK_NULL_HANDLE;
  device.vk.vkGetDeviceQueue(device.handle, place.family, place.index, &queue);
  device.handles.addBorrowed({VK_OBJECT_TYPE_QUEUE, handleValue(captured)}, handleValue(queue));
  device.queueFamilies[queue] = place.family;
  step.session.setOwner(handleValue(captured), device);
}

void createCommandPool(Step& step, args::vkCreateCommandPool& a) {
  if (step.device->queueMap.mergesFamilies())
    step.device->poolFamilies[handleValue(*a.pCommandPool)] = a.pCreateInfo->queueFamilyIndex;
  step.proceed();
}

void allocateCommandBuffers(Step& step, args::vkAllocateCommandBuffers& a) {
  Device& device = *step.device;
  for (VkCommandBuffer buffer :
       std::span(a.pCommandBuffers, device.queueMap.mergesFamilies() ? a.pAllocateInfo->commandBufferCount : 0))
    device.recordingFamilies[handleValue(buffer)] = device.poolFamilies[handleValue(a.pAllocateInfo->commandPool)];
  step.translate();
  step.execute(handleValue(a.pAllocateInfo->commandPool));
}

void destroyCommandPool(Step& step, args::vkDestroyCommandPool& a) {
  step.proceed();
  step.device->handles.removeBorrowedFrom(handleValue(a.commandPool));
}

}  // namespace

void addLifetimeHooks(Hooks& hooks) {
  hooks.on<createInstance>();
  hooks.on<destroyInstance>();
  hooks.on<args::vkEnumeratePhysicalDevices>([](Step& step, auto& a) {
    notePhysicalDevices(step, a.instance, {a.pPhysicalDevices, Arena::countOf(a.pPhysicalDevices)});
  });
  hooks.on<args::vkEnumeratePhysicalDeviceGroups>([](Step& step, auto& a) {
    for (const auto& group :
         std::span(a.pPhysicalDeviceGroupProperties, Arena::countOf(a.pPhysicalDeviceGroupProperties))) {
      notePhysicalDevices(step, a.instance, {group.physicalDevices, group.physicalDeviceCount});
    }
  });
  hooks.on<args::vkGetPhysicalDeviceProperties>(
      [](Step& step, auto& a) { traitsOf(step, a.physicalDevice).properties = *a.pProperties; });
  hooks.on<args::vkGetPhysicalDeviceMemoryProperties>(
      [](Step& step, auto& a) { traitsOf(step, a.physicalDevice).memory = *a.pMemoryProperties; });
  hooks.on<args::vkGetPhysicalDeviceQueueFamilyProperties>([](Step& step, auto& a) {
    const VkQueueFamilyProperties* families = a.pQueueFamilyProperties;
    if (families) traitsOf(step, a.physicalDevice).queueFamilies.assign(families, families + Arena::countOf(families));
  });
  hooks.on<createDevice>();
  hooks.on<destroyDevice>();
  hooks.on<args::vkGetDeviceQueue>(
      [](Step& step, auto& a) { getQueue(step, a.queueFamilyIndex, a.queueIndex, *a.pQueue); });
  hooks.on<args::vkGetDeviceQueue2>([](Step& step, auto& a) {
    if (*a.pQueue) getQueue(step, a.pQueueInfo->queueFamilyIndex, a.pQueueInfo->queueIndex, *a.pQueue);
  });
  hooks.on<createCommandPool>();
  hooks.on<allocateCommandBuffers>();
  hooks.on<destroyCommandPool>();
}

}  // namespace vkreel::playback
