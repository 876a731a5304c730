// What matters where programs have 32 bits.
#include <cstdlib>
#include <list>

#include "tests/programs/framework/report.h"
#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/screen.h"

namespace vkreel::programs {
namespace {

// Shows a frame, then runs the command line in VKREEL_TEST_GAME.
void launchGame() {
  const Gpu gpu;
  Screen screen(gpu);
  screen.showNoise(1);
  std::fflush(stdout);
  const char* game = std::getenv("VKREEL_TEST_GAME");
  require(game != nullptr && std::system(game) == 0, "the game ran");
}

// Counts the mappings that succeed, of 1.5 GiB in all. That fits in 32 bits once, but not three times.
void mapMuch() {
  const Gpu gpu;
  Screen screen(gpu);
  {
    std::list<Memory> allocations;
    while (allocations.size() < 12) allocations.emplace_back(gpu, 128 << 20);
    uint32_t mapped = 0;
    for (const Memory& memory : allocations) {
      void* bytes = nullptr;
      mapped += vkMapMemory(gpu, memory, 0, VK_WHOLE_SIZE, 0, &bytes) == VK_SUCCESS;
    }
    reportCount(mapped);
  }
  screen.showNoise(1);
}

const Scenarios kWidths("widths", {{"launches_game", launchGame}, {"maps_much", mapMuch}});

}  // namespace
}  // namespace vkreel::programs
