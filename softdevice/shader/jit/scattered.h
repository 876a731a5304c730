// Cheaper forms of gather() and scatter() for words at offsets from one base, with the same results.
#pragma once

#include <array>

#include "softdevice/shader/jit/function.h"

namespace vkreel::soft::jit {

// One access serves all lanes when they turn out to be side by side.
Int gatherLikelyRow(Pointer base, Int offset, Bool mask);
void scatterLikelyRow(Pointer base, Int offset, Int word, Bool mask);

// Two, three or four consecutive words for each lane. Unless `mask` is empty, as many must be readable at `base`,
// which is uniform.
std::array<Int, 4> gatherRun(Pointer base, Int offset, int count, Bool mask);

}  // namespace vkreel::soft::jit
