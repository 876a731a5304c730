// The triangle in an X11 window, through each of the two client libraries.
#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/swapchain.h"
#include "tests/programs/scenarios/triangle.h"

// Last, because Xlib defines macros with everyday names, and Vulkan's headers need the window system's first.
#include <X11/Xlib.h>
#include <xcb/xcb.h>

#include <vulkan/vulkan_xcb.h>
#include <vulkan/vulkan_xlib.h>

namespace vkreel::programs {
namespace {

void throughXcb() {
  const Owned<xcb_connection_t*> connection(xcb_connect(nullptr, nullptr), xcb_disconnect);
  require(xcb_connection_has_error(connection) == 0, "an X server");
  const xcb_screen_t* screen = xcb_setup_roots_iterator(xcb_get_setup(connection)).data;
  const xcb_window_t window = xcb_generate_id(connection);
  xcb_create_window(connection, XCB_COPY_FROM_PARENT, window, screen->root, 0, 0, kSheetSide, kSheetSide, 0,
                    XCB_WINDOW_CLASS_INPUT_OUTPUT, screen->root_visual, 0, nullptr);
  xcb_map_window(connection, window);
  xcb_flush(connection);

  const Gpu gpu({.instanceExtensions = {VK_KHR_XCB_SURFACE_EXTENSION_NAME}});
  require(vkGetPhysicalDeviceXcbPresentationSupportKHR(gpu.instance().physicalDevice(), Gpu::kQueueFamily, connection,
                                                       screen->root_visual) == VK_TRUE,
          "presentation support");
  const VkXcbSurfaceCreateInfoKHR info{VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR, nullptr, 0, connection, window};
  VkSurfaceKHR surface = VK_NULL_HANDLE;
  check(vkCreateXcbSurfaceKHR(gpu.instance(), &info, nullptr, &surface));
  presentTriangles(gpu, ownSurface(gpu.instance(), surface));
}

void throughXlib() {
  const Owned<Display*> connection(XOpenDisplay(nullptr), XCloseDisplay);
  Display* display = connection;
  require(display != nullptr, "an X server");
  const Window window =
      XCreateSimpleWindow(display, XDefaultRootWindow(display), 0, 0, kSheetSide, kSheetSide, 0, 0, 0);
  XMapWindow(display, window);
  XSync(display, False);

  const Gpu gpu({.instanceExtensions = {VK_KHR_XLIB_SURFACE_EXTENSION_NAME}});
  const VisualID visual = XVisualIDFromVisual(XDefaultVisual(display, XDefaultScreen(display)));
  require(vkGetPhysicalDeviceXlibPresentationSupportKHR(gpu.instance().physicalDevice(), Gpu::kQueueFamily, display,
                                                        visual) == VK_TRUE,
          "presentation support");
  const VkXlibSurfaceCreateInfoKHR info{VK_STRUCTURE_TYPE_XLIB_SURFACE_CREATE_INFO_KHR, nullptr, 0, display, window};
  VkSurfaceKHR surface = VK_NULL_HANDLE;
  check(vkCreateXlibSurfaceKHR(gpu.instance(), &info, nullptr, &surface));
  presentTriangles(gpu, ownSurface(gpu.instance(), surface));
}

const Scenarios kX11Windows("surfaces", {{"xcb", throughXcb}, {"xlib", throughXlib}});

}  // namespace
}  // namespace vkreel::programs
