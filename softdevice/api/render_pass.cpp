#include "softdevice/api/render_pass.h"

#include <utility>

#include "softdevice/api/entry.h"

namespace vkreel::soft {
namespace {

// The structures of Vulkan 1.0 and of 1.2 have the same members, so these take either.

void setDepthStencil(const RenderPass& pass, const auto* reference, uint32_t Subpass::Target::* member,
                     Subpass& subpass) {
  if (reference == nullptr || reference->attachment == VK_ATTACHMENT_UNUSED) return;
  const VkImageAspectFlags aspects = formatInfo(pass.formats.at(reference->attachment)).aspects;
  if ((aspects & VK_IMAGE_ASPECT_DEPTH_BIT) != 0) subpass.targets[kDepthTarget].*member = reference->attachment;
  if ((aspects & VK_IMAGE_ASPECT_STENCIL_BIT) != 0) subpass.targets[kStencilTarget].*member = reference->attachment;
}

// Subpasses run one after another, so their dependencies always hold.
RenderPass readSubpasses(const auto& info) {
  RenderPass pass;
  for (const auto& attachment : std::span(info.pAttachments, info.attachmentCount))
    pass.formats.push_back(attachment.format);
  for (const auto& description : std::span(info.pSubpasses, info.subpassCount)) {
    if (description.colorAttachmentCount > kMaxColorAttachments) unsupported("more than 8 colour attachments");
    Subpass& subpass = pass.subpasses.emplace_back();
    for (uint32_t i = 0; i < description.colorAttachmentCount; ++i) {
      subpass.targets[i].attachment = description.pColorAttachments[i].attachment;
      if (description.pResolveAttachments != nullptr)
        subpass.targets[i].resolveAttachment = description.pResolveAttachments[i].attachment;
    }
    setDepthStencil(pass, description.pDepthStencilAttachment, &Subpass::Target::attachment, subpass);
  }
  return pass;
}

RenderPass withLoadsAndStores(RenderPass pass, const auto& info) {
  std::vector<uint32_t> usedViews(info.attachmentCount);
  for (Subpass& subpass : pass.subpasses) {
    const std::vector<uint32_t> usedBefore = usedViews;
    for (uint32_t i = 0; i < kTargetCount; ++i) {
      // Returns the views that are to be cleared.
      const auto use = [&](uint32_t index) {
        usedViews.at(index) |= std::max(subpass.viewMask, 1U);
        const auto& attachment = info.pAttachments[index];
        return (i == kStencilTarget ? attachment.stencilLoadOp : attachment.loadOp) == VK_ATTACHMENT_LOAD_OP_CLEAR
                   ? ~usedBefore[index]
                   : 0;
      };
      Subpass::Target& target = subpass.targets[i];
      if (target.resolveAttachment != VK_ATTACHMENT_UNUSED) {
        const uint32_t clearedViews = use(target.resolveAttachment);
        if (target.resolveMode == VK_RESOLVE_MODE_NONE || target.attachment == VK_ATTACHMENT_UNUSED) {
          subpass.clearedOnly[i] = {.attachment = std::exchange(target.resolveAttachment, VK_ATTACHMENT_UNUSED),
                                    .clearedViews = clearedViews};
        }
      }
      if (target.attachment == VK_ATTACHMENT_UNUSED) continue;
      target.clearedViews = use(target.attachment);
      const auto& attachment = info.pAttachments[target.attachment];
      target.isDiscarded =
          &subpass == &pass.subpasses.back() &&
          (i == kStencilTarget ? attachment.stencilStoreOp : attachment.storeOp) == VK_ATTACHMENT_STORE_OP_DONT_CARE;
    }
  }
  return pass;
}

}  // namespace

std::array<VkFormat, kTargetCount> RenderPass::formatsOf(uint32_t subpass) const {
  std::array<VkFormat, kTargetCount> result{};
  for (uint32_t i = 0; i < kTargetCount; ++i) {
    const uint32_t attachment = subpasses.at(subpass).targets[i].attachment;
    if (attachment != VK_ATTACHMENT_UNUSED) result[i] = formats.at(attachment);
  }
  return result;
}

namespace entry {

VkResult vkCreateRenderPass(VkDevice, const VkRenderPassCreateInfo* info, Allocator, VkRenderPass* result) {
  RenderPass pass = readSubpasses(*info);
  const auto multiview = chained<VkRenderPassMultiviewCreateInfo>(info);
  for (uint32_t i = 0; i < multiview.subpassCount; ++i) pass.subpasses.at(i).viewMask = multiview.pViewMasks[i];
  return create<RenderPass>(result, withLoadsAndStores(pass, *info));
}

VkResult vkCreateRenderPass2(VkDevice, const VkRenderPassCreateInfo2* info, Allocator, VkRenderPass* result) {
  RenderPass pass = readSubpasses(*info);
  for (uint32_t i = 0; i < info->subpassCount; ++i) {
    Subpass& subpass = pass.subpasses[i];
    subpass.viewMask = info->pSubpasses[i].viewMask;
    const auto resolve = chained<VkSubpassDescriptionDepthStencilResolve>(&info->pSubpasses[i]);
    setDepthStencil(pass, resolve.pDepthStencilResolveAttachment, &Subpass::Target::resolveAttachment, subpass);
    subpass.targets[kDepthTarget].resolveMode = resolve.depthResolveMode;
    subpass.targets[kStencilTarget].resolveMode = resolve.stencilResolveMode;
  }
  return create<RenderPass>(result, withLoadsAndStores(pass, *info));
}

void vkDestroyRenderPass(VkDevice, VkRenderPass renderPass, Allocator) { release(renderPass); }
void vkGetRenderAreaGranularity(VkDevice, VkRenderPass, VkExtent2D* granularity) { *granularity = {1, 1}; }
void vkGetRenderingAreaGranularity(VkDevice, const VkRenderingAreaInfo*, VkExtent2D* granularity) {
  *granularity = {1, 1};
}

VkResult vkCreateFramebuffer(VkDevice, const VkFramebufferCreateInfo* info, Allocator, VkFramebuffer* result) {
  const bool isImageless = (info->flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT) != 0;
  return create<Framebuffer>(result, copyOf(info->pAttachments, isImageless ? 0 : info->attachmentCount),
                             VkExtent2D{info->width, info->height}, info->layers);
}

void vkDestroyFramebuffer(VkDevice, VkFramebuffer framebuffer, Allocator) { release(framebuffer); }

}  // namespace entry
}  // namespace vkreel::soft
