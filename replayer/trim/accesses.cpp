#include "replayer/trim/accesses.h"

#include <algorithm>

#include "format/registry/formats.h"
#include "format/registry/hook_table.h"

namespace vkreel::trim {
namespace {

using enum Access::Kind;

struct Recorded {
  void add(Access::Kind kind, const Parts& parts) const {
    for (const Part& part : parts) accesses.push_back({kind, part.resource, part.range});
  }
  void add(Access::Kind kind, VkBuffer buffer, uint64_t offset, uint64_t size = VK_WHOLE_SIZE) const {
    add(kind, partsOf(call.find(VK_OBJECT_TYPE_BUFFER, buffer), offset, size));
  }
  void add(Access::Kind kind, VkImage image, const VkImageSubresourceLayers& part) const {
    add(kind, partsOf(call.find(VK_OBJECT_TYPE_IMAGE, image),
                      {part.aspectMask, part.mipLevel, 1, part.baseArrayLayer, part.layerCount}));
  }
  void write(VkImage handle, const VkImageSubresourceLayers& part, VkOffset3D offset, VkExtent3D extent) const {
    const auto* image = call.facts<ResourceFacts>(VK_OBJECT_TYPE_IMAGE, handle);
    add(image && image->isCoveredBy(part.mipLevel, offset, extent) ? Overwrite : Write, handle, part);
  }

