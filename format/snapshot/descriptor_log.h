#pragma once

#include <functional>

#include "format/snapshot/object_graph.h"

namespace vkreel::snapshot {

// Puts off the calls that allocate, write and free descriptor sets. Many games make all their sets anew in each frame,
// and a set whose pool has been reset by the time that the log is read need never be followed.
class DescriptorLog {
 public:
  using Apply = std::function<void(const Record& record, uint64_t at)>;

  // Whether the log takes the call. Otherwise it has to be drained first if the call `dependsOnSets`.
  static bool takes(const Command& command);
  static bool dependsOnSets(const Command& command, Bytes arguments);

  void add(const Command& command, const Record& record, uint64_t at);
  bool isFull() const { return bytes_.size() > kCapacity; }
  // Gives the calls that still matter, in order. The newer half may stay, since its pools are yet to be reset.
  void drain(const ObjectGraph& objects, const Apply& apply, bool keepsNewerHalf);

 private:
  static constexpr size_t kCapacity = 512 << 10;

  struct Entry {
    uint64_t at;
    uint32_t size;
    uint32_t thread;
    TypeId command;
  };

  ByteBuffer bytes_;
  std::vector<Entry> entries_;
  std::map<std::pair<uint64_t, uint64_t>, uint64_t> lastResets_;  // by device and pool
  uint64_t lastCopy_ = 0;
};

}  // namespace vkreel::snapshot
