// Whole families of commands that a replay passes over, does only if it can, or refuses.

#include <unistd.h>

#include "replayer/playback/hooks/hooks.h"
#include "replayer/requirements/treatment.h"

namespace vkreel::playback {
namespace {

void passOver(Step& /*step*/, void* /*arguments*/) {}

void refuse(Step& step, void* /*arguments*/) {
  throw Error(std::string("it cannot be replayed: ") + requirements::refusalOf(step.command));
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
    const std::string_view origin = command.origin;
    if (requirements::refusalOf(command)) {
      hooks.set(command.parameters, refuse);
    } else if (requirements::isPassedOver(command)) {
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
