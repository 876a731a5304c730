#pragma once

#include <array>

#include "tests/programs/framework/pipelines.h"
#include "tests/programs/framework/screen.h"

namespace vkreel::programs {

// A compute pipeline that adds up one descriptor of each common type, so that a frame proves all of them. Scenarios
// differ in how `descriptors` reaches the shader, which is shaders/gather.comp.
class Gatherer {
 public:
  enum Binding : uint32_t { kSheet, kInputs, kCombined, kSeparate, kSampler, kTexels, kBlock };

  struct Options {
    bool pushed = false;  // by push descriptors, whose block is a uniform buffer and not an inline one
    bool immutableSampler = false;
  };

  // What each binding should hold.
  struct Descriptors {
    VkDescriptorBufferInfo sheet;
    std::array<VkDescriptorBufferInfo, 2> inputs;
    VkDescriptorImageInfo combined;
    VkDescriptorImageInfo separate;
    VkDescriptorImageInfo sampler;
    VkBufferView texels;
    VkDescriptorBufferInfo uniformBuffer;
    std::array<uint32_t, 4> inlineBlock;
  };

  // `gpu` needs VK_KHR_push_descriptor if the descriptors are pushed.
  Gatherer(const Gpu& gpu, Screen& screen, const Options& options);

  const Bindings& bindings() const { return bindings_; }
  // The bytes in `descriptors` that belong to one array element of a binding, or to the whole inline block.
  std::span<const std::byte> descriptorBytes(uint32_t binding, uint32_t element = 0) const;
  // One write for each binding, pointing into `descriptors`.
  std::vector<VkWriteDescriptorSet> writes() const;

  // Presents the sum. `supply` binds or pushes the descriptors.
  void present(const Recorder& supply);
  // Presents the sum from `set`.
  void presentSet();
  // Updates `set`, or pushes, and presents the sum.
  void presentWrites(const std::vector<VkWriteDescriptorSet>& writes);

  Descriptors descriptors{};
  Owned<VkDescriptorSetLayout> setLayout;
  Owned<VkPipelineLayout> layout;
  Owned<VkPipeline> pipeline;
  std::unique_ptr<DescriptorSet> set;  // unless pushed

 private:
  void createResources();
  Words predictSum() const;

  const Gpu& gpu_;
  Screen& screen_;
  Bindings bindings_;
  Buffer source_;
  std::vector<Image> images_;
  std::vector<Owned<VkImageView>> views_;
  Owned<VkSampler> sampler_;
  Owned<VkBufferView> texelView_;
  VkWriteDescriptorSetInlineUniformBlock inlineWrite_{};
};

// A view of one sheet of words.
Owned<VkBufferView> createTexelView(const Gpu& gpu, VkBuffer buffer, VkDeviceSize offset);
Owned<VkSampler> createRepeatingSampler(const Gpu& gpu);

}  // namespace vkreel::programs
