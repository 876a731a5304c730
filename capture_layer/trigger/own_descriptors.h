#pragma once

#include <cstdint>

namespace vkreel::layer {

enum class Owned : uint8_t { kListener, kListenerPath, kDisplay, kCount };

// A child of fork() has none of the threads that serve these, so it closes them. -1 takes the note back.
void closeInChildren(Owned which, int descriptor);

}  // namespace vkreel::layer
