#include "softdevice/queue/pass_instance.h"

#include "softdevice/common/error.h"

namespace vkreel::soft {
namespace {

void require(bool isTrue, const char* otherwise) {
  if (!isTrue) throw Error(VK_ERROR_VALIDATION_FAILED_EXT, otherwise);
}

VkRect2D toVulkan(const Rect& rect) {
  return {{rect.left, rect.top}, {uint32_t(rect.right - rect.left), uint32_t(rect.bottom - rect.top)}};
}

ImageDescriptor layerOf(ImageDescriptor view, uint32_t layer) {
  require(layer < static_cast<uint32_t>(view.layers), "an attachment has too few layers");
  view.levelOffset[0] += static_cast<int32_t>(firstLevel(view).slicePitch() * view.samples * layer);
  view.layers = view.extent[2] = 1;
  return view;
}

}  // namespace

const Subpass& PassInstance::subpass() const {
  require(isActive() && subpassIndex_ < renderPass_->subpasses.size(), "a command needs a subpass, and there is none");
  return renderPass_->subpasses[subpassIndex_];
}

uint32_t PassInstance::viewMask() const { return isActive() ? std::max(subpass().viewMask, 1U) : 1; }

const ImageDescriptor& PassInstance::viewOf(uint32_t attachment, uint32_t target) const {
  require(attachment < framebuffer_->views.size(), "a framebuffer has too few attachments for its render pass");
  const ImageView& view = *object(framebuffer_->views[attachment]);
  return target == kStencilTarget ? view.stencil : view.colorOrDepth;
}

void PassInstance::begin(const RenderPass& renderPass, const Framebuffer& framebuffer, const Rect& area,
                         std::span<const VkClearValue> clearValues) {
  require(!isActive(), "a render pass begins inside another");
  renderPass_ = &renderPass;
  framebuffer_ = &framebuffer;
  area_ = area & Rect::from({{}, framebuffer.extent});
  if (area_.empty()) area_ = {};
  clearValues_ = clearValues;
  subpassIndex_ = 0;
  loadedViews_.assign(renderPass.attachments.size(), 0);
  beginSubpass();
}

void PassInstance::nextSubpass() {
  endSubpass();
  ++subpassIndex_;
  beginSubpass();
}

void PassInstance::end() {
  endSubpass();
  renderPass_ = nullptr;
}

void PassInstance::beginSubpass() {
  const Subpass& current = subpass();
  RenderTargets targets = {.area = area_,
                           .layers = current.viewMask != 0 ? uint32_t(std::bit_width(current.viewMask))
                                                           : std::max(framebuffer_->layers, 1U)};
  uint32_t sampleCounts = 0;
  for (uint32_t target = 0; target < kTargetCount; ++target) {
    if (current.attachments[target] == VK_ATTACHMENT_UNUSED) continue;
    const ImageDescriptor& view = viewOf(current.attachments[target], target);
    require(view.data != nullptr && view.extent[0] >= area_.right && view.extent[1] >= area_.bottom &&
                uint32_t(view.layers) >= targets.layers,
            "an attachment is smaller than its framebuffer");
    targets.images[target] = firstLevel(view);
    targets.samples = view.samples;
    sampleCounts |= view.samples;
  }
  require(std::popcount(sampleCounts) <= 1, "the attachments of a subpass differ in their samples");
  renderer_.setTargets(targets);

  const std::vector<uint32_t> loadedBefore = loadedViews_;
  for (uint32_t target = 0; target < kTargetCount; ++target) {
    for (const uint32_t index : {current.resolveAttachments[target], current.attachments[target]}) {
      if (index != VK_ATTACHMENT_UNUSED) loadedViews_.at(index) |= viewMask();
    }
    const uint32_t index = current.attachments[target];
    if (index >= clearValues_.size()) continue;
    const VkAttachmentDescription& attachment = renderPass_->attachments[index];
    if ((target == kStencilTarget ? attachment.stencilLoadOp : attachment.loadOp) == VK_ATTACHMENT_LOAD_OP_CLEAR) {
      clearTarget(target, clearValues_[index], {toVulkan(area_), 0, targets.layers}, viewMask() & ~loadedBefore[index]);
    }
  }
}

// Nothing reads these again, so their tiles need not be stored.
uint32_t PassInstance::discardedTargets() const {
  const Subpass& current = subpass();
  uint32_t targets = 0;
  for (uint32_t target = 0; target < kTargetCount && subpassIndex_ + 1 == renderPass_->subpasses.size(); ++target) {
    if (current.attachments[target] == VK_ATTACHMENT_UNUSED ||
        current.resolveAttachments[target] != VK_ATTACHMENT_UNUSED)
      continue;
    const VkAttachmentDescription& attachment = renderPass_->attachments[current.attachments[target]];
    targets |= uint32_t{(target == kStencilTarget ? attachment.stencilStoreOp : attachment.storeOp) ==
                        VK_ATTACHMENT_STORE_OP_DONT_CARE}
               << target;
  }
  return targets;
}

void PassInstance::endSubpass() {
  const Subpass& current = subpass();
  renderer_.flush(discardedTargets());
  const VkOffset3D corner = {area_.left, area_.top, 0};
  for (uint32_t target = 0; target < kTargetCount; ++target) {
    if (current.attachments[target] == VK_ATTACHMENT_UNUSED ||
        current.resolveAttachments[target] == VK_ATTACHMENT_UNUSED)
      continue;
    for (uint32_t layer = 0; layer < renderer_.targets().layers; ++layer) {
      if (current.viewMask != 0 && (current.viewMask >> layer & 1) == 0) continue;
      transfer_.resolve(layerOf(viewOf(current.attachments[target], target), layer), corner,
                        layerOf(viewOf(current.resolveAttachments[target], target), layer), corner,
                        toVulkan(area_).extent, 1);
    }
  }
}

void PassInstance::clearTarget(uint32_t target, const VkClearValue& value, const VkClearRect& rect, uint32_t views) {
  const FormatInfo* format = renderer_.targets().images.at(target).format;
  if (format == nullptr) return;
  Clear clear = {target, Rect::from(rect.rect), rect.baseArrayLayer, rect.layerCount,
                 packClearValue(routines_, *format, value)};
  for (; views != 0; views &= views - 1) {
    if (subpass().viewMask != 0) std::tie(clear.firstLayer, clear.layerCount) = std::pair(std::countr_zero(views), 1);
    renderer_.clear(clear);
  }
}

void PassInstance::clear(const VkClearAttachment& attachment, const VkClearRect& rect) {
  require(isActive(), "attachments are cleared outside a render pass");
  forEachAspect(attachment.aspectMask, [&](VkImageAspectFlags aspect) {
    if (aspect != VK_IMAGE_ASPECT_COLOR_BIT) {
      clearTarget(aspect == VK_IMAGE_ASPECT_DEPTH_BIT ? kDepthTarget : kStencilTarget, attachment.clearValue, rect,
                  viewMask());
    } else if (attachment.colorAttachment < kMaxColorAttachments) {
      clearTarget(attachment.colorAttachment, attachment.clearValue, rect, viewMask());
    }
  });
}

void PassInstance::checkCompatible(const FragmentState& state) const {
  const RenderTargets& targets = renderer_.targets();
  for (uint32_t target = 0; target < kTargetCount; ++target) {
    const FormatInfo* format = targets.images[target].format;
    require(state.formats[target] == VK_FORMAT_UNDEFINED ||
                (format != nullptr && format->format == state.formats[target] && targets.samples == state.samples),
            "a pipeline is not compatible with the render pass that it is used in");
  }
}

}  // namespace vkreel::soft
