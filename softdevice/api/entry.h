// What every file of entry points needs: their declarations, and ways to handle Vulkan's arrays and chains.
// An entry point reports a failure by throwing an Error; icd.cpp turns that into a message and a result.
#pragma once

#include <vulkan/vulkan_core.h>
#include <xcb/xcb.h>

#include <algorithm>
#include <cstring>
#include <span>
#include <vector>

#include "softdevice/api/handles.h"
#include "softdevice/api/private_data.h"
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
T* findInChain(const void* owner) {
  for (auto* next = static_cast<const VkBaseOutStructure*>(owner)->pNext; next != nullptr; next = next->pNext) {
    if (next->sType == kStructureType<T>) return reinterpret_cast<T*>(next);
  }
  return nullptr;
}

// A copy of it, or zeros.
template <class T>
T chained(const void* owner) {
  const T* found = findInChain<T>(owner);
  return found != nullptr ? *found : T{};
}

// Replaces all but its sType and pNext.
template <class T>
void fillChained(void* owner, T values) {
  T* wanted = findInChain<T>(owner);
  if (wanted == nullptr) return;
  values.sType = wanted->sType;
  values.pNext = wanted->pNext;
  *wanted = values;
}

// The older form of a structure that has since gained an sType and a pNext.
template <class Old, class New>
Old withoutChain(const New& structure) {
  static_assert((sizeof(New) - sizeof(VkBaseInStructure) - sizeof(Old)) / alignof(New) == 0);
  Old result;
  std::memcpy(&result, reinterpret_cast<const char*>(&structure) + sizeof(VkBaseInStructure), sizeof result);
  return result;
}

// For an array that may be null whatever its count says.
template <class T>
std::span<const T> optionalArray(const T* first, size_t count) {
  return {first, first != nullptr ? count : 0};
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

// The same for bytes that are of no use in part.
inline VkResult copyWhole(std::span<const uint8_t> bytes, size_t* size, void* data) {
  const bool fits = data == nullptr || *size >= bytes.size();
  *size = fits ? bytes.size() : 0;
  if (data != nullptr) std::memcpy(data, bytes.data(), *size);
  return fits ? VK_SUCCESS : VK_INCOMPLETE;
}

template <class Object, class Handle, class... Arguments>
VkResult create(Handle* result, Arguments&&... arguments) {
  *result = handle(makeObject<Object>(std::forward<Arguments>(arguments)...));
  forgetPrivateData(*result);
  return VK_SUCCESS;
}

// Returns the last failure, and gives each binding's result to whoever asks for it.
template <class Info, class Bind>
VkResult bindEach(std::span<const Info> infos, const Bind& bind) {
  VkResult overall = VK_SUCCESS;
  for (const Info& info : infos) {
    VkResult result = VK_SUCCESS;
    try {
      bind(info);
    } catch (const Error& error) {
      report(error.what());
      overall = result = error.result();
    }
    if (const auto* status = findInChain<VkBindMemoryStatus>(&info)) *status->pResult = result;
  }
  return overall;
}

// One that fails does not stop the others. `make` takes an Info and where to put its handle.
template <class Info, class Handle, class Make>
VkResult createEach(const std::string& kind, std::span<const Info> infos, Handle* results, const Make& make) {
  std::fill_n(results, infos.size(), VK_NULL_HANDLE);
  VkResult result = VK_SUCCESS;
  for (const Info& info : infos) {
    try {
      make(info, results++);
    } catch (const Error& error) {
      report("cannot create a " + kind + ": " + error.what());
      result = error.result();
    }
  }
  return result;
}

}  // namespace vkreel::soft
