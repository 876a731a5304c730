// What every file of entry points needs: their declarations, and ways to handle Vulkan's arrays and chains.
// An entry point reports a failure by throwing an Error; icd.cpp turns that into a message and a result.
#pragma once

#include <vulkan/vulkan_core.h>
#include <xcb/xcb.h>

#include <algorithm>
#include <span>
#include <vector>

#include "softdevice/common/error.h"

// All that the Xlib extension needs of Xlib, whose own header defines many common words as macros.
using Display = struct _XDisplay;  // NOLINT(bugprone-reserved-identifier)
using Window = unsigned long;
using VisualID = unsigned long;
#include <vulkan/vulkan_xcb.h>
#include <vulkan/vulkan_xlib.h>

#include "generated/entry_points.h"

namespace vkreel::soft {

using Allocator = const VkAllocationCallbacks*;  // the driver does not use them

// The structure of some type in the pNext chain of `owner`, or null.
template <class T>
T* findInChain(const void* owner, VkStructureType type) {
  for (auto* next = static_cast<const VkBaseOutStructure*>(owner)->pNext; next != nullptr; next = next->pNext) {
    if (next->sType == type) return reinterpret_cast<T*>(next);
  }
  return nullptr;
}

template <class T>
std::vector<T> copyOf(const T* first, size_t count) {
  return {first, first + count};
}

// Vulkan's idiom of two calls. With `member`, each item goes into that member of a larger structure.
template <class Items, class Out, class... Member>
VkResult enumerate(const Items& items, uint32_t* count, Out* out, Member... member) {
  const auto total = static_cast<uint32_t>(std::size(items));
  *count = out == nullptr ? total : std::min(*count, total);
  for (uint32_t i = 0; out != nullptr && i < *count; ++i) (out[i].*....*member) = items[i];
  return *count < total ? VK_INCOMPLETE : VK_SUCCESS;
}

template <class Object, class Handle, class... Arguments>
VkResult create(Handle* result, Arguments&&... arguments) {
  *result = handle(new Object{std::forward<Arguments>(arguments)...});
  return VK_SUCCESS;
}

}  // namespace vkreel::soft
