// Programs that use what other drivers have and lavapipe lacks. The quirks layer pretends no more of it than they need,
// which is too little for the validation layer.
#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/screen.h"
#include "tests/programs/quirks_layer/quirks.h"

namespace vkreel::programs {
namespace {

void latencySleep() {
  const Gpu gpu({.extensions = {VK_NV_LOW_LATENCY_2_EXTENSION_NAME}, .quirk = quirks::kLowLatency});
  Screen screen(gpu);
  const Timeline pace(gpu);
  for (uint32_t frame = 1; frame <= 3; ++frame) {
    const VkLatencySleepInfoNV sleep{VK_STRUCTURE_TYPE_LATENCY_SLEEP_INFO_NV, nullptr, pace, frame};
    check(DEVICE_FUNCTION(gpu, vkLatencySleepNV)(gpu, screen.swapchain(), &sleep));
    pace.wait(frame);
    screen.showNoise(frame);
  }
}

const Scenarios kScenarios("drivers", {
                                          {"latency_sleep", latencySleep},
                                      });

}  // namespace
}  // namespace vkreel::programs
