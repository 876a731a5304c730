// Query pools. queue/open_queries.h does the counting.
#include <chrono>

#include "softdevice/api/device.h"
#include "softdevice/api/entry.h"
#include "softdevice/api/resources.h"

namespace vkreel::soft {

struct QueryPool {
  // Those that a query reads, in the order of its results: none for occlusion and timestamps.
  std::vector<uint32_t> counters(uint32_t stream) const {
    if (stream >= kMaxStreams) unsupported("vertex stream " + std::to_string(stream));
    std::vector<uint32_t> found;
    switch (type) {
      case VK_QUERY_TYPE_OCCLUSION:
      case VK_QUERY_TYPE_TIMESTAMP:
        return {};
      case VK_QUERY_TYPE_PIPELINE_STATISTICS:
        for (uint32_t counter = 0; counter < kStatisticCount; ++counter) {
          if ((statistics >> counter & 1) != 0) found.push_back(counter);
        }
        return found;
      case VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT:
        return {kPrimitivesCaptured + stream, kPrimitivesGenerated + stream};
      case VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT:
        return {kPrimitivesGenerated + stream};
      case VK_QUERY_TYPE_MESH_PRIMITIVES_GENERATED_EXT:
        return {kMeshPrimitives};
      default:
        unsupported("queries of type " + std::to_string(type));
    }
  }

  VkQueryType type;
  VkQueryPipelineStatisticFlags statistics;
  Charge charge;
  std::vector<Query> queries;
  size_t resultCount = std::max<size_t>(counters(0).size(), 1);
};

namespace {

std::span<Query> queriesOf(VkQueryPool pool, uint32_t first, uint32_t count) {
  std::vector<Query>& all = object(pool)->queries;
  require(uint64_t{first} + count <= all.size(), "a query lies outside its pool");
  return std::span(all).subspan(first, count);
}

void reset(Signals& signals, std::span<Query> queries) {
  signals.change([&] {
    for (Query& query : queries) {
      for (std::atomic<uint64_t>& value : query.values) value = 0;
      query.isAvailable = false;
    }
  });
}

// Returns whether all are available.
bool writeResults(VkQueryPool pool, uint32_t first, uint32_t count, std::span<uint8_t> out, VkDeviceSize stride,
                  VkQueryResultFlags flags) {
  const std::span<const Query> queries = queriesOf(pool, first, count);
  const size_t results = object(pool)->resultCount;
  const size_t size = (flags & VK_QUERY_RESULT_64_BIT) != 0 ? 8 : 4;
  for (size_t i = 0; i < count; ++i) {
    const auto put = [&](size_t index, uint64_t value) {
      const size_t offset = i * stride + index * size;
      if (offset <= out.size() && size <= out.size() - offset) std::memcpy(out.data() + offset, &value, size);
    };
    const bool hasValues = queries[i].isAvailable || (flags & VK_QUERY_RESULT_PARTIAL_BIT) != 0;
    for (size_t index = 0; hasValues && index < results; ++index) put(index, queries[i].values[index]);
    if ((flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) != 0) put(results, queries[i].isAvailable);
  }
  return std::ranges::all_of(queries, &Query::isAvailable);
}

}  // namespace

namespace entry {

VkResult vkCreateQueryPool(VkDevice, const VkQueryPoolCreateInfo* info, Allocator, VkQueryPool* result) {
  Charge charge(uint64_t{info->queryCount} * sizeof(Query));
  return create<QueryPool>(result, info->queryType, info->pipelineStatistics, std::move(charge),
                           std::vector<Query>(info->queryCount));
}

void vkDestroyQueryPool(VkDevice, VkQueryPool pool, Allocator) { release(pool); }

void vkResetQueryPool(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count) {
  reset(object(device)->signals, queriesOf(pool, first, count));
}

VkResult vkGetQueryPoolResults(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count, size_t size,
                               void* data, VkDeviceSize stride, VkQueryResultFlags flags) {
  const VkResult result = object(device)->signals.wait((flags & VK_QUERY_RESULT_WAIT_BIT) != 0 ? UINT64_MAX : 0, [&] {
    return writeResults(pool, first, count, {static_cast<uint8_t*>(data), size}, stride, flags);
  });
  return result == VK_TIMEOUT ? VK_NOT_READY : result;
}

void vkCmdResetQueryPool(VkCommandBuffer buffer, VkQueryPool pool, uint32_t first, uint32_t count) {
  uses(buffer, pool);
  record(buffer, [=](Executor& executor) { reset(executor.signals, queriesOf(pool, first, count)); });
}

void vkCmdBeginQueryIndexedEXT(VkCommandBuffer buffer, VkQueryPool pool, uint32_t query, VkQueryControlFlags,
                               uint32_t stream) {
  uses(buffer, pool);
  record(buffer, [=, counters = object(pool)->counters(stream)](Executor& executor) {
    if (!counters.empty()) executor.finishDraws();
    executor.queries.begin(queriesOf(pool, query, 1)[0], counters);
  });
}

void vkCmdBeginQuery(VkCommandBuffer buffer, VkQueryPool pool, uint32_t query, VkQueryControlFlags flags) {
  entry::vkCmdBeginQueryIndexedEXT(buffer, pool, query, flags, 0);
}

void vkCmdEndQuery(VkCommandBuffer buffer, VkQueryPool pool, uint32_t query) {
  uses(buffer, pool);
  record(buffer, [=](Executor& executor) {
    if (object(pool)->type != VK_QUERY_TYPE_OCCLUSION) executor.finishDraws();
    executor.queries.end(queriesOf(pool, query, executor.pass.viewCount()));
    if (!executor.pass.isActive()) executor.finishDraws();
  });
}

void vkCmdEndQueryIndexedEXT(VkCommandBuffer buffer, VkQueryPool pool, uint32_t query, uint32_t) {
  entry::vkCmdEndQuery(buffer, pool, query);
}

void vkCmdWriteTimestamp2(VkCommandBuffer buffer, VkPipelineStageFlags2, VkQueryPool pool, uint32_t query) {
  uses(buffer, pool);
  record(buffer, [=](Executor& executor) {
    executor.finishDraws();
    const std::span<Query> queries = queriesOf(pool, query, executor.pass.viewCount());
    queries[0].values[0] = std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count();
    executor.queries.end(queries);
    executor.queries.makeAvailable();
  });
}

void vkCmdWriteTimestamp(VkCommandBuffer buffer, VkPipelineStageFlagBits stage, VkQueryPool pool, uint32_t query) {
  entry::vkCmdWriteTimestamp2(buffer, stage, pool, query);
}

// Earlier commands are complete, so there is never anything to wait for.
void vkCmdCopyQueryPoolResults(VkCommandBuffer buffer, VkQueryPool pool, uint32_t first, uint32_t count, VkBuffer to,
                               VkDeviceSize offset, VkDeviceSize stride, VkQueryResultFlags flags) {
  uses(buffer, pool, to);
  record(buffer, [=](Executor& executor) {
    executor.signals.read([&] { writeResults(pool, first, count, bytesOf(to, offset), stride, flags); });
  });
}

}  // namespace entry
}  // namespace vkreel::soft
