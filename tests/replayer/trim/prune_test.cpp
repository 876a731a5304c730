// Each program sets things up in its first frame, and uses some of them in its second.
#include "replayer/trim/prune.h"

#include <fstream>
#include <random>

#include "format/error.h"
#include "replayer/trim/range_set.h"
#include "tests/replayer/trim/trim_fixture.h"
#include "tests/softdevice/device/harness/swapchain.h"

namespace vkreel::test {
namespace {

namespace fs = std::filesystem;

constexpr uint32_t kSide = 32;
constexpr size_t kSheet = size_t{kSide} * kSide * 4;  // the bytes of one picture
constexpr ImageShape kShape{.extent = {kSide, kSide, 1},
                            .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT};
constexpr VkImageSubresourceLayers kLayer{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
constexpr VkClearColorValue kRed{.float32 = {1, 0, 0, 1}};

Words noise(uint32_t seed, size_t sheets = 1) {
  Words words(sheets * kSheet / 4);
  std::ranges::generate(words, std::mt19937(seed));
  return words;
}

struct Stage {
  void endFirstFrame() const { swapchain.present(makeBuffer(gpu, noise(0))); }

  void showCopyOf(VkBuffer source, VkDeviceSize offset = 0) const {
    const VkBufferCopy region{offset, 0, kSheet};
    gpu.run([&](VkCommandBuffer commands) { vkCmdCopyBuffer(commands, source, sheet.handle, 1, &region); });
    swapchain.present(sheet);
  }

  // Copies binding 1 to binding 0.
  Kernel copier(const Descriptor& source) const {
    return {gpu,
            R"(
        layout(local_size_x = 32) in;
        layout(binding = 0) buffer To { uint to[]; };
        layout(binding = 1) buffer From { uint from[]; };
        void main() { to[gl_GlobalInvocationID.x] = from[gl_GlobalInvocationID.x]; })",
            {storage(sheet), source}};
  }

  void showResultOf(const Kernel& kernel, const Words& dynamicOffsets = {}) const {
    gpu.run([&](VkCommandBuffer commands) {
      vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, kernel.pipeline);
      kernel.bindings.bind(commands, VK_PIPELINE_BIND_POINT_COMPUTE, dynamicOffsets);
      vkCmdDispatch(commands, kSide, 1, 1);
    });
    swapchain.present(sheet);
  }

  void describe(const Kernel& kernel, const Buffer& source) const {
    const VkDescriptorBufferInfo info{source.handle, 0, VK_WHOLE_SIZE};
    const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                     .dstSet = kernel.bindings.set,
                                     .dstBinding = 1,
                                     .descriptorCount = 1,
                                     .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                     .pBufferInfo = &info};
    vkUpdateDescriptorSets(gpu.device(), 1, &write, 0, nullptr);
  }

  VkBuffer bufferIn(VkDeviceMemory memory, VkDeviceSize offset) const {
    VkBuffer buffer = gpu.create(VkBufferCreateInfo{.size = kSheet, .usage = kEveryCoreUsage});
    check(vkBindBufferMemory(gpu.device(), buffer, memory, offset));
    return buffer;
  }

  void passOver(const Image& image, VkAttachmentLoadOp load, uint32_t side) const {
    const VkAttachmentDescription attachment = describeAttachment(image, load);
    const VkAttachmentReference color{0, kGeneral};
    const VkSubpassDescription subpass{.colorAttachmentCount = 1, .pColorAttachments = &color};
    VkRenderPass pass = gpu.create(VkRenderPassCreateInfo{
        .attachmentCount = 1, .pAttachments = &attachment, .subpassCount = 1, .pSubpasses = &subpass});
    const VkRect2D area{{}, {side, kHeight}};
    gpu.run([&](VkCommandBuffer commands) {
      beginPass(gpu, commands, pass, {image}, {{.color = kRed}}, area);
      vkCmdEndRenderPass(commands);
    });
  }

  Gpu& gpu;
  Swapchain swapchain{gpu, makeHeadlessSurface(gpu), {kSide, kSide}};
  Buffer sheet = makeBuffer(gpu, kSheet);
};

class Prune : public TrimFixture {
 protected:
  void captureStage(const std::function<void(const Stage&)>& program) {
    capture([&](Gpu& gpu) { program(Stage{gpu}); });
  }

