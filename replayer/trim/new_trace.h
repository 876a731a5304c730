#pragma once

#include <atomic>

#include "format/container/trace_writer.h"

namespace vkreel {

// A trace that is made from another. It has no name until it is whole, so a failure, or the end of the process, leaves
// nothing behind and replaces nothing. All throw Error, naming the path.
class NewTrace {
 public:
  // `original` gives the program, the devices, the first frame and whether there is a snapshot.
  NewTrace(std::string path, const Header& original, int level = FrameWriter::kFast);
  NewTrace(const NewTrace&) = delete;
  NewTrace& operator=(const NewTrace&) = delete;
  ~NewTrace();

  // The record must name no blob: see withoutBlobs().
  void append(const Record& record);
  void commit();

 private:
  void checkWrites() const;

  std::string path_;
  std::string partialPath_;  // while a file has this name
  File file_;
  std::atomic<int> error_ = 0;
  std::unique_ptr<TraceWriter> writer_;
};

}  // namespace vkreel
