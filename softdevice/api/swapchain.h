// What surfaces and swapchains show to the rest of the driver.
#pragma once

#include <xcb/xcb.h>

#include "softdevice/api/handles.h"

namespace vkreel::soft {

// For a window system that this driver lacks and another has, older loaders pass a VkIcdSurfaceBase of their own in
// place of a Surface. `platform` is all that the two have in common.
struct Surface {
  bool isOurs() const { return platform == VK_ICD_WSI_PLATFORM_XCB || platform == VK_ICD_WSI_PLATFORM_HEADLESS; }

  VkIcdWsiPlatform platform;
  xcb_connection_t* connection = nullptr;  // null if headless
  xcb_window_t window = 0;
};

VkDeviceMemory memoryOf(VkSwapchainKHR swapchain, uint32_t image);

}  // namespace vkreel::soft
