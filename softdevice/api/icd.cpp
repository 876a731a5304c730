// The three functions that the loader looks for, and the table of all the others.
#include <vulkan/vk_icd.h>

#include <ranges>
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

// By the type of a command's first parameter.
enum class Level : uint8_t { kInstance, kPhysicalDevice, kDevice };

struct EntryPoint {
  std::string_view name;
  PFN_vkVoidFunction function = nullptr;
  Level level = Level::kInstance;
  std::string_view providers;  // the versions and extensions that bring it, with spaces between
};

EntryPoint findEntryPoint(std::string_view name) {
  static const EntryPoint kSorted[] = {
#define VKREEL_ENTRY_POINT(name, function, level, providers) \
  {name, reinterpret_cast<PFN_vkVoidFunction>(Guard<entry::function>::call), Level::level, providers},
#include "generated/entry_points.inc"
  };
  const EntryPoint* found = std::ranges::lower_bound(kSorted, name, {}, &EntryPoint::name);
  return found != std::end(kSorted) && found->name == name ? *found : EntryPoint{};
}

}  // namespace

PFN_vkVoidFunction entry::vkGetInstanceProcAddr(VkInstance, const char* name) { return findEntryPoint(name).function; }

PFN_vkVoidFunction entry::vkGetDeviceProcAddr(VkDevice device, const char* name) {
  if (std::string_view(name) == observer::kEntryPoint)
    return reinterpret_cast<PFN_vkVoidFunction>(Guard<observeDevice>::call);
  const EntryPoint found = findEntryPoint(name);
  if (found.level != Level::kDevice) return nullptr;
  for (const auto provider : std::views::split(found.providers, ' ')) {
    if (std::ranges::count(object(device)->enabled, std::string_view(provider.begin(), provider.end())) != 0)
      return found.function;
  }
  return nullptr;
}

}  // namespace vkreel::soft

extern "C" {

[[gnu::visibility("default")]] VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t* pVersion) {
  // An earlier interface means a loader for Vulkan 1.0 alone.
  constexpr uint32_t kInterfaceVersion = 5;
  if (*pVersion < kInterfaceVersion) return VK_ERROR_INCOMPATIBLE_DRIVER;
  *pVersion = kInterfaceVersion;
  return VK_SUCCESS;
}

[[gnu::visibility("default")]] PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance, const char* pName) {
  return vkreel::soft::findEntryPoint(pName).function;
}

[[gnu::visibility("default")]] PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance, const char* pName) {
  const auto found = vkreel::soft::findEntryPoint(pName);
  return found.level == vkreel::soft::Level::kPhysicalDevice ? found.function : nullptr;
}
}
