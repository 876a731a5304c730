// Takes the flags and chained structures that a device lacks out of calls. That is right once a Verdict has found that
// the trace only mentions them.
#pragma once

#include <bitset>
#include <unordered_map>

#include "format/registry/registry.h"
#include "replayer/requirements/needs.h"

namespace vkreel::requirements {

class Pruner {
 public:
  Pruner() = default;
  Pruner(const Names& atCapture, const Names& atReplay);

  // The arguments must be as the decoder left them.
  void prune(const Command& command, void* arguments) const {
    if (isAffected_[static_cast<size_t>(command.parameters)]) [[unlikely]] {
      pruneAll(typeOf(command.parameters), arguments);
    }
  }
  // The same for a structure without pointers.
  void pruneAll(const Type& type, void* object) const;

 private:
  struct Visitor;

  std::bitset<kTypeCount> isAffected_;
  std::bitset<kTypeCount> isAbsent_;
  std::unordered_map<int32_t, uint64_t> absentBits_;  // by enumeration
};

}  // namespace vkreel::requirements
