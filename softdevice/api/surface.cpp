// Surfaces for xcb, for Xlib (through its xcb connection), and with no window at all.
#include "softdevice/api/entry.h"
#include "softdevice/api/swapchain.h"
#include "softdevice/api/x11_window.h"
#include "softdevice/common/limits.h"

extern "C" xcb_connection_t* XGetXCBConnection(Display* display);

namespace vkreel::soft {
namespace {

constexpr VkSurfaceFormatKHR kFormats[] = {{VK_FORMAT_B8G8R8A8_UNORM}, {VK_FORMAT_B8G8R8A8_SRGB}};
// They all show an image as soon as it is finished: there is no vertical blank to wait for.
constexpr VkPresentModeKHR kPresentModes[] = {VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_FIFO_RELAXED_KHR,
                                              VK_PRESENT_MODE_MAILBOX_KHR, VK_PRESENT_MODE_IMMEDIATE_KHR};

}  // namespace

namespace entry {

VkResult vkCreateXcbSurfaceKHR(VkInstance, const VkXcbSurfaceCreateInfoKHR* info, Allocator, VkSurfaceKHR* result) {
  return create<Surface>(result, VK_ICD_WSI_PLATFORM_XCB, info->connection, info->window);
}

VkResult vkCreateXlibSurfaceKHR(VkInstance, const VkXlibSurfaceCreateInfoKHR* info, Allocator, VkSurfaceKHR* result) {
  return create<Surface>(result, VK_ICD_WSI_PLATFORM_XCB, XGetXCBConnection(info->dpy),
                         static_cast<xcb_window_t>(info->window));
}

VkResult vkCreateHeadlessSurfaceEXT(VkInstance, const VkHeadlessSurfaceCreateInfoEXT*, Allocator,
                                    VkSurfaceKHR* result) {
  return create<Surface>(result, VK_ICD_WSI_PLATFORM_HEADLESS);
}
void vkDestroySurfaceKHR(VkInstance, VkSurfaceKHR surface, Allocator) { release(surface); }

VkBool32 vkGetPhysicalDeviceXcbPresentationSupportKHR(VkPhysicalDevice, uint32_t, xcb_connection_t*, xcb_visualid_t) {
  return VK_TRUE;
}
VkBool32 vkGetPhysicalDeviceXlibPresentationSupportKHR(VkPhysicalDevice, uint32_t, Display*, VisualID) {
  return VK_TRUE;
}

VkResult vkGetPhysicalDeviceSurfaceSupportKHR(VkPhysicalDevice, uint32_t, VkSurfaceKHR surface, VkBool32* isSupported) {
  *isSupported = object(surface)->isOurs();
  return VK_SUCCESS;
}

VkResult vkGetPhysicalDeviceSurfaceCapabilitiesKHR(VkPhysicalDevice, VkSurfaceKHR surface,
                                                   VkSurfaceCapabilitiesKHR* out) {
  *out = {
      .minImageCount = 2,
      .currentExtent = {UINT32_MAX, UINT32_MAX},
      .minImageExtent = {1, 1},
      .maxImageExtent = {kMaxImageExtent, kMaxImageExtent},
      .maxImageArrayLayers = 1,
      .supportedTransforms = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
      .currentTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
      .supportedCompositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR | VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR,
      .supportedUsageFlags = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                             VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT |
                             VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT,
  };
  if (!object(surface)->isOurs()) return VK_ERROR_SURFACE_LOST_KHR;
  if (object(surface)->connection == nullptr) return VK_SUCCESS;
  const std::optional<WindowGeometry> geometry = geometryOf(object(surface)->connection, object(surface)->window);
  if (!geometry) return VK_ERROR_SURFACE_LOST_KHR;
  out->currentExtent = out->minImageExtent = out->maxImageExtent = geometry->extent;
  return VK_SUCCESS;
}

VkResult vkGetPhysicalDeviceSurfaceCapabilities2KHR(VkPhysicalDevice device,
                                                    const VkPhysicalDeviceSurfaceInfo2KHR* info,
                                                    VkSurfaceCapabilities2KHR* out) {
  return entry::vkGetPhysicalDeviceSurfaceCapabilitiesKHR(device, info->surface, &out->surfaceCapabilities);
}

VkResult vkGetPhysicalDeviceSurfaceFormatsKHR(VkPhysicalDevice, VkSurfaceKHR, uint32_t* count,
                                              VkSurfaceFormatKHR* out) {
  return enumerate(kFormats, count, out);
}

VkResult vkGetPhysicalDeviceSurfaceFormats2KHR(VkPhysicalDevice, const VkPhysicalDeviceSurfaceInfo2KHR*,
                                               uint32_t* count, VkSurfaceFormat2KHR* out) {
  return enumerate(kFormats, count, out, &VkSurfaceFormat2KHR::surfaceFormat);
}

VkResult vkGetPhysicalDeviceSurfacePresentModesKHR(VkPhysicalDevice, VkSurfaceKHR, uint32_t* count,
                                                   VkPresentModeKHR* out) {
  return enumerate(kPresentModes, count, out);
}

VkResult vkGetPhysicalDevicePresentRectanglesKHR(VkPhysicalDevice device, VkSurfaceKHR surface, uint32_t* count,
                                                 VkRect2D* out) {
  VkSurfaceCapabilitiesKHR capabilities;
  entry::vkGetPhysicalDeviceSurfaceCapabilitiesKHR(device, surface, &capabilities);
  return enumerate(std::array{VkRect2D{{}, capabilities.maxImageExtent}}, count, out);
}

VkResult vkGetDeviceGroupPresentCapabilitiesKHR(VkDevice, VkDeviceGroupPresentCapabilitiesKHR* out) {
  *out = {out->sType, out->pNext, {1}, VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR};
  return VK_SUCCESS;
}

VkResult vkGetDeviceGroupSurfacePresentModesKHR(VkDevice, VkSurfaceKHR, VkDeviceGroupPresentModeFlagsKHR* modes) {
  *modes = VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR;
  return VK_SUCCESS;
}

}  // namespace entry
}  // namespace vkreel::soft
