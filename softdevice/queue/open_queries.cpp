#include "softdevice/queue/open_queries.h"

#include <algorithm>

namespace vkreel::soft {

bool OpenQueries::countsFragments() const {
  return std::ranges::count(counting_, kFragmentInvocations, &Counting::counter) > 0;
}

void OpenQueries::begin(Query& query, std::span<const uint32_t> counters) {
  if (counters.empty()) occlusion_ = &query;
  for (uint32_t i = 0; i < counters.size(); ++i)
    counting_.push_back({&query, i, counters[i], counters_.at(counters[i])});
}

void OpenQueries::end(std::span<Query> queries) {
  Query& query = queries.front();
  if (occlusion_ == &query) occlusion_ = nullptr;
  for (const Counting& each : counting_) {
    if (each.query == &query) query.values.at(each.index) = counters_[each.counter] - each.start;
  }
  std::erase_if(counting_, [&](const Counting& each) { return each.query == &query; });
  ended_.push_back(queries);
}

void OpenQueries::makeAvailable() {
  if (ended_.empty()) return;
  signals_.change([&] {
    for (const std::span<Query> queries : ended_) {
      for (Query& query : queries) query.isAvailable = true;
    }
  });
  ended_.clear();
}

void OpenQueries::abandon() {
  occlusion_ = nullptr;
  counting_.clear();
}

}  // namespace vkreel::soft
