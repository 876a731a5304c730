// Shows images in an X11 window: through shared memory if the server is on this machine, else over its connection.
#pragma once

#include <xcb/xcb.h>

#include <optional>

#include "softdevice/texture/image_layout.h"

namespace vkreel::soft {

struct WindowGeometry {
  VkExtent2D extent;
  uint8_t depth;
};
// Empty if the window is gone.
std::optional<WindowGeometry> geometryOf(xcb_connection_t* connection, xcb_window_t window);

class X11Window {
 public:
  // For images of `imageBytes`, with blue, green, red and alpha bytes.
  X11Window(xcb_connection_t* connection, xcb_window_t window, size_t imageBytes);
  ~X11Window();
  X11Window(const X11Window&) = delete;
  X11Window& operator=(const X11Window&) = delete;

  // Returns once the server has the image, with what a later acquire or present should say.
  VkResult show(const TexelBox& image);

 private:
  void attachSharedMemory();

  xcb_connection_t* connection_;
  xcb_window_t window_;
  size_t imageBytes_;
  uint8_t depth_ = 0;
  xcb_gcontext_t context_;
  uint32_t segment_ = 0;
  void* shared_ = nullptr;
};

}  // namespace vkreel::soft
