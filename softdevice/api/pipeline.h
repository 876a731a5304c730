// Pipelines and shader objects. Both only hold what a command buffer's state is set from when they are bound.
#pragma once

#include <optional>

#include "softdevice/api/handles.h"
#include "softdevice/api/pipeline_state.h"
#include "softdevice/shader/stage.h"

namespace vkreel::soft {

struct Pipeline {
  Pipeline(const Device& device, const VkGraphicsPipelineCreateInfo& info);
  Pipeline(const Device& device, const VkComputePipelineCreateInfo& info);

  std::array<std::shared_ptr<Stage>, kStageCount> stages;  // shared with its libraries, and so are their routines
  PipelineState state;
  std::optional<Linkage> linkage;     // unless it is a library, or for compute
  bool hasRobustVertexInput = false;  // which only a checker needs to know

 private:
  void startCompiling(const Linkage& linked);
};

struct ShaderObject {
  ShaderObject(std::shared_ptr<const Shader> shader, const jit::Target& target, std::vector<uint8_t> bytes)
      : stage(std::move(shader), target), binary(std::move(bytes)) {}

  Stage stage;
  std::vector<uint8_t> binary;
};

// From an array of pointers to Stage.
template <class Stages>
std::array<const Shader*, kStageCount> shadersOf(const Stages& stages) {
  std::array<const Shader*, kStageCount> shaders{};
  for (uint32_t i = 0; i < kStageCount; ++i) shaders[i] = stages[i] ? stages[i]->shader() : nullptr;
  return shaders;
}

}  // namespace vkreel::soft
