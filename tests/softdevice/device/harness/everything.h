// Devices with the newest version of Vulkan that their driver has, and every extension and feature that tests use.
#pragma once

#include "tests/softdevice/device/harness/scene.h"

namespace vkreel::test {

// Those of them that a physical device has.
struct Everything {
  Everything(VkPhysicalDevice device, bool isRobust);

  std::vector<const char*> extensions;
  const void* features = nullptr;

 private:
  std::vector<std::vector<uint64_t>> structures_;
};

GpuOptions withEverything(GpuOptions options = driverUnderTest());

class FullDevice : public testing::Test {
 protected:
  Gpu gpu_{withEverything()};
};

class FullDeviceAndLavapipe : public FullDevice {
 protected:
  Gpu reference_{withEverything(lavapipe())};
};

constexpr VkBufferUsageFlags kFeedbackUsage = kEveryCoreUsage | VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT |
                                              VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT;

// GLSL for `vec4 pixel(int x, int y)`: the position of that pixel's centre under the default viewport.
std::string pixelFunction();

// Pixels that should have been drawn, as the bytes of their red, green and blue. All others are still clear.
using Dots = std::map<std::pair<uint32_t, uint32_t>, std::array<uint32_t, 3>>;
testing::AssertionResult showsDots(const Frame& frame, const Dots& dots);

}  // namespace vkreel::test
