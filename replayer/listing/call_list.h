// Any stretch of a trace's calls, at a cost that does not depend on where it lies. It needs no replay.
#pragma once

#include "format/container/trace_reader.h"
#include "replayer/listing/trace_schema.h"
#include "replayer/text/value_writer.h"

namespace vkreel {

struct ListedCall {
  uint64_t number = 0;
  uint64_t frame = 0;
  uint32_t thread = 0;
  std::string command;    // empty if the call is damaged
  std::string arguments;  // or what is wrong with it
  std::string result;
};

struct CallRange {
  uint64_t first = 1;
  uint64_t count = 0;
};

class CallList {
 public:
  // Throws Error as TraceReader does.
  CallList(const std::string& path, const std::function<void(const std::string&)>& warn);

  const TraceReader& reader() const { return reader_; }
  // The frame after the last has the calls that follow it. Near damage, the range widens to the next intact place.
  CallRange callsOf(uint64_t frame);
  // Always as many as were asked for, so that damage costs only the calls that it hits.
  std::vector<ListedCall> read(CallRange range, Notation notation);

 private:
  uint64_t firstCallOf(uint64_t frame);
  void readChunk(CallRange range, Notation notation, std::vector<ListedCall>& calls);

  TraceReader reader_;
  std::unique_ptr<TraceSchema> schema_;
};

}  // namespace vkreel
