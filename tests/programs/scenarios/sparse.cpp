// Sparse resources whose blocks are bound anew between frames. A block keeps its contents while it is not bound.
#include <array>

#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/scrambler.h"
#include "tests/programs/framework/screen.h"

namespace vkreel::programs {
namespace {

constexpr VkDeviceSize kBlockBytes = 64 << 10;
constexpr uint32_t kBlocks = 3;  // of memory; each resource has four places for them
constexpr uint32_t kSparseFrames = 8;

Needs withSparseResources() {
  Needs needs{.sparseImages = true};
  needs.coreFeatures.sparseResidencyBuffer = VK_TRUE;
  return needs;
}

// The device waits for the binds through a timeline, and the host through a fence.
void bind(const Gpu& gpu, VkBindSparseInfo info, Timeline& timeline) {
  const uint64_t value = timeline.value() + 1;
  const VkSubmitInfo signal = timeline.signalling(value);
  info.sType = VK_STRUCTURE_TYPE_BIND_SPARSE_INFO;
  info.pNext = signal.pNext;
  info.signalSemaphoreCount = 1;
  info.pSignalSemaphores = signal.pSignalSemaphores;
  const Owned<VkFence> fence = gpu.create(vkCreateFence, vkDestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO});
  check(vkQueueBindSparse(gpu.queue(), 1, &info, fence));
  run(gpu, barrier, timeline.waitingFor(value));
  check(vkWaitForFences(gpu, 1, fence.pointer(), VK_TRUE, kPatienceNanoseconds));
}

// Each frame moves on to the next place and the next block, and lets the device change what is there.
void sparseBuffer() {
  const Gpu gpu(withSparseResources());
  Screen screen(gpu);
  Timeline timeline(gpu);
  Memory memory(gpu, kBlocks * kBlockBytes);
  VkBufferCreateInfo info = bufferInfo(kDeviceWrites, 4 * kBlockBytes);
  info.flags = VK_BUFFER_CREATE_SPARSE_BINDING_BIT | VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT;
  const Owned<VkBuffer> buffer = gpu.create(vkCreateBuffer, vkDestroyBuffer, info);
  const Scrambler scrambler(gpu, buffer);
  std::array<Words, kBlocks> contents;
  for (uint32_t frame = 0; frame < kSparseFrames; ++frame) {
    const uint32_t block = frame % kBlocks;
    const VkDeviceSize offset = frame % 4 * kBlockBytes;
    const VkSparseMemoryBind binds[] = {{(frame + 3) % 4 * kBlockBytes, kBlockBytes},
                                        {offset, kBlockBytes, memory, block * kBlockBytes}};
    const VkSparseBufferMemoryBindInfo change{buffer, 2, binds};
    bind(gpu, {.bufferBindCount = 1, .pBufferBinds = &change}, timeline);
    if (frame == block) store(memory.words().subspan(block * kBlockBytes / kWordBytes), contents[block] = noise(block));
    Scrambler::predict(contents[block], {.key = frame});
    screen.present(contents[block], [&](VkCommandBuffer commands) {
      scrambler.record(commands, {.first = static_cast<uint32_t>(offset / kWordBytes), .key = frame});
      copyBuffer(commands, buffer, screen.sheet(), {.srcOffset = offset, .size = kSheetBytes});
    });
  }
}

// Each frame gives one tile a block and fills it, takes the block from another, and shows the tile of the frame before.
void sparseImage() {
  constexpr int32_t kTileSide = 128;
  const Gpu gpu(withSparseResources());
  Screen screen(gpu);
  Timeline timeline(gpu);
  const Memory memory(gpu, kBlocks * kBlockBytes);
  VkImageCreateInfo info = imageInfo();
  info.flags = VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT;
  info.extent = {2 * kTileSide, 2 * kTileSide, 1};
  const Owned<VkImage> image = gpu.create(vkCreateImage, vkDestroyImage, info);
  const auto tileOf = [](uint32_t frame) {
    return VkOffset3D{static_cast<int32_t>(frame % 2) * kTileSide, static_cast<int32_t>(frame / 2 % 2) * kTileSide, 0};
  };
  const auto sheetOf = [&](uint32_t frame) {
    return VkBufferImageCopy{0, 0, 0, kColorLayers, tileOf(frame), {kSheetSide, kSheetSide, 1}};
  };
  for (uint32_t frame = 0; frame < kSparseFrames; ++frame) {
    constexpr VkImageSubresource kPart = {VK_IMAGE_ASPECT_COLOR_BIT};
    constexpr VkExtent3D kTile = {kTileSide, kTileSide, 1};
    const VkSparseImageMemoryBind binds[] = {{kPart, tileOf(frame + 1), kTile},
                                             {kPart, tileOf(frame), kTile, memory, frame % kBlocks * kBlockBytes}};
    const VkSparseImageMemoryBindInfo change{image, 2, binds};
    bind(gpu, {.imageBindCount = 1, .pImageBinds = &change}, timeline);
    const Buffer picture(gpu, kDeviceReads, noise(frame));
    const uint32_t shown = frame == 0 ? 0 : frame - 1;
    screen.present(noise(shown), [&](VkCommandBuffer commands) {
      if (frame == 0) transition(commands, image, VK_IMAGE_LAYOUT_UNDEFINED);
      const VkBufferImageCopy in = sheetOf(frame);
      const VkBufferImageCopy out = sheetOf(shown);
      vkCmdCopyBufferToImage(commands, picture, image, VK_IMAGE_LAYOUT_GENERAL, 1, &in);
      barrier(commands);
      vkCmdCopyImageToBuffer(commands, image, VK_IMAGE_LAYOUT_GENERAL, screen.sheet(), 1, &out);
    });
  }
}

const Scenarios kSparse("sparse", {{"buffer", sparseBuffer}, {"image", sparseImage}});

}  // namespace
}  // namespace vkreel::programs
