#pragma once

#include <string>

#include "generated/vulkan.h"

namespace vkreel::playback {

// An X11 window, which a Wayland desktop shows through Xwayland.
class DesktopWindow {
 public:
  // Throws SetupError if there is no display. The window appears with the first resize().
  explicit DesktopWindow(const std::string& title);
  DesktopWindow(const DesktopWindow&) = delete;
  DesktopWindow& operator=(const DesktopWindow&) = delete;
  ~DesktopWindow();

  VkXcbSurfaceCreateInfoKHR surfaceInfo() const;
  // Does nothing if that is the size last asked for, so the user can choose another.
  void resize(VkExtent2D size);
  bool wasClosed();

 private:
  uint32_t atom(const std::string& name) const;

  xcb_connection_t* connection_;
  xcb_window_t window_ = 0;
  uint32_t closeAtom_ = 0;
  VkExtent2D size_{};
  bool wasClosed_ = false;
};

}  // namespace vkreel::playback
