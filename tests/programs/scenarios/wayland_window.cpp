// The triangle in an xdg-shell window.
#include <string_view>

#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/swapchain.h"
#include "tests/programs/scenarios/triangle.h"

#include <vulkan/vulkan_wayland.h>

#include "generated/xdg_shell.h"
// The protocol's tables are C. After the declarations above they are valid C++, and the build needs no C compiler.
#include "generated/xdg_shell_tables.inc"

namespace vkreel::programs {
namespace {

struct Globals {
  Owned<wl_compositor*> compositor;
  Owned<xdg_wm_base*> shell;
};

void onGlobal(void* data, wl_registry* registry, uint32_t name, const char* interface, uint32_t) {
  Globals& globals = *static_cast<Globals*>(data);
  if (std::string_view(interface) == wl_compositor_interface.name) {
    globals.compositor = {static_cast<wl_compositor*>(wl_registry_bind(registry, name, &wl_compositor_interface, 1)),
                          wl_compositor_destroy};
  } else if (std::string_view(interface) == xdg_wm_base_interface.name) {
    globals.shell = {static_cast<xdg_wm_base*>(wl_registry_bind(registry, name, &xdg_wm_base_interface, 1)),
                     xdg_wm_base_destroy};
  }
}

void onConfigure(void* isConfigured, xdg_surface* surface, uint32_t serial) {
  xdg_surface_ack_configure(surface, serial);
  *static_cast<bool*>(isConfigured) = true;
}

void throughWayland() {
  static constexpr wl_registry_listener kRegistryListener = {onGlobal, [](void*, wl_registry*, uint32_t) {}};
  static constexpr xdg_surface_listener kSurfaceListener = {onConfigure};
  const Owned<wl_display*> display(wl_display_connect(nullptr), wl_display_disconnect);
  require(display != nullptr, "a Wayland compositor");
  const Owned<wl_registry*> registry(wl_display_get_registry(display), wl_registry_destroy);
  Globals globals;
  wl_registry_add_listener(registry, &kRegistryListener, &globals);
  wl_display_roundtrip(display);
  require(globals.compositor != nullptr && globals.shell != nullptr, "a compositor with xdg-shell");

  const Owned<wl_surface*> window(wl_compositor_create_surface(globals.compositor), wl_surface_destroy);
  const Owned<xdg_surface*> role(xdg_wm_base_get_xdg_surface(globals.shell, window), xdg_surface_destroy);
  const Owned<xdg_toplevel*> toplevel(xdg_surface_get_toplevel(role), xdg_toplevel_destroy);
  bool isConfigured = false;
  xdg_surface_add_listener(role, &kSurfaceListener, &isConfigured);
  wl_surface_commit(window);
  while (!isConfigured) require(wl_display_dispatch(display) >= 0, "the compositor to configure the window");

  const Gpu gpu({.instanceExtensions = {VK_KHR_WAYLAND_SURFACE_EXTENSION_NAME}});
  const VkWaylandSurfaceCreateInfoKHR info{VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR, nullptr, 0, display,
                                           window};
  VkSurfaceKHR surface = VK_NULL_HANDLE;
  check(vkCreateWaylandSurfaceKHR(gpu.instance(), &info, nullptr, &surface));
  presentTriangles(gpu, ownSurface(gpu.instance(), surface));
}

const Scenarios kWaylandWindow("surfaces", {{"wayland", throughWayland}});

}  // namespace
}  // namespace vkreel::programs
