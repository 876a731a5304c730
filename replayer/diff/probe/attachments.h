// The attachments of the pass that each command buffer is in, with the layouts that it will leave them in.
#pragma once

#include "replayer/diff/probe/resources.h"

namespace vkreel::diff::probe {

class Attachments {
 public:
  explicit Attachments(const Resources& resources) : resources_(resources) {}

  // Before a call. What the program leaves undefined would differ for no reason, so it is cleared and stored.
  void keepContents(const playback::Step& step);
  // After any call.
  void note(const playback::Step& step);
  // Just after the pass has ended.
  std::vector<std::shared_ptr<Copy>> copiesFor(const playback::Step& step, VkCommandBuffer commands);

 private:
  struct Attachment {
    std::string name;
    VkImageAspectFlags aspect = 0;
    VkImageLayout layout = VK_IMAGE_LAYOUT_UNDEFINED;
    uint32_t index = 0;  // in a framebuffer
    VkImageView view = VK_NULL_HANDLE;
  };
  struct Pass {
    std::vector<Attachment> attachments;
    VkRect2D area = {};
    uint32_t layers = 1;
  };
  struct Framebuffer {
    std::vector<VkImageView> views;
    uint32_t layers = 1;
  };

  template <class CreateInfo>
  void noteRenderPass(VkRenderPass handle, const CreateInfo& info, std::span<const uint32_t> viewMasks);
  void begin(VkCommandBuffer commands, const VkRenderPassBeginInfo& info);
  void begin(VkCommandBuffer commands, const VkRenderingInfo& info);

  const Resources& resources_;
  std::map<VkRenderPass, Pass> renderPasses_;
  std::map<VkFramebuffer, Framebuffer> framebuffers_;
  std::map<VkCommandBuffer, Pass> open_;
  Arena clearValues_;  // as for every array of a call, since the replay reads their lengths
};

}  // namespace vkreel::diff::probe
