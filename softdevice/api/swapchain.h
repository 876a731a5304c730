// What surfaces and swapchains show to the rest of the driver.
#pragma once

#include <xcb/xcb.h>

#include "softdevice/api/handles.h"

namespace vkreel::soft {

struct Surface {
  xcb_connection_t* connection = nullptr;  // null if headless
  xcb_window_t window = 0;
};

VkDeviceMemory memoryOf(VkSwapchainKHR swapchain, uint32_t image);

}  // namespace vkreel::soft
