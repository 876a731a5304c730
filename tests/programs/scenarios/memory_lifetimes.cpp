// Memory whose content and whose resources do not begin and end together, and images that the host fills.
#include <algorithm>

#include "tests/programs/framework/screen.h"
#include "tests/programs/framework/traps.h"
#include "tests/programs/scenarios/memory_scenarios.h"

namespace vkreel::programs {
namespace {

// The image changes the bytes in a way that only its driver knows, and then the host writes what it wrote before.
void bufferAfterOptimalImage(VkBufferUsageFlags usage) {
  const Gpu gpu;
  Screen screen(gpu);
  Owned<VkImage> image = gpu.create(vkCreateImage, vkDestroyImage, imageInfo());
  VkMemoryRequirements requirements{};
  vkGetImageMemoryRequirements(gpu, image, &requirements);
  Memory memory(gpu, requirements.size);
  Words content = noise(1);
  std::fill_n(content.begin(), kSheetWords / 4, 0);
  store(memory.words(), content);
  screen.show(content, memory.bindBuffer(usage));

  check(vkBindImageMemory(gpu, image, memory, 0));
  const Buffer picture(gpu, kDeviceReads, noise(2));
  screen.present(noise(2), [&](VkCommandBuffer commands) {
    copyToImage(commands, picture, image);
    copyFromImage(commands, image, screen.sheet());
  });
  image.reset();

  const Owned<VkBuffer> buffer = memory.bindBuffer(usage);
  store(memory.words(), content);
  screen.show(content, buffer);
}

// The same with a sparse image, which is bound as a whole or by its one block.
void bufferAfterSparseImage(bool isBoundByBlock) {
  constexpr VkExtent3D kBlock = {128, 128, 1};
  constexpr VkDeviceSize kBlockBytes = 64 << 10;
  const Gpu gpu({.sparseImages = true});
  Screen screen(gpu);
  Memory memory(gpu, kBlockBytes);
  store(memory.words(), noise(1));
  screen.show(noise(1), memory.bindBuffer(kDeviceReads));

  VkImageCreateInfo info = imageInfo();
  info.flags = VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT;
  info.extent = kBlock;
  Owned<VkImage> image = gpu.create(vkCreateImage, vkDestroyImage, info);
  const VkSparseMemoryBind whole{.size = kBlockBytes, .memory = memory};
  const VkSparseImageMemoryBind block{.subresource = {VK_IMAGE_ASPECT_COLOR_BIT}, .extent = kBlock, .memory = memory};
  const VkSparseImageOpaqueMemoryBindInfo asWhole{image, 1, &whole};
  const VkSparseImageMemoryBindInfo byBlock{image, 1, &block};
  const VkBindSparseInfo bind{.sType = VK_STRUCTURE_TYPE_BIND_SPARSE_INFO,
                              .imageOpaqueBindCount = isBoundByBlock ? 0U : 1U,
                              .pImageOpaqueBinds = &asWhole,
                              .imageBindCount = isBoundByBlock ? 1U : 0U,
                              .pImageBinds = &byBlock};
  check(vkQueueBindSparse(gpu.queue(), 1, &bind, VK_NULL_HANDLE));
  check(vkQueueWaitIdle(gpu.queue()));
  const Buffer picture(gpu, kDeviceReads, noise(2));
  run(gpu, [&](VkCommandBuffer commands) { copyToImage(commands, picture, image); });
  image.reset();

  const Owned<VkBuffer> buffer = memory.bindBuffer(kDeviceReads);
  store(memory.words(), noise(1));
  screen.show(noise(1), buffer);
}

void writtenBeforeBinding(VkBufferUsageFlags usage) {
  const Gpu gpu;
  Screen screen(gpu);
  for (uint32_t variant = 0; variant < 4; ++variant) {
    Memory memory(gpu, 2 * kSheetBytes);
    store(memory.words().subspan(kSheetWords), noise(variant));
    if ((variant & 1) != 0) memory.unmap();
    if ((variant & 2) != 0) screen.showNoise(9);  // a submit passes while no resource owns the bytes
    screen.show(noise(variant), memory.bindBuffer(usage, kSheetBytes));
  }
}

// Fresh memory is usually zero here, so these writes change nothing. It need not be zero where the trace is replayed.
void zerosInFreshMemory(VkBufferUsageFlags usage) {
  const Gpu gpu;
  Screen screen(gpu);
  Words content = noise(1);
  std::fill_n(content.begin(), kSheetWords / 2, 0);
  for (uint32_t i = kSheetWords / 2; i < kSheetWords; i += 3) content[i] &= 0xff00ff00;
  const Buffer boundFirst(gpu, usage, content);
  Memory writtenFirst(gpu, kSheetBytes);
  store(writtenFirst.words(), content);
  screen.show(content, boundFirst);
  screen.show(content, writtenFirst.bindBuffer(usage));
}

// Each upload uses new memory, so only the content tells that it is a repetition.
void repeatedUpload(VkBufferUsageFlags usage) {
  constexpr uint32_t kUploads = 16;
  const Gpu gpu;
  Screen screen(gpu);
  const Words asset = noise(1, 1 << 20);
  for (uint32_t upload = 0; upload < kUploads; ++upload) {
    const std::span part = std::span(asset).subspan(upload * (asset.size() / kUploads), kSheetWords);
    screen.show({part.begin(), part.end()}, Buffer(gpu, usage, asset), (part.data() - asset.data()) * kWordBytes);
  }
}

void linearImage(VkBufferUsageFlags usage) {
  const Gpu gpu;
  Screen screen(gpu);
  VkImageCreateInfo info =
      imageInfo(usage == kDeviceWrites ? kImageTransfers : VkFlags{VK_IMAGE_USAGE_TRANSFER_SRC_BIT});
  info.extent.width += 3;  // so that rows are padded
  info.tiling = VK_IMAGE_TILING_LINEAR;
  info.initialLayout = VK_IMAGE_LAYOUT_PREINITIALIZED;
  Image image(gpu, info);
  const VkImageSubresource subresource{.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT};
  VkSubresourceLayout layout{};
  vkGetImageSubresourceLayout(gpu, image, &subresource, &layout);
  for (uint32_t round = 0; round < 3; ++round) {
    const Words picture = noise(round);
    for (uint32_t row = 0; row < kSheetSide; ++row) {
      store(image.memory().words().subspan((layout.offset + row * layout.rowPitch) / kWordBytes),
            std::span(picture).subspan(row * kSheetSide, kSheetSide));
    }
    screen.present(picture, [&](VkCommandBuffer commands) {
      if (round == 0) transition(commands, image, VK_IMAGE_LAYOUT_PREINITIALIZED);
      copyFromImage(commands, image, screen.sheet());
    });
  }
}

// The size of the source appears nowhere: it follows from the format and the row length, and the last row is short.
void hostImageCopy() {
  constexpr uint32_t kRowLength = kSheetSide + 5;
  constexpr VkExtent3D kExtent = {kSheetSide, kSheetSide, 1};
  constexpr VkImageLayout kLayout = VK_IMAGE_LAYOUT_GENERAL;
  VkPhysicalDeviceHostImageCopyFeatures features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_HOST_IMAGE_COPY_FEATURES, nullptr,
                                                 VK_TRUE};
  const Gpu gpu({.extensions = {VK_EXT_HOST_IMAGE_COPY_EXTENSION_NAME}, .features = &features});
  Screen screen(gpu);
  const VkImageCreateInfo info = imageInfo(kImageTransfers | VK_IMAGE_USAGE_HOST_TRANSFER_BIT);
  const Image first(gpu, info);
  const Image second(gpu, info);
  for (const Image* image : {&first, &second}) {
    const VkHostImageLayoutTransitionInfo change{.sType = VK_STRUCTURE_TYPE_HOST_IMAGE_LAYOUT_TRANSITION_INFO,
                                                 .image = *image,
                                                 .newLayout = kLayout,
                                                 .subresourceRange = kColorRange};
    check(DEVICE_FUNCTION(gpu, vkTransitionImageLayoutEXT)(gpu, 1, &change));
  }

