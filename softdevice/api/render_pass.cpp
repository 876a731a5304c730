#include "softdevice/api/render_pass.h"

#include "softdevice/api/entry.h"

namespace vkreel::soft {

// Subpasses run one after another, so their dependencies always hold.
RenderPass::RenderPass(const VkRenderPassCreateInfo& info)
    : attachments(copyOf(info.pAttachments, info.attachmentCount)) {
  const auto* multiview =
      findInChain<VkRenderPassMultiviewCreateInfo>(&info, VK_STRUCTURE_TYPE_RENDER_PASS_MULTIVIEW_CREATE_INFO);
  for (const VkSubpassDescription& description : std::span(info.pSubpasses, info.subpassCount)) {
    if (description.colorAttachmentCount > kMaxColorAttachments) unsupported("more than 8 colour attachments");
    Subpass subpass;
    subpass.attachments.fill(VK_ATTACHMENT_UNUSED);
    subpass.resolveAttachments.fill(VK_ATTACHMENT_UNUSED);
    for (uint32_t i = 0; i < description.colorAttachmentCount; ++i) {
      subpass.attachments[i] = description.pColorAttachments[i].attachment;
      if (description.pResolveAttachments != nullptr)
        subpass.resolveAttachments[i] = description.pResolveAttachments[i].attachment;
    }
    const VkAttachmentReference* depthStencil = description.pDepthStencilAttachment;
    if (depthStencil != nullptr && depthStencil->attachment != VK_ATTACHMENT_UNUSED) {
      const VkImageAspectFlags aspects = formatInfo(attachments.at(depthStencil->attachment).format).aspects;
      if ((aspects & VK_IMAGE_ASPECT_DEPTH_BIT) != 0) subpass.attachments[kDepthTarget] = depthStencil->attachment;
      if ((aspects & VK_IMAGE_ASPECT_STENCIL_BIT) != 0) subpass.attachments[kStencilTarget] = depthStencil->attachment;
    }
    if (multiview != nullptr && subpasses.size() < multiview->subpassCount)
      subpass.viewMask = multiview->pViewMasks[subpasses.size()];
    subpasses.push_back(subpass);
  }
}

namespace entry {

VkResult vkCreateRenderPass(VkDevice, const VkRenderPassCreateInfo* info, Allocator, VkRenderPass* result) {
  return create<RenderPass>(result, *info);
}
void vkDestroyRenderPass(VkDevice, VkRenderPass renderPass, Allocator) { delete object(renderPass); }
void vkGetRenderAreaGranularity(VkDevice, VkRenderPass, VkExtent2D* granularity) { *granularity = {1, 1}; }

VkResult vkCreateFramebuffer(VkDevice, const VkFramebufferCreateInfo* info, Allocator, VkFramebuffer* result) {
  if ((info->flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT) != 0) unsupported("the feature imagelessFramebuffer");
  const VkExtent2D extent = {std::min(info->width, kMaxImageExtent), std::min(info->height, kMaxImageExtent)};
  return create<Framebuffer>(result, copyOf(info->pAttachments, info->attachmentCount), extent,
                             std::min(info->layers, kMaxImageLayers));
}

void vkDestroyFramebuffer(VkDevice, VkFramebuffer framebuffer, Allocator) { delete object(framebuffer); }

}  // namespace entry
}  // namespace vkreel::soft
