// Query pools, and which of their queries have been reset.

#include <algorithm>

#include "format/error.h"
#include "format/limits.h"
#include "format/snapshot/facts.h"
#include "format/snapshot/parts.h"

namespace vkreel::snapshot {
namespace {

using Query = QueryPoolFacts::Query;

void createQueryPool(Seen& call, args::vkCreateQueryPool& a) {
  limits::kQueries.check(a.pCreateInfo->queryCount);
  auto* pool = createWith<QueryPoolFacts>(call);
  if (!pool) return;
  (pool->info = *a.pCreateInfo).pNext = nullptr;
  pool->queries.assign(pool->info.queryCount, Query::Uninitialized);
}

std::span<Query> queriesOf(Object* pool, uint64_t first, uint64_t count) {
  const std::span<Query> all = pool ? pool->facts<QueryPoolFacts>().queries : std::span<Query>();
  first = std::min<uint64_t>(first, all.size());
  return all.subspan(static_cast<size_t>(first), static_cast<size_t>(std::min<uint64_t>(count, all.size() - first)));
}

void copyResults(Seen& command, args::vkCmdCopyQueryPoolResults& a) {
  const std::span queries = queriesOf(command.find(QueryPoolFacts::kType, a.queryPool), a.firstQuery, a.queryCount);
  if (std::ranges::count(queries, Query::Lost) == 0) return;
  command.state.warn("vkCmdCopyQueryPoolResults reads counts that the query pool " + hexText(handleValue(a.queryPool)) +
                     " got before the trace began; a replay has zeros for them");
}

}  // namespace

void noteRestoredQueries(Object& pool, const Restore& restore) {
  std::ranges::fill(queriesOf(&pool, restore.first, restore.count), Query::Known);
  pool.facts<QueryPoolFacts>().flags |= restore.queryFlags;
}

void addQueryHooks(HookTables& hooks) {
  Hooks& calls = hooks.calls;
  Hooks& executed = hooks.executed;
  calls.on<createQueryPool>();
  const auto resetQueries = [](Seen& call, auto& a) {
    std::ranges::fill(queriesOf(call.find(QueryPoolFacts::kType, a.queryPool), a.firstQuery, a.queryCount),
                      Query::Known);
  };
  calls.on<args::vkResetQueryPool>(resetQueries);
  executed.on<args::vkCmdResetQueryPool>(resetQueries);
  executed.on<args::vkCmdBeginQuery, args::vkCmdBeginQueryIndexedEXT>([](Seen& command, auto& a) {
    if (auto* pool = command.facts<QueryPoolFacts>(a.queryPool)) pool->flags |= a.flags;
  });
  executed.on<copyResults>();
}

}  // namespace vkreel::snapshot
