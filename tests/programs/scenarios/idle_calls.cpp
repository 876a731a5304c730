// Calls, repeated a thousand times, that tell the host nothing new about a mapped buffer. The buffer is not coherent,
// so the quirks layer counts each time that the capture layer reads it.
#include "tests/programs/framework/commands.h"
#include "tests/programs/framework/resources.h"
#include "tests/programs/framework/scenario.h"
#include "tests/programs/quirks_layer/quirks.h"

namespace vkreel::programs {
namespace {

void repeatBesideMappedBuffer(const Gpu& gpu, const std::function<void()>& call) {
  Memory memory(gpu, kSheetBytes, Memory::Coherence::kNonCoherent);
  const Owned<VkBuffer> buffer = memory.bindBuffer(kDeviceWrites);
  memory.words();
  for (int i = 0; i < 1000; ++i) call();
}

void unchangedCounter() {
  const Gpu gpu({.quirk = quirks::kNonCoherentMemory});
  const Timeline timeline(gpu);
  timeline.signal(5);
  repeatBesideMappedBuffer(gpu, [&] { require(timeline.value() == 5, "the counter to stay"); });
}

void halfReadyQueries() {
  const Gpu gpu({.quirk = quirks::kNonCoherentMemory});
  const Owned<VkQueryPool> pool = gpu.create(
      vkCreateQueryPool, vkDestroyQueryPool,
      {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, .queryType = VK_QUERY_TYPE_TIMESTAMP, .queryCount = 2});
  vkResetQueryPool(gpu, pool, 0, 2);
  run(gpu, [&](VkCommandBuffer commands) { vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, pool, 0); });
  repeatBesideMappedBuffer(gpu, [&] {
    for (const VkQueryResultFlags flags : {0U, VkQueryResultFlags{VK_QUERY_RESULT_WITH_AVAILABILITY_BIT}}) {
      uint32_t results[2][2] = {};
      const VkResult result = vkGetQueryPoolResults(gpu, pool, 0, 2, sizeof results, results, sizeof results[0], flags);
      require(result == VK_NOT_READY, "the second query to be missing");
    }
  });
}

void otherInvalidate() {
  const Gpu gpu({.quirk = quirks::kNonCoherentMemory});
  Buffer other(gpu, kDeviceWrites, noise(1));
  const VkMappedMemoryRange range{VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE, nullptr, other.memory(), 0, VK_WHOLE_SIZE};
  repeatBesideMappedBuffer(gpu, [&] { check(vkInvalidateMappedMemoryRanges(gpu, 1, &range)); });
}

void hostTransition() {
  VkPhysicalDeviceHostImageCopyFeatures features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_HOST_IMAGE_COPY_FEATURES, nullptr,
                                                 VK_TRUE};
  const Gpu gpu({.extensions = {VK_EXT_HOST_IMAGE_COPY_EXTENSION_NAME},
                 .features = &features,
                 .quirk = quirks::kNonCoherentMemory});
  const Image image(gpu, imageInfo(VK_IMAGE_USAGE_HOST_TRANSFER_BIT));
  const VkHostImageLayoutTransitionInfo change{.sType = VK_STRUCTURE_TYPE_HOST_IMAGE_LAYOUT_TRANSITION_INFO,
                                               .image = image,
                                               .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                               .subresourceRange = kColorRange};
  repeatBesideMappedBuffer(gpu, [&] { check(DEVICE_FUNCTION(gpu, vkTransitionImageLayoutEXT)(gpu, 1, &change)); });
}

const Scenarios kIdleCalls("idle", {{"unchanged_counter", unchangedCounter},
                                    {"half_ready_queries", halfReadyQueries},
                                    {"other_invalidate", otherInvalidate},
                                    {"host_transition", hostTransition}});

}  // namespace
}  // namespace vkreel::programs
