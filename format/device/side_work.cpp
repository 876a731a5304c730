#include "format/device/side_work.h"

#include <vector>

#include "format/device/device_calls.h"

namespace vkreel {

void submitBatch(const DispatchTable& vk, VkQueue queue, std::span<const VkSemaphore> waits, VkCommandBuffer commands,
                 std::span<const VkSemaphore> signals, VkFence fence) {
  const std::vector<VkPipelineStageFlags> stages(waits.size(), VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
  auto submit = blank<VkSubmitInfo>();
  submit.waitSemaphoreCount = static_cast<uint32_t>(waits.size());
  submit.pWaitSemaphores = waits.data();
  submit.pWaitDstStageMask = stages.data();
  submit.commandBufferCount = commands ? 1 : 0;
  submit.pCommandBuffers = &commands;
  submit.signalSemaphoreCount = static_cast<uint32_t>(signals.size());
  submit.pSignalSemaphores = signals.data();
  check(vk.vkQueueSubmit(queue, 1, &submit, fence), "vkQueueSubmit");
}

SideWork::SideWork(const DeviceAccess& device, uint32_t queueFamily) : device_(device), queueFamily_(queueFamily) {}

SideWork::~SideWork() {
  device_.vk->vkDestroyFence(device_.handle, fence_, nullptr);
  device_.vk->vkDestroyCommandPool(device_.handle, pool_, nullptr);
}

VkCommandBuffer SideWork::begin() {
  const DispatchTable& vk = *device_.vk;
  if (!commands_) {
    auto pool = blank<VkCommandPoolCreateInfo>();
    pool.queueFamilyIndex = queueFamily_;
    check(vk.vkCreateCommandPool(device_.handle, &pool, nullptr, &pool_), "vkCreateCommandPool");
    const auto fence = blank<VkFenceCreateInfo>();
    check(vk.vkCreateFence(device_.handle, &fence, nullptr, &fence_), "vkCreateFence");
    auto allocation = blank<VkCommandBufferAllocateInfo>();
    allocation.commandPool = pool_;
    allocation.commandBufferCount = 1;
    check(vk.vkAllocateCommandBuffers(device_.handle, &allocation, &commands_), "vkAllocateCommandBuffers");
    if (device_.setLoaderData) check(device_.setLoaderData(device_.handle, commands_), "vkSetDeviceLoaderData");
  }
  check(vk.vkResetCommandPool(device_.handle, pool_, 0), "vkResetCommandPool");
  auto begin = blank<VkCommandBufferBeginInfo>();
  begin.flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT;
  check(vk.vkBeginCommandBuffer(commands_, &begin), "vkBeginCommandBuffer");
  return commands_;
}

void SideWork::submit(VkQueue queue, std::span<const VkSemaphore> waits, std::span<const VkSemaphore> signals) {
  check(device_.vk->vkEndCommandBuffer(commands_), "vkEndCommandBuffer");
  check(device_.vk->vkResetFences(device_.handle, 1, &fence_), "vkResetFences");
  submitBatch(*device_.vk, queue, waits, commands_, signals, fence_);
  isPending_ = true;
}

bool SideWork::wait(uint64_t nanoseconds) {
  if (isPending_) {
    const VkResult result = device_.vk->vkWaitForFences(device_.handle, 1, &fence_, VK_TRUE, nanoseconds);
    check(result, "vkWaitForFences");
    isPending_ = result == VK_TIMEOUT;
  }
  return !isPending_;
}

}  // namespace vkreel
