// Helpers for pNext chains and handles.
#pragma once

#include <type_traits>

#include "format/registry/registry.h"
#include "generated/commands.h"

namespace vkreel {

template <class T>
const T* findInChain(const void* chain) {
  const VkStructureType sType = typeOf(kTypeId<T>).sType;
  for (const auto* link = static_cast<const VkBaseInStructure*>(chain); link; link = link->pNext) {
    if (link->sType == sType) return reinterpret_cast<const T*>(link);
  }
  return nullptr;
}

// A zeroed structure with its sType set.
template <class T>
T blank(const void* next = nullptr) {
  T structure{};
  structure.sType = typeOf(kTypeId<T>).sType;
  structure.pNext = const_cast<void*>(next);
  return structure;
}

// Handles are pointers or 64-bit numbers, depending on their type and on the platform.
template <class Handle>
uint64_t handleValue(Handle handle) {
  if constexpr (std::is_pointer_v<Handle>) {
    return reinterpret_cast<uintptr_t>(handle);
  } else {
    return handle;
  }
}

template <class Handle>
Handle toHandle(uint64_t value) {
  if constexpr (std::is_pointer_v<Handle>) {
    return reinterpret_cast<Handle>(static_cast<uintptr_t>(value));
  } else {
    return value;
  }
}

}  // namespace vkreel
