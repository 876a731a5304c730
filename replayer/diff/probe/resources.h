// The buffers and views of one device, by the driver's handles. A descriptor may outlive them, so it holds them weakly.
#pragma once

#include "replayer/diff/probe/copy.h"
#include "replayer/playback/step.h"

namespace vkreel::diff::probe {

struct View {
  // At most `layers` of them; none if the image has several samples or planes.
  std::vector<Slice> slices(VkImageAspectFlags aspect, uint32_t layers) const;

  VkImageViewCreateInfo info = {};
  VkImageCreateInfo image = {};
};

class Resources {
 public:
  // After any call.
  void note(const playback::Step& step);

  template <class Handle, class Value>
  static std::shared_ptr<Value> find(const std::map<Handle, std::shared_ptr<Value>>& all, Handle handle) {
    const auto found = all.find(handle);
    return found != all.end() ? found->second : nullptr;
  }

  std::map<VkImageView, std::shared_ptr<View>> views;
  std::map<VkBuffer, std::shared_ptr<VkDescriptorBufferInfo>> buffers;  // each as a whole
  std::map<VkBufferView, std::shared_ptr<VkDescriptorBufferInfo>> bufferViews;

 private:
  std::map<VkImage, VkImageCreateInfo> swapchainImages_;
};

}  // namespace vkreel::diff::probe