  const Call& call;
  std::vector<Access>& accesses;
};

using Hooks = HookTable<const Recorded>;

// The part of its attachments that a render pass works on.
struct Area {
  VkRect2D rectangle;
  uint32_t layers;  // 0 with multiview
};

void attach(const Recorded& command, const ObjectPtr& object, VkImageAspectFlags aspects, Fate fate, const Area& area) {
  const ViewFacts* view = object ? &object->facts<ViewFacts>() : nullptr;
  if (!view || !view->image) return;
  const auto& image = view->image->facts<ResourceFacts>();
  VkImageSubresourceRange range = view->range;
  range.aspectMask = aspects;
  const auto& [offset, extent] = area.rectangle;
  const uint32_t layers = std::min(range.layerCount, image.image.arrayLayers - range.baseArrayLayer);
  const bool isWhole =
      image.isCoveredBy(range.baseMipLevel, {offset.x, offset.y, 0}, {extent.width, extent.height, 1}) &&
      area.layers >= layers && std::min(range.levelCount, image.image.mipLevels - range.baseMipLevel) == 1;
  const Parts parts = partsOf(view->image, range);
  if (!isWhole || fate == Fate::Kept) command.add(Read, parts);
  command.add(isWhole && fate == Fate::Replaced ? Overwrite : Write, parts);
}

void beginRenderPass(const Recorded& command, const VkRenderPassBeginInfo& begin) {
  const auto* pass = command.call.facts<RenderPassFacts>(VK_OBJECT_TYPE_RENDER_PASS, begin.renderPass);
  const auto* framebuffer = command.call.facts<FramebufferFacts>(VK_OBJECT_TYPE_FRAMEBUFFER, begin.framebuffer);
  if (!pass || !framebuffer) return;
  const std::vector<ObjectPtr> views = attachmentsOf(command.call, begin);
  const bool isPlain = !pass->isMultiview && !findInChain<VkDeviceGroupRenderPassBeginInfo>(begin.pNext);
  const Area area{begin.renderArea, isPlain ? framebuffer->layers : 0};
  for (size_t i = 0; i < std::min(views.size(), pass->attachments.size()); ++i) {
    attach(command, views[i], ~VkImageAspectFlags{VK_IMAGE_ASPECT_STENCIL_BIT}, pass->attachments[i].fate, area);
    attach(command, views[i], VK_IMAGE_ASPECT_STENCIL_BIT, pass->attachments[i].stencilFate, area);
  }
}

void beginRendering(const Recorded& command, args::vkCmdBeginRendering& a) {
  const VkRenderingInfo& info = *a.pRenderingInfo;
  const auto view = [&](VkImageView handle) { return command.call.find(VK_OBJECT_TYPE_IMAGE_VIEW, handle); };
  // An extension may add attachments, or change the area.
  if (info.pNext) {
    for (const ObjectPtr& object : command.call.inputs()) command.add(Read, partsOf(object));
  }
  const Area area{info.renderArea, info.viewMask == 0 ? info.layerCount : 0};
  const auto draw = [&](const VkRenderingAttachmentInfo* attachment, VkImageAspectFlags aspect) {
    if (!attachment) return;
    const bool resumes = info.flags & VK_RENDERING_RESUMING_BIT;
    attach(command, view(attachment->imageView), aspect,
           resumes ? Fate::Ignored : fateOf(attachment->loadOp, attachment->storeOp), area);
    attach(command, view(attachment->resolveImageView), aspect,
           info.flags & VK_RENDERING_SUSPENDING_BIT ? Fate::Ignored : Fate::Replaced, area);
  };
  for (const auto& color : std::span(info.pColorAttachments, info.colorAttachmentCount)) {
    draw(&color, VK_IMAGE_ASPECT_COLOR_BIT);
  }
  draw(info.pDepthAttachment, VK_IMAGE_ASPECT_DEPTH_BIT);
  draw(info.pStencilAttachment, VK_IMAGE_ASPECT_STENCIL_BIT);
}

// Each of the next takes the command's parameters, or the structure that its second version has in their place.

template <class Info>
void copyBuffer(const Recorded& command, const Info& info) {
  for (const auto& region : std::span(info.pRegions, info.regionCount)) {
    command.add(Read, info.srcBuffer, region.srcOffset, region.size);
    command.add(Overwrite, info.dstBuffer, region.dstOffset, region.size);
  }
}

template <class Info>
void copyBufferToImage(const Recorded& command, const Info& info) {
  const auto* image = command.call.template facts<ResourceFacts>(VK_OBJECT_TYPE_IMAGE, info.dstImage);
  for (const auto& region : std::span(info.pRegions, image ? info.regionCount : 0)) {
    const VkMemoryToImageCopy rows{.memoryRowLength = region.bufferRowLength,
                                   .memoryImageHeight = region.bufferImageHeight,
                                   .imageSubresource = region.imageSubresource,
                                   .imageExtent = region.imageExtent};
    const uint64_t size =
        hostCopySize(image->image.format, rows, std::min(region.imageSubresource.layerCount, image->image.arrayLayers));
    command.add(Read, info.srcBuffer, region.bufferOffset, size != 0 ? size : VK_WHOLE_SIZE);
    command.write(info.dstImage, region.imageSubresource, region.imageOffset, region.imageExtent);
  }
}

template <class Info>
void copyImageToBuffer(const Recorded& command, const Info& info) {
  for (const auto& region : std::span(info.pRegions, info.regionCount)) {
    command.add(Read, info.srcImage, region.imageSubresource);
    command.add(Write, info.dstBuffer, region.bufferOffset);
  }
}

// Also for resolves. Between formats with different blocks, the extent is not in the destination's texels.
template <class Info>
void copyImage(const Recorded& command, const Info& info) {
  const auto isPlain = [&](VkImage handle) {
    const auto* image = command.call.facts<ResourceFacts>(VK_OBJECT_TYPE_IMAGE, handle);
    const FormatInfo* format = image ? findFormat(image->image.format) : nullptr;
    return format && format->blockExtent.width == 1;
  };
  for (const auto& region : std::span(info.pRegions, info.regionCount)) {
    command.add(Read, info.srcImage, region.srcSubresource);
    command.write(info.dstImage, region.dstSubresource, region.dstOffset,
                  isPlain(info.srcImage) ? region.extent : VkExtent3D{});
  }
}

template <class Info>
void blitImage(const Recorded& command, const Info& info) {
  const auto length = [](int32_t end) { return static_cast<uint32_t>(std::max(end, 0)); };
  for (const auto& region : std::span(info.pRegions, info.regionCount)) {
    const auto& [start, end] = region.dstOffsets;
    command.add(Read, info.srcImage, region.srcSubresource);
    command.write(info.dstImage, region.dstSubresource, start, {length(end.x), length(end.y), length(end.z)});
  }
}

template <class Info>
void bindSets(const Recorded& command, const Info& info) {
  for (VkDescriptorSet handle : std::span(info.pDescriptorSets, info.descriptorSetCount)) {
    const ObjectPtr set = command.call.find(VK_OBJECT_TYPE_DESCRIPTOR_SET, handle);
    if (!set) continue;
    if (Arena::countOf(info.pDynamicOffsets) == 0) command.accesses.push_back({BindSet, set});
    for (const uint32_t offset : std::span(info.pDynamicOffsets, Arena::countOf(info.pDynamicOffsets))) {
      command.accesses.push_back({BindSet, set, {offset, 0}});
    }
  }
}

void pushDescriptors(const Recorded& command, const void* data) {
  for (const auto& write : std::span(static_cast<const VkWriteDescriptorSet*>(data), Arena::countOf(data))) {
    command.add(Read, partsOf(command.call, write));
  }
}

void addTransferHooks(Hooks& hooks) {
  hooks.on<args::vkCmdCopyBuffer>([](auto& command, auto& a) { copyBuffer(command, a); });
  hooks.on<args::vkCmdCopyBuffer2>([](auto& command, auto& a) { copyBuffer(command, *a.pCopyBufferInfo); });
  hooks.on<args::vkCmdCopyBufferToImage>([](auto& command, auto& a) { copyBufferToImage(command, a); });
  hooks.on<args::vkCmdCopyBufferToImage2>(
      [](auto& command, auto& a) { copyBufferToImage(command, *a.pCopyBufferToImageInfo); });
  hooks.on<args::vkCmdCopyImageToBuffer>([](auto& command, auto& a) { copyImageToBuffer(command, a); });
  hooks.on<args::vkCmdCopyImageToBuffer2>(
      [](auto& command, auto& a) { copyImageToBuffer(command, *a.pCopyImageToBufferInfo); });
  hooks.on<args::vkCmdCopyImage, args::vkCmdResolveImage>([](auto& command, auto& a) { copyImage(command, a); });
  hooks.on<args::vkCmdCopyImage2>([](auto& command, auto& a) { copyImage(command, *a.pCopyImageInfo); });
  hooks.on<args::vkCmdResolveImage2>([](auto& command, auto& a) { copyImage(command, *a.pResolveImageInfo); });
  hooks.on<args::vkCmdBlitImage>([](auto& command, auto& a) { blitImage(command, a); });
  hooks.on<args::vkCmdBlitImage2>([](auto& command, auto& a) { blitImage(command, *a.pBlitImageInfo); });
  hooks.on<args::vkCmdClearColorImage, args::vkCmdClearDepthStencilImage>([](const Recorded& command, auto& a) {
    for (const VkImageSubresourceRange& range : std::span(a.pRanges, a.rangeCount)) {
      command.add(Overwrite, partsOf(command.call.find(VK_OBJECT_TYPE_IMAGE, a.image), range));
    }
  });
  hooks.on<args::vkCmdUpdateBuffer>(
      [](auto& command, auto& a) { command.add(Overwrite, a.dstBuffer, a.dstOffset, a.dataSize); });
  hooks.on<args::vkCmdFillBuffer>([](const Recorded& command, auto& a) {
    // Only whole words are filled.
    for (Part& part : partsOf(command.call.find(VK_OBJECT_TYPE_BUFFER, a.dstBuffer), a.dstOffset, a.size)) {
      command.accesses.push_back({Overwrite, part.resource, {part.range.offset, part.range.size / 4 * 4}});
    }
  });
}

Hooks makeHooks() {
  Hooks hooks;
  addTransferHooks(hooks);
  hooks.on<args::vkCmdPipelineBarrier, args::vkCmdPipelineBarrier2, args::vkCmdWaitEvents, args::vkCmdWaitEvents2,
           args::vkCmdSetEvent2>([](auto& /*command*/, auto& /*a*/) {});
  hooks.on<args::vkCmdBeginRenderPass, args::vkCmdBeginRenderPass2>(
      [](auto& command, auto& a) { beginRenderPass(command, *a.pRenderPassBegin); });
  hooks.on<beginRendering>();
  hooks.on<args::vkCmdExecuteCommands>([](const Recorded& command, auto& a) {
    for (VkCommandBuffer secondary : std::span(a.pCommandBuffers, a.commandBufferCount)) {
      command.accesses.push_back({Execute, nullptr, {handleValue(secondary), 0}});
    }
  });

  hooks.on<args::vkCmdBindDescriptorSets>([](auto& command, auto& a) { bindSets(command, a); });
  hooks.on<args::vkCmdBindDescriptorSets2>(
      [](auto& command, auto& a) { bindSets(command, *a.pBindDescriptorSetsInfo); });
  hooks.on<args::vkCmdPushDescriptorSet>([](auto& command, auto& a) { pushDescriptors(command, a.pDescriptorWrites); });
  hooks.on<args::vkCmdPushDescriptorSetWithTemplate>([](auto& command, auto& a) { pushDescriptors(command, a.pData); });
  hooks.on<args::vkCmdBindIndexBuffer, args::vkCmdBindIndexBuffer2>(
      [](auto& command, auto& a) { command.add(Read, a.buffer, a.offset); });
  hooks.on<args::vkCmdBindVertexBuffers, args::vkCmdBindVertexBuffers2>([](auto& command, auto& a) {
    for (uint32_t i = 0; i < a.bindingCount; ++i) command.add(Read, a.pBuffers[i], a.pOffsets[i]);
  });
  return hooks;
}

}  // namespace

void appendAccesses(const Call& command, std::vector<Access>& accesses) {
  static const Hooks hooks = makeHooks();
  const Recorded recorded{command, accesses};
  if (const Hooks::Hook hook = hooks.find(command.command)) return hook(recorded, command.arguments);
  for (const ObjectPtr& object : command.inputs()) recorded.add(Read, partsOf(object));
}

}  // namespace vkreel::trim
