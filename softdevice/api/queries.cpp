// Occlusion and timestamp queries.
#include <chrono>

#include "softdevice/api/device.h"
#include "softdevice/api/entry.h"

namespace vkreel::soft {

struct QueryPool {
  std::vector<Query> queries;
};

namespace {

std::span<Query> queriesOf(VkQueryPool pool, uint32_t first, uint32_t count) {
  std::vector<Query>& all = object(pool)->queries;
  if (uint64_t{first} + count > all.size())
    throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a query lies outside its pool");
  return std::span(all).subspan(first, count);
}

void reset(Signals& signals, std::span<Query> queries) {
  signals.change([&] {
    for (Query& query : queries) {
      query.value = 0;
      query.isAvailable = false;
    }
  });
}

bool areAvailable(std::span<const Query> queries) { return std::ranges::all_of(queries, &Query::isAvailable); }

void writeResults(std::span<const Query> queries, std::span<uint8_t> out, VkDeviceSize stride,
                  VkQueryResultFlags flags) {
  const size_t size = (flags & VK_QUERY_RESULT_64_BIT) != 0 ? 8 : 4;
  const auto put = [&](size_t offset, uint64_t value) {
    if (offset <= out.size() && size <= out.size() - offset) std::memcpy(out.data() + offset, &value, size);
  };
  for (size_t i = 0; i < queries.size(); ++i) {
    if (queries[i].isAvailable || (flags & VK_QUERY_RESULT_PARTIAL_BIT) != 0) put(i * stride, queries[i].value);
    if ((flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) != 0) put(i * stride + size, queries[i].isAvailable);
  }
}

}  // namespace

namespace entry {

VkResult vkCreateQueryPool(VkDevice, const VkQueryPoolCreateInfo* info, Allocator, VkQueryPool* result) {
  if (info->queryType != VK_QUERY_TYPE_OCCLUSION && info->queryType != VK_QUERY_TYPE_TIMESTAMP) {
    unsupported("queries other than of occlusion and timestamps");
  }
  return create<QueryPool>(result, std::vector<Query>(info->queryCount));
}

void vkDestroyQueryPool(VkDevice, VkQueryPool pool, Allocator) { delete object(pool); }

void vkResetQueryPool(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count) {
  reset(object(device)->signals, queriesOf(pool, first, count));
}

VkResult vkGetQueryPoolResults(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count, size_t size,
                               void* data, VkDeviceSize stride, VkQueryResultFlags flags) {
  const std::span<const Query> queries = queriesOf(pool, first, count);
  const VkResult result = object(device)->signals.wait((flags & VK_QUERY_RESULT_WAIT_BIT) != 0 ? UINT64_MAX : 0, [&] {
    writeResults(queries, {static_cast<uint8_t*>(data), size}, stride, flags);
    return areAvailable(queries);
  });
  return result == VK_TIMEOUT ? VK_NOT_READY : result;
}

void vkCmdResetQueryPool(VkCommandBuffer buffer, VkQueryPool pool, uint32_t first, uint32_t count) {
  record(buffer, [=](Executor& executor) { reset(executor.signals, queriesOf(pool, first, count)); });
}

void vkCmdBeginQuery(VkCommandBuffer buffer, VkQueryPool pool, uint32_t query, VkQueryControlFlags) {
  record(buffer, [=](Executor& executor) { executor.occlusionQuery = queriesOf(pool, query, 1).data(); });
}

// With multiview there is a query for each view. The first holds the whole result and the others 0.
void vkCmdEndQuery(VkCommandBuffer buffer, VkQueryPool pool, uint32_t query) {
  record(buffer, [=](Executor& executor) {
    executor.occlusionQuery = nullptr;
    executor.endQueries(queriesOf(pool, query, executor.pass.viewCount()));
  });
}

void vkCmdWriteTimestamp(VkCommandBuffer buffer, VkPipelineStageFlagBits, VkQueryPool pool, uint32_t query) {
  record(buffer, [=](Executor& executor) {
    executor.finishDraws();
    const std::span<Query> queries = queriesOf(pool, query, executor.pass.viewCount());
    queries[0].value = std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count();
    executor.endQueries(queries);
  });
}

// Earlier commands are complete, so there is never anything to wait for.
void vkCmdCopyQueryPoolResults(VkCommandBuffer buffer, VkQueryPool pool, uint32_t first, uint32_t count, VkBuffer to,
                               VkDeviceSize offset, VkDeviceSize stride, VkQueryResultFlags flags) {
  record(buffer, [=](Executor& executor) {
    executor.signals.read([&] { writeResults(queriesOf(pool, first, count), bytesOf(to, offset), stride, flags); });
  });
}

}  // namespace entry
}  // namespace vkreel::soft
