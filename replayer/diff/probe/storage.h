// The storage buffers and images that each command buffer has bound for dispatches.
#pragma once

#include "replayer/diff/probe/resources.h"

namespace vkreel::diff::probe {

class Storage {
 public:
  explicit Storage(const Resources& resources) : resources_(resources) {}

  void beforeCall(const playback::Step& step);
  // After any call.
  void note(const playback::Step& step);
  std::vector<std::shared_ptr<Copy>> copiesFor(const playback::Step& step, VkCommandBuffer commands);

 private:
  struct Descriptor {
    std::weak_ptr<View> view;
    std::weak_ptr<VkDescriptorBufferInfo> buffer;
    VkDeviceSize offset = 0;
    VkDeviceSize size = VK_WHOLE_SIZE;
  };
  using Set = std::map<std::pair<uint32_t, uint32_t>, Descriptor>;  // by binding and element

  void write(Set& set, const VkWriteDescriptorSet& update) const;
  void update(const args::vkUpdateDescriptorSets& a);
  void bind(VkCommandBuffer commands, uint32_t first, std::span<const VkDescriptorSet> sets);
  void push(VkCommandBuffer commands, uint32_t number, std::span<const VkWriteDescriptorSet> writes);

  const Resources& resources_;
  std::map<VkDescriptorSet, std::shared_ptr<Set>> sets_;
  std::map<VkCommandBuffer, std::map<uint32_t, std::shared_ptr<Set>>> bound_;
  std::span<const VkWriteDescriptorSet> templateWrites_;  // which the call replaces by the driver's form
};

}  // namespace vkreel::diff::probe
