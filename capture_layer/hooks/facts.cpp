// Render passes and update templates: the objects that decide which of a later call's pointers may be followed.

#include <algorithm>

#include "capture_layer/hooks/hooks.h"

namespace vkreel::layer {
namespace {

template <class CreateInfo>
std::unique_ptr<RenderPassFacts> factsOf(const CreateInfo& info) {
  auto facts = std::make_unique<RenderPassFacts>();
  facts->clears = std::ranges::any_of(std::span(info.pAttachments, info.attachmentCount), [](const auto& attachment) {
    return attachment.loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR || attachment.stencilLoadOp == VK_ATTACHMENT_LOAD_OP_CLEAR;
  });
  const auto isUsed = [](const auto& reference) { return reference.attachment != VK_ATTACHMENT_UNUSED; };
  for (const auto& subpass : std::span(info.pSubpasses, info.subpassCount)) {
    facts->subpasses.push_back(
        {.color = std::ranges::any_of(std::span(subpass.pColorAttachments, subpass.colorAttachmentCount), isUsed),
         .depthStencil = subpass.pDepthStencilAttachment && isUsed(*subpass.pDepthStencilAttachment)});
  }
  return facts;
}

void destroyRenderPass(Call& call, args::vkDestroyRenderPass& a) {
  call.device->renderPasses.erase(handleValue(a.renderPass));
  call.proceed();
}

void createTemplate(Call& call, args::vkCreateDescriptorUpdateTemplate& a) {
  call.proceed();
  if (!call.succeeded()) return;
  const std::span entries(a.pCreateInfo->pDescriptorUpdateEntries, a.pCreateInfo->descriptorUpdateEntryCount);
  call.device->templates.insert(
      handleValue(*a.pDescriptorUpdateTemplate),
      std::make_unique<std::vector<VkDescriptorUpdateTemplateEntry>>(entries.begin(), entries.end()));
}

void destroyTemplate(Call& call, args::vkDestroyDescriptorUpdateTemplate& a) {
  call.device->templates.erase(handleValue(a.descriptorUpdateTemplate));
  call.proceed();
}

}  // namespace

void addFactHooks(Hooks& hooks) {
  hooks.on<args::vkCreateRenderPass, args::vkCreateRenderPass2>([](Call& call, auto& a) {
    call.proceed();
    if (call.succeeded()) call.device->renderPasses.insert(handleValue(*a.pRenderPass), factsOf(*a.pCreateInfo));
  });
  hooks.on<destroyRenderPass>();
  hooks.on<createTemplate>();
  hooks.on<destroyTemplate>();
}

}  // namespace vkreel::layer
