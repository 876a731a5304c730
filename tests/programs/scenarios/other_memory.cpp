// Programs that lean on how their device lays out memory. They run on the software device, in any profile.
#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/scrambler.h"
#include "tests/programs/framework/screen.h"

namespace vkreel::programs {
namespace {

// Hands out one allocation from front to back, leaving no byte more than the device asks for.
class Packer {
 public:
  Packer(const Gpu& gpu, VkDeviceSize size) : memory(gpu, size), gpu_(gpu) {}

  Owned<VkBuffer> addBuffer(VkDeviceSize size) {
    Owned<VkBuffer> buffer = gpu_.create(vkCreateBuffer, vkDestroyBuffer, bufferInfo(kDeviceWrites, size));
    VkMemoryRequirements needs{};
    vkGetBufferMemoryRequirements(gpu_, buffer, &needs);
    check(vkBindBufferMemory(gpu_, buffer, memory, take(needs)));
    return buffer;
  }

  Owned<VkImage> addImage(const VkImageCreateInfo& info) {
    Owned<VkImage> image = gpu_.create(vkCreateImage, vkDestroyImage, info);
    VkMemoryRequirements needs{};
    vkGetImageMemoryRequirements(gpu_, image, &needs);
    check(vkBindImageMemory(gpu_, image, memory, take(needs)));
    return image;
  }

  std::span<uint32_t> wordsAt(VkDeviceSize offset) { return memory.words().subspan(offset / kWordBytes); }

  Memory memory;
  VkDeviceSize latest = 0;  // the offset of the last resource

 private:
  VkDeviceSize take(const VkMemoryRequirements& needs) {
    latest = (end_ + needs.alignment - 1) / needs.alignment * needs.alignment;
    end_ = latest + needs.size;
    return latest;
  }

