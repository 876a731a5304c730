#include "softdevice/geometry/transform_feedback.h"

namespace vkreel::soft {

uint32_t capturePrimitives(const PrimitiveList& primitives, const FeedbackStream& stream, FeedbackTargets& targets) {
  // A buffer that is not bound takes nothing and stops nothing.
  std::array<uint64_t, kMaxFeedbackBuffers> strides{};
  uint64_t count = stream.writes.empty() ? 0 : primitives.count();
  for (uint32_t buffer = 0; buffer < kMaxFeedbackBuffers; ++buffer) {
    if (targets.buffers[buffer].data() == nullptr || stream.strides[buffer] == 0) continue;
    strides[buffer] = stream.strides[buffer];
    const uint64_t size = targets.buffers[buffer].size();
    count = std::min(count, (size - std::min(targets.offsets[buffer], size)) / (strides[buffer] * primitives.size));
  }
  for (const uint32_t slot : std::span(primitives.slots).first(count * primitives.size)) {
    for (const auto& [component, buffer, offset] : stream.writes) {
      const uint32_t bits = primitives.vertex(slot).bits(component);
      if (strides[buffer] != 0)
        std::memcpy(&targets.buffers[buffer][targets.offsets[buffer] + offset], &bits, sizeof bits);
    }
    for (uint32_t buffer = 0; buffer < kMaxFeedbackBuffers; ++buffer) targets.offsets[buffer] += strides[buffer];
  }
  return count;
}

}  // namespace vkreel::soft
