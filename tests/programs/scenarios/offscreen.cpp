// Programs that never present. Each has three frames of two submits, and marks their ends in its own way.
#include "tests/programs/framework/commands.h"
#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/scrambler.h"
#include "tests/programs/quirks_layer/quirks.h"

namespace vkreel::programs {
namespace {

enum class Marker { kNone, kFrameBoundary, kQueueLabel, kCommandLabel };

// The first submit of a frame carries the same kind of marker with another meaning.
void compute(Marker marker, const Needs& needs = {}) {
  const Gpu gpu(needs);
  Words expected = noise(1);
  Buffer buffer(gpu, kDeviceWrites, expected);
  const Scrambler scrambler(gpu, buffer);
  const VkDebugUtilsLabelEXT frameEnd{VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, nullptr,
                                      "vr-marker,frame_end,type,application"};
  const VkDebugUtilsLabelEXT other{VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, nullptr, "vr-marker,frame_begin"};
  const auto insertLabel = INSTANCE_FUNCTION(gpu.instance(), vkCmdInsertDebugUtilsLabelEXT);
  const CommandBuffer neverSubmitted(gpu, [&](VkCommandBuffer commands) { insertLabel(commands, &frameEnd); });

  for (uint32_t submit = 0; submit < 6; ++submit) {
    const bool endsFrame = submit % 2 == 1;
    const VkDebugUtilsLabelEXT& label = endsFrame ? frameEnd : other;
    const VkFrameBoundaryEXT boundary{.sType = VK_STRUCTURE_TYPE_FRAME_BOUNDARY_EXT,
                                      .flags = endsFrame ? VkFlags{VK_FRAME_BOUNDARY_FRAME_END_BIT_EXT} : 0,
                                      .frameID = submit / 2};
    const auto record = [&](VkCommandBuffer commands) {
      scrambler.record(commands, {.key = submit});
      if (marker == Marker::kCommandLabel) insertLabel(commands, &label);
    };
    run(gpu, record, {.pNext = marker == Marker::kFrameBoundary ? &boundary : nullptr});
    if (marker == Marker::kQueueLabel)
      INSTANCE_FUNCTION(gpu.instance(), vkQueueInsertDebugUtilsLabelEXT)(gpu.queue(), &label);
    Scrambler::predict(expected, {.key = submit});
    requireWords(buffer.words(), expected);
  }
}

void computeWithFrameBoundaries() {
  VkPhysicalDeviceFrameBoundaryFeaturesEXT features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FRAME_BOUNDARY_FEATURES_EXT,
                                                    nullptr, VK_TRUE};
  compute(
      Marker::kFrameBoundary,
      {.extensions = {VK_EXT_FRAME_BOUNDARY_EXTENSION_NAME}, .features = &features, .quirk = quirks::kExtraExtensions});
}

const Scenarios kOffscreen("offscreen", {{"x5_unmarked", [] { compute(Marker::kNone); }},
                                         {"x5_frame_boundary", computeWithFrameBoundaries},
                                         {"x5_queue_label", [] { compute(Marker::kQueueLabel); }},
                                         {"x5_command_label", [] { compute(Marker::kCommandLabel); }}});

}  // namespace
}  // namespace vkreel::programs
