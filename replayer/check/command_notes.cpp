#include "replayer/check/command_notes.h"

#include <algorithm>

namespace vkreel::checking {

std::string CommandNotes::label(uint64_t pipeline) const {
  if (pipeline == 0) return "";
  const auto named = pipelineNames_.find(pipeline);
  return named != pipelineNames_.end() && !named->second.empty() ? named->second : hexText(pipeline);
}

void CommandNotes::followState(const playback::Step& step) {
  if (const auto* bind = playback::as<args::vkCmdBindPipeline>(step)) {
    Bound& bound = bound_[bind->commandBuffer];
    (bind->pipelineBindPoint == VK_PIPELINE_BIND_POINT_COMPUTE ? bound.compute : bound.graphics) =
        handleValue(bind->pipeline);
  } else if (const auto* shaders = playback::as<args::vkCmdBindShadersEXT>(step)) {
    Bound& bound = bound_[shaders->commandBuffer];
    for (const VkShaderStageFlagBits stage : std::span(shaders->pStages, shaders->stageCount))
      (stage == VK_SHADER_STAGE_COMPUTE_BIT ? bound.compute : bound.graphics) = 0;
  } else if (const auto* end = playback::as<args::vkEndCommandBuffer>(step)) {
    bound_.erase(end->commandBuffer);
  } else if (const auto* naming = playback::as<args::vkSetDebugUtilsObjectNameEXT>(step)) {
    const VkDebugUtilsObjectNameInfoEXT& info = *naming->pNameInfo;
    if (info.objectType == VK_OBJECT_TYPE_PIPELINE)
      pipelineNames_[info.objectHandle] = info.pObjectName ? info.pObjectName : "";
  } else if (const auto* pipeline = playback::as<args::vkDestroyPipeline>(step)) {
    pipelineNames_.erase(handleValue(pipeline->pipeline));
  } else if (const auto* query = playback::as<args::vkGetGeneratedCommandsMemoryRequirementsEXT>(step)) {
    uint32_t& most = preparedSequences_[query->pInfo->indirectCommandsLayout];
    most = std::max(most, query->pInfo->maxSequenceCount);
  } else if (const auto* layout = playback::as<args::vkDestroyIndirectCommandsLayoutEXT>(step)) {
    preparedSequences_.erase(layout->indirectCommandsLayout);
  }
}

std::shared_ptr<const CommandNote> CommandNotes::follow(const playback::Step& step, const TracePosition& position) {
  followState(step);
  CommandNote note = {position, typeOf(step.command.parameters).name};
  const auto* generated = playback::as<args::vkCmdExecuteGeneratedCommandsEXT>(step);
  bool isCompute = note.name.starts_with("vkCmdDispatch");
  if (!generated && !isCompute && !note.name.starts_with("vkCmdDraw")) return nullptr;

  Bound bound = bound_[toHandle<VkCommandBuffer>(load<uint64_t>(step.arguments))];
  if (generated) {
    const VkGeneratedCommandsInfoEXT& info = *generated->pGeneratedCommandsInfo;
    note.preparedSequences = preparedSequences_[info.indirectCommandsLayout];
    isCompute = info.shaderStages == VK_SHADER_STAGE_COMPUTE_BIT;
    // Each sequence then picks its own.
    if (info.indirectExecutionSet) bound = {};
  }
  note.pipeline = label(isCompute ? bound.compute : bound.graphics);
  return std::make_shared<const CommandNote>(std::move(note));
}

}  // namespace vkreel::checking
