// Objects of newer extensions that more than one scenario creates.
#pragma once

#include "tests/programs/framework/canvas.h"

namespace vkreel::programs {

// These add an extension and its features to `needs`.
Needs withShaderObjects(Needs needs = {});
Needs withGeneratedCommands(Needs needs = {});

// For cell.vert or flat.frag. It points to both arguments.
VkShaderCreateInfoEXT shaderObjectInfo(const Canvas& canvas, VkShaderStageFlagBits stage, const Words& spirv);
std::vector<Owned<VkShaderEXT>> createShaderObjects(const Gpu& gpu, const std::vector<VkShaderCreateInfoEXT>& infos);

// Everything that generated commands need to choose a pipeline, push a brush and draw cells.
class GeneratedDraws {
 public:
  static constexpr VkShaderStageFlags kStages = VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT;
  // What each pipeline of the execution set does to colors.
  static constexpr uint32_t kInversions[] = {0, 0xff00ff, 0x00ffff};

  struct Sequence {
    uint32_t pipeline;
    Brush brush;
    VkDrawIndirectCommand draw;
    uint32_t padding;
  };

  explicit GeneratedDraws(const Canvas& canvas, VkIndirectCommandsLayoutUsageFlagsEXT usage = 0);

  std::vector<Owned<VkPipeline>> pipelines;
  Owned<VkIndirectExecutionSetEXT> executionSet;
  Owned<VkIndirectCommandsLayoutEXT> commandsLayout;

 private:
  void createExecutionSet(const Canvas& canvas);
  void createCommandsLayout(const Canvas& canvas, VkIndirectCommandsLayoutUsageFlagsEXT usage);
};

}  // namespace vkreel::programs
