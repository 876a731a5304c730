#include "replayer/playback/device.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "replayer/playback/device_request.h"
#include "replayer/playback/kept_devices.h"
#include "replayer/playback/patience.h"

namespace vkreel::playback {
namespace {

constexpr uint64_t kReleaseInterval = 10'000'000;  // nanoseconds

// The command of the form vkDestroy*(device, object, pAllocator) for a type of object.
const Command* findDestroyCommand(VkObjectType type) {
  static const std::map<int32_t, const Command*> byType = [] {
    std::map<int32_t, const Command*> found;
    for (const Command& command : commands()) {
      const std::span<const Field> fields = typeOf(command.parameters).fields;
      if (fields.size() == 3 && fields[1].has(Field::kDestroyed) && command.level == Level::Device &&
          !command.returnsVkResult) {
        found[fields[1].target] = &command;
      }
    }
    return found;
  }();
  const auto found = byType.find(type);
  return found == byType.end() ? nullptr : found->second;
}

}  // namespace

Device::Device(std::shared_ptr<const Instance> owner, const DeviceTraits& capturingDevice, VkDeviceCreateInfo& info,
               bool needsSwapchain, Report& report)
    : instance(std::move(owner)), capturing(capturingDevice), queueMap(info, capturing, instance->traits) {
  const char* name = instance->traits.properties.deviceName;
  if (instance->traits.properties.apiVersion < VK_API_VERSION_1_1) {
    throw SetupError(fmt::format("replaying needs Vulkan 1.1, and {} has only 1.0", name));
  }
  const DeviceRequest request(*instance, info, needsSwapchain);
  if (!request.dropped.empty()) {
    report.warn(fmt::format("{} lacks what the program enabled, which matters only if it is used: {}", name,
                            fmt::join(request.dropped, ", ")));
  }
  if (queueMap.sharesQueues())
    report.warn(fmt::format("{} has fewer queues than the program uses, so some are shared", name));
  info.queueCreateInfoCount = static_cast<uint32_t>(queueMap.createInfos().size());
  info.pQueueCreateInfos = queueMap.createInfos().data();
  if (instance->keptDevices) {
    kept = &instance->keptDevices->next(*instance, info);
    handle = kept->access.handle;
    window = std::move(kept->window);
  } else {
    check(instance->vk.vkCreateDevice(instance->physical, &info, nullptr, &handle), "vkCreateDevice");
  }

  vk = DispatchTable(instance->vk.vkGetDeviceProcAddr, handle);
  vk.shareAliases();
  access = {&vk, handle, instance->traits.memory};
  if (!request.hasSwapchain) presentLayout = VK_IMAGE_LAYOUT_GENERAL;
  signals = std::make_unique<SideSignals>(access);
  screenshots = std::make_unique<Screenshots>(access);
}

Device::~Device() {
  try {
    drainQueues();
  } catch (const Error&) {
    // Destroying what a stuck device still uses would hang or crash, so it is left to the end of the process.
    if (!isLost()) {
      new (std::nothrow) auto(std::tuple(std::move(window), std::move(screenshots), std::move(signals),
                                         std::move(swapchains), std::move(memory), instance));
      return;
    }
  }
  if (kept) kept->window = std::move(window);
  window.reset();
  screenshots.reset();
  signals.reset();
  for (const HandleTable::Object& object : handles.takeAll()) destroy(object);
  swapchains.clear();
  memory.clear();
  if (!kept) vk.vkDestroyDevice(handle, nullptr);
}

bool Device::isLost() const {
  return std::ranges::any_of(queueFamilies, [&](const auto& queue) {
    return vk.vkQueueSubmit(queue.first, 0, nullptr, VK_NULL_HANDLE) == VK_ERROR_DEVICE_LOST;
  });
}

void Device::drainQueues() {
  if (isIdle_) return;
  const uint64_t patience = std::uncaught_exceptions() != 0 ? kBriefPatience : kPatience;
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::nanoseconds(patience);
  markQueues();
  // A trace may stop between a submit and the signal from the host that it waits for.
  while (!signals->waitForAll(hostSignals.mayBeAwaited() ? kReleaseInterval : patience)) {
    if (!hostSignals.mayBeAwaited() || std::chrono::steady_clock::now() > deadline) throwTimeout();
    hostSignals.release();
  }
  check(vk.vkDeviceWaitIdle(handle), "vkDeviceWaitIdle");
  isIdle_ = true;
}

SideSignals::Ticket Device::markQueues() {
  for (const auto& [queue, family] : queueFamilies) signals->submit(queue, {}, {});
  return signals->lastTicket();
}

// With fences, because vkDeviceWaitIdle has no time limit.
bool Device::waitForQueues(uint64_t nanoseconds) { return signals->waitUpTo(markQueues(), nanoseconds); }

bool Device::catchUp(uint64_t nanoseconds) {
  return signals->waitUpTo(hostSignals.isAwaited() ? beforeBlockedWork : markQueues(), nanoseconds);
}

void Device::finish() {
  drainQueues();
  finishPresents();
}

void Device::finishPresents() {
  if (screenshots->save(kPatience) != 0) throwTimeout();
  if (window) window->finish();
}

void Device::destroy(HandleTable::Object object) {
  if (kept && KeptDevice::keeps(object.type)) return;
  if (object.type == VK_OBJECT_TYPE_DESCRIPTOR_UPDATE_TEMPLATE)
    templates.erase(toHandle<VkDescriptorUpdateTemplate>(object.handle));
  destroyObject(access, object);
}

bool Device::isCapturingDevice() const {
  const VkPhysicalDeviceProperties& a = capturing.properties;
  const VkPhysicalDeviceProperties& b = instance->traits.properties;
  return a.vendorID == b.vendorID && a.deviceID == b.deviceID && a.driverVersion == b.driverVersion &&
         a.apiVersion == b.apiVersion;
}

void Device::checkSupport(const VkImageCreateInfo& info) const {
  // What worked at capture works here, even if the driver does not own up to it.
  if (isCapturingDevice() || info.tiling == VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT) return;
  VkImageFormatProperties limits{};
  const VkResult result = instance->vk.vkGetPhysicalDeviceImageFormatProperties(
      instance->physical, info.format, info.imageType, info.tiling, info.usage, info.flags, &limits);
  const char* name = instance->traits.properties.deviceName;
  if (result != VK_SUCCESS) {
    throw Error(fmt::format("{} has no {} images of {} for {} ({})", name,
                            info.tiling == VK_IMAGE_TILING_LINEAR ? "linear" : "optimal", nameOf(info.format),
                            nameOf(*findEnumeration("VkImageUsageFlagBits"), info.usage), nameOf(result)));
  }
  if (!(limits.sampleCounts & info.samples)) {
    throw Error(fmt::format("{} has no images of {} with {} samples", name, nameOf(info.format),
                            static_cast<uint32_t>(info.samples)));
  }
  if (info.extent.width > limits.maxExtent.width || info.extent.height > limits.maxExtent.height ||
      info.extent.depth > limits.maxExtent.depth || info.arrayLayers > limits.maxArrayLayers) {
    throw Error(fmt::format("{} has no images of {}x{}x{} texels in {} layers", name, info.extent.width,
                            info.extent.height, info.extent.depth, info.arrayLayers));
  }
}

uint64_t Device::resolve(HandleTable::Key key) const {
  const uint64_t found = key.captured == 0 ? 0 : handles.find(key);
  if (found == 0 && key.captured != 0) throwMissing(key);
  return found;
}

const std::shared_ptr<VirtualMemory>& Device::findMemory(uint64_t captured) const {
  const auto found = memory.find(captured);
  if (found == memory.end()) throwMissing({VK_OBJECT_TYPE_DEVICE_MEMORY, captured});
  return found->second;
}

void destroyObject(const DeviceAccess& device, HandleTable::Object object) {
  const Command* command = findDestroyCommand(object.type);
  if (!command || !(*device.vk)[command->id]) return;
  // All of these commands' parameters are laid out alike.
  args::vkDestroyFence arguments{device.handle, toHandle<VkFence>(object.handle), nullptr};
  command->invoke((*device.vk)[command->id], &arguments);
}

void throwMissing(HandleTable::Key key) {
  throw Error(fmt::format("there is no {} {} at this point", nameOf(key.type), hexText(key.captured)));
}

}  // namespace vkreel::playback
