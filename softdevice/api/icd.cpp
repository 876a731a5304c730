// The three functions that the loader looks for, and the table of all the others.
#include <vulkan/vk_icd.h>

#include <string_view>

#include "softdevice/api/device.h"
#include "softdevice/api/entry.h"

namespace vkreel::soft {
namespace {

// Reports the exception that is being handled.
VkResult reportFailure() {
  try {
    throw;
  } catch (const Error& error) {
    report(error.what());
    return error.result();
  } catch (const std::bad_alloc&) {
    report("the software device is out of memory");
    return VK_ERROR_OUT_OF_HOST_MEMORY;
  } catch (const std::exception& error) {
    report(std::string("the software device failed: ") + error.what());
    return VK_ERROR_UNKNOWN;
  }
}

// No exception may reach the program.
template <auto kFunction>
struct Guard;
template <class Result, class... Parameters, Result (*kFunction)(Parameters...)>
struct Guard<kFunction> {
  static Result call(Parameters... parameters) noexcept {
    try {
      return kFunction(parameters...);
    } catch (const std::exception&) {
      [[maybe_unused]] const VkResult result = reportFailure();
      if constexpr (std::is_same_v<Result, VkResult>) return result;
      return Result();
    }
  }
};

PFN_vkVoidFunction findEntryPoint(std::string_view name) {
  struct Row {
    std::string_view name;
    PFN_vkVoidFunction function;
  };
  static const Row kSortedRows[] = {
#define VKREEL_ENTRY_POINT(name, function) {name, reinterpret_cast<PFN_vkVoidFunction>(Guard<entry::function>::call)},
#include "generated/entry_points.inc"
  };
  const Row* row = std::ranges::lower_bound(kSortedRows, name, {}, &Row::name);
  return row != std::end(kSortedRows) && row->name == name ? row->function : nullptr;
}

}  // namespace

PFN_vkVoidFunction entry::vkGetInstanceProcAddr(VkInstance, const char* name) { return findEntryPoint(name); }
PFN_vkVoidFunction entry::vkGetDeviceProcAddr(VkDevice, const char* name) {
  if (std::string_view(name) == observer::kEntryPoint)
    return reinterpret_cast<PFN_vkVoidFunction>(Guard<observeDevice>::call);
  return findEntryPoint(name);
}

}  // namespace vkreel::soft

extern "C" {

[[gnu::visibility("default")]] VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t* pVersion) {
  *pVersion = std::min(*pVersion, 5U);
  return VK_SUCCESS;
}

[[gnu::visibility("default")]] PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance, const char* pName) {
  return vkreel::soft::findEntryPoint(pName);
}

[[gnu::visibility("default")]] PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance, const char* pName) {
  return std::string_view(pName).starts_with("vkGetPhysicalDevice") ? vkreel::soft::findEntryPoint(pName) : nullptr;
}
}
