#include "softdevice/api/x11_window.h"

#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>
#include <xcb/shm.h>

#include <cstdlib>
#include <cstring>
#include <memory>

#include "softdevice/common/error.h"

namespace vkreel::soft {
namespace {

template <class T>
auto owned(T* reply) {
  return std::unique_ptr<T, decltype(&std::free)>(reply, std::free);
}

bool canPassFiles(xcb_connection_t* connection) {
  sockaddr_storage address = {};
  socklen_t size = sizeof address;
  const xcb_query_extension_reply_t* extension = xcb_get_extension_data(connection, &xcb_shm_id);
  return extension != nullptr && extension->present != 0 &&
         getsockname(xcb_get_file_descriptor(connection), reinterpret_cast<sockaddr*>(&address), &size) == 0 &&
         address.ss_family == AF_UNIX;
}

}  // namespace

std::optional<WindowGeometry> geometryOf(xcb_connection_t* connection, xcb_window_t window) {
  xcb_generic_error_t* error = nullptr;
  const auto reply = owned(xcb_get_geometry_reply(connection, xcb_get_geometry(connection, window), &error));
  std::free(error);
  if (!reply) return std::nullopt;
  return WindowGeometry{{reply->width, reply->height}, reply->depth};
}

X11Window::X11Window(xcb_connection_t* connection, xcb_window_t window, size_t imageBytes)
    : connection_(connection), window_(window), imageBytes_(imageBytes), context_(xcb_generate_id(connection)) {
  const std::optional<WindowGeometry> geometry = geometryOf(connection, window);
  if (!geometry) throw Error(VK_ERROR_SURFACE_LOST_KHR, "the window to present to is gone");
  depth_ = geometry->depth;
  if (depth_ != 24 && depth_ != 32) unsupported("windows that are " + std::to_string(depth_) + " bits deep");
  const uint32_t sendsExposures = 0;
  xcb_create_gc(connection, context_, window, XCB_GC_GRAPHICS_EXPOSURES, &sendsExposures);
  if (canPassFiles(connection)) attachSharedMemory();
}

X11Window::~X11Window() {
  if (shared_ != nullptr) {
    xcb_shm_detach(connection_, segment_);
    munmap(shared_, imageBytes_);
  }
  xcb_free_gc(connection_, context_);
  xcb_flush(connection_);
}

void X11Window::attachSharedMemory() {
  const int file = memfd_create("vkreel-present", MFD_CLOEXEC);
  if (file < 0) return;
  void* pages = ftruncate(file, static_cast<off_t>(imageBytes_)) == 0
                    ? mmap(nullptr, imageBytes_, PROT_WRITE, MAP_SHARED, file, 0)
                    : MAP_FAILED;
  if (pages == MAP_FAILED) {
    close(file);
    return;
  }
  segment_ = xcb_generate_id(connection_);
  // xcb closes the file once it is sent.
  if (owned(xcb_request_check(connection_, xcb_shm_attach_fd_checked(connection_, segment_, file, 1)))) {
    munmap(pages, imageBytes_);
  } else {
    shared_ = pages;
  }
}

VkResult X11Window::show(const TexelBox& image) {
  // An error from an unchecked request would go to the program's event loop.
  const auto send = [&](xcb_void_cookie_t request) { xcb_discard_reply(connection_, request.sequence); };
  if (shared_ != nullptr) {
    std::memcpy(shared_, image.data, imageBytes_);
    send(xcb_shm_put_image_checked(connection_, window_, context_, image.width, image.height, 0, 0, image.width,
                                   image.height, 0, 0, depth_, XCB_IMAGE_FORMAT_Z_PIXMAP, 0, segment_, 0));
  } else {
    const size_t requestBytes = size_t{xcb_get_maximum_request_length(connection_)} * 4;
    const size_t rowsAtOnce = std::max<size_t>(requestBytes / image.rowPitch(), 2) - 1;
    for (size_t y = 0; y < image.height; y += rowsAtOnce) {
      const size_t rows = std::min(rowsAtOnce, image.height - y);
      send(xcb_put_image_checked(connection_, XCB_IMAGE_FORMAT_Z_PIXMAP, window_, context_, image.width, rows, 0,
                                 static_cast<int16_t>(y), 0, depth_, rows * image.rowPitch(), image.at(0, y, 0)));
    }
  }
  const std::optional<WindowGeometry> geometry = geometryOf(connection_, window_);
  if (!geometry) return VK_ERROR_SURFACE_LOST_KHR;
  return geometry->extent.width == image.width && geometry->extent.height == image.height ? VK_SUCCESS
                                                                                          : VK_SUBOPTIMAL_KHR;
}

}  // namespace vkreel::soft
