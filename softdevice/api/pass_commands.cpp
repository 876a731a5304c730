// The commands that begin and end render passes of both kinds, and clear their attachments.
#include "softdevice/api/entry.h"
#include "softdevice/api/render_pass.h"
#include "softdevice/queue/executor.h"

namespace vkreel::soft {
namespace {

const ImageDescriptor* aspectOf(VkImageView view, uint32_t target) {
  if (view == VK_NULL_HANDLE) return nullptr;
  return target == kStencilTarget ? &object(view)->stencil : &object(view)->colorOrDepth;
}

Rendering describeSubpass(const Subpass::Targets& targets, uint32_t viewMask, const VkRenderPassBeginInfo& info) {
  const Framebuffer& framebuffer = *object(info.framebuffer);
  const auto given = chained<VkRenderPassAttachmentBeginInfo>(&info);
  const std::span<const VkImageView> views =
      framebuffer.views.empty() ? std::span(given.pAttachments, given.attachmentCount) : framebuffer.views;
  Rendering rendering = {.area = Rect::from(info.renderArea) & Rect::from({{}, framebuffer.extent}),
                         .layers = framebuffer.layers,
                         .viewMask = viewMask};
  for (uint32_t i = 0; i < kTargetCount; ++i) {
    const auto viewOf = [&](uint32_t attachment) {
      require(attachment == VK_ATTACHMENT_UNUSED || attachment < views.size(),
              "a framebuffer has too few attachments for its render pass");
      return attachment == VK_ATTACHMENT_UNUSED ? nullptr : aspectOf(views[attachment], i);
    };
    const auto& [attachment, resolveAttachment, resolveMode, clearedViews, isDiscarded] = targets[i];
    // Clear values that no attachment needs may not be there to read.
    const bool clears = clearedViews != 0 && attachment < info.clearValueCount;
    rendering.targets[i] = {viewOf(attachment),
                            viewOf(resolveAttachment),
                            resolveMode,
                            clears ? clearedViews : 0,
                            clears ? info.pClearValues[attachment] : VkClearValue(),
                            isDiscarded};
  }
  return rendering;
}

// A pass that is suspended and resumed is two passes, with nothing stored, resolved or cleared in between.
Rendering::Attachment describeAttachment(VkCommandBuffer buffer, const VkRenderingAttachmentInfo* info, uint32_t target,
                                         VkRenderingFlags flags) {
  if (info == nullptr || info->imageView == VK_NULL_HANDLE) return {};
  const bool isFirst = (flags & VK_RENDERING_RESUMING_BIT) == 0;
  const bool isLast = (flags & VK_RENDERING_SUSPENDING_BIT) == 0;
  VkImageView resolved = isLast && info->resolveMode != VK_RESOLVE_MODE_NONE ? info->resolveImageView : VK_NULL_HANDLE;
  uses(buffer, info->imageView, resolved);
  return {aspectOf(info->imageView, target),
          aspectOf(resolved, target),
          info->resolveMode,
          isFirst && info->loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR ? ~0U : 0,
          info->clearValue,
          isLast && info->storeOp == VK_ATTACHMENT_STORE_OP_DONT_CARE};
}

Command beginning(const Rendering& rendering) {
  return [rendering](Executor& executor) { executor.pass.begin(rendering); };
}

Command beginning(const Subpass& subpass, const VkRenderPassBeginInfo& info) {
  Command begin = beginning(describeSubpass(subpass.targets, subpass.viewMask, info));
  if (std::ranges::none_of(subpass.clearedOnly, &Subpass::Target::clearedViews)) return begin;
  return [begin, clears = describeSubpass(subpass.clearedOnly, subpass.viewMask, info)](Executor& executor) {
    executor.pass.begin(clears);
    executor.endPass();
    begin(executor);
  };
}

void beginNextSubpass(VkCommandBuffer buffer) {
  std::vector<Command>& later = object(buffer)->laterSubpasses;
  require(!later.empty(), "a render pass has no further subpass");
  record(buffer, std::move(later.front()));
  later.erase(later.begin());
}

}  // namespace

namespace entry {

void vkCmdBeginRenderPass(VkCommandBuffer buffer, const VkRenderPassBeginInfo* info, VkSubpassContents) {
  object(buffer)->laterSubpasses.clear();
  uses(buffer, info->framebuffer);
  const auto given = chained<VkRenderPassAttachmentBeginInfo>(info);
  for (VkImageView view : std::span(given.pAttachments, given.attachmentCount)) uses(buffer, view);
  for (const Subpass& subpass : object(info->renderPass)->subpasses) {
    object(buffer)->laterSubpasses.push_back(beginning(subpass, *info));
  }
  beginNextSubpass(buffer);
}

void vkCmdNextSubpass(VkCommandBuffer buffer, VkSubpassContents) {
  entry::vkCmdEndRendering(buffer);
  beginNextSubpass(buffer);
}

void vkCmdEndRenderPass(VkCommandBuffer buffer) { entry::vkCmdEndRendering(buffer); }

void vkCmdBeginRenderPass2(VkCommandBuffer buffer, const VkRenderPassBeginInfo* info,
                           const VkSubpassBeginInfo* subpass) {
  entry::vkCmdBeginRenderPass(buffer, info, subpass->contents);
}

void vkCmdNextSubpass2(VkCommandBuffer buffer, const VkSubpassBeginInfo* subpass, const VkSubpassEndInfo*) {
  entry::vkCmdNextSubpass(buffer, subpass->contents);
}

void vkCmdEndRenderPass2(VkCommandBuffer buffer, const VkSubpassEndInfo*) { entry::vkCmdEndRendering(buffer); }

void vkCmdBeginRendering(VkCommandBuffer buffer, const VkRenderingInfo* info) {
  if (info->colorAttachmentCount > kMaxColorAttachments) unsupported("more than 8 colour attachments");
  Rendering rendering = {.area = Rect::from(info->renderArea),
                         .layers = info->viewMask != 0 ? 1 : info->layerCount,
                         .viewMask = info->viewMask};
  for (uint32_t i = 0; i < info->colorAttachmentCount; ++i)
    rendering.targets[i] = describeAttachment(buffer, &info->pColorAttachments[i], i, info->flags);
  rendering.targets[kDepthTarget] = describeAttachment(buffer, info->pDepthAttachment, kDepthTarget, info->flags);
  rendering.targets[kStencilTarget] = describeAttachment(buffer, info->pStencilAttachment, kStencilTarget, info->flags);
  record(buffer, beginning(rendering));
}

void vkCmdEndRendering(VkCommandBuffer buffer) {
  record(buffer, [](Executor& executor) { executor.endPass(); });
}

void vkCmdSetRenderingAttachmentLocations(VkCommandBuffer buffer, const VkRenderingAttachmentLocationInfo* info) {
  auto locations = TargetFormats().locations;
  if (info->pColorAttachmentLocations != nullptr) {
    std::copy_n(info->pColorAttachmentLocations, std::min(info->colorAttachmentCount, kMaxColorAttachments),
                locations.begin());
  }
  record(buffer, [=](Executor& executor) { executor.pass.formats.locations = locations; });
}

// A shader reads an input attachment through its descriptor.
void vkCmdSetRenderingInputAttachmentIndices(VkCommandBuffer, const VkRenderingInputAttachmentIndexInfo*) {}

void vkCmdClearAttachments(VkCommandBuffer buffer, uint32_t count, const VkClearAttachment* attachments,
                           uint32_t rectCount, const VkClearRect* rects) {
  for (const VkClearAttachment& attachment : std::span(attachments, count)) {
    for (const VkClearRect& rect : std::span(rects, rectCount)) {
      record(buffer, [=](Executor& executor) {
        if (!executor.isSuppressed) executor.pass.clear(attachment, rect);
      });
    }
  }
}

}  // namespace entry
}  // namespace vkreel::soft
