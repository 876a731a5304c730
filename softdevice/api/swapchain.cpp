// Swapchains. Presenting is a job on the queue, and images are acquired in the order that they were presented.
#include "softdevice/api/swapchain.h"

#include <deque>

#include "softdevice/api/device.h"
#include "softdevice/api/entry.h"
#include "softdevice/api/profile.h"
#include "softdevice/api/resources.h"
#include "softdevice/api/x11_window.h"

namespace vkreel::soft {

struct Swapchain {
  struct Slot {
    explicit Slot(const VkImageCreateInfo& info) : image(*makeObject<Image>(info)) {
      ObjectHeader::of(&image).parent = Hold::adopt(&memory);
      image.layout.bind(memory.bytes.data());
      forgetPrivateData(&image);
    }
    TexelBox texels() const { return image.layout.stored(VK_IMAGE_ASPECT_COLOR_BIT, 0); }

    Image& image;
    Hold hold = Hold::adopt(&image);
    DeviceMemory& memory = *makeObject<DeviceMemory>(image.requirements().size);
  };

  explicit Swapchain(const VkSwapchainCreateInfoKHR& info) {
    if (info.imageFormat != VK_FORMAT_B8G8R8A8_UNORM && info.imageFormat != VK_FORMAT_B8G8R8A8_SRGB) {
      unsupported(std::string("presenting ") + formatInfo(info.imageFormat).name);
    }
    for (uint32_t i = 0; i < std::max({info.minImageCount, profile().swapchainImages, 1U}); ++i) {
      slots.emplace_back(VkImageCreateInfo{.format = info.imageFormat,
                                           .extent = {info.imageExtent.width, info.imageExtent.height, 1},
                                           .mipLevels = 1,
                                           .arrayLayers = 1,
                                           .samples = VK_SAMPLE_COUNT_1_BIT});
      available.push_back(i);
    }
    const Surface& surface = *object(info.surface);
    if (!surface.isOurs())
      throw Error(VK_ERROR_SURFACE_LOST_KHR, "the software device cannot present to this kind of surface");
    if (surface.connection != nullptr) window.emplace(surface.connection, surface.window, slots[0].texels().size());
  }

  std::deque<Slot> slots;
  std::optional<X11Window> window;
  std::atomic<VkResult> status = VK_SUCCESS;
  std::atomic<uint32_t> pendingPresents = 0;
  std::deque<uint32_t> available;  // guarded by the device's Signals
};

VkDeviceMemory memoryOf(VkSwapchainKHR swapchain, uint32_t image) {
  return handle(&object(swapchain)->slots.at(image).memory);
}

namespace entry {

VkResult vkCreateSwapchainKHR(VkDevice, const VkSwapchainCreateInfoKHR* info, Allocator, VkSwapchainKHR* result) {
  return create<Swapchain>(result, *info);
}

// A program has no way to wait for its presents, so this does.
void vkDestroySwapchainKHR(VkDevice device, VkSwapchainKHR swapchain, Allocator) {
  if (swapchain == VK_NULL_HANDLE) return;
  object(device)->signals.wait(UINT64_MAX, [&] { return object(swapchain)->pendingPresents == 0; });
  release(swapchain);
}

VkResult vkGetSwapchainImagesKHR(VkDevice, VkSwapchainKHR swapchain, uint32_t* count, VkImage* out) {
  std::vector<VkImage> images;
  for (Swapchain::Slot& slot : object(swapchain)->slots) images.push_back(handle(&slot.image));
  return enumerate(images, count, out);
}

VkResult vkAcquireNextImageKHR(VkDevice device, VkSwapchainKHR from, uint64_t timeout, VkSemaphore semaphore,
                               VkFence fence, uint32_t* index) {
  Swapchain& swapchain = *object(from);
  Signals& signals = object(device)->signals;
  const VkResult waited = signals.wait(timeout, [&] { return !swapchain.available.empty(); });
  if (waited != VK_SUCCESS) return waited == VK_TIMEOUT && timeout == 0 ? VK_NOT_READY : waited;
  const VkResult status = swapchain.status;
  if (status < 0) return status;
  signals.change([&] {
    const auto next = profile().acquiresNewestImage ? swapchain.available.end() - 1 : swapchain.available.begin();
    *index = *next;
    swapchain.available.erase(next);
    for (Semaphore* binary : countedBinaries({&semaphore, 1})) ++binary->value;
    if (fence != VK_NULL_HANDLE) object(fence)->isSignaled = true;
  });
  return status;
}

VkResult vkAcquireNextImage2KHR(VkDevice device, const VkAcquireNextImageInfoKHR* info, uint32_t* index) {
  return entry::vkAcquireNextImageKHR(device, info->swapchain, info->timeout, info->semaphore, info->fence, index);
}

VkResult vkQueuePresentKHR(VkQueue queue, const VkPresentInfoKHR* info) {
  VkResult overall = object(queue)->status();
  if (auto waits = countedBinaries({info->pWaitSemaphores, info->waitSemaphoreCount}); !waits.empty())
    object(queue)->add([waits = std::move(waits)](Executor& executor) { consume(executor.signals, waits); });
  for (uint32_t i = 0; i < info->swapchainCount; ++i) {
    Swapchain* swapchain = object(info->pSwapchains[i]);
    const uint32_t index = info->pImageIndices[i];
    const TexelBox texels = swapchain->slots.at(index).texels();
    ++swapchain->pendingPresents;
    object(queue)->add([=](Executor& executor) {
      if (swapchain->window) swapchain->status = swapchain->window->show(texels);
      executor.signals.change([&] {
        swapchain->available.push_back(index);
        --swapchain->pendingPresents;
      });
    });
    const VkResult status = swapchain->status;
    if (info->pResults != nullptr) info->pResults[i] = status;
    if (overall >= 0 && status != VK_SUCCESS) overall = status;
  }
  return overall;
}

}  // namespace entry
}  // namespace vkreel::soft
