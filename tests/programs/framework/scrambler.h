#pragma once

#include "tests/programs/framework/pipelines.h"

namespace vkreel::programs {

// Lets a shader replace words of a buffer by a function of their old values. Doing that once too often, too seldom
// or in another order gives other words.
class Scrambler {
 public:
  // The push constants of scramble.comp: `count` words, `stride` apart.
  struct Selection {
    uint32_t first = 0;
    uint32_t stride = 1;
    uint32_t count = kSheetWords;
    uint32_t key = 1;
  };

  Scrambler(const Gpu& gpu, VkBuffer target);

  void record(VkCommandBuffer commands, const Selection& selection) const;
  static void predict(Words& words, const Selection& selection);

 private:
  Owned<VkDescriptorSetLayout> setLayout_;
  Owned<VkPipelineLayout> layout_;
  Owned<VkPipeline> pipeline_;
  DescriptorSet set_;
};

}  // namespace vkreel::programs
