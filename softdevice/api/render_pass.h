// Render passes and framebuffers.
#pragma once

#include <array>
#include <vector>

#include "softdevice/api/resources.h"
#include "softdevice/raster/fragment_state.h"

namespace vkreel::soft {

struct Subpass {
  // The attachment behind each target, or VK_ATTACHMENT_UNUSED.
  std::array<uint32_t, kTargetCount> attachments;
  std::array<uint32_t, kTargetCount> resolveAttachments;
  uint32_t viewMask = 0;
};

struct RenderPass {
  explicit RenderPass(const VkRenderPassCreateInfo& info);

  std::vector<VkAttachmentDescription> attachments;
  std::vector<Subpass> subpasses;
};

struct Framebuffer {
  std::vector<VkImageView> views;
  VkExtent2D extent;
  uint32_t layers;
};

}  // namespace vkreel::soft
