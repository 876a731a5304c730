#include "softdevice/geometry/topology.h"

#include <algorithm>
#include <tuple>

#include "softdevice/common/error.h"
#include "softdevice/common/limits.h"

namespace vkreel::soft {
namespace {

// The size and step of each VkPrimitiveTopology before patches.
constexpr std::pair<uint32_t, uint32_t> kShapes[] = {{1, 1}, {2, 2}, {2, 1}, {3, 3}, {3, 1},
                                                     {3, 1}, {4, 4}, {4, 1}, {6, 6}, {6, 2}};

// The first triangle has no neighbour before it, and the last none after it.
Topology::Positions stripWithAdjacency(uint32_t i, uint32_t count, bool provokesLast) {
  const uint32_t v = 2 * i;
  const uint32_t before = i == 0 ? 1 : v - 2;
  const uint32_t after = i + 1 == count ? v + 5 : v + 6;
  if (i % 2 == 0) return {v, before, v + 2, after, v + 4, v + 3};
  if (provokesLast) return {v + 2, before, v, v + 3, v + 4, after};
  return {v, v + 3, v + 4, after, v + 2, before};
}

}  // namespace

Topology::Topology(VkPrimitiveTopology topology, bool lastVertexProvokes, uint32_t patchSize)
    : kind(topology), size(patchSize), step(patchSize), provokesLast(lastVertexProvokes) {
  if (static_cast<size_t>(kind) < std::size(kShapes)) {
    std::tie(size, step) = kShapes[kind];
  } else if (!isPatch()) {
    unsupported("topology " + std::to_string(kind));
  } else if (patchSize == 0 || patchSize > kMaxPatchSize) {
    unsupported("patches of " + std::to_string(patchSize) + " control points");
  }
}

Topology::Positions Topology::positions(uint32_t i, uint32_t count) const {
  const uint32_t odd = i % 2;
  switch (kind) {
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP:
      return provokesLast ? Positions{i + odd, i + 1 - odd, i + 2} : Positions{i, i + 1 + odd, i + 2 - odd};
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN:
      return provokesLast ? Positions{0, i + 1, i + 2} : Positions{i + 1, i + 2, 0};
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY:
      return stripWithAdjacency(i, count, provokesLast);
    default:
      const uint32_t v = i * step;
      return {v, v + 1, v + 2, v + 3, v + 4, v + 5};
  }
}

}  // namespace vkreel::soft
