#include "softdevice/queue/pass_instance.h"

#include "softdevice/common/error.h"

namespace vkreel::soft {
namespace {

ImageDescriptor layerOf(ImageDescriptor view, uint32_t layer) {
  require(layer < static_cast<uint32_t>(view.layers), "an attachment has too few layers");
  view.levelOffset[0] += static_cast<int32_t>(firstLevel(view).slicePitch() * view.samples * layer);
  view.layers = view.extent[2] = 1;
  return view;
}

}  // namespace

void PassInstance::begin(const Rendering& rendering) {
  require(!isActive(), "a render pass begins inside another");
  require(rendering.viewMask >> kMaxViews == 0 && rendering.layers <= kMaxImageLayers,
          "a render pass has too many views or layers");
  RenderTargets targets = {.area = rendering.area & Rect{0, 0, kMaxImageExtent, kMaxImageExtent},
                           .layers = rendering.layersInUse()};
  if (targets.area.empty()) targets.area = {};
  formats = {};
  sampleCounts_ = 0;
  for (uint32_t target = 0; target < kTargetCount; ++target) {
    const ImageDescriptor* view = rendering.targets[target].view;
    if (view == nullptr) continue;
    require(view->data != nullptr && view->extent[0] >= targets.area.right && view->extent[1] >= targets.area.bottom &&
                uint32_t(view->layers) >= targets.layers,
            "an attachment is smaller than its framebuffer");
    require(
        ((formatInfo(view->state.format).aspects & VK_IMAGE_ASPECT_COLOR_BIT) != 0) == (target < kMaxColorAttachments),
        "an attachment has a colour format in place of a depth format, or the reverse");
    targets.images[target] = firstLevel(*view);
    targets.samples = view->samples;
    formats.formats[target] = view->state.format;
    sampleCounts_ |= view->samples;
  }
  require(std::popcount(sampleCounts_) <= 1, "the attachments of a subpass differ in their samples");
  renderer_.setTargets(targets);
  rendering_ = &rendering;
  ++serial_;
  for (uint32_t target = 0; target < kTargetCount; ++target) {
    const Rendering::Attachment& attachment = rendering.targets[target];
    if (attachment.clearedViews == 0) continue;
    clearTarget(target, attachment.clearValue, {targets.area.toVulkan(), 0, targets.layers},
                viewMask() & attachment.clearedViews);
  }
}

void PassInstance::end() {
  require(isActive(), "a render pass ends that has not begun");
  uint32_t discarded = 0;
  for (uint32_t target = 0; target < kTargetCount; ++target) {
    const Rendering::Attachment& attachment = rendering_->targets[target];
    discarded |= uint32_t{attachment.isDiscarded && attachment.resolveView == nullptr} << target;
  }
  renderer_.flush(discarded);
  for (const Rendering::Attachment& attachment : rendering_->targets) {
    if (attachment.view != nullptr && attachment.resolveView != nullptr) resolve(attachment);
  }
  rendering_ = nullptr;
}

void PassInstance::resolve(const Rendering::Attachment& attachment) {
  const RenderTargets& targets = renderer_.targets();
  const VkOffset3D corner = {targets.area.left, targets.area.top, 0};
  for (uint32_t layer = 0; layer < targets.layers; ++layer) {
    if (rendering_->viewMask != 0 && (rendering_->viewMask >> layer & 1) == 0) continue;
    transfer_.resolve(layerOf(*attachment.view, layer), corner, layerOf(*attachment.resolveView, layer), corner,
                      targets.area.toVulkan().extent, 1, attachment.resolveMode);
  }
}

void PassInstance::clearTarget(uint32_t target, const VkClearValue& value, const VkClearRect& rect, uint32_t views) {
  const FormatInfo* format = renderer_.targets().images.at(target).format;
  if (format == nullptr) return;
  Clear clear = {target, Rect::from(rect.rect), rect.baseArrayLayer, rect.layerCount,
                 packClearValue(routines_, *format, value)};
  for (; views != 0; views &= views - 1) {
    if (rendering_->viewMask != 0) std::tie(clear.firstLayer, clear.layerCount) = std::pair(std::countr_zero(views), 1);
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

void PassInstance::checkSamples(uint32_t samples) const {
  require(sampleCounts_ == 0 || sampleCounts_ == samples, "a draw and its attachments differ in their samples");
}

}  // namespace vkreel::soft
