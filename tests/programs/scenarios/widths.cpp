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

// Names the queue as GCC's cast does where a pointer's top bit is set.
void nameWithSign() {
  const Gpu gpu;
  const VkDebugUtilsObjectNameInfoEXT info{VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, nullptr,
                                           VK_OBJECT_TYPE_QUEUE,
                                           reinterpret_cast<uintptr_t>(gpu.queue()) | ~uint64_t{UINTPTR_MAX}, "queue"};
  check(INSTANCE_FUNCTION(gpu.instance(), vkSetDebugUtilsObjectNameEXT)(gpu, &info));
}

const Scenarios kWidths("widths",
                        {{"launches_game", launchGame}, {"maps_much", mapMuch}, {"names_with_sign", nameWithSign}});

}  // namespace
}  // namespace vkreel::programs
