// Images: the layout of each subresource, and who has the image now.

#include <algorithm>

#include "format/device/device_calls.h"
#include "format/limits.h"
#include "format/registry/formats.h"
#include "format/snapshot/facts.h"
#include "format/snapshot/parts.h"

namespace vkreel::snapshot {
namespace {

constexpr VkImageAspectFlags kAllButStencil = ~VkImageAspectFlags{VK_IMAGE_ASPECT_STENCIL_BIT};

struct ViewFacts : Facts {
  static constexpr VkObjectType kType = VK_OBJECT_TYPE_IMAGE_VIEW;
  Object* image = nullptr;
  VkImageSubresourceRange range{};
};

struct FramebufferFacts : Facts {
  static constexpr VkObjectType kType = VK_OBJECT_TYPE_FRAMEBUFFER;
  std::vector<VkImageView> views;
};

struct RenderPassFacts : Facts {
  static constexpr VkObjectType kType = VK_OBJECT_TYPE_RENDER_PASS;
  struct Attachment {
    bool loads;
    VkImageLayout from;
    VkImageLayout to;
    VkImageLayout stencilTo;
  };
  std::vector<Attachment> attachments;
};

struct SwapchainFacts : Facts {
  static constexpr VkObjectType kType = VK_OBJECT_TYPE_SWAPCHAIN_KHR;
  VkImageCreateInfo image{};
  std::vector<VkImage> images;
};

void describe(ImageFacts& image, const VkImageCreateInfo& info) {
  limits::checkImage(info);
  image.info = info;
  image.info.pNext = image.info.pQueueFamilyIndices = nullptr;
  image.isProtected = info.flags & VK_IMAGE_CREATE_PROTECTED_BIT;
  image.aspects = aspectsOf(info.format);
  if (image.aspects[0] == VK_IMAGE_ASPECT_PLANE_0_BIT && !(info.flags & VK_IMAGE_CREATE_DISJOINT_BIT)) {
    image.aspects = {VK_IMAGE_ASPECT_COLOR_BIT};
  }
  image.layouts.assign(image.aspects.size() * info.mipLevels * info.arrayLayers, VK_IMAGE_LAYOUT_UNDEFINED);
}

void createSwapchain(Seen& call, args::vkCreateSwapchainKHR& a) {
  Object* object = create(call);
  if (!object) return;
  object->facts<SwapchainFacts>().image = imageInfoOf(*a.pCreateInfo);
  // The new one can do without the old, and a window that is dragged larger leaves a long line of them.
  std::erase_if(object->creation.needs, [](const Object* need) { return need->type == SwapchainFacts::kType; });
  rewriteCall(object->creation, [](const DecodedCall& decoded) {
    const VkSwapchainCreateInfoKHR* kept = static_cast<args::vkCreateSwapchainKHR*>(decoded.arguments)->pCreateInfo;
    const_cast<VkSwapchainCreateInfoKHR*>(kept)->oldSwapchain = VK_NULL_HANDLE;
  });
}

void getSwapchainImages(Seen& call, args::vkGetSwapchainImagesKHR& a) {
  auto* swapchain = call.facts<SwapchainFacts>(a.swapchain);
  if (!swapchain || !create(call)) return;
  swapchain->images.assign(a.pSwapchainImages, a.pSwapchainImages + Arena::countOf(a.pSwapchainImages));
  for (VkImage handle : swapchain->images) {
    auto* image = call.facts<ImageFacts>(handle);
    if (!image || image->isPresentable) continue;
    describe(*image, swapchain->image);
    image->isPresentable = true;
  }
}

void createView(Seen& call, args::vkCreateImageView& a) {
  auto* view = createWith<ViewFacts>(call);
  Object* image = call.find(ImageFacts::kType, a.pCreateInfo->image);
  if (!view || !image) return;
  view->image = image;
  view->range = a.pCreateInfo->subresourceRange;
  // The layers of such a view are depth slices, which share the layout of their level.
  if (image->facts<ImageFacts>().info.imageType == VK_IMAGE_TYPE_3D) view->range.baseArrayLayer = 0;
}

template <class Arguments>
void createRenderPass(Seen& call, Arguments& a) {
  auto* pass = createWith<RenderPassFacts>(call);
  for (const auto& attachment : std::span(a.pCreateInfo->pAttachments, pass ? a.pCreateInfo->attachmentCount : 0)) {
    VkImageLayout stencilTo = attachment.finalLayout;
    if constexpr (requires { attachment.pNext; }) {
      if (const auto* own = findInChain<VkAttachmentDescriptionStencilLayout>(attachment.pNext)) {
        stencilTo = own->stencilFinalLayout;
      }
    }
    pass->attachments.push_back(
        {attachment.loadOp == VK_ATTACHMENT_LOAD_OP_LOAD, attachment.initialLayout, attachment.finalLayout, stencilTo});
  }
}

void setLayout(ImageFacts& image, const VkImageSubresourceRange& range, VkImageLayout layout) {
  const auto endOf = [](uint32_t first, uint32_t count, uint32_t total) {
    return static_cast<uint32_t>(std::min<uint64_t>(uint64_t{first} + count, total));
  };
  const uint32_t levelEnd = endOf(range.baseMipLevel, range.levelCount, image.info.mipLevels);
  const uint32_t layerEnd = endOf(range.baseArrayLayer, range.layerCount, image.info.arrayLayers);
  for (size_t aspect = 0; aspect < image.aspects.size(); ++aspect) {
    const bool isPlane = image.aspects[aspect] >= VK_IMAGE_ASPECT_PLANE_0_BIT;
    if (!(range.aspectMask & (image.aspects[aspect] | (isPlane ? VK_IMAGE_ASPECT_COLOR_BIT : 0)))) continue;
    for (uint32_t level = range.baseMipLevel; level < levelEnd; ++level) {
      for (uint32_t layer = range.baseArrayLayer; layer < layerEnd; ++layer)
        image.layout(aspect, level, layer) = layout;
    }
  }
}

void use(State& state, ImageFacts& image, uint64_t queue, bool discards) {
  if (queue != 0) image.queue = queue;
  image.usedAt = ++state.imageUses;
  image.isWithPresentation = false;
  if (!discards) return;
  image.discardedAt = image.usedAt;
  image.isMissing = false;
}

ViewFacts* drawInto(const Seen& command, VkImageView handle, bool loads, bool discards) {
  auto* view = command.facts<ViewFacts>(handle);
  if (!view || !view->image) return nullptr;
  auto& image = view->image->facts<ImageFacts>();
  use(command.state, image, command.queue, discards);
  if (std::exchange(image.isMissing, false) && loads) {
    command.state.warn(
        "a render pass loads the swapchain image " + hexText(view->image->handle) +
        ", which the window system had when the capture began; what it showed before is not in the trace");
  }
  return view;
}

void beginRenderPass(const Seen& command, const VkRenderPassBeginInfo& begin) {
  const auto* pass = command.facts<RenderPassFacts>(begin.renderPass);
  const auto* framebuffer = command.facts<FramebufferFacts>(begin.framebuffer);
  if (!pass || !framebuffer) return;
  std::span<const VkImageView> views = framebuffer->views;
  if (const auto* given = findInChain<VkRenderPassAttachmentBeginInfo>(begin.pNext); given && views.empty()) {
    views = {given->pAttachments, given->attachmentCount};
  }
  for (size_t i = 0; i < std::min(views.size(), pass->attachments.size()); ++i) {
    const RenderPassFacts::Attachment& attachment = pass->attachments[i];
    const ViewFacts* view = drawInto(command, views[i], attachment.loads, attachment.from == VK_IMAGE_LAYOUT_UNDEFINED);
    if (!view) continue;
    // An attachment has both depth and stencil, whatever its view says.
    VkImageSubresourceRange range = view->range;
    range.aspectMask = kAllButStencil;
    setLayout(view->image->facts<ImageFacts>(), range, attachment.to);
    range.aspectMask = VK_IMAGE_ASPECT_STENCIL_BIT;
    setLayout(view->image->facts<ImageFacts>(), range, attachment.stencilTo);
  }
}

void beginRendering(Seen& command, args::vkCmdBeginRendering& a) {
  const VkRenderingInfo& info = *a.pRenderingInfo;
  const auto draw = [&](const VkRenderingAttachmentInfo* attachment) {
    if (!attachment) return;
    drawInto(command, attachment->imageView, attachment->loadOp == VK_ATTACHMENT_LOAD_OP_LOAD, false);
    drawInto(command, attachment->resolveImageView, false, false);
  };
  for (const VkRenderingAttachmentInfo& color : std::span(info.pColorAttachments, info.colorAttachmentCount))
    draw(&color);
  draw(info.pDepthAttachment);
  draw(info.pStencilAttachment);
}

template <class Barrier>
void noteBarrier(const Seen& command, const Barrier& barrier) {
  auto* image = command.facts<ImageFacts>(barrier.image);
  if (!image) return;
  // Both halves of a transfer between families give the one change of layout, which is complete with the second.
  const auto* queue = command.facts<QueueFacts>(command.queue);
  image->isChangingFamily = queue && barrier.srcQueueFamilyIndex == queue->family &&
                            barrier.dstQueueFamilyIndex != queue->family &&
                            barrier.dstQueueFamilyIndex < VK_QUEUE_FAMILY_FOREIGN_EXT;
  const bool changes = barrier.oldLayout != barrier.newLayout;
  use(command.state, *image, command.queue, changes && barrier.oldLayout == VK_IMAGE_LAYOUT_UNDEFINED);
  if (changes && !image->isChangingFamily) setLayout(*image, barrier.subresourceRange, barrier.newLayout);
}

void transitionOnHost(Seen& call, args::vkTransitionImageLayout& a) {
  for (const VkHostImageLayoutTransitionInfo& transition : std::span(a.pTransitions, a.transitionCount)) {
    auto* image = call.facts<ImageFacts>(transition.image);
    if (!image) continue;
    use(call.state, *image, 0, transition.oldLayout == VK_IMAGE_LAYOUT_UNDEFINED);
    setLayout(*image, transition.subresourceRange, transition.newLayout);
  }
}

}  // namespace

void noteBarriers(const Seen& command, std::span<const VkImageMemoryBarrier> barriers) {
  for (const VkImageMemoryBarrier& barrier : barriers) noteBarrier(command, barrier);
}

void noteBarriers(const Seen& command, const VkDependencyInfo& dependency) {
  for (const auto& barrier : std::span(dependency.pImageMemoryBarriers, dependency.imageMemoryBarrierCount)) {
    noteBarrier(command, barrier);
  }
}

void notePresent(const Seen& call, const VkPresentInfoKHR& info) {
  for (uint32_t i = 0; i < info.swapchainCount; ++i) {
    const auto* swapchain = call.facts<SwapchainFacts>(info.pSwapchains[i]);
    if (!swapchain || info.pImageIndices[i] >= swapchain->images.size()) continue;
    if (auto* image = call.facts<ImageFacts>(swapchain->images[info.pImageIndices[i]]))
      image->isWithPresentation = true;
  }
}

void noteRestoredLayout(State& state, const Restore& restore) {
  Object* object = state.objects.find(restore.device, ImageFacts::kType, restore.object);
  if (!object) return;
  auto& image = object->facts<ImageFacts>();
  use(state, image, restore.queue, restore.count != 0);
  if (restore.count == 0) setLayout(image, restore.subresources, restore.layout);
}

void addLayoutHooks(HookTables& hooks) {
  hooks.calls.on<args::vkCreateImage>([](Seen& call, auto& a) {
    if (auto* image = createWith<ImageFacts>(call)) describe(*image, *a.pCreateInfo);
  });
  hooks.calls.on<createSwapchain>();
  hooks.calls.on<getSwapchainImages>();
  hooks.calls.on<createView>();
  hooks.calls.on<args::vkCreateFramebuffer>([](Seen& call, auto& a) {
    const VkImageView* views = a.pCreateInfo->pAttachments;
    if (auto* facts = createWith<FramebufferFacts>(call)) facts->views.assign(views, views + Arena::countOf(views));
  });
  hooks.calls.on<args::vkCreateRenderPass, args::vkCreateRenderPass2>(
      [](Seen& call, auto& a) { createRenderPass(call, a); });
  hooks.calls.on<transitionOnHost>();

  hooks.executed.on<args::vkCmdPipelineBarrier>(
      [](Seen& command, auto& a) { noteBarriers(command, {a.pImageMemoryBarriers, a.imageMemoryBarrierCount}); });
  hooks.executed.on<args::vkCmdPipelineBarrier2>(
      [](Seen& command, auto& a) { noteBarriers(command, *a.pDependencyInfo); });
  hooks.executed.on<args::vkCmdBeginRenderPass, args::vkCmdBeginRenderPass2>(
      [](Seen& command, auto& a) { beginRenderPass(command, *a.pRenderPassBegin); });
  hooks.executed.on<beginRendering>();
}

}  // namespace vkreel::snapshot
