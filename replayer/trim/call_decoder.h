// Decodes the calls of a trace in order, and keeps up with the objects that they make and destroy.
#pragma once

#include <optional>

#include "format/container/trace_reader.h"
#include "replayer/trim/object_table.h"

namespace vkreel::trim {

class CallDecoder {
 public:
  explicit CallDecoder(TraceReader& reader) : decoder_([&reader](uint64_t id) { return reader.blob(id); }) {}

  // It lasts until the next. Nothing if this build's registry lacks the command. Throws Error.
  std::optional<Call> decode(Bytes bytes, uint64_t commandBuffer = 0);
  bool hasUnknownLinks() const { return !decoded_.unknownLinks.empty(); }

  ObjectTable objects;

 private:
  Decoder decoder_;
  Decoder::Output decoded_;
};

// Gives the objects that the call made. Even if they are optional, instances, devices, swapchains and all that is
// merely handed out are needed from the start.
std::vector<ObjectPtr> enterObjects(const Call& call, bool areOptional);
void retireObjects(const Call& call);

}  // namespace vkreel::trim
