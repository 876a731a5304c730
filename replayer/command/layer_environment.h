#pragma once

#include "replayer/command/commands.h"

namespace vkreel {

// Changes this process's environment so that its children load the capture layer, and the layer follows `options`.
// Throws Error if the layer is missing, or if it evidently could not write where it is told to.
void setLayerEnvironment(const CaptureOptions& options, const std::string& traceListPath);

bool has32BitLayer();

}  // namespace vkreel
