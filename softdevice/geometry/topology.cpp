#include "softdevice/geometry/topology.h"

#include "softdevice/common/error.h"

namespace vkreel::soft {
namespace {

using Vertices = std::array<uint32_t, 3>;

// In the order of VkPrimitiveTopology. Points and lines repeat their first vertex to fill the three places.
constexpr Topology kTopologies[] = {
    {TopologyClass::kPoint, 1, [](uint32_t i) { return Vertices{i, i, i}; }},
    {TopologyClass::kLine, 2, [](uint32_t i) { return Vertices{2 * i, 2 * i + 1, 2 * i}; }},
    {TopologyClass::kLine, 1, [](uint32_t i) { return Vertices{i, i + 1, i}; }},
    {TopologyClass::kTriangle, 3, [](uint32_t i) { return Vertices{3 * i, 3 * i + 1, 3 * i + 2}; }},
    {TopologyClass::kTriangle, 1, [](uint32_t i) { return Vertices{i, i + 1 + i % 2, i + 2 - i % 2}; }},
    {TopologyClass::kTriangle, 1, [](uint32_t i) { return Vertices{i + 1, i + 2, 0}; }},
};

}  // namespace

const Topology& topologyOf(VkPrimitiveTopology topology) {
  if (static_cast<size_t>(topology) >= std::size(kTopologies)) unsupported("topologies with adjacency or patches");
  return kTopologies[topology];
}

}  // namespace vkreel::soft
