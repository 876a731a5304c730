// Draws and dispatches, and the commands that capture or suppress them.
#include "softdevice/api/entry.h"
#include "softdevice/api/resources.h"
#include "softdevice/queue/executor.h"

namespace vkreel::soft {
namespace {

template <class Source>
void recordDraw(VkCommandBuffer buffer, const Source& source) {
  record(buffer, [=](Executor& executor) { executor.draw(source); });
}

template <class T>
const T& strided(const T* first, uint32_t index, uint32_t stride) {
  return *reinterpret_cast<const T*>(reinterpret_cast<const char*>(first) + size_t{index} * stride);
}

// The counter of each transform feedback buffer, or nothing where it has none.
auto countersOf(VkCommandBuffer buffer, uint32_t first, uint32_t count, const VkBuffer* buffers,
                const VkDeviceSize* offsets) {
  std::array<std::span<uint8_t>, kMaxFeedbackBuffers> counters;
  for (uint32_t i = 0; buffers != nullptr && i < count; ++i)
    counters.at(first + i) = usedBytes(buffer, buffers[i], offsets != nullptr ? offsets[i] : 0, 4);
  return counters;
}

}  // namespace

namespace entry {

void vkCmdDraw(VkCommandBuffer buffer, uint32_t vertexCount, uint32_t instanceCount, uint32_t firstVertex,
               uint32_t firstInstance) {
  recordDraw(buffer, DrawCall{DrawCall::kVertices, {vertexCount, instanceCount, firstVertex, 0, firstInstance}});
}

void vkCmdDrawIndexed(VkCommandBuffer buffer, uint32_t indexCount, uint32_t instanceCount, uint32_t firstIndex,
                      int32_t vertexOffset, uint32_t firstInstance) {
  recordDraw(buffer,
             DrawCall{DrawCall::kIndexed, {indexCount, instanceCount, firstIndex, vertexOffset, firstInstance}});
}

void vkCmdDrawMultiEXT(VkCommandBuffer buffer, uint32_t count, const VkMultiDrawInfoEXT* draws, uint32_t instanceCount,
                       uint32_t firstInstance, uint32_t stride) {
  for (uint32_t i = 0; i < count; ++i) {
    const auto [firstVertex, vertexCount] = strided(draws, i, stride);
    recordDraw(buffer,
               DrawCall{DrawCall::kVertices, {vertexCount, instanceCount, firstVertex, 0, firstInstance}, {}, i});
  }
}

void vkCmdDrawMultiIndexedEXT(VkCommandBuffer buffer, uint32_t count, const VkMultiDrawIndexedInfoEXT* draws,
                              uint32_t instanceCount, uint32_t firstInstance, uint32_t stride,
                              const int32_t* sharedOffset) {
  for (uint32_t i = 0; i < count; ++i) {
    const VkMultiDrawIndexedInfoEXT& draw = strided(draws, i, stride);
    const int32_t vertexOffset = sharedOffset != nullptr ? *sharedOffset : draw.vertexOffset;
    recordDraw(
        buffer,
        DrawCall{
            DrawCall::kIndexed, {draw.indexCount, instanceCount, draw.firstIndex, vertexOffset, firstInstance}, {}, i});
  }
}

void vkCmdDrawIndirect(VkCommandBuffer buffer, VkBuffer arguments, VkDeviceSize offset, uint32_t count,
                       uint32_t stride) {
  recordDraw(buffer, IndirectDraws{DrawCall::kVertices, usedBytes(buffer, arguments, offset), stride, count});
}

void vkCmdDrawIndexedIndirect(VkCommandBuffer buffer, VkBuffer arguments, VkDeviceSize offset, uint32_t count,
                              uint32_t stride) {
  recordDraw(buffer, IndirectDraws{DrawCall::kIndexed, usedBytes(buffer, arguments, offset), stride, count});
}

void vkCmdDrawIndirectCount(VkCommandBuffer buffer, VkBuffer arguments, VkDeviceSize offset, VkBuffer count,
                            VkDeviceSize countOffset, uint32_t limit, uint32_t stride) {
  recordDraw(buffer, IndirectDraws{DrawCall::kVertices, usedBytes(buffer, arguments, offset), stride, limit,
                                   usedBytes(buffer, count, countOffset)});
}

void vkCmdDrawIndexedIndirectCount(VkCommandBuffer buffer, VkBuffer arguments, VkDeviceSize offset, VkBuffer count,
                                   VkDeviceSize countOffset, uint32_t limit, uint32_t stride) {
  recordDraw(buffer, IndirectDraws{DrawCall::kIndexed, usedBytes(buffer, arguments, offset), stride, limit,
                                   usedBytes(buffer, count, countOffset)});
}

void vkCmdDrawIndirectByteCountEXT(VkCommandBuffer buffer, uint32_t instanceCount, uint32_t firstInstance,
                                   VkBuffer counter, VkDeviceSize counterBufferOffset, uint32_t counterOffset,
                                   uint32_t vertexStride) {
  record(buffer, [=, bytes = usedBytes(buffer, counter, counterBufferOffset)](Executor& executor) {
    require(vertexStride > 0, "a draw from a byte count has a stride of 0");
    executor.noteArguments(bytes, sizeof(uint32_t));
    const uint32_t count = (std::max(readOrZero<uint32_t>(bytes, 0), counterOffset) - counterOffset) / vertexStride;
    executor.draw(DrawCall{DrawCall::kVertices, {count, instanceCount, 0, 0, firstInstance}});
  });
}

void vkCmdDrawMeshTasksEXT(VkCommandBuffer buffer, uint32_t x, uint32_t y, uint32_t z) {
  recordDraw(buffer, DrawCall{DrawCall::kMesh, {}, {x, y, z}});
}

void vkCmdDrawMeshTasksIndirectEXT(VkCommandBuffer buffer, VkBuffer arguments, VkDeviceSize offset, uint32_t count,
                                   uint32_t stride) {
  recordDraw(buffer, IndirectDraws{DrawCall::kMesh, usedBytes(buffer, arguments, offset), stride, count});
}

void vkCmdDrawMeshTasksIndirectCountEXT(VkCommandBuffer buffer, VkBuffer arguments, VkDeviceSize offset, VkBuffer count,
                                        VkDeviceSize countOffset, uint32_t limit, uint32_t stride) {
  recordDraw(buffer, IndirectDraws{DrawCall::kMesh, usedBytes(buffer, arguments, offset), stride, limit,
                                   usedBytes(buffer, count, countOffset)});
}

void vkCmdDrawMeshTasksNV(VkCommandBuffer buffer, uint32_t taskCount, uint32_t firstTask) {
  recordDraw(buffer, DrawCall{DrawCall::kMeshNv, {.first = firstTask}, {taskCount, 1, 1}});
}

void vkCmdDrawMeshTasksIndirectNV(VkCommandBuffer buffer, VkBuffer arguments, VkDeviceSize offset, uint32_t count,
                                  uint32_t stride) {
  recordDraw(buffer, IndirectDraws{DrawCall::kMeshNv, usedBytes(buffer, arguments, offset), stride, count});
}

void vkCmdDrawMeshTasksIndirectCountNV(VkCommandBuffer buffer, VkBuffer arguments, VkDeviceSize offset, VkBuffer count,
                                       VkDeviceSize countOffset, uint32_t limit, uint32_t stride) {
  recordDraw(buffer, IndirectDraws{DrawCall::kMeshNv, usedBytes(buffer, arguments, offset), stride, limit,
                                   usedBytes(buffer, count, countOffset)});
}

void vkCmdDrawClusterHUAWEI(VkCommandBuffer buffer, uint32_t x, uint32_t y, uint32_t z) {
  recordDraw(buffer, DrawCall{DrawCall::kClusters, {}, {x, y, z}});
}

void vkCmdDrawClusterIndirectHUAWEI(VkCommandBuffer buffer, VkBuffer arguments, VkDeviceSize offset) {
  recordDraw(buffer, IndirectDraws{DrawCall::kClusters, usedBytes(buffer, arguments, offset), 0, 1});
}

void vkCmdDispatchBase(VkCommandBuffer buffer, uint32_t baseX, uint32_t baseY, uint32_t baseZ, uint32_t x, uint32_t y,
                       uint32_t z) {
  record(buffer, [=](Executor& executor) { executor.dispatch({baseX, baseY, baseZ}, {x, y, z}); });
}

void vkCmdDispatch(VkCommandBuffer buffer, uint32_t x, uint32_t y, uint32_t z) {
  entry::vkCmdDispatchBase(buffer, 0, 0, 0, x, y, z);
}

void vkCmdDispatchIndirect(VkCommandBuffer buffer, VkBuffer arguments, VkDeviceSize offset) {
  record(buffer, [bytes = usedBytes(buffer, arguments, offset)](Executor& executor) {
    executor.noteArguments(bytes, sizeof(GroupCount));
    executor.dispatch({}, readOrZero<GroupCount>(bytes, 0));
  });
}

void vkCmdBeginTransformFeedbackEXT(VkCommandBuffer buffer, uint32_t first, uint32_t count, const VkBuffer* buffers,
                                    const VkDeviceSize* offsets) {
  record(buffer, [counters = countersOf(buffer, first, count, buffers, offsets)](Executor& executor) {
    require(!executor.feedback, "transform feedback begins while it is active");
    executor.feedback = {executor.state.feedbackBuffers};
    for (uint32_t i = 0; i < kMaxFeedbackBuffers; ++i)
      executor.feedback->offsets[i] = readOrZero<uint32_t>(counters[i], 0);
  });
}

void vkCmdEndTransformFeedbackEXT(VkCommandBuffer buffer, uint32_t first, uint32_t count, const VkBuffer* buffers,
                                  const VkDeviceSize* offsets) {
  record(buffer, [counters = countersOf(buffer, first, count, buffers, offsets)](Executor& executor) {
    require(executor.feedback.has_value(), "transform feedback ends that has not begun");
    executor.finishDraws();
    const auto written = executor.feedback.value_or(FeedbackTargets()).offsets;
    for (uint32_t i = 0; i < kMaxFeedbackBuffers; ++i) {
      if (!counters[i].empty()) std::memcpy(counters[i].data(), &written[i], counters[i].size());
    }
    executor.feedback.reset();
  });
}

void vkCmdBeginConditionalRenderingEXT(VkCommandBuffer buffer, const VkConditionalRenderingBeginInfoEXT* info) {
  const bool isInverted = (info->flags & VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT) != 0;
  record(buffer, [=, bytes = usedBytes(buffer, info->buffer, info->offset)](Executor& executor) {
    executor.isSuppressed = (readOrZero<uint32_t>(bytes, 0) != 0) == isInverted;
  });
}

void vkCmdEndConditionalRenderingEXT(VkCommandBuffer buffer) {
  record(buffer, [](Executor& executor) { executor.isSuppressed = false; });
}

}  // namespace entry
}  // namespace vkreel::soft
