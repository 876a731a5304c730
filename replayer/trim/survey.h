// Reads a cut trace once, to learn which of its records are needed.
#pragma once

#include "format/container/restore.h"
#include "replayer/trim/call_decoder.h"
#include "replayer/trim/content_use.h"
#include "replayer/trim/prune.h"

namespace vkreel::trim {

// The bytes of a buffer, or the subresource of an image, that a piece of contents is for.
ByteRange rangeOf(const Restore& piece);

class Survey {
 public:
  // A record that stands or falls with one object. All others stay.
  struct Tie {
    uint64_t record;  // counts from 0
    ObjectPtr object;
  };

  // Throws Error.
  Survey(TraceReader& reader, PruneScope scope);

  // False if the trace has something whose needs cannot be seen, or no end to its snapshot.
  bool isReliable() const { return isReliable_ && !isInSnapshot_; }
  const std::vector<Tie>& ties() const { return ties_; }

 private:
  bool mayDrop() const { return isInSnapshot_ || scope_ == PruneScope::Everything; }
  void note(const Record& record);
  void noteCall(Bytes bytes);
  void noteCommands(Bytes body);
  void noteRestore(Bytes body);
  std::optional<Call> decode(Bytes bytes, uint64_t commandBuffer);
  void dependOnRecording(Object* dependent, const ObjectPtr& object);

  const PruneScope scope_;
  CallDecoder calls_;
  ContentUse contents_;
  std::map<ObjectPtr, ObjectPtr> recordings_;  // the latest of each command buffer
  std::vector<Tie> ties_;
  uint64_t record_ = 0;
  bool isInSnapshot_ = true;
  bool isReliable_ = true;
};

}  // namespace vkreel::trim
