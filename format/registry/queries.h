// What a program learned from vkGetQueryPoolResults.
#pragma once

#include <algorithm>
#include <bit>

#include "format/wire/byte_buffer.h"
#include "generated/commands.h"

namespace vkreel {

// 0 for the kinds of query whose results are not plain numbers.
inline uint32_t valuesPerQuery(const VkQueryPoolCreateInfo& pool) {
  if (pool.queryType == VK_QUERY_TYPE_PIPELINE_STATISTICS)
    return static_cast<uint32_t>(std::popcount(pool.pipelineStatistics));
  if (pool.queryType == VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT) return 2;
  return pool.queryType == VK_QUERY_TYPE_PERFORMANCE_QUERY_KHR ||
                 pool.queryType == VK_QUERY_TYPE_PERFORMANCE_QUERY_INTEL
             ? 0
             : 1;
}

inline bool wasAvailable(const args::vkGetQueryPoolResults& a, uint32_t query, uint32_t values) {
  if (!(a.flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT))
    return a.result == VK_SUCCESS && !(a.flags & VK_QUERY_RESULT_PARTIAL_BIT);
  const size_t width = a.flags & VK_QUERY_RESULT_64_BIT ? 8 : 4;
  const uint64_t offset = query * std::min<uint64_t>(a.stride, UINT32_MAX) + values * width;
  return offset + width <= a.dataSize && load<uint32_t>(static_cast<const uint8_t*>(a.pData) + offset) != 0;
}

}  // namespace vkreel
