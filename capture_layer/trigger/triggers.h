// The ways of asking a waiting layer for a capture from outside the program.
#pragma once

namespace vkreel::layer {

// Begins to listen for `vkreel trigger` and for the hotkey, and says so. Once in each process; a child of fork() may
// call it again. What cannot be set up is named, and the program carries on.
void startTriggers();

}  // namespace vkreel::layer
