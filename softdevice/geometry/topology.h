// "Primitive Topologies": which vertices of a run make up each primitive.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>

namespace vkreel::soft {

// The value is the number of vertices.
enum class TopologyClass : uint8_t { kPoint = 1, kLine = 2, kTriangle = 3 };

struct Topology {
  TopologyClass topologyClass;
  uint32_t step;  // vertices that each primitive after the first adds
  // Positions in the run, in the order of the specification's equations. The provoking vertex is the first.
  std::array<uint32_t, 3> (*vertices)(uint32_t primitive);

  uint32_t vertexCount() const { return static_cast<uint32_t>(topologyClass); }
  // Leaves out an incomplete primitive at the end.
  uint32_t primitiveCount(uint32_t run) const { return run < vertexCount() ? 0 : (run - vertexCount()) / step + 1; }
};

// Throws an Error for the topologies that only geometry and tessellation shaders take.
const Topology& topologyOf(VkPrimitiveTopology topology);

}  // namespace vkreel::soft
