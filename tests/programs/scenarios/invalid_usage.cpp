// The one invalid program. It proves that a clean run under the validation layer means something.
#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/screen.h"

namespace vkreel::programs {
namespace {

// The second frame copies from a buffer that is no transfer source, which lavapipe does not mind.
void missingUsage() {
  const Gpu gpu;
  Screen screen(gpu);
  screen.showNoise(1);
  screen.show(noise(2), Buffer(gpu, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, noise(2)));
  screen.showNoise(3);
}

const Scenarios kInvalidUsage("invalid", {{"missing_usage", missingUsage}});

}  // namespace
}  // namespace vkreel::programs
