// Render passes and framebuffers. Each subpass becomes a Rendering when it is recorded.
#pragma once

#include <array>
#include <vector>

#include "softdevice/api/resources.h"
#include "softdevice/raster/fragment_state.h"

namespace vkreel::soft {

struct Subpass {
  struct Target {
    uint32_t attachment = VK_ATTACHMENT_UNUSED;
    uint32_t resolveAttachment = VK_ATTACHMENT_UNUSED;
    VkResolveModeFlagBits resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT;
    uint32_t clearedViews = 0;  // those that no earlier subpass has used, if the attachment is to be cleared
    bool isDiscarded = false;
  };

  using Targets = std::array<Target, kTargetCount>;

  Targets targets;
  // An aspect of a resolve attachment that is not resolved is still cleared, in a pass of its own beforehand.
  Targets clearedOnly;
  uint32_t viewMask = 0;
};

struct RenderPass {
  std::array<VkFormat, kTargetCount> formatsOf(uint32_t subpass) const;

  std::vector<VkFormat> formats;  // of the attachments
  std::vector<Subpass> subpasses;
};

struct Framebuffer {
  std::vector<VkImageView> views;  // none if it is imageless
  VkExtent2D extent;
  uint32_t layers;
  std::vector<Hold> holds = std::vector<Hold>(views.begin(), views.end());
};

}  // namespace vkreel::soft
