// What the software device knows of a command on which two other devices disagree.
#pragma once

#include "replayer/diff/shot.h"

namespace vkreel::diff {

// Gives the blame its draw number, outline, state and shaders, and says which side the software device is nearer to.
// `outputs` are from just after the command. Throws Error if that device cannot replay the trace.
void portray(const Options& options, const Both<Output>& outputs, Blame& blame);

}  // namespace vkreel::diff
