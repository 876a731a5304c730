#include "tests/programs/framework/commands.h"

namespace vkreel::programs {

CommandBuffer::CommandBuffer(const Gpu& gpu, const Recorder& record, VkCommandBufferLevel level,
                             VkCommandBufferUsageFlags usage, const VkCommandBufferInheritanceInfo* inheritance,
                             uint32_t family)
    : pool_(gpu.create(vkCreateCommandPool, vkDestroyCommandPool,
                       {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, .queueFamilyIndex = family})) {
  const VkCommandBufferAllocateInfo allocation{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                               .commandPool = pool_,
                                               .level = level,
                                               .commandBufferCount = 1};
  check(vkAllocateCommandBuffers(gpu, &allocation, &commands_));
  const VkCommandBufferBeginInfo begin{
      .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, .flags = usage, .pInheritanceInfo = inheritance};
  check(vkBeginCommandBuffer(commands_, &begin));
  record(commands_);
  check(vkEndCommandBuffer(commands_));
}

Submission::Submission(const Gpu& gpu, const Recorder& record, const VkSubmitInfo& info)
    : gpu_(gpu),
      commands_(gpu,
                [&](VkCommandBuffer commands) {
                  barrier(commands);
                  record(commands);
                  barrier(commands);
                }),
      fence_(gpu.create(vkCreateFence, vkDestroyFence, {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO})) {
  submit(info);
}

void Submission::submit(VkSubmitInfo info) const {
  info.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO;
  info.commandBufferCount = 1;
  info.pCommandBuffers = commands_.pointer();
  gpu_.submit(info, fence_);
}

void Submission::wait() const { check(vkWaitForFences(gpu_, 1, fence_.pointer(), VK_TRUE, kPatienceNanoseconds)); }

void Submission::submitAgain() const {
  wait();
  check(vkResetFences(gpu_, 1, fence_.pointer()));
  submit({});
}

void run(const Gpu& gpu, const Recorder& record, const VkSubmitInfo& info) {
  const Submission submission(gpu, record, info);
}

Timeline::Timeline(const Gpu& gpu) : gpu_(gpu) {
  const VkSemaphoreTypeCreateInfo type{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO,
                                       .semaphoreType = VK_SEMAPHORE_TYPE_TIMELINE};
  semaphore_ = createSemaphore(gpu, &type);
}

void Timeline::signal(uint64_t value) const {
  const VkSemaphoreSignalInfo info{
      .sType = VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, .semaphore = semaphore_, .value = value};
  check(vkSignalSemaphore(gpu_, &info));
}

void Timeline::wait(uint64_t value) const {
  const VkSemaphoreWaitInfo info{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO,
                                 .semaphoreCount = 1,
                                 .pSemaphores = semaphore_.pointer(),
                                 .pValues = &value};
  check(vkWaitSemaphores(gpu_, &info, kPatienceNanoseconds));
}

uint64_t Timeline::value() const {
  uint64_t value = 0;
  check(vkGetSemaphoreCounterValue(gpu_, semaphore_, &value));
  return value;
}

VkSubmitInfo Timeline::waitingFor(uint64_t value) {
  submitValue_ = value;
  submitValues_ = {.sType = VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO,
                   .waitSemaphoreValueCount = 1,
                   .pWaitSemaphoreValues = &submitValue_};
  return {.pNext = &submitValues_,
          .waitSemaphoreCount = 1,
          .pWaitSemaphores = semaphore_.pointer(),
          .pWaitDstStageMask = &kAllCommands};
}

VkSubmitInfo Timeline::signalling(uint64_t value) {
  submitValue_ = value;
  submitValues_ = {.sType = VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO,
                   .signalSemaphoreValueCount = 1,
                   .pSignalSemaphoreValues = &submitValue_};
  return {.pNext = &submitValues_, .signalSemaphoreCount = 1, .pSignalSemaphores = semaphore_.pointer()};
}

Owned<VkSemaphore> createSemaphore(const Gpu& gpu, const void* next) {
  return gpu.create(vkCreateSemaphore, vkDestroySemaphore,
                    {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, .pNext = next});
}

Owned<VkEvent> createEvent(const Gpu& gpu) {
  return gpu.create(vkCreateEvent, vkDestroyEvent, {.sType = VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
}

Owned<VkQueryPool> createTimestampQuery(const Gpu& gpu) {
  Owned<VkQueryPool> pool = gpu.create(
      vkCreateQueryPool, vkDestroyQueryPool,
      {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, .queryType = VK_QUERY_TYPE_TIMESTAMP, .queryCount = 1});
  vkResetQueryPool(gpu, pool, 0, 1);
  return pool;
}

void barrier(VkCommandBuffer commands) {
  constexpr VkPipelineStageFlags kStages = kAllCommands | VK_PIPELINE_STAGE_HOST_BIT;
  const VkMemoryBarrier memory{
      .sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
      .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT | VK_ACCESS_HOST_WRITE_BIT,
      .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT | VK_ACCESS_HOST_READ_BIT};
  vkCmdPipelineBarrier(commands, kStages, kStages, 0, 1, &memory, 0, nullptr, 0, nullptr);
}

void copyBuffer(VkCommandBuffer commands, VkBuffer source, VkBuffer destination, const VkBufferCopy& region) {
  vkCmdCopyBuffer(commands, source, destination, 1, &region);
}

}  // namespace vkreel::programs
