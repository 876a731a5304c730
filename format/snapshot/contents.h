#pragma once

#include "format/snapshot/live_state.h"

namespace vkreel::snapshot {

// The part of a snapshot that is read from the devices: memory, buffers, images, queries and events.
// What cannot be read becomes a warning of the state's.
void writeContents(State& state, Source& source, const Sink& sink);

}  // namespace vkreel::snapshot
