#include "replayer/playback/present/window_view.h"

#include <algorithm>
#include <utility>

#include "replayer/playback/patience.h"

namespace vkreel::playback {
namespace {

bool isSrgb(VkFormat format) { return nameOf(format).find("_SRGB") != std::string::npos; }

// A blit converts between sRGB and linear formats, which would change the picture.
VkSurfaceFormatKHR chooseFormat(std::span<const VkSurfaceFormatKHR> formats, VkFormat source) {
  if (formats.empty()) throw SetupError("this device cannot present to the window");
  return *std::ranges::max_element(formats, {}, [&](const VkSurfaceFormatKHR& format) {
    return 4 * (format.colorSpace == VK_COLOR_SPACE_SRGB_NONLINEAR_KHR) + 2 * (format.format == source) +
           (isSrgb(format.format) == isSrgb(source));
  });
}

VkSemaphore createSemaphore(const DeviceAccess& device) {
  const auto info = blank<VkSemaphoreCreateInfo>();
  VkSemaphore semaphore = VK_NULL_HANDLE;
  check(device.vk->vkCreateSemaphore(device.handle, &info, nullptr, &semaphore), "vkCreateSemaphore");
  return semaphore;
}

VkOffset3D cornerOf(VkExtent2D extent) {
  return {static_cast<int32_t>(extent.width), static_cast<int32_t>(extent.height), 1};
}

}  // namespace

WindowView::WindowView(const Instance& instance, const DeviceAccess& device, const std::string& title)
    : instance_(instance), device_(device), window_(title) {
  const VkXcbSurfaceCreateInfoKHR info = window_.surfaceInfo();
  check(instance.vk.vkCreateXcbSurfaceKHR(instance.handle, &info, nullptr, &surface_), "vkCreateXcbSurfaceKHR");
}

WindowView::~WindowView() {
  const DispatchTable& vk = *device_.vk;
  vk.vkDestroySwapchainKHR(device_.handle, swapchain_, nullptr);
  vk.vkDestroySemaphore(device_.handle, acquired_, nullptr);
  for (VkSemaphore semaphore : copied_) vk.vkDestroySemaphore(device_.handle, semaphore, nullptr);
  instance_.vk.vkDestroySurfaceKHR(instance_.handle, surface_, nullptr);
}

VkExtent2D WindowView::windowExtent(VkExtent2D preferred) const {
  VkSurfaceCapabilitiesKHR surface{};
  check(instance_.vk.vkGetPhysicalDeviceSurfaceCapabilitiesKHR(instance_.physical, surface_, &surface),
        "vkGetPhysicalDeviceSurfaceCapabilitiesKHR");
  return surface.currentExtent.width == UINT32_MAX ? preferred : surface.currentExtent;
}

void WindowView::createSwapchain(VkQueue queue, VkFormat sourceFormat, VkExtent2D extent) {
  const DispatchTable& vk = *device_.vk;
  VkSurfaceCapabilitiesKHR surface{};
  instance_.vk.vkGetPhysicalDeviceSurfaceCapabilitiesKHR(instance_.physical, surface_, &surface);
  const VkSurfaceFormatKHR format =
      chooseFormat(enumerate<std::vector<VkSurfaceFormatKHR>>(instance_.vk.vkGetPhysicalDeviceSurfaceFormatsKHR,
                                                              instance_.physical, surface_),
                   sourceFormat);
  auto info = blank<VkSwapchainCreateInfoKHR>();
  info.surface = surface_;
  info.minImageCount = surface.minImageCount;
  info.imageFormat = format.format;
  info.imageColorSpace = format.colorSpace;
  info.imageExtent = extent_ = extent;
  info.imageArrayLayers = 1;
  info.imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT;
  info.preTransform = surface.currentTransform;
  info.compositeAlpha =
      static_cast<VkCompositeAlphaFlagBitsKHR>(1U << std::countr_zero(surface.supportedCompositeAlpha));
  info.presentMode = VK_PRESENT_MODE_FIFO_KHR;
  info.clipped = VK_TRUE;

  check(vk.vkQueueWaitIdle(queue), "vkQueueWaitIdle");
  vk.vkDestroySwapchainKHR(device_.handle, std::exchange(swapchain_, VK_NULL_HANDLE), nullptr);
  check(vk.vkCreateSwapchainKHR(device_.handle, &info, nullptr, &swapchain_), "vkCreateSwapchainKHR");
  sourceFormat_ = sourceFormat;
  images_ = enumerate<std::vector<VkImage>>(vk.vkGetSwapchainImagesKHR, device_.handle, swapchain_);
  while (copied_.size() < images_.size()) copied_.push_back(createSemaphore(device_));
  if (!acquired_) acquired_ = createSemaphore(device_);
}

bool WindowView::acquire(uint32_t& index) {
  const VkResult result =
      device_.vk->vkAcquireNextImageKHR(device_.handle, swapchain_, kPatience, acquired_, VK_NULL_HANDLE, &index);
  if (result == VK_ERROR_OUT_OF_DATE_KHR) return false;
  checkWait(result, "vkAcquireNextImageKHR");
  return true;
}

void WindowView::recordCopy(const PresentedImage& source, VkImage target) {
  const DispatchTable& vk = *device_.vk;
  VkCommandBuffer commands = work_->begin();
  changeLayout(vk, commands, source.image, source.layout, source.readLayout());
  changeLayout(vk, commands, target, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
  constexpr VkImageSubresourceLayers kColor{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
  const VkImageBlit blit{kColor, {{}, cornerOf(source.extent)}, kColor, {{}, cornerOf(extent_)}};
  vk.vkCmdBlitImage(commands, source.image, source.readLayout(), target, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &blit,
                    VK_FILTER_NEAREST);
  changeLayout(vk, commands, target, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
  changeLayout(vk, commands, source.image, source.readLayout(), source.layout);
}

void WindowView::show(VkQueue queue, uint32_t queueFamily, std::span<const VkSemaphore> semaphores,
                      const PresentedImage& source) {
  finish();
  if (!work_ || work_->queueFamily() != queueFamily) {
    VkBool32 canPresent = VK_FALSE;
    instance_.vk.vkGetPhysicalDeviceSurfaceSupportKHR(instance_.physical, queueFamily, surface_, &canPresent);
    if (!canPresent || !(instance_.traits.queueFamilies[queueFamily].queueFlags & VK_QUEUE_GRAPHICS_BIT)) {
      throw SetupError("the queue that the program presents on cannot draw to the window on this device");
    }
    work_ = std::make_unique<SideWork>(device_, queueFamily);
  }
  window_.resize(source.extent);
  const VkExtent2D extent = windowExtent(source.extent);
  if (extent.width == 0 || extent.height == 0) return;
  if (extent.width != extent_.width || extent.height != extent_.height || source.format != sourceFormat_) {
    createSwapchain(queue, source.format, extent);
  }
  uint32_t index = 0;
  if (!acquire(index)) {
    extent_ = {};
    return;
  }
  recordCopy(source, images_[index]);
  std::vector<VkSemaphore> waits(semaphores.begin(), semaphores.end());
  std::vector<VkSemaphore> signals = waits;
  waits.push_back(acquired_);
  signals.push_back(copied_[index]);
  work_->submit(queue, waits, signals);

  auto present = blank<VkPresentInfoKHR>();
  present.waitSemaphoreCount = present.swapchainCount = 1;
  present.pWaitSemaphores = &copied_[index];
  present.pSwapchains = &swapchain_;
  present.pImageIndices = &index;
  const VkResult result = device_.vk->vkQueuePresentKHR(queue, &present);
  if (result == VK_ERROR_OUT_OF_DATE_KHR) {
    extent_ = {};
  } else {
    check(result, "vkQueuePresentKHR");
  }
}

void WindowView::finish() {
  if (work_ && !work_->wait(kPatience)) throwTimeout();
}

}  // namespace vkreel::playback