  const Words picture = noise(1);
  const FencedBytes rows((kRowLength * (kSheetSide - 1) + kSheetSide) * kWordBytes);
  for (uint32_t row = 0; row < kSheetSide; ++row) {
    rows.put(row * kRowLength * kWordBytes, &picture[row * kSheetSide], kSheetSide * kWordBytes);
  }
  const VkMemoryToImageCopy in{
      VK_STRUCTURE_TYPE_MEMORY_TO_IMAGE_COPY, nullptr, rows.data(), kRowLength, 0, kColorLayers, {}, kExtent};
  const VkCopyMemoryToImageInfo upload{VK_STRUCTURE_TYPE_COPY_MEMORY_TO_IMAGE_INFO, nullptr, 0, first, kLayout, 1, &in};
  check(DEVICE_FUNCTION(gpu, vkCopyMemoryToImageEXT)(gpu, &upload));
  rows.spoil();

  const VkImageCopy2 across{VK_STRUCTURE_TYPE_IMAGE_COPY_2, nullptr, kColorLayers, {}, kColorLayers, {}, kExtent};
  const VkCopyImageToImageInfo copy{
      VK_STRUCTURE_TYPE_COPY_IMAGE_TO_IMAGE_INFO, nullptr, 0, first, kLayout, second, kLayout, 1, &across};
  check(DEVICE_FUNCTION(gpu, vkCopyImageToImageEXT)(gpu, &copy));

  Words returned(kSheetWords);
  const VkImageToMemoryCopy out{
      VK_STRUCTURE_TYPE_IMAGE_TO_MEMORY_COPY, nullptr, returned.data(), 0, 0, kColorLayers, {}, kExtent};
  const VkCopyImageToMemoryInfo back{VK_STRUCTURE_TYPE_COPY_IMAGE_TO_MEMORY_INFO, nullptr, 0, second, kLayout, 1, &out};
  check(DEVICE_FUNCTION(gpu, vkCopyImageToMemoryEXT)(gpu, &back));
  requireWords(returned, picture);
  screen.present(picture, [&](VkCommandBuffer commands) { copyFromImage(commands, second, screen.sheet()); });
}

const MemoryScenarios kMemoryLifetimes = {
    {"buffer_after_optimal_image", bufferAfterOptimalImage},
    {"written_before_binding", writtenBeforeBinding},
    {"zeros_in_fresh_memory", zerosInFreshMemory},
    {"repeated_upload", repeatedUpload},
    {"linear_image", linearImage},
};
const Scenarios kOthers("memory", {{"host_image_copy", hostImageCopy}});
const Scenarios kSparse("sparse", {{"buffer_after_sparse_image", [] { bufferAfterSparseImage(false); }},
                                   {"buffer_after_sparse_block", [] { bufferAfterSparseImage(true); }}});

}  // namespace
}  // namespace vkreel::programs