  const Gpu& gpu_;
  VkDeviceSize end_ = 0;
};

// All are filled before any is shown, so one that ran into its neighbour shows.
void packedResources() {
  constexpr uint32_t kBuffers = 4;
  constexpr uint32_t kImagesEach = 10;
  const Gpu gpu;
  Screen screen(gpu);
  Packer packer(gpu, (kBuffers * (kImagesEach + 1) + 1) * kSheetBytes);
  std::vector<Owned<VkBuffer>> buffers;
  std::vector<Owned<VkImage>> images;
  for (uint32_t i = 0; i < kBuffers; ++i) {
    buffers.push_back(packer.addBuffer(kSheetBytes + 20));
    const std::span<uint32_t> words = packer.wordsAt(packer.latest);
    for (uint32_t k = 0; k < kImagesEach; ++k) {
      store(words, noise(images.size()));
      images.push_back(packer.addImage(imageInfo()));
      run(gpu, [&](VkCommandBuffer commands) { copyToImage(commands, buffers.back(), images.back()); });
    }
    store(words, noise(100 + i));
  }
  for (uint32_t i = 0; i < kBuffers; ++i) screen.show(noise(100 + i), buffers[i]);
  for (uint32_t i = 0; i < images.size(); i += 3)
    screen.present(noise(i), [&](VkCommandBuffer commands) { copyFromImage(commands, images[i], screen.sheet()); });
}

// The device writes through one resource and reads through another, in one command buffer.
void aliasedResources() {
  const Gpu gpu;
  Screen screen(gpu);
  Packer packer(gpu, 5 * kSheetBytes);
  const Owned<VkBuffer> spacer = packer.addBuffer(4);
  Owned<VkBuffer> front = packer.addBuffer(kSheetBytes);
  const VkDeviceSize start = packer.latest;
  const Owned<VkBuffer> back = packer.addBuffer(kSheetBytes);
  Owned<VkBuffer> both = packer.memory.bindBuffer(kDeviceWrites, start, 2 * kSheetBytes);
  const auto showThrough = [&](VkBuffer written, uint32_t first, VkBuffer read, Words expected) {
    const Scrambler scrambler(gpu, written);
    Scrambler::predict(expected, {});
    screen.present(expected, [&](VkCommandBuffer commands) {
      scrambler.record(commands, {.first = first});
      copyBuffer(commands, read, screen.sheet());
    });
    return expected;
  };
  store(packer.wordsAt(start), noise(1));
  store(packer.wordsAt(start + kSheetBytes), noise(2));
  const Words inFront = showThrough(front, 0, both, noise(1));
  showThrough(both, kSheetWords, back, noise(2));
  front.reset();
  both.reset();
  screen.show(inFront, packer.memory.bindBuffer(kDeviceReads, start));

  VkImageCreateInfo info = imageInfo();
  info.flags = VK_IMAGE_CREATE_ALIAS_BIT;
  const Owned<VkImage> written = packer.addImage(info);
  const Owned<VkImage> read = gpu.create(vkCreateImage, vkDestroyImage, info);
  check(vkBindImageMemory(gpu, read, packer.memory, packer.latest));
  const Buffer picture(gpu, kDeviceReads, noise(3));
  screen.present(noise(3), [&](VkCommandBuffer commands) {
    transition(commands, read, VK_IMAGE_LAYOUT_UNDEFINED);
    copyToImage(commands, picture, written);
    copyFromImage(commands, read, screen.sheet());
  });
}

// One buffer starts a few bytes into the other, which no device with a larger alignment can arrange.
void shiftedAliases() {
  const Gpu gpu;
  Screen screen(gpu);
  Packer packer(gpu, 2 * kSheetBytes);
  const Owned<VkBuffer> spacer = packer.addBuffer(4);
  const Owned<VkBuffer> inner = packer.addBuffer(kSheetBytes);
  const Owned<VkBuffer> outer = packer.memory.bindBuffer(kDeviceWrites, 0, 2 * kSheetBytes);
  const Scrambler onInner(gpu, inner);
  const Scrambler onOuter(gpu, outer);
  Words expected = noise(1);
  store(packer.wordsAt(packer.latest), expected);
  run(gpu, [&](VkCommandBuffer commands) { onInner.record(commands, {}); });
  Scrambler::predict(expected, {});
  screen.show(expected, outer, packer.latest);
  run(gpu, [&](VkCommandBuffer commands) {
    onOuter.record(commands, {.first = static_cast<uint32_t>(packer.latest / kWordBytes)});
  });
  Scrambler::predict(expected, {});
  screen.show(expected, inner);
}

// Two lie back to back. The host fills them, and then changes a few rows of what the device wrote.
void linearImages() {
  const Gpu gpu;
  Screen screen(gpu);
  Packer packer(gpu, 20 * kSheetBytes);
  VkImageCreateInfo info = imageInfo();
  info.extent.width += 5;
  info.tiling = VK_IMAGE_TILING_LINEAR;
  info.initialLayout = VK_IMAGE_LAYOUT_PREINITIALIZED;
  const Owned<VkImage> first = packer.addImage(info);
  const Owned<VkImage> second = packer.addImage(info);
  const auto fill = [&](VkImage image, const Words& picture, uint32_t rows) {
    const VkImageSubresource subresource{.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT};
    VkSubresourceLayout layout{};
    vkGetImageSubresourceLayout(gpu, image, &subresource, &layout);
    for (uint32_t row = 0; row < rows; ++row) {
      store(packer.wordsAt((image == second ? packer.latest : 0) + layout.offset + row * layout.rowPitch),
            std::span(picture).subspan(row * kSheetSide, kSheetSide));
    }
  };
  const auto show = [&](VkImage image, const Words& expected) {
    screen.present(expected, [&](VkCommandBuffer commands) { copyFromImage(commands, image, screen.sheet()); });
  };
  fill(first, noise(1), kSheetSide);
  fill(second, noise(2), kSheetSide);
  run(gpu, [&](VkCommandBuffer commands) {
    for (VkImage image : {first.get(), second.get()}) transition(commands, image, VK_IMAGE_LAYOUT_PREINITIALIZED);
  });
  show(first, noise(1));
  show(second, noise(2));
  Words mixed = noise(3);
  const Buffer picture(gpu, kDeviceReads, mixed);
  run(gpu, [&](VkCommandBuffer commands) { copyToImage(commands, picture, second); });
  store(mixed, noise(4, 9 * kSheetSide));
  fill(second, mixed, 9);
  show(second, mixed);
}

const Scenarios kOtherMemory("portable", {{"d1_packed", packedResources},
                                          {"d2_aliased", aliasedResources},
                                          {"d2_shifted", shiftedAliases},
                                          {"d3_linear", linearImages}});

}  // namespace
}  // namespace vkreel::programs
