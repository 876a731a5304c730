// What follows from which shaders are used together ("Shader Interfaces"), whether in a pipeline or as shader objects.
#pragma once

#include "softdevice/geometry/tessellator.h"
#include "softdevice/geometry/topology.h"
#include "softdevice/geometry/vertex_layout.h"

namespace vkreel::soft {

// In the order of VkShaderStageFlagBits, as far as that goes.
enum StageIndex : uint32_t {
  kVertexStage,
  kControlStage,
  kEvaluationStage,
  kGeometryStage,
  kFragmentStage,
  kComputeStage,
  kTaskStage,
  kMeshStage,
  kClusterStage,
  kStageCount,
};

// Throws an Error for a stage that the device lacks.
StageIndex stageIndex(VkShaderStageFlags stage);

struct FeedbackWrite {
  uint32_t component;
  uint32_t buffer;
  uint32_t offset;
};

struct FeedbackStream {
  std::vector<FeedbackWrite> writes;
  std::array<uint32_t, kMaxFeedbackBuffers> strides = {};  // 0 for the buffers that it does not write
};

// Of a geometry or mesh shader.
TopologyClass outputClassOf(const Shader& shader);
// A bit for each location that a vertex shader reads.
uint32_t attributesOf(const Shader& shader);

struct Linkage {
  enum Outputs { kNeededOutputs, kAllOutputs };

  // With a mesh shader, those of the vertex pipeline are left out. Throws an Error if the rest cannot draw.
  explicit Linkage(const std::array<const Shader*, kStageCount>& shaders, Outputs outputs = kNeededOutputs);

  TopologyClass classAfter(const Topology& topology) const {
    return outputClass.value_or(static_cast<TopologyClass>(topology.corners()));
  }

  uint32_t attributes = 0;
  VertexLayout ofVertex;
  VertexLayout ofEvaluation;
  VertexLayout last;
  TessellationMode tessellation;
  uint32_t outputPatchSize = 0;
  std::optional<TopologyClass> outputClass;  // unless it is that of the topology
  std::array<FeedbackStream, kMaxStreams> feedback;
  // Roughly how many ordinary primitives are as much work as one input primitive, or one workgroup.
  uint32_t weight = 1;

 private:
  void linkTessellation(const Shader& control, const Shader& evaluation);
  void linkFeedback(const Shader& lastStage);
};

}  // namespace vkreel::soft
