#pragma once

#include "replayer/trim/selection.h"

namespace vkreel::trim {

// Writes the one frame of `input` again, as the work ahead of the split and then, in command buffers of its own, what
// is kept. Gives the number of the first call after the split. Throws Error.
uint64_t writeSplitTrace(const std::string& input, const std::string& output, const FrameWork& work,
                         const Selection& selection);

}  // namespace vkreel::trim
