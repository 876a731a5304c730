// What a recorded command will do with the contents of buffers and images.
#pragma once

#include "replayer/trim/resources.h"

namespace vkreel::trim {

struct Access {
  enum class Kind : uint8_t {
    Read,
    Overwrite,
    Write,    // changes some of it, or none
    BindSet,  // the range's offset is a dynamic offset that some descriptor of the set may have
    Execute,  // the range's offset is the handle of a secondary command buffer
  };

  Kind kind;
  ObjectPtr object;
  ByteRange range;
};

// A command that is not known better reads all that it names.
void appendAccesses(const Call& command, std::vector<Access>& accesses);

}  // namespace vkreel::trim
