#include "softdevice/geometry/linkage.h"

#include <algorithm>

#include "softdevice/common/error.h"

namespace vkreel::soft {
namespace {

using namespace spv;

constexpr uint32_t kHeavy = 32;

}  // namespace

TopologyClass outputClassOf(const Shader& shader) {
  if (shader.mode(ExecutionModeOutputPoints)) return TopologyClass::kPoint;
  const bool hasLines = shader.mode(ExecutionModeOutputLineStrip) || shader.mode(ExecutionModeOutputLinesEXT);
  return hasLines ? TopologyClass::kLine : TopologyClass::kTriangle;
}

uint32_t attributesOf(const Shader& shader) {
  uint32_t locations = 0;
  for (const InterfaceSlot& slot : shader.inputs) {
    if (slot.varying.builtIn == Varying::kUser) locations |= 1U << slot.varying.index / 4;
  }
  return locations;
}

StageIndex stageIndex(VkShaderStageFlags stage) {
  if (stage == VK_SHADER_STAGE_CLUSTER_CULLING_BIT_HUAWEI) return kClusterStage;
  if (!std::has_single_bit(stage) || stage > VK_SHADER_STAGE_MESH_BIT_EXT) unsupported("ray tracing shaders");
  return static_cast<StageIndex>(std::countr_zero(stage));
}

Linkage::Linkage(const std::array<const Shader*, kStageCount>& shaders, Outputs outputs) {
  const bool keepsAll = outputs == kAllOutputs;
  const auto [vertex, control, evaluation, geometry, fragment, compute, task, mesh, cluster] = shaders;
  if (mesh != nullptr) {
    last = VertexLayout::forRasterization(*mesh, fragment, keepsAll);
    outputClass = outputClassOf(*mesh);
    weight = task != nullptr ? 4 * kHeavy : kHeavy;
    return;
  }
  if (vertex == nullptr) throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "there is neither a vertex nor a mesh shader");
  if ((control == nullptr) != (evaluation == nullptr)) {
    throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "tessellation needs both a control and an evaluation shader");
  }
  attributes = attributesOf(*vertex);
  const Shader& beforeGeometry = evaluation != nullptr ? *evaluation : *vertex;
  const Shader& lastStage = geometry != nullptr ? *geometry : beforeGeometry;
  last = VertexLayout::forRasterization(lastStage, fragment, keepsAll);
  ofEvaluation = geometry != nullptr ? VertexLayout::forShader(*geometry) : last;
  if (keepsAll && geometry != nullptr) ofEvaluation.keepOutputs(beforeGeometry);
  ofVertex = control != nullptr ? VertexLayout::forShader(*control) : ofEvaluation;
  if (keepsAll && control != nullptr) ofVertex.keepOutputs(*vertex);
  if (geometry != nullptr) {
    const uint32_t vertices =
        geometry->mode(ExecutionModeInvocations).value_or(1) * geometry->mode(ExecutionModeOutputVertices).value_or(1);
    weight = std::clamp(vertices / 2, 1U, kHeavy);
  }
  if (control != nullptr) linkTessellation(*control, *evaluation);
  if (geometry != nullptr) outputClass = outputClassOf(*geometry);
  if (lastStage.mode(ExecutionModeXfb)) linkFeedback(lastStage);
}

// Either shader may give each mode.
void Linkage::linkTessellation(const Shader& control, const Shader& evaluation) {
  const auto mode = [&](ExecutionMode which) {
    return control.mode(which) ? control.mode(which) : evaluation.mode(which);
  };
  if (mode(ExecutionModeQuads)) tessellation.domain = TessellationMode::kQuads;
  if (mode(ExecutionModeIsolines)) tessellation.domain = TessellationMode::kIsolines;
  if (mode(ExecutionModeSpacingFractionalEven)) tessellation.spacing = TessellationMode::kFractionalEven;
  if (mode(ExecutionModeSpacingFractionalOdd)) tessellation.spacing = TessellationMode::kFractionalOdd;
  tessellation.isClockwise = mode(ExecutionModeVertexOrderCw).has_value();
  tessellation.makesPoints = mode(ExecutionModePointMode).has_value();
  outputPatchSize = mode(ExecutionModeOutputVertices).value_or(0);
  if (outputPatchSize == 0 || outputPatchSize > kMaxPatchSize) {
    unsupported("output patches of " + std::to_string(outputPatchSize) + " vertices");
  }
  outputClass = static_cast<TopologyClass>(tessellation.corners());
  weight = kHeavy;
}

void Linkage::linkFeedback(const Shader& lastStage) {
  for (const InterfaceSlot& slot : lastStage.outputs) {
    const auto& [stream, buffer, stride, offset] = slot.feedback;
    if (!offset) continue;
    if (stream >= kMaxStreams || buffer >= kMaxFeedbackBuffers || uint64_t{*offset} + 4 > stride) {
      invalidShader("a captured output lies outside the streams, the buffers or its stride");
    }
    feedback[stream].writes.push_back({last.find(slot.varying), buffer, *offset});
    feedback[stream].strides[buffer] = std::max(feedback[stream].strides[buffer], stride);
  }
}

}  // namespace vkreel::soft
