// The commands that bind objects and set state.
#include "softdevice/api/entry.h"
#include "softdevice/api/resources.h"
#include "softdevice/queue/executor.h"

namespace vkreel::soft {
namespace {

template <class T>
void setDynamic(VkCommandBuffer buffer, T DynamicState::* member, const std::type_identity_t<T>& value) {
  record(buffer, [=](Executor& executor) { executor.state.dynamic.*member = value; });
}

void setStencil(VkCommandBuffer buffer, DynamicState::Faces DynamicState::* member, VkStencilFaceFlags faces,
                uint32_t value) {
  record(buffer, [=](Executor& executor) {
    if ((faces & VK_STENCIL_FACE_FRONT_BIT) != 0) (executor.state.dynamic.*member)[0] = value;
    if ((faces & VK_STENCIL_FACE_BACK_BIT) != 0) (executor.state.dynamic.*member)[1] = value;
  });
}

}  // namespace

namespace entry {

void vkCmdBindPipeline(VkCommandBuffer buffer, VkPipelineBindPoint point, VkPipeline pipeline) {
  record(buffer, [=](Executor& executor) { executor.state.bind(point, *object(pipeline)); });
}

void vkCmdBindDescriptorSets(VkCommandBuffer buffer, VkPipelineBindPoint point, VkPipelineLayout, uint32_t firstSet,
                             uint32_t count, const VkDescriptorSet* sets, uint32_t offsetCount,
                             const uint32_t* offsets) {
  std::span<const uint32_t> remaining(offsets, offsetCount);
  for (uint32_t i = 0; i < count; ++i) {
    const DescriptorSet* set = object(sets[i]);
    const size_t taken = set != nullptr ? std::min<size_t>(set->layout->dynamicOffsetCount, remaining.size()) : 0;
    record(buffer, [=, number = firstSet + i, own = copyOf(remaining.data(), taken)](Executor& executor) {
      executor.state.at(point).sets.at(number) = {set, own};
    });
    remaining = remaining.subspan(taken);
  }
}

void vkCmdPushConstants(VkCommandBuffer buffer, VkPipelineLayout, VkShaderStageFlags, uint32_t offset, uint32_t size,
                        const void* values) {
  record(buffer, [=, bytes = copyOf(static_cast<const uint8_t*>(values), size)](Executor& executor) {
    executor.state.push(offset, bytes);
  });
}

void vkCmdBindIndexBuffer(VkCommandBuffer buffer, VkBuffer indices, VkDeviceSize offset, VkIndexType type) {
  const uint32_t indexBytes = type == VK_INDEX_TYPE_UINT8 ? 1 : 2U << (type == VK_INDEX_TYPE_UINT32);
  const std::span<uint8_t> bytes = bytesOf(indices, offset);
  record(buffer,
         [=](Executor& executor) { executor.state.indices = {bytes.data(), bytes.size() / indexBytes, indexBytes}; });
}

void vkCmdBindVertexBuffers(VkCommandBuffer buffer, uint32_t first, uint32_t count, const VkBuffer* buffers,
                            const VkDeviceSize* offsets) {
  for (uint32_t i = 0; i < count; ++i) {
    record(buffer, [binding = first + i, bytes = bytesOf(buffers[i], offsets[i])](Executor& executor) {
      executor.state.vertexBuffers.at(binding) = bytes;
    });
  }
}

// There is one viewport and one device.
void vkCmdSetViewport(VkCommandBuffer buffer, uint32_t first, uint32_t, const VkViewport* viewports) {
  if (first == 0) setDynamic(buffer, &DynamicState::viewport, *viewports);
}

void vkCmdSetScissor(VkCommandBuffer buffer, uint32_t first, uint32_t, const VkRect2D* scissors) {
  if (first == 0) setDynamic(buffer, &DynamicState::scissor, *scissors);
}

void vkCmdSetDeviceMask(VkCommandBuffer, uint32_t) {}

void vkCmdSetLineWidth(VkCommandBuffer buffer, float width) { setDynamic(buffer, &DynamicState::lineWidth, width); }

void vkCmdSetDepthBias(VkCommandBuffer buffer, float constantFactor, float clamp, float slopeFactor) {
  setDynamic(buffer, &DynamicState::depthBias, {constantFactor, clamp, slopeFactor});
}

void vkCmdSetBlendConstants(VkCommandBuffer buffer, const float color[4]) {
  setDynamic(buffer, &DynamicState::blendConstants, {color[0], color[1], color[2], color[3]});
}

void vkCmdSetDepthBounds(VkCommandBuffer buffer, float least, float greatest) {
  setDynamic(buffer, &DynamicState::depthBounds, {least, greatest});
}

void vkCmdSetStencilCompareMask(VkCommandBuffer buffer, VkStencilFaceFlags faces, uint32_t mask) {
  setStencil(buffer, &DynamicState::stencilCompareMask, faces, mask);
}

void vkCmdSetStencilWriteMask(VkCommandBuffer buffer, VkStencilFaceFlags faces, uint32_t mask) {
  setStencil(buffer, &DynamicState::stencilWriteMask, faces, mask);
}

void vkCmdSetStencilReference(VkCommandBuffer buffer, VkStencilFaceFlags faces, uint32_t reference) {
  setStencil(buffer, &DynamicState::stencilReference, faces, reference);
}

}  // namespace entry
}  // namespace vkreel::soft
