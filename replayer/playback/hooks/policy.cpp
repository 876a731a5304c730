// Whole families of commands that a replay passes over, does only if it can, or refuses.

#include <unistd.h>

#include <algorithm>

#include "replayer/playback/hooks/hooks.h"

namespace vkreel::playback {
namespace {

struct Refusal {
  std::string_view prefix;
  const char* reason;
};

constexpr const char* kOpaqueRayData = "ray tracing keeps the capturing driver's own data in memory";
constexpr const char* kOpaqueDescriptors = "descriptor buffers keep the capturing driver's own data in memory";

constexpr Refusal kRefusals[] = {
    {"vkCmdTraceRays", kOpaqueRayData},
    {"vkCmdBuild", kOpaqueRayData},
    {"vkBuild", kOpaqueRayData},
    {"vkCmdCopyMemoryToAccelerationStructure", kOpaqueRayData},
    {"vkCopyMemoryToAccelerationStructure", kOpaqueRayData},
    {"vkCmdBindDescriptorBuffer", kOpaqueDescriptors},
    {"vkGetDescriptorSetHostMapping", "descriptors that are written through a mapping are not in the trace"},
    {"vkQueueBindSparse", "sparse resources are not supported"},
    {"vkCreateVideoSession", "video coding is not supported"},
    {"vkCreateCu", "CUDA kernels are not supported"},
    {"vkCreateSharedSwapchains", "shared swapchains are not supported"},
    {"vkImportSemaphore", "the semaphore is signalled from outside the trace"},
    {"vkImportFence", "the fence is signalled from outside the trace"},
};

// These change nothing that the device computes.
constexpr std::string_view kPassedOver[] = {
    "vkGet",
    "vkDeferredOperationJoin",
    "vkMapMemory",
    "vkUnmapMemory",
    "vkFlushMappedMemoryRanges",
    "vkInvalidateMappedMemoryRanges",
    "vkSetDeviceMemoryPriority",
    "vkCopyImageToMemory",
    "vkCreatePrivateDataSlot",
    "vkDestroyPrivateDataSlot",
    "vkSetPrivateData",
    "vkSetDebugUtilsObjectTag",
    "vkDebugMarkerSetObject",
    "vkCmdSetCheckpoint",
    "vkAntiLagUpdate",
    "vkQueueNotifyOutOfBand",
    "vkReleaseSwapchainImages",
};

bool concernsDisplay(const Command& command) {
  return std::ranges::any_of(typeOf(command.parameters).fields, [](const Field& field) {
    return field.kind == Kind::Handle &&
           (field.target == VK_OBJECT_TYPE_SWAPCHAIN_KHR || field.target == VK_OBJECT_TYPE_DISPLAY_KHR);
  });
}

const Refusal* findRefusal(std::string_view name) {
  const auto* found =
      std::ranges::find_if(kRefusals, [&](const Refusal& refusal) { return name.starts_with(refusal.prefix); });
  return found == std::end(kRefusals) ? nullptr : found;
}

void passOver(Step& /*step*/, void* /*arguments*/) {}

void refuse(Step& step, void* /*arguments*/) {
  throw Error(std::string("it cannot be replayed: ") + findRefusal(step.command.name)->reason);
}

void ifAvailable(Step& step, void* /*arguments*/) {
  if (step.device->vk[step.command.id]) step.proceed();
}

// Names are kept for the validation layer and for the driver's tools.
void nameObject(Step& step, args::vkSetDebugUtilsObjectNameEXT& a) {
  VkDebugUtilsObjectNameInfoEXT& info = writable(a.pNameInfo);
  info.objectHandle = step.device->handles.find({info.objectType, info.objectHandle});
  if (info.objectHandle != 0) ifAvailable(step, &a);
}

// Exporting can reset the object.
void exportAndClose(Step& step, const int* fd) {
  step.proceed();
  if (*fd >= 0) ::close(*fd);
}

void exportFence(Step& step, args::vkGetFenceFdKHR& a) {
  Device& device = *step.device;
  const auto acquire = device.acquireFences.find(device.find(VK_OBJECT_TYPE_FENCE, a.pGetFdInfo->fence));
  if (acquire == device.acquireFences.end()) return exportAndClose(step, a.pFd);
  // To the driver this fence is unsignalled and will stay so, and such a one cannot be exported as a sync file.
  if (a.pGetFdInfo->handleType == VK_EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT) device.acquireFences.erase(acquire);
}

}  // namespace

void addPolicyHooks(Hooks& hooks) {
  for (const Command& command : commands()) {
    const std::string_view name = command.name;
    const std::string_view origin = command.origin;
    if (findRefusal(name)) {
      hooks.set(command.parameters, refuse);
    } else if (command.level != Level::Device || concernsDisplay(command) ||
               std::ranges::any_of(kPassedOver, [&](std::string_view prefix) { return name.starts_with(prefix); })) {
      hooks.set(command.parameters, passOver);
    } else if (origin == VK_EXT_DEBUG_UTILS_EXTENSION_NAME || origin == VK_EXT_DEBUG_MARKER_EXTENSION_NAME) {
      hooks.set(command.parameters, ifAvailable);
    }
  }
  hooks.on<nameObject>();
  hooks.on<args::vkGetSemaphoreFdKHR>([](Step& step, auto& a) { exportAndClose(step, a.pFd); });
  hooks.on<exportFence>();
}

}  // namespace vkreel::playback
