#pragma once

namespace vkreel::layer {

// Serves `vkreel trigger` on a thread of its own, as format/trigger/channel.h describes. Throws if it cannot.
void listenForCommand();

}  // namespace vkreel::layer
