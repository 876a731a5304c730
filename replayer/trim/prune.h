// Takes out of a cut trace what its frames do not use.
#pragma once

#include <cstdint>
#include <string>

namespace vkreel {

enum class PruneScope : uint8_t {
  Snapshot,    // the frames stay call for call
  Everything,  // they lose the calls about unused objects too
};

// Needs no device. The file is replaced only by a whole trace. Gives null, or why it has stayed as it is. Throws Error.
const char* pruneInPlace(const std::string& path, PruneScope scope = PruneScope::Snapshot);

}  // namespace vkreel
