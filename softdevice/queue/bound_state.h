// The state that the commands of a command buffer set, and the snapshots of it that draws and dispatches take.
#pragma once

#include "softdevice/api/descriptors.h"
#include "softdevice/api/pipeline.h"
#include "softdevice/common/arena.h"

namespace vkreel::soft {

struct BoundSet {
  const DescriptorSet* set = nullptr;
  std::span<const uint32_t> dynamicOffsets;  // in the command that bound it
};

struct BindPoint {
  Pipeline* pipeline = nullptr;
  std::array<BoundSet, kMaxDescriptorSets> sets;
};

struct BoundState {
  BindPoint& at(VkPipelineBindPoint point) { return point == VK_PIPELINE_BIND_POINT_COMPUTE ? compute : graphics; }
  void bind(VkPipelineBindPoint point, Pipeline& pipeline);
  void push(uint32_t offset, std::span<const uint8_t> bytes);

  // These copy into `arena` whatever a later command could change.
  ShaderBindings bindingsFor(const Shader* shader, const DeviceServices& services, Arena& arena) const;
  const VertexStream* vertexStreams(Arena& arena) const;

  BindPoint graphics;
  BindPoint compute;
  DynamicState dynamic;
  IndexStream indices;
  std::array<std::span<const uint8_t>, kMaxVertexBindings> vertexBuffers;
  std::array<uint8_t, kMaxPushConstantBytes> pushConstants = {};
};

}  // namespace vkreel::soft
