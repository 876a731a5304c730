// A device with all that a scene draws with and into.
#pragma once

#include <optional>

#include "tests/bench/scenes/scenes.h"
#include "tests/programs/framework/resources.h"

namespace vkreel::programs {

class Stage {
 public:
  explicit Stage(const Scene& scene);

  // Records a frame, submits it and waits for it.
  void drawFrame() const;
  // Of the last frame, as 0xAARRGGBB.
  std::span<const uint32_t> pixels();

 private:
  struct Target {
    Target(const Gpu& gpu, VkFormat format, VkImageUsageFlags usage, VkExtent2D extent,
           VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT, uint32_t levels = 1);

    Image image;
    Owned<VkImageView> view;
  };

  void fillTexture() const;
  void writeDescriptors() const;
  Owned<VkPipeline> createPipeline() const;
  void beginRendering(VkCommandBuffer commands) const;
  void draw(VkCommandBuffer commands) const;

  const Scene& scene_;
  Gpu gpu_;
  Target color_;
  std::optional<Target> multisampled_;
  std::optional<Target> depth_;
  Target texture_;
  Buffer texels_;
  Buffer pixels_;
  Buffer vertices_;
  Buffer indices_;
  Owned<VkSampler> sampler_;
  Owned<VkDescriptorSetLayout> setLayout_;
  DescriptorSet set_;
  Owned<VkPipelineLayout> layout_;
  Owned<VkPipeline> pipeline_;
};

}  // namespace vkreel::programs
