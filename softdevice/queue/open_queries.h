// The queries that have begun, and those that have ended but whose draws are not yet rendered.
#pragma once

#include <span>
#include <vector>

#include "softdevice/queue/signals.h"

namespace vkreel::soft {

class OpenQueries {
 public:
  explicit OpenQueries(Signals& signals) : signals_(signals) {}

  // What a draw or a dispatch adds to. Null unless a query wants it.
  std::atomic<uint64_t>* samplesPassed() const { return occlusion_ != nullptr ? occlusion_->values.data() : nullptr; }
  Counters* counters() { return counting_.empty() ? nullptr : &counters_; }
  bool countsFragments() const;

  // An occlusion query has no counters, and each draw carries it along. For the others, no draw may be pending
  // at either end.
  void begin(Query& query, std::span<const uint32_t> counters);
  // With multiview there is a query for each view. The first holds the whole result and the others 0.
  void end(std::span<Query> queries);
  // No draw may be pending.
  void makeAvailable();
  void abandon();

 private:
  struct Counting {
    const Query* query;
    uint32_t index;  // among the query's values
    uint32_t counter;
    uint64_t start;
  };

  Signals& signals_;
  Counters counters_ = {};
  Query* occlusion_ = nullptr;
  std::vector<Counting> counting_;
  std::vector<std::span<Query>> ended_;
};

}  // namespace vkreel::soft
