#pragma once

#include <cstring>

#include "format/registry/registry.h"
#include "generated/commands.h"

namespace vkreel {

// The functions of one instance or device, by name (`table.vkCmdDraw`) or by id. Null where the driver has none.
struct DispatchTable : CommandPointers {
  DispatchTable() : CommandPointers{} {}
  DispatchTable(PFN_vkGetInstanceProcAddr getProcAddr, VkInstance instance);
  DispatchTable(PFN_vkGetDeviceProcAddr getProcAddr, VkDevice device);

  PFN_vkVoidFunction operator[](CommandId id) const {
    PFN_vkVoidFunction function = nullptr;
    std::memcpy(static_cast<void*>(&function), reinterpret_cast<const char*>(this) + offsetOf(id), sizeof function);
    return function;
  }

  void set(CommandId id, PFN_vkVoidFunction function) {
    std::memcpy(reinterpret_cast<char*>(this) + offsetOf(id), static_cast<const void*>(&function), sizeof function);
  }

  // Gives each missing name the function of one of its aliases, so that callers need not care whether a command came
  // from the core or from an extension.
  void shareAliases();

 private:
  static constexpr size_t offsetOf(CommandId id) { return static_cast<size_t>(id) * sizeof(PFN_vkVoidFunction); }
};

// Calls a vkEnumerate* or vkGet* function twice, for the count and for the items.
template <class Container, class Function, class... Arguments>
Container enumerate(Function function, Arguments... arguments) {
  uint32_t count = 0;
  function(arguments..., &count, nullptr);
  Container items(count);
  function(arguments..., &count, items.data());
  items.resize(count);
  return items;
}

}  // namespace vkreel
