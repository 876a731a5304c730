#pragma once

#include "format/container/blob_cache.h"

namespace vkreel {

// Reads a trace from start to end, or from a frame on, in memory that does not grow with its length.
// Throws Error, naming the file, if that is missing, foreign, too new or damaged. A cut-off file is not an error: it
// ends at its last whole record, and index().truncated is set.
class TraceReader {
 public:
  // With the index that another reader has of this file, one that lacks an index is not read through again.
  explicit TraceReader(std::string path, const Index* known = nullptr);
  TraceReader(const TraceReader&) = delete;
  TraceReader& operator=(const TraceReader&) = delete;

  const std::string& path() const { return path_; }
  uint64_t fileSize() const { return file_.size(); }
  const Header& header() const { return header_; }
  // From the file; or, if it has none, from reading all of it when it was opened.
  const Index& index() const { return index_; }

  // Has other threads decompress what next() will come to, for a reader that is in a hurry.
  void unpackAhead() { stream_.unpackAhead(index_); }
  // The record's body lasts until the next call.
  bool next(Record& record);
  // A trace that was cut from a run keeps that run's numbers. With no frames, the last is below the first.
  uint64_t firstFrame() const { return header_.framesBefore + 1; }
  uint64_t lastFrame() const { return header_.framesBefore + index_.frames(); }
  // The frame of the last record. A snapshot is part of the first, and what follows the last frame's end is one more.
  uint64_t frame() const { return frameAfter(before_); }
  uint64_t frameAfter(const Totals& totals) const { return firstFrame() + totals.count(index_.frameBasis()); }
  bool endsFrame(const Record& record) const { return (record.boundaries & index_.frameBasis()) != 0; }
  // Calls count from 1 through the whole trace. This is the number of the last record's first call.
  uint64_t firstCall() const { return before_.calls + 1; }
  // Just past the last record, before compression.
  uint64_t streamOffset() const { return stream_.streamOffset(); }

  // Moves to a record at or before the start of the frame.
  void seekToFrame(uint64_t frame);
  // Moves to a record at or before the one with that call.
  void seekToCall(uint64_t call);

  // The bytes last until the next call of next() or blob().
  Bytes blob(uint64_t id) { return heldBlob(id).payload(scratch_); }
  // For a caller that needs it for longer.
  HeldBlob heldBlob(uint64_t id);
  // A memory write with its data filled in, even from a blob, and its sizes checked.
  MemoryWrite memoryWrite(const Record& record);

  // The name that the trace's own schema has for a field of, say, "Call" or "Next".
  std::string fieldName(std::string_view message, uint32_t number) const;

  // Turns the trace of a killed program into an ordinary file, with its journal compressed and an index.
  // Returns false, and changes nothing, if a process is still writing it.
  static bool repair(const std::string& path);

 private:
  void readHeader();
  Index scan();
  void seekBefore(std::vector<Chunk>::const_iterator after);
  [[noreturn]] void failAsDamaged(const std::exception& cause) const;

  std::string path_;
  File file_;
  RecordStream stream_;
  Header header_;
  Index index_;
  bool hasJournal_ = false;
  Chunk journal_;  // where its content belongs
  Chunk start_;    // what lies before it is all header
  BlobCache blobs_;
  ByteBuffer scratch_;
  Totals before_;  // the last record
  Totals after_;
};

}  // namespace vkreel
