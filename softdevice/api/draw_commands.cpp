// Render passes, draws and dispatches.
#include "softdevice/api/entry.h"
#include "softdevice/geometry/draw_source.h"
#include "softdevice/queue/executor.h"

namespace vkreel::soft {
namespace {

void recordIndirect(VkCommandBuffer buffer, const IndirectDraws& draws) {
  record(buffer, [=](Executor& executor) {
    draws.forEach(
        [&](const DrawRange& range, uint32_t drawIndex) { executor.draw(range, draws.isIndexed, drawIndex); });
  });
}

}  // namespace

namespace entry {

void vkCmdBeginRenderPass(VkCommandBuffer buffer, const VkRenderPassBeginInfo* info, VkSubpassContents) {
  const RenderPass* renderPass = object(info->renderPass);
  // Clear values that no attachment needs may not be there to read.
  const auto clears = [](const VkAttachmentDescription& attachment) {
    return attachment.loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR || attachment.stencilLoadOp == VK_ATTACHMENT_LOAD_OP_CLEAR;
  };
  const uint32_t count = std::ranges::any_of(renderPass->attachments, clears) ? info->clearValueCount : 0;
  record(buffer, [renderPass, framebuffer = object(info->framebuffer), area = info->renderArea,
                  values = copyOf(info->pClearValues, count)](Executor& executor) {
    executor.pass.begin(*renderPass, *framebuffer, Rect::from(area), values);
  });
}

void vkCmdNextSubpass(VkCommandBuffer buffer, VkSubpassContents) {
  record(buffer, [](Executor& executor) { executor.pass.nextSubpass(); });
}

void vkCmdEndRenderPass(VkCommandBuffer buffer) {
  record(buffer, [](Executor& executor) {
    executor.pass.end();
    executor.finishDraws();
  });
}

void vkCmdClearAttachments(VkCommandBuffer buffer, uint32_t count, const VkClearAttachment* attachments,
                           uint32_t rectCount, const VkClearRect* rects) {
  for (const VkClearAttachment& attachment : std::span(attachments, count)) {
    for (const VkClearRect& rect : std::span(rects, rectCount)) {
      record(buffer, [=](Executor& executor) { executor.pass.clear(attachment, rect); });
    }
  }
}

void vkCmdDraw(VkCommandBuffer buffer, uint32_t vertexCount, uint32_t instanceCount, uint32_t firstVertex,
               uint32_t firstInstance) {
  record(buffer, [=](Executor& executor) {
    executor.draw({vertexCount, instanceCount, firstVertex, 0, firstInstance}, false, 0);
  });
}

void vkCmdDrawIndexed(VkCommandBuffer buffer, uint32_t indexCount, uint32_t instanceCount, uint32_t firstIndex,
                      int32_t vertexOffset, uint32_t firstInstance) {
  record(buffer, [=](Executor& executor) {
    executor.draw({indexCount, instanceCount, firstIndex, vertexOffset, firstInstance}, true, 0);
  });
}

void vkCmdDrawIndirect(VkCommandBuffer buffer, VkBuffer arguments, VkDeviceSize offset, uint32_t count,
                       uint32_t stride) {
  recordIndirect(buffer, {false, bytesOf(arguments, offset), stride, count});
}

void vkCmdDrawIndexedIndirect(VkCommandBuffer buffer, VkBuffer arguments, VkDeviceSize offset, uint32_t count,
                              uint32_t stride) {
  recordIndirect(buffer, {true, bytesOf(arguments, offset), stride, count});
}

void vkCmdDrawIndirectCount(VkCommandBuffer buffer, VkBuffer arguments, VkDeviceSize offset, VkBuffer count,
                            VkDeviceSize countOffset, uint32_t limit, uint32_t stride) {
  recordIndirect(buffer, {false, bytesOf(arguments, offset), stride, limit, bytesOf(count, countOffset)});
}

void vkCmdDrawIndexedIndirectCount(VkCommandBuffer buffer, VkBuffer arguments, VkDeviceSize offset, VkBuffer count,
                                   VkDeviceSize countOffset, uint32_t limit, uint32_t stride) {
  recordIndirect(buffer, {true, bytesOf(arguments, offset), stride, limit, bytesOf(count, countOffset)});
}

void vkCmdDispatchBase(VkCommandBuffer buffer, uint32_t baseX, uint32_t baseY, uint32_t baseZ, uint32_t x, uint32_t y,
                       uint32_t z) {
  record(buffer, [=](Executor& executor) { executor.dispatch({.base = {baseX, baseY, baseZ}, .count = {x, y, z}}); });
}

void vkCmdDispatch(VkCommandBuffer buffer, uint32_t x, uint32_t y, uint32_t z) {
  entry::vkCmdDispatchBase(buffer, 0, 0, 0, x, y, z);
}

void vkCmdDispatchIndirect(VkCommandBuffer buffer, VkBuffer arguments, VkDeviceSize offset) {
  record(buffer, [bytes = bytesOf(arguments, offset)](Executor& executor) {
    const auto [x, y, z] = readOrZero<VkDispatchIndirectCommand>(bytes, 0);
    executor.dispatch({.count = {x, y, z}});
  });
}

}  // namespace entry
}  // namespace vkreel::soft
