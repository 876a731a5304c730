#pragma once

#include "format/container/trace_reader.h"
#include "format/registry/types.h"
#include "replayer/listing/trace_schema.h"
#include "replayer/text/value_writer.h"

namespace vkreel {

// One call of a trace, ready to be written out.
//
// The trace's schema gives its structure and the names of members and enumerants. The registry's tables, matched by
// field number, add what protobuf has no types for: which numbers are flags or pointers, and which bytes are text.
class CallPrinter {
 public:
  // `call` is a vkreel.Call. `commandBuffer` is that of its Commands record, or 0. The reader gives the sizes of blobs.
  // Throws Error if the call is damaged. Only the latest printer of a schema can be used.
  CallPrinter(TraceSchema& schema, TraceReader& reader, Bytes call, uint64_t commandBuffer);

  const std::string& command() const { return command_; }
  void writeArguments(ValueWriter& out) const;
  bool hasResult() const;
  void writeResult(ValueWriter& out) const;  // null if there is none

 private:
  const TraceSchema& schema_;
  TraceReader& reader_;
  std::string command_;
  size_t size_ = 0;
  const google::protobuf::Message* arguments_ = nullptr;  // null if the schema lacks the command
  const Type* parameters_ = nullptr;                      // null if the registry does
};

}  // namespace vkreel
