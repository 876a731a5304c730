// Workgroups of compute, task, mesh and cluster culling shaders. Each runs on one thread.
#pragma once

#include <array>

#include "softdevice/shader/stage.h"

namespace vkreel::soft {

using GroupCount = std::array<uint32_t, 3>;

// What holds for all the workgroups of a dispatch or a draw.
struct Dispatch {
  ShaderBindings bindings;
  uint32_t count[3] = {};
  uint32_t drawIndex = 0;
  uint32_t viewIndex = 0;
};

// What one OpDispatchClusterHUAWEI of one invocation gives.
struct Cluster {
  uint32_t earlierDispatches;  // by the same invocation
  uint32_t invocation;
  uint32_t indexCount;
  uint32_t vertexCount;
  uint32_t instanceCount;
  uint32_t firstIndex;
  uint32_t firstVertex;
  int32_t vertexOffset;
  uint32_t firstInstance;
  uint32_t id;
};

struct Workgroup {
  uint32_t id[3] = {};
  uint8_t* payload = nullptr;
  uint32_t* outputs = nullptr;               // the shader's output block
  std::vector<Cluster>* clusters = nullptr;  // gets one more than kMaxClustersPerWorkgroup at most
  uint32_t counts[4] = {};                   // as StageContext::counts

  // For runWorkgroup().
  uint8_t* sharedMemory = nullptr;
  void (*addCluster)(const Workgroup*, const Cluster*) = nullptr;
};

// The routine of a workgroup depends on no state.
inline constexpr uint8_t kNoState = 0;
void emitWorkgroup(const Shader* shader, const uint8_t& state, std::span<const ImageState> images);

void runWorkgroup(jit::Routine& routine, const Shader& shader, const Dispatch& dispatch, Workgroup& workgroup);

}  // namespace vkreel::soft
