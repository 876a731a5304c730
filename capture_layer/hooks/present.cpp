// Presents, and screenshots of what they show.

#include "capture_layer/cut/cutter.h"
#include "capture_layer/hooks/hooks.h"
#include "capture_layer/message.h"
#include "format/snapshot/usage.h"

namespace vkreel::layer {
namespace {

// Long enough for a frame, so that a killed program has its last picture; finite, because a present may wait for
// something that this same thread does next.
constexpr uint64_t kScreenshotPatience = 2'000'000'000;

void sayOnce(const std::string& problem) {
  static constinit std::atomic_flag hasSaid;
  if (!hasSaid.test_and_set()) say("screenshots are missing: " + problem);
}

// Runs `work` on the device's screenshots. If it fails the program must carry on all the same.
template <class Work>
void withScreenshots(Device& device, Work work) {
  const std::scoped_lock lock(device.screenshotMutex);
  try {
    if (!device.screenshots) device.screenshots = std::make_unique<Screenshots>(device.access);
    work(*device.screenshots);
  } catch (const Error& problem) {
    sayOnce(problem.what());
  }
}

void noteQueue(Call& call, VkQueue queue, uint32_t family) {
  const std::scoped_lock lock(call.device->screenshotMutex);
  call.device->queueFamilies[queue] = family;
}

void createSwapchain(Call& call, args::vkCreateSwapchainKHR& a) {
  if (!call.recorder().takesScreenshots() && !call.recorder().takesSnapshots()) return call.proceed();
  VkSwapchainCreateInfoKHR readable = *a.pCreateInfo;
  VkSurfaceCapabilitiesKHR surface{};
  call.instance->driver.vkGetPhysicalDeviceSurfaceCapabilitiesKHR(call.device->physical, readable.surface, &surface);
  const bool canRead = (surface.supportedUsageFlags & VK_IMAGE_USAGE_TRANSFER_SRC_BIT) &&
                       !(readable.flags & VK_SWAPCHAIN_CREATE_PROTECTED_BIT_KHR);
  if (canRead) readable.imageUsage |= VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
  if (call.recorder().takesSnapshots()) {
    readable.imageUsage |= snapshot::widenedUsage(readable.imageUsage) & surface.supportedUsageFlags;
    if (!canRead) call.device->hasUnreadableSwapchain = true;
  }
  if (Cutter* cutter = call.recorder().cutter()) cutter->expectPresents();
  const VkSwapchainCreateInfoKHR* original = std::exchange(a.pCreateInfo, &readable);
  call.run();
  a.pCreateInfo = original;
  call.record();
  if (!call.succeeded() || !canRead) return;
  const std::scoped_lock lock(call.device->screenshotMutex);
  call.device->swapchains[*a.pSwapchain] = {VK_NULL_HANDLE, readable.imageFormat, readable.imageExtent,
                                            presentLayoutOf(readable)};
}

void destroySwapchain(Call& call, args::vkDestroySwapchainKHR& a) {
  if (call.recorder().takesScreenshots()) {
    withScreenshots(*call.device, [&](Screenshots& screenshots) {
      call.device->swapchains.erase(a.swapchain);
      screenshots.save(kScreenshotPatience);
    });
  }
  call.proceed();
}

void takeScreenshots(Device& device, const args::vkQueuePresentKHR& a, const std::string& folder, uint64_t frame) {
  const VkPresentInfoKHR& info = *a.pPresentInfo;
  for (uint32_t i = 0; i < info.swapchainCount; ++i) {
    withScreenshots(device, [&](Screenshots& screenshots) {
      const auto swapchain = device.swapchains.find(info.pSwapchains[i]);
      if (swapchain == device.swapchains.end()) throw Error("the swapchain's images cannot be read");
      PresentedImage source = swapchain->second;
      source.image =
          enumerate<std::vector<VkImage>>(device.driver.vkGetSwapchainImagesKHR, device.handle, swapchain->first)
              .at(info.pImageIndices[i]);
      screenshots.take(a.queue, device.queueFamilies[a.queue], {info.pWaitSemaphores, info.waitSemaphoreCount}, source,
                       folder + "/" + screenshotName(frame, i));
    });
  }
}

void present(Call& call, args::vkQueuePresentKHR& a) {
  const uint64_t frame = call.recorder().appendPresent(
      {.event = Event::Call, .body = call.encode().bytes(), .boundaries = kPresent, .calls = 1});
  call.recorder().makeDurable();
  const std::string folder = call.recorder().screenshotFolder(frame);
  if (!folder.empty()) takeScreenshots(*call.device, a, folder, frame);
  call.run();
  call.recordLateResult();
  if (call.recorder().takesScreenshots()) {
    withScreenshots(*call.device, [](Screenshots& screenshots) { screenshots.save(kScreenshotPatience); });
  }
}

}  // namespace

void finishScreenshots(Device& device) {
  if (!device.screenshots) return;
  device.driver.vkDeviceWaitIdle(device.handle);
  withScreenshots(device, [](Screenshots& screenshots) { screenshots.save(0); });
  device.screenshots = nullptr;
}

void addPresentHooks(Hooks& hooks) {
  hooks.on<args::vkGetDeviceQueue>([](Call& call, auto& a) {
    call.proceed();
    noteQueue(call, *a.pQueue, a.queueFamilyIndex);
  });
  hooks.on<args::vkGetDeviceQueue2>([](Call& call, auto& a) {
    call.proceed();
    noteQueue(call, *a.pQueue, a.pQueueInfo->queueFamilyIndex);
  });
  hooks.on<createSwapchain>();
  hooks.on<destroySwapchain>();
  hooks.on<present>();
}

}  // namespace vkreel::layer
