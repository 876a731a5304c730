// The state that the commands of a command buffer set, and the snapshots of it that draws and dispatches take.
#pragma once

#include "softdevice/api/descriptors.h"
#include "softdevice/api/pipeline.h"
#include "softdevice/common/arena.h"

namespace vkreel::soft {

struct BoundSet {
  const DescriptorSet* set = nullptr;
  std::span<const uint32_t> dynamicOffsets;  // in the command that bound it
  bool isPushed = false;
};

struct BindPoint {
  void push(uint32_t number, const PushedDescriptors& descriptors);

  std::array<BoundSet, kMaxDescriptorSets> sets;
  DescriptorSet pushed;
};

struct BoundState {
  BindPoint& at(VkPipelineBindPoint point) { return point == VK_PIPELINE_BIND_POINT_COMPUTE ? compute : graphics; }
  void bind(const Pipeline& bound);
  // Null leaves the stage out.
  void bind(StageIndex index, ShaderObject* shader);
  void push(uint32_t offset, std::span<const uint8_t> bytes);

  // How many values of the attribute its buffer holds. With a stride of 0 that is none or any number.
  uint64_t valuesHeld(uint32_t location) const;

  // These copy into `arena` whatever a later command could change.
  ShaderBindings bindingsFor(const Shader* shader, const DeviceServices& services, Arena& arena) const;
  const VertexStream* vertexStreams(uint32_t locations, Arena& arena) const;
  std::span<const Viewport> viewports(const Rect& renderArea, Arena& arena) const;

  std::array<Stage*, kStageCount> stages = {};
  const Pipeline* pipeline = nullptr;  // the graphics one; null with shader objects
  const Linkage* linkage = nullptr;    // of the graphics stages; null until a draw needs that of shader objects
  BindPoint graphics;
  BindPoint compute;
  GraphicsState fixed;
  IndexStream indices;
  std::array<std::span<const uint8_t>, kMaxVertexBindings> vertexBuffers;
  std::array<std::span<uint8_t>, kMaxFeedbackBuffers> feedbackBuffers;
  std::array<uint8_t, kMaxPushConstantBytes> pushConstants = {};
};

IndexStream indexStream(std::span<const uint8_t> bytes, VkIndexType type);

}  // namespace vkreel::soft
