#include "replayer/diff/probe/attachments.h"

#include <fmt/format.h>

namespace vkreel::diff::probe {
namespace {

using playback::as;
using playback::writable;

constexpr uint32_t kMostAttachments = 64;

template <class Description>
void keep(Description& attachment) {
  if (attachment.loadOp == VK_ATTACHMENT_LOAD_OP_DONT_CARE) attachment.loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR;
  if (attachment.storeOp == VK_ATTACHMENT_STORE_OP_DONT_CARE) attachment.storeOp = VK_ATTACHMENT_STORE_OP_STORE;
}

// A stencil that the program does not even load is one that it does not use.
template <class CreateInfo>
void keepAll(const CreateInfo& info) {
  for (auto& attachment : std::span(&writable(info.pAttachments), info.attachmentCount)) {
    keep(attachment);
    if (attachment.stencilLoadOp != VK_ATTACHMENT_LOAD_OP_DONT_CARE &&
        attachment.stencilStoreOp == VK_ATTACHMENT_STORE_OP_DONT_CARE)
      attachment.stencilStoreOp = VK_ATTACHMENT_STORE_OP_STORE;
  }
}

const char* nameOfAspect(VkImageAspectFlags aspect) {
  return aspect == VK_IMAGE_ASPECT_COLOR_BIT ? "color" : aspect == VK_IMAGE_ASPECT_DEPTH_BIT ? "depth" : "stencil";
}

template <class Visit>
void forEachAttachment(const VkRenderingInfo& info, const Visit& visit) {
  for (uint32_t i = 0; i < info.colorAttachmentCount; ++i)
    visit(info.pColorAttachments[i], fmt::format("color{}", i), VK_IMAGE_ASPECT_COLOR_BIT);
  if (info.pDepthAttachment) visit(*info.pDepthAttachment, "depth", VK_IMAGE_ASPECT_DEPTH_BIT);
  if (info.pStencilAttachment) visit(*info.pStencilAttachment, "stencil", VK_IMAGE_ASPECT_STENCIL_BIT);
}

const VkRenderPassBeginInfo* beginInfoOf(const playback::Step& step) {
  if (const auto* a = as<args::vkCmdBeginRenderPass>(step)) return a->pRenderPassBegin;
  const auto* b = as<args::vkCmdBeginRenderPass2>(step);
  return b ? b->pRenderPassBegin : nullptr;
}

}  // namespace

void Attachments::keepContents(const playback::Step& step) {
  if (const auto* a = as<args::vkCreateRenderPass>(step)) {
    keepAll(*a->pCreateInfo);
  } else if (const auto* b = as<args::vkCreateRenderPass2>(step)) {
    keepAll(*b->pCreateInfo);
  } else if (const auto* c = as<args::vkCmdBeginRendering>(step)) {
    forEachAttachment(*c->pRenderingInfo,
                      [](const VkRenderingAttachmentInfo& attachment, const auto&...) { keep(writable(&attachment)); });
  } else if (const VkRenderPassBeginInfo* info = beginInfoOf(step)) {
    const size_t given = Arena::countOf(info->pClearValues);
    const size_t count = std::max<size_t>(given, kMostAttachments);
    clearValues_.reset();
    auto* values = clearValues_.allocate<VkClearValue>(count);
    std::copy_n(info->pClearValues, given, values);
    writable(info).pClearValues = values;
    writable(info).clearValueCount = count;
  }
}

template <class CreateInfo>
void Attachments::noteRenderPass(VkRenderPass handle, const CreateInfo& info, std::span<const uint32_t> viewMasks) {
  Pass& pass = renderPasses_[handle] = {};
  for (const uint32_t mask : viewMasks) pass.layers = std::max<uint32_t>(pass.layers, std::bit_width(mask));
  for (uint32_t i = 0; i < info.attachmentCount; ++i) {
    const auto& attachment = info.pAttachments[i];
    for (const VkImageAspectFlags aspect : aspectsOf(attachment.format)) {
      VkImageLayout layout = attachment.finalLayout;
      if (aspect == VK_IMAGE_ASPECT_STENCIL_BIT && attachment.stencilLoadOp == VK_ATTACHMENT_LOAD_OP_DONT_CARE)
        continue;
      if constexpr (requires { attachment.pNext; }) {
        const auto* own = findInChain<VkAttachmentDescriptionStencilLayout>(attachment.pNext);
        if (own && aspect == VK_IMAGE_ASPECT_STENCIL_BIT) layout = own->stencilFinalLayout;
      }
      pass.attachments.push_back({fmt::format("attachment {} ({})", i, nameOfAspect(aspect)), aspect, layout, i});
    }
  }
}

void Attachments::begin(VkCommandBuffer commands, const VkRenderPassBeginInfo& info) {
  Pass& pass = open_[commands] = renderPasses_[info.renderPass];
  const Framebuffer& framebuffer = framebuffers_[info.framebuffer];
  const auto* given = findInChain<VkRenderPassAttachmentBeginInfo>(info.pNext);
  const std::span<const VkImageView> views =
      framebuffer.views.empty() && given ? std::span(given->pAttachments, given->attachmentCount) : framebuffer.views;
  for (Attachment& attachment : pass.attachments)
    attachment.view = attachment.index < views.size() ? views[attachment.index] : VK_NULL_HANDLE;
  pass.area = info.renderArea;
  pass.layers = std::max(pass.layers, framebuffer.layers);
}

// Nothing may come between a pass that is suspended and the one that resumes it.
void Attachments::begin(VkCommandBuffer commands, const VkRenderingInfo& info) {
  Pass& pass = open_[commands] = {
      {}, info.renderArea, info.viewMask != 0 ? uint32_t(std::bit_width(info.viewMask)) : info.layerCount};
  if ((info.flags & VK_RENDERING_SUSPENDING_BIT) != 0) return;
  forEachAttachment(
      info, [&](const VkRenderingAttachmentInfo& attachment, const std::string& name, VkImageAspectFlags aspect) {
        pass.attachments.push_back({name, aspect, attachment.imageLayout, 0, attachment.imageView});
        if (attachment.resolveMode != VK_RESOLVE_MODE_NONE)
          pass.attachments.push_back(
              {name + ", resolved", aspect, attachment.resolveImageLayout, 0, attachment.resolveImageView});
      });
}

void Attachments::note(const playback::Step& step) {
  if (const auto* a = as<args::vkCreateRenderPass>(step)) {
    const auto* views = findInChain<VkRenderPassMultiviewCreateInfo>(a->pCreateInfo->pNext);
    noteRenderPass(*a->pRenderPass, *a->pCreateInfo,
                   views ? std::span(views->pViewMasks, views->subpassCount) : std::span<const uint32_t>());
  } else if (const auto* b = as<args::vkCreateRenderPass2>(step)) {
    std::vector<uint32_t> masks;
    for (const auto& subpass : std::span(b->pCreateInfo->pSubpasses, b->pCreateInfo->subpassCount))
      masks.push_back(subpass.viewMask);
    noteRenderPass(*b->pRenderPass, *b->pCreateInfo, masks);
  } else if (const auto* c = as<args::vkCreateFramebuffer>(step)) {
    const VkImageView* views = c->pCreateInfo->pAttachments;
    framebuffers_[*c->pFramebuffer] = {{views, views + Arena::countOf(views)}, c->pCreateInfo->layers};
  } else if (const auto* d = as<args::vkCmdBeginRendering>(step)) {
    begin(d->commandBuffer, *d->pRenderingInfo);
  } else if (const VkRenderPassBeginInfo* info = beginInfoOf(step)) {
    begin(toHandle<VkCommandBuffer>(load<uint64_t>(step.arguments)), *info);
  }
}

std::vector<std::shared_ptr<Copy>> Attachments::copiesFor(const playback::Step& step, VkCommandBuffer commands) {
  std::vector<std::shared_ptr<Copy>> copies;
  const Pass& pass = open_[commands];
  for (const Attachment& attachment : pass.attachments) {
    const std::shared_ptr<View> view = Resources::find(resources_.views, attachment.view);
    const std::vector<Slice> slices = view ? view->slices(attachment.aspect, pass.layers) : std::vector<Slice>();
    for (size_t i = 0; i < slices.size(); ++i) {
      const std::string name = slices.size() > 1 ? fmt::format("{}, layer {}", attachment.name, i) : attachment.name;
      copies.push_back(std::make_shared<Copy>(step.device->access, name, slices[i], pass.area, attachment.layout));
    }
  }
  return copies;
}

}  // namespace vkreel::diff::probe
