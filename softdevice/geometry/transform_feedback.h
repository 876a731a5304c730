// "Transform Feedback". Primitives must come in their order, on one thread.
#pragma once

#include "softdevice/geometry/draw.h"
#include "softdevice/geometry/primitive_list.h"

namespace vkreel::soft {

// Writes whole primitives for as long as every buffer of the stream has room, and returns how many.
uint32_t capturePrimitives(const PrimitiveList& primitives, const FeedbackStream& stream, FeedbackTargets& targets);

}  // namespace vkreel::soft
