#pragma once

#include <memory>

#include "replayer/playback/loader.h"
#include "replayer/playback/report.h"

namespace vkreel::playback {

class KeptDevices;

// A physical device: the capturing one as the trace describes it, or the replaying one.
struct DeviceTraits {
  VkPhysicalDeviceProperties properties{};
  VkPhysicalDeviceMemoryProperties memory{};
  std::vector<VkQueueFamilyProperties> queueFamilies;
};

bool hasValidationLayer(const Loader& loader);

// Stands for one of the program's instances. It has the program's name and engine, which drivers act on, but none of
// its layers or callbacks. All of the program's physical devices become the one that was chosen.
class Instance {
 public:
  Instance(const VkInstanceCreateInfo& captured, const ReplayOptions& options, Report& report);
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;
  ~Instance();

  VkInstance handle = VK_NULL_HANDLE;
  DispatchTable vk;
  VkPhysicalDevice physical = VK_NULL_HANDLE;
  DeviceTraits traits;
  uint32_t apiVersion = 0;                   // the program's, but at least 1.1
  std::string driver;                        // its name and version
  std::unique_ptr<KeptDevices> keptDevices;  // only in a loop

 private:
  void choosePhysicalDevice(const std::string& choice);
  void destroy();

  VkDebugUtilsMessengerEXT messenger_ = VK_NULL_HANDLE;
};

}  // namespace vkreel::playback
