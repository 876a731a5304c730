// "Primitive Topologies": which vertices of a run make up each primitive.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>

namespace vkreel::soft {

// The value is the number of vertices.
enum class TopologyClass : uint8_t { kPoint = 1, kLine = 2, kTriangle = 3 };

struct Topology {
  using Positions = std::array<uint32_t, 6>;

  Topology() = default;
  // Throws an Error for a topology or a size of patch that does not exist.
  explicit Topology(VkPrimitiveTopology topology, bool lastVertexProvokes = false, uint32_t patchSize = 0);

  // Leaves out an incomplete primitive at the end.
  uint32_t primitiveCount(uint32_t run) const { return run < size ? 0 : (run - size) / step + 1; }
  // The first `size` are the positions in the run of primitive `i` out of `count`, in the order of the specification's
  // equations, and turned so that the provoking vertex is the first or last that is not adjacent. Not for patches.
  Positions positions(uint32_t i, uint32_t count) const;

  bool isPatch() const { return kind == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST; }
  bool hasAdjacency() const { return kind >= VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY && !isPatch(); }
  bool isList() const { return step == size; }
  // Where a corner of the line or triangle itself is, among all the vertices of a primitive.
  uint32_t placeOfCorner(uint32_t corner) const {
    return !hasAdjacency() ? corner : size == 4 ? corner + 1 : corner * 2;
  }
  uint32_t corners() const { return hasAdjacency() ? size / 2 : size; }

  VkPrimitiveTopology kind = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  uint32_t size = 1;  // vertices in a primitive
  uint32_t step = 1;  // vertices that each primitive after the first adds
  bool provokesLast = false;
};

}  // namespace vkreel::soft