  Cut expectSameFrame(size_t frame = 2) const {
    Cut cut = trim(frame);
    EXPECT_TRUE(cut.picture == shown(frame)) << "frame " << frame;
    return cut;
  }
};

std::string contentOf(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

TEST_F(Prune, DropsWhatTheFrameDoesNotName) {
  captureStage([](const Stage& stage) {
    const Image used = makeRandomImage(stage.gpu, kShape, 1);
    makeRandomImage(stage.gpu, kShape, 2);
    const Kernel idle = stage.copier(storage(makeBuffer(stage.gpu, noise(3))));
    stage.gpu.record([&](VkCommandBuffer commands) { idle.dispatch(commands); });
    stage.endFirstFrame();
    stage.swapchain.present(used);
  });
  const Cut cut = expectSameFrame();
  EXPECT_FALSE(cut.picture.isBlank());
  for (const char* command :
       {"vkCreateBuffer", "vkCreateShaderModule", "vkCreateComputePipelines", "vkUpdateDescriptorSets",
        "vkCreateDescriptorPool", "vkCreateImageView", "vkCmdDispatch"}) {
    EXPECT_EQ(cut.countOf(command), 0U) << command;
  }
  EXPECT_EQ(cut.countOf("vkCreateImage"), 1U);
  EXPECT_EQ(cut.countOf("vkAllocateMemory"), 1U);
  EXPECT_EQ(cut.filledImages.size(), 1U);
}

TEST_F(Prune, KeepsOnlyTheBytesThatACopyOrADescriptorReads) {
  captureStage([](const Stage& stage) {
    const Buffer large = makeBuffer(stage.gpu, noise(1, 40));
    const Kernel plain = stage.copier(storage(large, 7 * kSheet, kSheet));
    const Kernel dynamic =
        stage.copier(withType(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC, storage(large, kSheet, kSheet)));
    stage.endFirstFrame();
    stage.showCopyOf(large.handle, 21 * kSheet + 4);
    stage.showResultOf(plain);
    stage.showResultOf(dynamic, {30 * kSheet});
  });
  // A shader could read the sheet that it writes. Cuts are at lines of 64 bytes.
  for (const auto& [frame, sheets] : {std::pair(2, 1), {3, 2}, {4, 2}}) {
    const Cut cut = expectSameFrame(frame);
    EXPECT_GE(cut.memoryBytes, sheets * kSheet);
    EXPECT_LE(cut.memoryBytes, sheets * (kSheet + 64));
  }
}

TEST_F(Prune, ObjectsThatAreOnlyNamedLoseTheirContents) {
  captureStage([](const Stage& stage) {
    const Buffer replaced = makeBuffer(stage.gpu, noise(1));
    const Buffer read = makeBuffer(stage.gpu, noise(2));
    const Buffer described = makeBuffer(stage.gpu, noise(3));
    const Kernel kernel = stage.copier(storage(replaced));
    const Kernel idle = stage.copier(storage(replaced));
    const Image moved = makeRandomImage(stage.gpu, kShape, 4);
    stage.endFirstFrame();
    stage.describe(kernel, read);
    stage.describe(idle, described);
    stage.gpu.run([&](VkCommandBuffer commands) {
      changeLayout(commands, moved.handle, kShape.everything(), kGeneral, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    });
    stage.showResultOf(kernel);
  });
  const Cut cut = expectSameFrame();
  EXPECT_LT(cut.memoryBytes, 3 * kSheet);
  EXPECT_THAT(cut.filledImages, testing::IsEmpty());
  EXPECT_EQ(cut.countOf("vkCreateComputePipelines"), 1U);
}

TEST_F(Prune, FollowsCopiesOfDescriptors) {
  captureStage([](const Stage& stage) {
    const Kernel source = stage.copier(storage(makeBuffer(stage.gpu, noise(1))));
    const Buffer other = makeBuffer(stage.gpu, noise(2));
    const Kernel kernel = stage.copier(storage(other));
    stage.endFirstFrame();
    const VkCopyDescriptorSet copy{
        VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET, nullptr, source.bindings.set, 1, 0, kernel.bindings.set, 1, 0, 1};
    vkUpdateDescriptorSets(stage.gpu.device(), 0, nullptr, 1, &copy);
    stage.describe(source, other);
    stage.showResultOf(kernel);
  });
  EXPECT_FALSE(expectSameFrame().picture.isBlank());
}

// The trace has no write in the second frame, since the bytes there do not change.
TEST_F(Prune, KeepsWhatLiesUnderABufferThatTheFrameMakes) {
  captureStage([](const Stage& stage) {
    VkDeviceMemory memory = stage.gpu.allocate(
        {8 * kSheet, 256, UINT32_MAX}, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    void* mapped = nullptr;
    check(vkMapMemory(stage.gpu.device(), memory, 0, VK_WHOLE_SIZE, 0, &mapped));
    std::memcpy(mapped, noise(1, 8).data(), 8 * kSheet);
    stage.bufferIn(memory, 2 * kSheet);
    stage.showCopyOf(stage.bufferIn(memory, 5 * kSheet));
    stage.showCopyOf(stage.bufferIn(memory, 5 * kSheet));
  });
  const Cut cut = expectSameFrame();
  EXPECT_FALSE(cut.picture.isBlank());
  EXPECT_EQ(cut.memoryBytes, kSheet);
}

TEST_F(Prune, KeepsTheBufferThatBringsTheContentsOfItsAlias) {
  // The host cannot see this memory, so contents are restored through buffers.
  ::setenv("VKREEL_SOFT_PROFILE", "discrete-memory", 1);
  captureStage([](const Stage& stage) {
    VkDeviceMemory memory = stage.gpu.allocate({4 * kSheet, 256, UINT32_MAX}, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
    const Buffer source = makeBuffer(stage.gpu, noise(1));
    const VkBufferCopy region{0, 0, kSheet};
    for (const VkDeviceSize offset : {size_t{0}, kSheet, 3 * kSheet}) {
      VkBuffer buffer = stage.bufferIn(memory, offset);
      stage.gpu.run([&](VkCommandBuffer commands) { vkCmdCopyBuffer(commands, source.handle, buffer, 1, &region); });
    }
    stage.endFirstFrame();
    stage.showCopyOf(stage.bufferIn(memory, kSheet / 2));
  });
  const Cut cut = expectSameFrame();
  ::unsetenv("VKREEL_SOFT_PROFILE");
  EXPECT_FALSE(cut.picture.isBlank());
  // The sheet, the alias, and the two that it overlaps.
  EXPECT_EQ(cut.countOf("vkCreateBuffer"), 4U);
}

TEST_F(Prune, DropsAnImageOnlyIfAllOfItIsReplacedBeforeARead) {
  captureStage([](const Stage& stage) {
    ImageShape shape = kShape;
    shape.extent = {kWidth, kHeight, 1};
    std::vector<Image> images;
    images.reserve(6);
    for (uint64_t seed = 0; seed < 6; ++seed) images.push_back(makeRandomImage(stage.gpu, shape, seed));
    stage.endFirstFrame();
    const VkImageSubresourceRange all = shape.everything();
    const auto clear = [&](const Image& image) {
      stage.gpu.run(
          [&](VkCommandBuffer commands) { vkCmdClearColorImage(commands, image.handle, kGeneral, &kRed, 1, &all); });
    };
    clear(images[0]);
    stage.swapchain.present(images[0]);
    stage.passOver(images[1], VK_ATTACHMENT_LOAD_OP_CLEAR, kWidth);
    stage.swapchain.present(images[1]);

    stage.passOver(images[2], VK_ATTACHMENT_LOAD_OP_CLEAR, 10);
    stage.swapchain.present(images[2]);
    stage.passOver(images[3], VK_ATTACHMENT_LOAD_OP_DONT_CARE, kWidth);
    stage.swapchain.present(images[3]);
    stage.gpu.run([&](VkCommandBuffer commands) {
      changeLayout(commands, images[4].handle, all, VK_IMAGE_LAYOUT_UNDEFINED, kGeneral);
    });
    stage.swapchain.present(images[4]);
    const VkBufferImageCopy region{.imageSubresource = kLayer, .imageExtent = kShape.extent};
    stage.gpu.run([&](VkCommandBuffer commands) {
      vkCmdCopyImageToBuffer(commands, images[5].handle, kGeneral, stage.sheet.handle, 1, &region);
    });
    clear(images[5]);
    stage.swapchain.present(stage.sheet);
  });
  for (size_t frame = 2; frame <= 7; ++frame) {
    const Cut cut = expectSameFrame(frame);
    EXPECT_EQ(cut.filledImages.size(), frame <= 3 ? 0U : 1U) << "frame " << frame;
    EXPECT_EQ(cut.picture.isBlank(), frame <= 3) << "frame " << frame;
  }
}

TEST_F(Prune, DropsTheLevelsThatNothingReads) {
  captureStage([](const Stage& stage) {
    const Image image = makeRandomImage(stage.gpu, {.extent = kShape.extent, .levels = 4}, 1);
    stage.endFirstFrame();
    stage.swapchain.present(image);
  });
  EXPECT_THAT(expectSameFrame().filledImages, testing::ElementsAre(testing::EndsWith("/0")));
}

TEST_F(Prune, KeepsABufferWhoseAddressWasTaken) {
  captureStage([](const Stage& stage) {
    const VkMemoryAllocateFlagsInfo flags{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, nullptr,
                                          VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
    const Buffer hidden = makeBuffer(stage.gpu, kSheet, VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT, &flags);
    std::memcpy(hidden.mapped, noise(1).data(), kSheet);
    const VkBufferDeviceAddressInfo info{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, hidden.handle};
    const std::vector table = {VKREEL_CALL(stage.gpu, vkGetBufferDeviceAddress)(stage.gpu.device(), &info)};
    const Kernel kernel(stage.gpu, R"(
        #extension GL_EXT_buffer_reference : require
        layout(local_size_x = 32) in;
        layout(buffer_reference) buffer Hidden { uint words[]; };
        layout(binding = 0) buffer To { uint to[]; };
        layout(binding = 1) buffer Table { Hidden hidden; };
        void main() { to[gl_GlobalInvocationID.x] = hidden.words[gl_GlobalInvocationID.x]; })",
                        {storage(stage.sheet), storage(makeBuffer(stage.gpu, table))});
    stage.endFirstFrame();
    stage.showResultOf(kernel);
  });
  EXPECT_FALSE(expectSameFrame().picture.isBlank());
}

TEST_F(Prune, LeavesAloneWhatItCannotImproveOrRead) {
  captureStage([](const Stage& stage) {
    const Buffer source = makeBuffer(stage.gpu, noise(1, 4));
    stage.endFirstFrame();
    stage.showCopyOf(source.handle);
  });
  const std::string whole = contentOf(folder_ / "t");
  pruneInPlace(folder_ / "t");
  EXPECT_TRUE(contentOf(folder_ / "t") == whole);

  const Cut once = expectSameFrame();
  pruneInPlace(folder_ / "cut");
  const Cut twice = inspect();
  EXPECT_EQ(twice.calls, once.calls);
  EXPECT_TRUE(twice.picture == shown(2));

  const std::string cut = contentOf(folder_ / "cut");
  std::string damaged = cut;
  damaged[cut.size() - kSheet] ^= 1;
  std::ofstream(folder_ / "damaged", std::ios::binary) << damaged;
  EXPECT_THROW(pruneInPlace(folder_ / "damaged"), Error);
  EXPECT_TRUE(contentOf(folder_ / "damaged") == damaged);

  fs::resize_file(folder_ / "cut", cut.size() - kSheet);
  pruneInPlace(folder_ / "cut");
  EXPECT_TRUE(contentOf(folder_ / "cut") == cut.substr(0, cut.size() - kSheet));
}

TEST(RangeSets, AgreeWithASetOfNumbers) {
  std::mt19937 random(1);
  const auto anyRange = [&] { return ByteRange{random() % 90, random() % 10}; };
  for (int round = 0; round < 200; ++round) {
    std::array<trim::RangeSet, 2> sets;
    std::array<std::set<uint64_t>, 2> numbers;
    for (int i = 0; i < 16; ++i) {
      const ByteRange range = anyRange();
      i % 2 == 0 ? sets[0].add(range) : sets[1].addUnlessIn(range, sets[0]);
      for (uint64_t at = range.offset; at < range.end(); ++at) {
        if (!numbers[0].contains(at)) numbers[i % 2].insert(at);
      }
    }
    const ByteRange window = anyRange();
    std::set<uint64_t> found;
    for (const ByteRange& run : sets[1].within(window)) {
      for (uint64_t at = run.offset; at < run.end(); ++at) found.insert(at);
    }
    EXPECT_EQ(found, std::set(numbers[1].lower_bound(window.offset), numbers[1].lower_bound(window.end())));
    EXPECT_EQ(sets[1].overlaps(window), !found.empty());
  }
}

}  // namespace
}  // namespace vkreel::test
