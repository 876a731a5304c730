#include "replayer/playback/device.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "format/limits.h"
#include "replayer/playback/device_request.h"
#include "replayer/playback/devices.h"
#include "replayer/playback/fitness.h"
#include "replayer/playback/kept_devices.h"
#include "replayer/playback/patience.h"
#include "replayer/playback/session.h"
#include "replayer/requirements/verdict.h"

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
               const Session& session)
    : instance(std::move(owner)),
      capturing(capturingDevice),
      queueMap(info, capturing, instance->traits),
      offer(instance->vk, instance->physical, instance->apiVersion) {
  const VkPhysicalDeviceProperties& properties = instance->traits.properties;
  if (properties.apiVersion < VK_API_VERSION_1_1) {
    throw SetupError(fmt::format("replaying needs Vulkan 1.1, and {} has only 1.0", properties.deviceName));
  }
  const requirements::Names atCapture =
      requirements::enabledBy(info, std::min(instance->apiVersion, capturing.properties.apiVersion));
  DeviceRequest request(offer, info);
  checkUses(request, atCapture, session);
  if (session.options.window && !request.enable(VK_KHR_SWAPCHAIN_EXTENSION_NAME))
    throw SetupError("--window needs " VK_KHR_SWAPCHAIN_EXTENSION_NAME ", which this device lacks");
  // With a vendor ID, the software device plays another driver.
  const bool takesAnyAddress = isOurs(properties.deviceName) && properties.vendorID == 0;
  if (atCapture.contains("bufferDeviceAddress") && (takesAnyAddress || isCapturingDevice()) &&
      request.enable("bufferDeviceAddressCaptureReplay")) {
    addressMode = takesAnyAddress ? AddressMode::Kept : AddressMode::Recorded;
  }
  enabled = requirements::enabledBy(info, std::min(instance->apiVersion, properties.apiVersion));
  pruner = requirements::Pruner(atCapture, enabled);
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
  if (!enabled.contains(VK_KHR_SWAPCHAIN_EXTENSION_NAME)) presentLayout = VK_IMAGE_LAYOUT_GENERAL;
  signals = std::make_unique<SideSignals>(access);
  screenshots = std::make_unique<Screenshots>(access);
}

// Programs enable much that they never use, so a lack is only a reason to look through the trace.
void Device::checkUses(DeviceRequest& request, const requirements::Names& atCapture, const Session& session) const {
  if (requirements::Verdict::lacking(atCapture, offer).empty()) return;
  const char* name = instance->traits.properties.deviceName;
  const requirements::Verdict verdict(*surveyOf(session.tracePath, session.options.frames.last), atCapture, offer,
                                      isCapturingDevice());
  if (!verdict.lacks.empty())
    throw SetupError(fmt::format("the trace uses what {} cannot do: it {}", name, fmt::join(verdict.lacks, "; it ")));
  for (const std::string& substitute : verdict.substitutes) request.enable(substitute);
  if (!verdict.untold.empty()) {
    session.report.warn(fmt::format("{} lacks {}; the trace does not show whether the program relies on that", name,
                                    fmt::join(verdict.untold, ", ")));
  }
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
  sparePools.clear();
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
  if (object.type == VK_OBJECT_TYPE_INDIRECT_COMMANDS_LAYOUT_EXT)
    preprocessBuffers.removeLayout(toHandle<VkIndirectCommandsLayoutEXT>(object.handle));
  destroyObject(access, object);
}

bool Device::isCapturingDevice() const {
  return DriverIdentity::of(capturing.properties) == DriverIdentity::of(instance->traits.properties);
}

void Device::checkSupport(const VkImageCreateInfo& info) const {
  limits::checkImage(info);
  // What worked at capture works here, even if the driver does not own up to it.
  if (isCapturingDevice()) return;
  if (const std::string lack = offer.lackOf(info); !lack.empty())
    throw Error(fmt::format("{} {}", instance->traits.properties.deviceName, lack));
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
