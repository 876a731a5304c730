// The commands that bind pipelines and buffers, and push constants.
#include "softdevice/api/entry.h"
#include "softdevice/api/resources.h"
#include "softdevice/queue/executor.h"

namespace vkreel::soft::entry {

void vkCmdBindPipeline(VkCommandBuffer buffer, VkPipelineBindPoint, VkPipeline pipeline) {
  uses(buffer, pipeline);
  record(buffer, [=](Executor& executor) { executor.state.bind(*object(pipeline)); });
}

void vkCmdPushConstants(VkCommandBuffer buffer, VkPipelineLayout, VkShaderStageFlags, uint32_t offset, uint32_t size,
                        const void* values) {
  record(buffer, [=, bytes = keep(buffer, static_cast<const uint8_t*>(values), size)](Executor& executor) {
    executor.state.push(offset, bytes);
  });
}

void vkCmdPushConstants2(VkCommandBuffer buffer, const VkPushConstantsInfo* info) {
  entry::vkCmdPushConstants(buffer, info->layout, info->stageFlags, info->offset, info->size, info->pValues);
}

void vkCmdBindIndexBuffer2(VkCommandBuffer buffer, VkBuffer indices, VkDeviceSize offset, VkDeviceSize size,
                           VkIndexType type) {
  record(buffer, [stream = indexStream(usedBytes(buffer, indices, offset, size), type)](Executor& executor) {
    executor.state.indices = stream;
  });
}

void vkCmdBindIndexBuffer(VkCommandBuffer buffer, VkBuffer indices, VkDeviceSize offset, VkIndexType type) {
  entry::vkCmdBindIndexBuffer2(buffer, indices, offset, VK_WHOLE_SIZE, type);
}

void vkCmdBindVertexBuffers2(VkCommandBuffer buffer, uint32_t first, uint32_t count, const VkBuffer* buffers,
                             const VkDeviceSize* offsets, const VkDeviceSize* sizes, const VkDeviceSize* strides) {
  for (uint32_t i = 0; i < count; ++i) {
    const std::span<uint8_t> bytes =
        usedBytes(buffer, buffers[i], offsets[i], sizes != nullptr ? sizes[i] : VK_WHOLE_SIZE);
    const std::optional<uint32_t> stride = strides != nullptr ? std::optional<uint32_t>(strides[i]) : std::nullopt;
    record(buffer, [=, binding = first + i](Executor& executor) {
      executor.state.vertexBuffers.at(binding) = bytes;
      if (stride) executor.state.fixed.strides[binding] = *stride;
    });
  }
}

void vkCmdBindVertexBuffers(VkCommandBuffer buffer, uint32_t first, uint32_t count, const VkBuffer* buffers,
                            const VkDeviceSize* offsets) {
  entry::vkCmdBindVertexBuffers2(buffer, first, count, buffers, offsets, nullptr, nullptr);
}

void vkCmdBindTransformFeedbackBuffersEXT(VkCommandBuffer buffer, uint32_t first, uint32_t count,
                                          const VkBuffer* buffers, const VkDeviceSize* offsets,
                                          const VkDeviceSize* sizes) {
  for (uint32_t i = 0; i < count; ++i) {
    const std::span<uint8_t> bytes =
        usedBytes(buffer, buffers[i], offsets[i], sizes != nullptr ? sizes[i] : VK_WHOLE_SIZE);
    record(buffer,
           [=, binding = first + i](Executor& executor) { executor.state.feedbackBuffers.at(binding) = bytes; });
  }
}

}  // namespace vkreel::soft::entry
