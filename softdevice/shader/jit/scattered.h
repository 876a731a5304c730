// Cheaper forms of gather() and scatter() for words at offsets from one base, with the same results.
#pragma once

#include <array>

#include "softdevice/shader/jit/function.h"

namespace vkreel::soft::jit {

// gather(element, base + offset, mask).
Value gatherAt(Type element, Pointer base, Int offset, Bool mask);
// The same for words, in less code, where the mask tends to hold few lanes. The others keep `rest`. `base` is uniform.
Int gatherFew(Pointer base, Int offset, Bool mask, Int rest);
// table[index], for 16 constant 32-bit entries and an index from 0 to 15.
Int lookUp16(Pointer table, Int index);

// One access serves all lanes when they turn out to be side by side.
Int gatherLikelyRow(Pointer base, Int offset, Bool mask);
void scatterLikelyRow(Pointer base, Int offset, Int word, Bool mask);

// Two, three or four consecutive words for each lane. Unless `mask` is empty, as many must be readable at `base`,
// which is uniform.
std::array<Int, 4> gatherRun(Pointer base, Int offset, int count, Bool mask);

}  // namespace vkreel::soft::jit
