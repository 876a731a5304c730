// Hides from SPIRV-Tools the extensions that some of its versions reject. These take words that are not yet validated.
#pragma once

#include <cstdint>
#include <span>
#include <spirv/unified1/spirv.hpp>
#include <vector>

namespace vkreel::soft {

inline constexpr size_t kHeaderWords = 5;

// The built-ins of SPV_HUAWEI_cluster_culling_shader, which no release of SPIRV-Headers has.
enum ClusterBuiltIn : uint32_t {
  kClusterIndexCount = 6274,
  kClusterVertexCount,
  kClusterInstanceCount,
  kClusterFirstIndex,
  kClusterFirstVertex,
  kClusterVertexOffset,
  kClusterFirstInstance,
  kClusterId,
  kClusterShadingRate = 6283,
};

// SPV_KHR_float_controls2 only permits shortcuts, and the device takes none.
std::vector<uint32_t> withoutFloatControls(std::span<const uint32_t> words);

// A compute shader with locations for the cluster's built-ins, and `dispatch` in place of OpDispatchClusterHUAWEI.
std::vector<uint32_t> clusterAsCompute(std::span<const uint32_t> words, spv::Op dispatch);
// Turns those locations back.
std::vector<uint32_t> withClusterBuiltIns(std::span<const uint32_t> words);

}  // namespace vkreel::soft
