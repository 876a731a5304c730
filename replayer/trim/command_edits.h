// Changes to recorded commands, for a command buffer that holds only some of a frame's work.
#pragma once

#include "replayer/trim/selection.h"

namespace vkreel::trim {

// Whether some of the command's draws can be had without the others.
bool canNarrow(const Command& command);

struct Edits {
  uint64_t original;  // the primary command buffer that the new one stands for
  uint64_t commandBuffer;
  const Selection::Span* span = nullptr;
  const std::set<uint64_t>* carriers = nullptr;  // the only resources that barriers may name
};

// Appends the command to a vkreel.Commands, as one that secondary command buffers have been opened into. False if
// nothing is left of it.
bool appendEdited(ByteBuffer& commands, const RecordedCommand& command, const Edits& edits);
void appendMadeUp(ByteBuffer& commands, CommandId command, const void* arguments);

// Records what gives the presented images the picture, or else black.
void appendShowing(ByteBuffer& commands, const std::optional<Picture>& picture, std::span<const ObjectPtr> presented);

}  // namespace vkreel::trim
