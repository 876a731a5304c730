// Names of objects, which a program gives by a handle that it has cast to 64 bits.

#include "capture_layer/hooks/hooks.h"

namespace vkreel::layer {
namespace {

bool isDispatchable(VkObjectType type) {
  return (type >= VK_OBJECT_TYPE_INSTANCE && type <= VK_OBJECT_TYPE_QUEUE) || type == VK_OBJECT_TYPE_COMMAND_BUFFER;
}

// GCC's cast of a 32-bit pointer copies its sign, and the trace knows the object by the pointer alone.
void nameObject(Call& call, args::vkSetDebugUtilsObjectNameEXT& a) {
  call.run();
  VkDebugUtilsObjectNameInfoEXT info = *a.pNameInfo;
  if (isDispatchable(info.objectType)) info.objectHandle = static_cast<uintptr_t>(info.objectHandle);
  args::vkSetDebugUtilsObjectNameEXT recorded{a.device, &info, a.result};
  Call{call.command, &recorded, call.instance, call.device}.record();
}

}  // namespace

void addNameHooks(Hooks& hooks) { hooks.on<nameObject>(); }

}  // namespace vkreel::layer
