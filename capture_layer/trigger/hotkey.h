#pragma once

namespace vkreel::layer {

// Asks for one frame whenever the key that VKREEL_HOTKEY names is pressed on the process's X display.
// It says when it is ready, or why it cannot be.
void listenForHotkey();

}  // namespace vkreel::layer
