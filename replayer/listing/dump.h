// Lists the calls and other events of a trace, one on each line, in memory that does not grow with its length.
#pragma once

#include <functional>

#include "format/container/trace_reader.h"
#include "format/frame_range.h"
#include "replayer/text/value_writer.h"

namespace vkreel {

struct DumpOptions {
  FrameRange frames;
  Notation notation = Notation::Text;

  // Gets whole lines, many at a time. Returning false ends the dump.
  std::function<bool(std::string_view lines)> onLines;
  std::function<void(const std::string& text)> onWarning;
};

// Throws Error if the range is not in the trace; or, after all lines before the damage, if the trace is damaged.
void dump(TraceReader& reader, const DumpOptions& options);

}  // namespace vkreel
