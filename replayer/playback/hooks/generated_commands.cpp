// Generated commands. They are always preprocessed where they execute, which has to give the same result: preprocessing
// apart takes state from another command buffer in mid-recording, and a trace holds recordings one after the other.

#include "replayer/playback/hooks/hooks.h"

namespace vkreel::playback {
namespace {

void executeGenerated(Step& step, args::vkCmdExecuteGeneratedCommandsEXT& a) {
  step.translate();
  Device& device = *step.device;
  VkGeneratedCommandsInfoEXT& info = writable(a.pGeneratedCommandsInfo);
  // The program's barriers for its own memory are in the wrong places then.
  if (a.isPreprocessed) info.preprocessSize = 0;
  if ((a.isPreprocessed || !device.isCapturingDevice()) && device.vk.vkGetGeneratedCommandsMemoryRequirementsEXT)
    device.preprocessBuffers.supply(info, a.commandBuffer);
  a.isPreprocessed = VK_FALSE;
  step.execute();
}

}  // namespace

void addGeneratedCommandHooks(Hooks& hooks) {
  hooks.on<args::vkCreateIndirectCommandsLayoutEXT>([](Step& step, auto& a) {
    writable(a.pCreateInfo).flags &= ~VK_INDIRECT_COMMANDS_LAYOUT_USAGE_EXPLICIT_PREPROCESS_BIT_EXT;
    step.proceed();
  });
  hooks.on<args::vkCmdPreprocessGeneratedCommandsEXT>([](Step& /*step*/, auto& /*a*/) {});
  hooks.on<executeGenerated>();
  hooks.on<args::vkEndCommandBuffer>([](Step& step, auto& a) {
    step.proceed();
    step.device->preprocessBuffers.endRecording(a.commandBuffer);
  });
  hooks.on<args::vkDestroyIndirectCommandsLayoutEXT>([](Step& step, auto& a) {
    step.proceed();
    step.device->preprocessBuffers.removeLayout(a.indirectCommandsLayout);
  });
}

}  // namespace vkreel::playback
