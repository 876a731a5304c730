// Making a cut final. The layer writes all that was alive, and only here is it shrunk to what its frames use.
#pragma once

#include "replayer/command/trace_list.h"

namespace vkreel {

// A layer deletes a cut that came to nothing, and may use its name again. One that could not write leaves it empty.
enum class FileState : uint8_t { kEmptyOrGone, kBeingWritten, kFinished };
FileState stateOfFile(const std::string& trace);

// For a cut that no layer holds any more. If it cannot be pruned it stays whole, with a warning.
CutState pruneCut(const std::string& trace);
CutState keepWhole(const std::string& trace, const std::string& reason);
// Says which frames it has, and its size.
void announceCut(const std::string& trace);

}  // namespace vkreel
