// Which of a snapshot's contents the work after it can see.
#pragma once

#include <set>

#include "replayer/trim/accesses.h"

namespace vkreel::trim {

class ContentUse {
 public:
  // In the trace's order, after the objects that a call makes have been entered.
  void noteCall(const Call& call);
  void noteCommand(const Call& command, Object& commandBuffer);
  void noteContents(const ObjectPtr& resource, ByteRange range);

  // Whether any command buffer has been submitted.
  bool hasRun() const { return !queues_.empty(); }

  // Leaves the answer in `wanted` of each ResourceFacts and MemoryFacts, and requires the resources that have to bring
  // those contents.
  void finish();

 private:
  void run(const Call& call, uint64_t commandBuffer, int depth);
  void list(const ObjectPtr& resource);
  // Without `isInOrder`, it may happen before what has been submitted so far.
  void read(const Parts& parts, bool isInOrder);

  void writeSet(const Call& call, VkDescriptorSet handle, const void* writes);
  void copySet(const Call& call, const VkCopyDescriptorSet& copy);
  void bindSet(Object& set, uint64_t dynamicOffset);
  void followCopies();
  void followAliases();

  std::vector<ObjectPtr> resources_;                     // that are read, or have contents
  std::map<ObjectPtr, std::set<ObjectPtr>> copiedFrom_;  // between descriptor sets
  std::set<std::pair<uint64_t, uint64_t>> queues_;       // with their devices
  bool hasTimelines_ = false;
};

}  // namespace vkreel::trim
