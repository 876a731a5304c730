#include "format/registry/dispatch.h"

#include <vector>

namespace vkreel {

static_assert(sizeof(DispatchTable) == kCommandCount * sizeof(PFN_vkVoidFunction));

DispatchTable::DispatchTable(PFN_vkGetInstanceProcAddr getProcAddr, VkInstance instance) : DispatchTable() {
  for (const Command& command : commands()) {
    if (command.level == Level::Instance || command.level == Level::PhysicalDevice) {
      set(command.id, getProcAddr(instance, command.name));
    }
  }
  vkGetInstanceProcAddr = getProcAddr;
}

DispatchTable::DispatchTable(PFN_vkGetDeviceProcAddr getProcAddr, VkDevice device) : DispatchTable() {
  for (const Command& command : commands()) {
    if (command.level == Level::Device) set(command.id, getProcAddr(device, command.name));
  }
  vkGetDeviceProcAddr = getProcAddr;
}

void DispatchTable::shareAliases() {
  std::vector<PFN_vkVoidFunction> byParameters(kTypeCount);
  for (const Command& command : commands()) {
    if ((*this)[command.id]) byParameters[static_cast<size_t>(command.parameters)] = (*this)[command.id];
  }
  for (const Command& command : commands()) {
    if (!(*this)[command.id]) set(command.id, byParameters[static_cast<size_t>(command.parameters)]);
  }
}

}  // namespace vkreel
