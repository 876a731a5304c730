#include "replayer/trim/resources.h"

#include <algorithm>

#include "format/device/device_calls.h"
#include "format/registry/formats.h"
#include "format/registry/hook_table.h"

namespace vkreel::trim {
namespace {

constexpr uint32_t kMaxLevels = 32;
constexpr VkImageAspectFlags kAllAspects = ~VkImageAspectFlags{0};

struct SwapchainFacts : Facts {
  VkImageCreateInfo image{};
  std::map<uint32_t, ObjectPtr> images;
};

ResourceFacts* findBuffer(const Call& call, VkBuffer handle) {
  return call.facts<ResourceFacts>(VK_OBJECT_TYPE_BUFFER, handle);
}

ResourceFacts* findImage(const Call& call, VkImage handle) {
  return call.facts<ResourceFacts>(VK_OBJECT_TYPE_IMAGE, handle);
}

void createBuffer(const Call& call, args::vkCreateBuffer& a) {
  ResourceFacts* buffer = findBuffer(call, *a.pBuffer);
  if (!buffer) return;
  buffer->size = a.pCreateInfo->size;
  buffer->isSparse = a.pCreateInfo->flags & VK_BUFFER_CREATE_SPARSE_BINDING_BIT;
}

void createImage(const Call& call, args::vkCreateImage& a) {
  ResourceFacts* image = findImage(call, *a.pImage);
  if (!image) return;
  image->image = *a.pCreateInfo;
  image->image.pNext = image->image.pQueueFamilyIndices = nullptr;
  image->isSparse = a.pCreateInfo->flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT;
}

void createSwapchain(const Call& call, args::vkCreateSwapchainKHR& a) {
  auto* swapchain = call.facts<SwapchainFacts>(VK_OBJECT_TYPE_SWAPCHAIN_KHR, *a.pSwapchain);
  if (swapchain) swapchain->image = imageInfoOf(*a.pCreateInfo);
}

void getSwapchainImages(const Call& call, args::vkGetSwapchainImagesKHR& a) {
  auto* swapchain = call.facts<SwapchainFacts>(VK_OBJECT_TYPE_SWAPCHAIN_KHR, a.swapchain);
  for (uint32_t i = 0; swapchain && i < Arena::countOf(a.pSwapchainImages); ++i) {
    const ObjectPtr image = call.find(VK_OBJECT_TYPE_IMAGE, a.pSwapchainImages[i]);
    if (image) (swapchain->images[i] = image)->facts<ResourceFacts>().image = swapchain->image;
  }
}

void createImageView(const Call& call, args::vkCreateImageView& a) {
  auto* view = call.facts<ViewFacts>(VK_OBJECT_TYPE_IMAGE_VIEW, *a.pView);
  if (!view) return;
  view->image = call.find(VK_OBJECT_TYPE_IMAGE, a.pCreateInfo->image);
  view->range = a.pCreateInfo->subresourceRange;
  // As an attachment it has both depth and stencil, whatever it says.
  view->range.aspectMask = kAllAspects;
  view->parts = partsOf(view->image, view->range);
}

template <class Handle, class Info>
void createBufferView(const Call& call, VkObjectType type, Handle handle, const Info& info, uint64_t size) {
  auto* view = call.facts<ViewFacts>(type, handle);
  if (view) view->parts = partsOf(call.find(VK_OBJECT_TYPE_BUFFER, info.buffer), info.offset, size);
}

void createFramebuffer(const Call& call, args::vkCreateFramebuffer& a) {
  auto* framebuffer = call.facts<FramebufferFacts>(VK_OBJECT_TYPE_FRAMEBUFFER, *a.pFramebuffer);
  if (!framebuffer) return;
  framebuffer->layers = a.pCreateInfo->layers;
  for (VkImageView view : std::span(a.pCreateInfo->pAttachments, Arena::countOf(a.pCreateInfo->pAttachments))) {
    framebuffer->views.push_back(call.find(VK_OBJECT_TYPE_IMAGE_VIEW, view));
  }
}

// An attachment's first use decides. One that no subpass uses is not even cleared.
template <class Info>
void describePass(RenderPassFacts& pass, const Info& info) {
  pass.attachments.assign(info.attachmentCount, {});
  std::vector<bool> isUsed(info.attachmentCount);
  const auto use = [&](const auto* references, bool isResolved) {
    for (const auto& reference : std::span(references, Arena::countOf(references))) {
      if (reference.attachment >= isUsed.size() || isUsed[reference.attachment]) continue;
      isUsed[reference.attachment] = true;
      const auto& attachment = info.pAttachments[reference.attachment];
      pass.attachments[reference.attachment] = {
          fateOf(isResolved ? VK_ATTACHMENT_LOAD_OP_CLEAR : attachment.loadOp, attachment.storeOp),
          fateOf(attachment.stencilLoadOp, attachment.stencilStoreOp),
          attachment.storeOp == VK_ATTACHMENT_STORE_OP_STORE ? attachment.finalLayout : VK_IMAGE_LAYOUT_UNDEFINED};
    }
  };
  for (const auto& subpass : std::span(info.pSubpasses, info.subpassCount)) {
    use(subpass.pInputAttachments, false);
    use(subpass.pColorAttachments, false);
    use(subpass.pDepthStencilAttachment, false);
    use(subpass.pResolveAttachments, true);
    if constexpr (requires { subpass.viewMask; }) pass.isMultiview |= subpass.viewMask != 0;
    pass.feedsItself |= subpass.inputAttachmentCount != 0;
  }
  for (const auto& dependency : std::span(info.pDependencies, info.dependencyCount)) {
    constexpr VkAccessFlags kStores =
        VK_ACCESS_SHADER_WRITE_BIT | VK_ACCESS_MEMORY_WRITE_BIT | VK_ACCESS_TRANSFORM_FEEDBACK_WRITE_BIT_EXT;
    const bool isInner = dependency.srcSubpass != VK_SUBPASS_EXTERNAL && dependency.dstSubpass != VK_SUBPASS_EXTERNAL;
    // With no mask, a chained barrier has it.
    pass.feedsItself |= isInner && (dependency.srcAccessMask == 0 || (dependency.srcAccessMask & kStores));
  }
  pass.isMultiview |= findInChain<VkRenderPassMultiviewCreateInfo>(info.pNext) != nullptr;
}

void bind(const Call& call, ResourceFacts* resource, VkDeviceMemory handle, uint64_t offset) {
  const ObjectPtr memory = call.find(VK_OBJECT_TYPE_DEVICE_MEMORY, handle);
  if (!resource || !memory) return;
  if (resource->isSparse && std::ranges::count(resource->bindings, memory, &ResourceFacts::Binding::memory) != 0)
    return;
  resource->bindings.push_back({memory, offset});
}

void bindSparse(const Call& call, args::vkQueueBindSparse& a) {
  const auto bindAll = [&](ResourceFacts* resource, const auto& info) {
    for (const auto& piece : std::span(info.pBinds, info.bindCount)) bind(call, resource, piece.memory, 0);
  };
  for (const VkBindSparseInfo& batch : std::span(a.pBindInfo, a.bindInfoCount)) {
    for (const auto& info : std::span(batch.pBufferBinds, batch.bufferBindCount)) {
      bindAll(findBuffer(call, info.buffer), info);
    }
    for (const auto& info : std::span(batch.pImageOpaqueBinds, batch.imageOpaqueBindCount)) {
      bindAll(findImage(call, info.image), info);
    }
    for (const auto& info : std::span(batch.pImageBinds, batch.imageBindCount)) {
      bindAll(findImage(call, info.image), info);
    }
  }
}

HookTable<const Call> makeHooks() {
  HookTable<const Call> hooks;
  hooks.on<createBuffer>();
  hooks.on<createImage>();
  hooks.on<createSwapchain>();
  hooks.on<getSwapchainImages>();
  hooks.on<createImageView>();
  hooks.on<args::vkCreateBufferView>([](const Call& call, auto& a) {
    createBufferView(call, VK_OBJECT_TYPE_BUFFER_VIEW, *a.pView, *a.pCreateInfo, a.pCreateInfo->range);
  });
  hooks.on<args::vkCreateAccelerationStructureKHR>([](const Call& call, auto& a) {
    createBufferView(call, VK_OBJECT_TYPE_ACCELERATION_STRUCTURE_KHR, *a.pAccelerationStructure, *a.pCreateInfo,
                     a.pCreateInfo->size);
  });
  hooks.on<createFramebuffer>();
  hooks.on<args::vkCreateRenderPass, args::vkCreateRenderPass2>([](const Call& call, auto& a) {
    auto* pass = call.facts<RenderPassFacts>(VK_OBJECT_TYPE_RENDER_PASS, *a.pRenderPass);
    if (pass) describePass(*pass, *a.pCreateInfo);
  });
  hooks.on<args::vkGetImageMemoryRequirements>([](const Call& call, auto& a) {
    if (ResourceFacts* image = findImage(call, a.image)) image->size = a.pMemoryRequirements->size;
  });
  hooks.on<args::vkBindBufferMemory>(
      [](const Call& call, auto& a) { bind(call, findBuffer(call, a.buffer), a.memory, a.memoryOffset); });
  hooks.on<args::vkBindImageMemory>(
      [](const Call& call, auto& a) { bind(call, findImage(call, a.image), a.memory, a.memoryOffset); });
  hooks.on<args::vkBindBufferMemory2>([](const Call& call, auto& a) {
    for (const auto& info : std::span(a.pBindInfos, a.bindInfoCount)) {
      bind(call, findBuffer(call, info.buffer), info.memory, info.memoryOffset);
    }
  });
  hooks.on<args::vkBindImageMemory2>([](const Call& call, auto& a) {
    for (const auto& info : std::span(a.pBindInfos, a.bindInfoCount)) {
      bind(call, findImage(call, info.image), info.memory, info.memoryOffset);
    }
  });
  hooks.on<bindSparse>();
  return hooks;
}

}  // namespace

bool ResourceFacts::isCoveredBy(uint32_t level, VkOffset3D offset, VkExtent3D extent) const {
  if (level >= kMaxLevels || aspectsOf(image.format)[0] == VK_IMAGE_ASPECT_PLANE_0_BIT) return false;
  const VkExtent3D whole = TexelBlock().extentAt(image.extent, level);
  return offset.x == 0 && offset.y == 0 && offset.z == 0 && extent.width >= whole.width &&
         extent.height >= whole.height && extent.depth >= whole.depth;
}

Fate fateOf(VkAttachmentLoadOp load, VkAttachmentStoreOp store) {
  // A program that does not care may still show what was there.
  if (load != VK_ATTACHMENT_LOAD_OP_CLEAR) return Fate::Kept;
  return store == VK_ATTACHMENT_STORE_OP_STORE ? Fate::Replaced : Fate::Ignored;
}

Parts partsOf(const ObjectPtr& object) {
  switch (object ? object->type : VK_OBJECT_TYPE_UNKNOWN) {
    case VK_OBJECT_TYPE_BUFFER:
      return partsOf(object, 0, VK_WHOLE_SIZE);
    case VK_OBJECT_TYPE_IMAGE:
      return partsOf(object, {kAllAspects, 0, VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS});
    case VK_OBJECT_TYPE_BUFFER_VIEW:
    case VK_OBJECT_TYPE_IMAGE_VIEW:
    case VK_OBJECT_TYPE_ACCELERATION_STRUCTURE_KHR:
      return object->facts<ViewFacts>().parts;
    default:
      return {};
  }
}

Parts partsOf(const ObjectPtr& buffer, uint64_t offset, uint64_t size) {
  const uint64_t whole = buffer ? buffer->facts<ResourceFacts>().size : 0;
  if (offset >= whole) return {};
  return {{buffer, {offset, std::min(size, whole - offset)}}};
}

Parts partsOf(const ObjectPtr& image, const VkImageSubresourceRange& range) {
  if (!image) return {};
  const VkImageCreateInfo& info = image->facts<ResourceFacts>().image;
  // The layers of a view of a 3D image are depth slices.
  const bool isVolume = info.imageType == VK_IMAGE_TYPE_3D;
  const uint32_t layer = isVolume ? 0 : std::min(range.baseArrayLayer, info.arrayLayers);
  const uint32_t layers = isVolume ? 1 : std::min(range.layerCount, info.arrayLayers - layer);
  const uint64_t levelEnd =
      std::min<uint64_t>({uint64_t{range.baseMipLevel} + range.levelCount, info.mipLevels, kMaxLevels});
  Parts parts;
  for (const VkImageAspectFlags aspect : aspectsOf(info.format)) {
    const VkImageAspectFlags names = aspect | (aspect >= VK_IMAGE_ASPECT_PLANE_0_BIT ? VK_IMAGE_ASPECT_COLOR_BIT : 0);
    for (uint32_t level = range.baseMipLevel; (range.aspectMask & names) && level < levelEnd; ++level) {
      parts.push_back({image, {ResourceFacts::numberOf(aspect, level, layer), layers}});
    }
  }
  return parts;
}

Parts partsOf(const Call& call, const VkWriteDescriptorSet& write) {
  Parts parts;
  const auto add = [&](const Parts& more) { parts.insert(parts.end(), more.begin(), more.end()); };
  for (const auto& info : std::span(write.pImageInfo, Arena::countOf(write.pImageInfo))) {
    add(partsOf(call.find(VK_OBJECT_TYPE_IMAGE_VIEW, info.imageView)));
  }
  for (const auto& info : std::span(write.pBufferInfo, Arena::countOf(write.pBufferInfo))) {
    add(partsOf(call.find(VK_OBJECT_TYPE_BUFFER, info.buffer), info.offset, info.range));
  }
  for (VkBufferView view : std::span(write.pTexelBufferView, Arena::countOf(write.pTexelBufferView))) {
    add(partsOf(call.find(VK_OBJECT_TYPE_BUFFER_VIEW, view)));
  }
  if (const auto* more = findInChain<VkWriteDescriptorSetAccelerationStructureKHR>(write.pNext)) {
    for (const auto handle : std::span(more->pAccelerationStructures, Arena::countOf(more->pAccelerationStructures))) {
      add(partsOf(call.find(VK_OBJECT_TYPE_ACCELERATION_STRUCTURE_KHR, handle)));
    }
  }
  return parts;
}

std::vector<ObjectPtr> presentedBy(const Call& call, const VkPresentInfoKHR& info) {
  std::vector<ObjectPtr> images;
  for (uint32_t i = 0; i < info.swapchainCount; ++i) {
    const auto* swapchain = call.facts<SwapchainFacts>(VK_OBJECT_TYPE_SWAPCHAIN_KHR, info.pSwapchains[i]);
    if (swapchain && swapchain->images.contains(info.pImageIndices[i]))
      images.push_back(swapchain->images.at(info.pImageIndices[i]));
  }
  return images;
}

std::vector<ObjectPtr> attachmentsOf(const Call& call, const VkRenderPassBeginInfo& begin) {
  const auto* framebuffer = call.facts<FramebufferFacts>(VK_OBJECT_TYPE_FRAMEBUFFER, begin.framebuffer);
  if (framebuffer && !framebuffer->views.empty()) return framebuffer->views;
  std::vector<ObjectPtr> views;
  if (const auto* given = findInChain<VkRenderPassAttachmentBeginInfo>(begin.pNext)) {
    for (VkImageView view : std::span(given->pAttachments, given->attachmentCount)) {
      views.push_back(call.find(VK_OBJECT_TYPE_IMAGE_VIEW, view));
    }
  }
  return views;
}

void describeResources(const Call& call) {
  static const HookTable<const Call> hooks = makeHooks();
  if (const auto hook = hooks.find(call.command)) hook(call, call.arguments);
}

}  // namespace vkreel::trim
