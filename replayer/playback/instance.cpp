#include "replayer/playback/instance.h"

#include <algorithm>

#include "replayer/playback/kept_devices.h"

namespace vkreel::playback {
namespace {

constexpr const char* kValidationLayer = "VK_LAYER_KHRONOS_validation";

VKAPI_ATTR VkBool32 VKAPI_CALL onMessage(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                         VkDebugUtilsMessageTypeFlagsEXT /*types*/,
                                         const VkDebugUtilsMessengerCallbackDataEXT* message, void* report) {
  static_cast<Report*>(report)->validation(message->pMessageIdName ? message->pMessageIdName : "",
                                           message->pMessage ? message->pMessage : "",
                                           severity == VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT);
  return VK_FALSE;
}

VkDebugUtilsMessengerCreateInfoEXT messengerInfo(Report& report) {
  auto info = blank<VkDebugUtilsMessengerCreateInfoEXT>();
  info.messageSeverity =
      VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT;
  info.messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT;
  info.pfnUserCallback = onMessage;
  info.pUserData = &report;
  return info;
}

void requireValidationLayer(const Loader& loader) {
  if (!hasValidationLayer(loader)) {
    throw SetupError("--validate needs " + std::string(kValidationLayer) +
                     ", which is not installed (on Debian: apt install vulkan-validationlayers)");
  }
}

// The loader reads every manifest each time that it is asked, so it is not asked for the count first.
std::vector<VkExtensionProperties> availableExtensions(const Loader& loader) {
  uint32_t count = 128;
  std::vector<VkExtensionProperties> extensions(count);
  if (loader.enumerateExtensions(nullptr, &count, extensions.data()) != VK_SUCCESS)
    return enumerate<std::vector<VkExtensionProperties>>(loader.enumerateExtensions, nullptr);
  extensions.resize(count);
  return extensions;
}

// The program's extensions, as far as they exist here: device extensions depend on them. Those that are missing
// concern windows and debugging, which a replay does its own way.
std::vector<const char*> chooseExtensions(const Loader& loader, const VkInstanceCreateInfo& captured,
                                          const ReplayOptions& options) {
  const std::vector<VkExtensionProperties> available = availableExtensions(loader);
  std::vector<const char*> wanted(captured.ppEnabledExtensionNames,
                                  captured.ppEnabledExtensionNames + captured.enabledExtensionCount);
  if (options.validate) wanted.push_back(VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
  if (options.window) {
    if (!hasExtension(available, VK_KHR_XCB_SURFACE_EXTENSION_NAME)) {
      throw SetupError("--window needs " VK_KHR_XCB_SURFACE_EXTENSION_NAME ", which no driver here has");
    }
    wanted.insert(wanted.end(), {VK_KHR_SURFACE_EXTENSION_NAME, VK_KHR_XCB_SURFACE_EXTENSION_NAME});
  }
  std::vector<const char*> chosen;
  for (const std::string_view name : wanted) {
    if (hasExtension(available, name) && std::find(chosen.begin(), chosen.end(), name) == chosen.end()) {
      chosen.push_back(name.data());
    }
  }
  return chosen;
}

}  // namespace

bool hasValidationLayer(const Loader& loader) {
  const auto layers = enumerate<std::vector<VkLayerProperties>>(loader.enumerateLayers);
  return std::ranges::any_of(layers,
                             [](const auto& layer) { return std::string_view(layer.layerName) == kValidationLayer; });
}

Instance::Instance(const VkInstanceCreateInfo& captured, const ReplayOptions& options, Report& report) {
  const Loader& loader = Loader::get();
  if (options.validate) requireValidationLayer(loader);
  if (options.rounds > 1) keptDevices = std::make_unique<KeptDevices>();
  VkApplicationInfo application = captured.pApplicationInfo ? *captured.pApplicationInfo : blank<VkApplicationInfo>();
  application.pNext = nullptr;
  apiVersion = application.apiVersion = std::max(application.apiVersion, VK_API_VERSION_1_1);
  const std::vector<const char*> extensions = chooseExtensions(loader, captured, options);
  const VkDebugUtilsMessengerCreateInfoEXT messenger = messengerInfo(report);
  auto create = blank<VkInstanceCreateInfo>(options.validate ? &messenger : nullptr);
  create.pApplicationInfo = &application;
  create.enabledLayerCount = options.validate ? 1 : 0;
  create.ppEnabledLayerNames = &kValidationLayer;
  create.enabledExtensionCount = static_cast<uint32_t>(extensions.size());
  create.ppEnabledExtensionNames = extensions.data();
  const VkResult result = loader.createInstance(&create, nullptr, &handle);
  if (result == VK_ERROR_INCOMPATIBLE_DRIVER)
    throw SetupError("no Vulkan driver is installed (on Debian: apt install mesa-vulkan-drivers)");
  check(result, "vkCreateInstance");
  vk = DispatchTable(loader.getInstanceProcAddr, handle);
  vk.vkGetDeviceProcAddr =
      reinterpret_cast<PFN_vkGetDeviceProcAddr>(loader.getInstanceProcAddr(handle, "vkGetDeviceProcAddr"));
  try {
    if (options.validate) {
      check(vk.vkCreateDebugUtilsMessengerEXT(handle, &messenger, nullptr, &messenger_),
            "vkCreateDebugUtilsMessengerEXT");
    }
    choosePhysicalDevice(options.device);
    if (options.device == "gpu" && traits.properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU)
      report.warn(std::string("there is no GPU, so \"gpu\" stands for ") + traits.properties.deviceName);
  } catch (...) {
    destroy();
    throw;
  }
}

Instance::~Instance() {
  keptDevices.reset();
  destroy();
}

void Instance::choosePhysicalDevice(const std::string& choice) {
  const auto devices = enumerate<std::vector<VkPhysicalDevice>>(vk.vkEnumeratePhysicalDevices, handle);
  const std::vector<DeviceInfo> described = describeDevices(vk, devices);
  const DeviceInfo& chosen = chooseDevice(described, choice);
  physical = devices[chosen.index];
  driver = chosen.driver;
  vk.vkGetPhysicalDeviceProperties(physical, &traits.properties);
  vk.vkGetPhysicalDeviceMemoryProperties(physical, &traits.memory);
  traits.queueFamilies =
      enumerate<std::vector<VkQueueFamilyProperties>>(vk.vkGetPhysicalDeviceQueueFamilyProperties, physical);
}

void Instance::destroy() {
  if (messenger_) vk.vkDestroyDebugUtilsMessengerEXT(handle, messenger_, nullptr);
  vk.vkDestroyInstance(handle, nullptr);
}

}  // namespace vkreel::playback
