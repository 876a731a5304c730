// What pipeline statistics and the other counting queries read. The counters only ever rise.
#pragma once

#include <array>
#include <atomic>

#include "softdevice/common/limits.h"

namespace vkreel::soft {

// The first are in the order of VkQueryPipelineStatisticFlagBits.
enum Counter : uint32_t {
  kInputVertices,
  kInputPrimitives,
  kVertexInvocations,
  kGeometryInvocations,
  kGeometryPrimitives,
  kClippingInvocations,
  kClippingPrimitives,
  kFragmentInvocations,
  kControlPatches,
  kEvaluationInvocations,
  kComputeInvocations,
  kTaskInvocations,
  kMeshInvocations,
  kClusterInvocations,
  kMeshPrimitives,
  kPrimitivesGenerated,  // these two have one for each stream
  kPrimitivesCaptured = kPrimitivesGenerated + kMaxStreams,
  kCounterCount = kPrimitivesCaptured + kMaxStreams,
};
inline constexpr uint32_t kStatisticCount = kClusterInvocations + 1;

using Counters = std::array<std::atomic<uint64_t>, kCounterCount>;

}  // namespace vkreel::soft
