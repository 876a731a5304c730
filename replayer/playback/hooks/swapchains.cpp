// Swapchains, acquiring and presenting, none of which reach the driver as such.

#include "format/snapshot/usage.h"
#include "replayer/playback/hooks/hooks.h"
#include "replayer/playback/kept_devices.h"
#include "replayer/playback/patience.h"

namespace vkreel::playback {
namespace {

// A screenshot is waited for only when this many are queued, because its frame may need calls that come after it.
constexpr size_t kMaxQueuedScreenshots = 8;

VirtualSwapchain& findSwapchain(Device& device, VkSwapchainKHR captured) {
  const auto found = device.swapchains.find(handleValue(captured));
  if (found == device.swapchains.end()) throwMissing({VK_OBJECT_TYPE_SWAPCHAIN_KHR, handleValue(captured)});
  return *found->second;
}

uint64_t asOwner(const VirtualSwapchain& swapchain) { return reinterpret_cast<uintptr_t>(&swapchain); }

void remove(Device& device, VkSwapchainKHR captured) {
  const auto entry = device.swapchains.extract(handleValue(captured));
  if (!entry) return;
  device.finishPresents();
  device.handles.removeBorrowedFrom(asOwner(*entry.mapped()));
}

void create(Step& step, args::vkCreateSwapchainKHR& a) {
  Device& device = *step.device;
  VkSwapchainCreateInfoKHR& info = writable(a.pCreateInfo);
  if (step.session.widensUsage) info.imageUsage = snapshot::widenedUsage(info.imageUsage);
  std::set<uint32_t> families;
  for (const uint32_t family : std::span(info.pQueueFamilyIndices, Arena::countOf(info.pQueueFamilyIndices))) {
    families.insert(device.queueMap.family(family));
  }
  auto swapchain = std::make_unique<VirtualSwapchain>(
      device.access, info, std::vector(families.begin(), families.end()), device.presentLayout);
  device.checkSupport(swapchain->imageInfo());
  remove(device, *a.pSwapchain);
  device.swapchains[handleValue(*a.pSwapchain)] = std::move(swapchain);
}

void getImages(Step& step, args::vkGetSwapchainImagesKHR& a) {
  VirtualSwapchain& swapchain = findSwapchain(*step.device, a.swapchain);
  for (uint32_t i = 0; i < Arena::countOf(a.pSwapchainImages); ++i) {
    step.device->handles.addBorrowed({VK_OBJECT_TYPE_IMAGE, handleValue(a.pSwapchainImages[i])},
                                     handleValue(swapchain.image(i)), asOwner(swapchain));
  }
}

void signalFence(Device& device, VkQueue queue, VkFence captured) {
  VkFence fence = device.find(VK_OBJECT_TYPE_FENCE, captured);
  if (!fence) return;
  check(device.vk.vkQueueSubmit(queue, 0, nullptr, fence), "vkQueueSubmit");
  device.idleFences.erase(fence);
}

// The semaphore is signalled on the queue that presents, so that the image is free by then, as after a real acquire.
// A fence there could lie behind work that the host releases only after it has waited for the fence.
template <class Info>
void acquire(Device& device, VkResult result, const Info& info, const uint32_t* index) {
  if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR) return;
  if (!device.presentQueue) {
    const uint32_t family = device.queueMap.createInfos().front().queueFamilyIndex;
    device.vk.vkGetDeviceQueue(device.handle, family, 0, &device.presentQueue);
    device.queueFamilies[device.presentQueue] = family;
  }
  VkSemaphore semaphore = device.find(VK_OBJECT_TYPE_SEMAPHORE, info.semaphore);
  if (semaphore) device.signals->submit(device.presentQueue, {}, {&semaphore, 1});
  VkFence fence = device.find(VK_OBJECT_TYPE_FENCE, info.fence);
  const SideSignals::Ticket lastPresent = findSwapchain(device, info.swapchain).lastPresents[*index];
  if (fence) device.acquireFences[fence] = lastPresent;
  // Many drivers hand an image out only when its last frame is done, and programs such as vkcube rely on that when they
  // overwrite what the frame reads.
  if (!device.hostSignals.mayBeAwaited() && !device.signals->waitFor(lastPresent, kPatience)) throwTimeout();
}

void show(Step& step, const PresentedImage& image, uint32_t swapchainIndex, std::span<const VkSemaphore> semaphores) {
  Device& device = *step.device;
  Session& session = step.session;
  const uint32_t family = device.queueFamilies.at(device.presentQueue);
  if (!session.options.screenshotFolder.empty()) {
    device.screenshots->take(device.presentQueue, family, semaphores, image,
                             session.options.screenshotFolder + "/" + screenshotName(step.frame, swapchainIndex));
    ++session.result.screenshots;
  }
  if (session.options.window && swapchainIndex == 0) {
    const DeviceAccess& access = device.kept ? device.kept->access : device.access;
    if (!device.window) device.window = std::make_unique<WindowView>(*device.instance, access, session.windowTitle);
    session.result.windowClosed = device.window->wasClosed();
    if (!session.result.windowClosed) device.window->show(device.presentQueue, family, semaphores, image);
  }
}

void present(Step& step, args::vkQueuePresentKHR& a) {
  Device& device = *step.device;
  const VkPresentInfoKHR& info = *a.pPresentInfo;
  device.presentQueue = device.find(VK_OBJECT_TYPE_QUEUE, a.queue);
  std::vector<VkSemaphore> semaphores(info.pWaitSemaphores, info.pWaitSemaphores + info.waitSemaphoreCount);
  for (VkSemaphore& semaphore : semaphores) semaphore = device.find(VK_OBJECT_TYPE_SEMAPHORE, semaphore);
  for (VkSemaphore semaphore : semaphores) submitSignalOf(device, semaphore);
  for (uint32_t i = 0; i < info.swapchainCount; ++i) {
    const PresentedImage image = findSwapchain(device, info.pSwapchains[i]).presented(info.pImageIndices[i]);
    if (step.session.listener) step.session.listener->presenting(device, image);
    if (step.session.options.frames.contains(step.frame)) show(step, image, i, semaphores);
  }
  const SideSignals::Ticket ticket = device.signals->submit(device.presentQueue, semaphores, {});
  for (uint32_t i = 0; i < info.swapchainCount; ++i) {
    findSwapchain(device, info.pSwapchains[i]).lastPresents[info.pImageIndices[i]] = ticket;
  }
  if (const auto* fences = findInChain<VkSwapchainPresentFenceInfoEXT>(info.pNext)) {
    for (VkFence fence : std::span(fences->pFences, fences->swapchainCount))
      signalFence(device, device.presentQueue, fence);
  }
  if (device.screenshots->save(0) > kMaxQueuedScreenshots) device.finishPresents();
}

// The program may take this to mean that the frame's work is done.
void waitForPresent(Step& step, void* arguments) {
  if (resultOf(step.command, arguments) != VK_TIMEOUT) step.device->signals->waitForAll(kBriefPatience);
}

}  // namespace

void addSwapchainHooks(Hooks& hooks) {
  hooks.on<create>();
  hooks.on<args::vkDestroySwapchainKHR>([](Step& step, auto& a) { remove(*step.device, a.swapchain); });
  hooks.on<getImages>();
  hooks.on<args::vkAcquireNextImageKHR>([](Step& step, auto& a) { acquire(*step.device, a.result, a, a.pImageIndex); });
  hooks.on<args::vkAcquireNextImage2KHR>(
      [](Step& step, auto& a) { acquire(*step.device, a.result, *a.pAcquireInfo, a.pImageIndex); });
  hooks.on<present>();
  // By name, since not every registry has all of them.
  for (const Command& command : commands()) {
    if (std::string_view(command.name).starts_with("vkWaitForPresent")) hooks.set(command.parameters, waitForPresent);
  }
}

}  // namespace vkreel::playback
