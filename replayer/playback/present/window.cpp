#include "replayer/playback/present/window.h"

#include <xcb/xcb.h>

#include <cstdlib>
#include <memory>

#include "replayer/playback/loader.h"

namespace vkreel::playback {
namespace {

template <class T>
std::unique_ptr<T, void (*)(void*)> owned(T* reply) {
  return {reply, std::free};
}

}  // namespace

DesktopWindow::DesktopWindow(const std::string& title) {
  int screenNumber = 0;
  connection_ = xcb_connect(nullptr, &screenNumber);
  if (xcb_connection_has_error(connection_)) {
    xcb_disconnect(connection_);
    const char* display = std::getenv("DISPLAY");
    throw SetupError(display ? "--window cannot connect to the display " + std::string(display)
                             : "--window needs a display, and DISPLAY is not set");
  }
  xcb_screen_iterator_t screen = xcb_setup_roots_iterator(xcb_get_setup(connection_));
  for (; screenNumber > 0; --screenNumber) xcb_screen_next(&screen);
  window_ = xcb_generate_id(connection_);
  xcb_create_window(connection_, XCB_COPY_FROM_PARENT, window_, screen.data->root, 0, 0, 1, 1, 0,
                    XCB_WINDOW_CLASS_INPUT_OUTPUT, screen.data->root_visual, 0, nullptr);
  for (const uint32_t property : {uint32_t{XCB_ATOM_WM_NAME}, atom("_NET_WM_NAME")}) {
    xcb_change_property(connection_, XCB_PROP_MODE_REPLACE, window_, property, atom("UTF8_STRING"), 8,
                        static_cast<uint32_t>(title.size()), title.data());
  }
  closeAtom_ = atom("WM_DELETE_WINDOW");
  xcb_change_property(connection_, XCB_PROP_MODE_REPLACE, window_, atom("WM_PROTOCOLS"), XCB_ATOM_ATOM, 32, 1,
                      &closeAtom_);
}

DesktopWindow::~DesktopWindow() { xcb_disconnect(connection_); }

uint32_t DesktopWindow::atom(const std::string& name) const {
  const auto request = xcb_intern_atom(connection_, 0, static_cast<uint16_t>(name.size()), name.data());
  const auto reply = owned(xcb_intern_atom_reply(connection_, request, nullptr));
  return reply ? reply->atom : uint32_t{XCB_ATOM_NONE};
}

VkXcbSurfaceCreateInfoKHR DesktopWindow::surfaceInfo() const {
  auto info = blank<VkXcbSurfaceCreateInfoKHR>();
  info.connection = connection_;
  info.window = window_;
  return info;
}

void DesktopWindow::resize(VkExtent2D size) {
  if (size.width == size_.width && size.height == size_.height) return;
  size_ = size;
  const uint32_t values[] = {size.width, size.height};
  xcb_configure_window(connection_, window_, XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT, values);
  xcb_map_window(connection_, window_);
  xcb_flush(connection_);
}

bool DesktopWindow::wasClosed() {
  while (const auto event = owned(xcb_poll_for_event(connection_))) {
    const auto* message = reinterpret_cast<const xcb_client_message_event_t*>(event.get());
    if ((event->response_type & 0x7F) == XCB_CLIENT_MESSAGE && message->data.data32[0] == closeAtom_) wasClosed_ = true;
  }
  return wasClosed_ || xcb_connection_has_error(connection_);
}

}  // namespace vkreel::playback
