#include "replayer/playback/devices.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "replayer/playback/loader.h"

namespace vkreel {
namespace {

using playback::DeviceRefusal;

bool containsIgnoringCase(std::string_view text, std::string_view part) {
  const auto lower = [](unsigned char c) { return std::tolower(c); };
  return !std::ranges::search(text, part, {}, lower, lower).empty();
}

// Ours comes after the GPUs and before the other software devices.
std::pair<ptrdiff_t, bool> rank(const DeviceInfo& device) {
  constexpr VkPhysicalDeviceType kBestFirst[] = {VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU,
                                                 VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU,
                                                 VK_PHYSICAL_DEVICE_TYPE_VIRTUAL_GPU, VK_PHYSICAL_DEVICE_TYPE_CPU};
  return {std::ranges::find(kBestFirst, device.type) - std::begin(kBestFirst), !isOurs(device.name)};
}

bool matches(const DeviceInfo& device, const std::string& choice) {
  if (choice.empty()) return true;
  if (choice == "gpu" || choice == "soft") return isOurs(device.name) == (choice == "soft");
  const bool isIndex = std::ranges::all_of(choice, [](unsigned char c) { return std::isdigit(c); });
  return isIndex ? choice == std::to_string(device.index) : containsIgnoringCase(device.name, choice);
}

std::string listOf(std::span<const DeviceInfo> devices) {
  std::string text;
  for (const DeviceInfo& device : devices)
    text += fmt::format("{}{} ({})", text.empty() ? "" : ", ", device.index, device.name);
  return text;
}

}  // namespace

bool isOurs(std::string_view deviceName) { return containsIgnoringCase(deviceName, "vkreel"); }

std::vector<DeviceInfo> listDevices() {
  const auto& loader = playback::Loader::get();
  auto application = blank<VkApplicationInfo>();
  application.pApplicationName = "vkreel";
  application.apiVersion = VK_API_VERSION_1_2;
  auto create = blank<VkInstanceCreateInfo>();
  create.pApplicationInfo = &application;
  VkInstance instance = VK_NULL_HANDLE;
  const VkResult result = loader.createInstance(&create, nullptr, &instance);
  if (result == VK_ERROR_INCOMPATIBLE_DRIVER) return {};
  check(result, "vkCreateInstance");
  const DispatchTable vk(loader.getInstanceProcAddr, instance);
  auto devices =
      playback::describeDevices(vk, enumerate<std::vector<VkPhysicalDevice>>(vk.vkEnumeratePhysicalDevices, instance));
  vk.vkDestroyInstance(instance, nullptr);
  return devices;
}

const DeviceInfo& chooseDevice(std::span<const DeviceInfo> devices, const std::string& choice) {
  if (devices.empty()) throw DeviceRefusal("no Vulkan device is installed");
  std::vector<const DeviceInfo*> found;
  for (const DeviceInfo& device : devices) {
    if (matches(device, choice)) found.push_back(&device);
  }
  if (found.empty() && choice == "soft") {
    throw DeviceRefusal("vkreel's own software device is not installed; the devices are " + listOf(devices));
  }
  if (found.empty())
    throw DeviceRefusal(fmt::format("no device matches \"{}\"; the devices are {}", choice, listOf(devices)));
  if (found.size() > 1 && !choice.empty() && choice != "gpu" && choice != "soft") {
    throw DeviceRefusal(fmt::format("several devices match \"{}\"; choose by index from {}", choice, listOf(devices)));
  }
  return **std::ranges::min_element(found, {}, [](const DeviceInfo* device) { return rank(*device); });
}

}  // namespace vkreel
