// A render pass instance. Each subpass is one pass of the renderer, with its load and store operations and resolves.
#pragma once

#include "softdevice/api/render_pass.h"
#include "softdevice/raster/renderer.h"
#include "softdevice/texture/transfer.h"

namespace vkreel::soft {

class PassInstance {
 public:
  PassInstance(Renderer& renderer, Transfer& transfer, ImageRoutines& routines)
      : renderer_(renderer), transfer_(transfer), routines_(routines) {}

  void begin(const RenderPass& renderPass, const Framebuffer& framebuffer, const Rect& area,
             std::span<const VkClearValue> clearValues);
  void nextSubpass();
  void end();
  void clear(const VkClearAttachment& attachment, const VkClearRect& rect);

  bool isActive() const { return renderPass_ != nullptr; }
  // Without multiview, and outside a render pass, there is just view 0.
  uint32_t viewMask() const;
  uint32_t viewCount() const { return std::popcount(viewMask()); }
  // Throws an Error unless a routine made for `state` fits the attachments.
  void checkCompatible(const FragmentState& state) const;

 private:
  const Subpass& subpass() const;
  const ImageDescriptor& viewOf(uint32_t attachment, uint32_t target) const;
  void beginSubpass();
  void endSubpass();
  void clearTarget(uint32_t target, const VkClearValue& value, const VkClearRect& rect, uint32_t views);
  uint32_t discardedTargets() const;

  Renderer& renderer_;
  Transfer& transfer_;
  ImageRoutines& routines_;
  const RenderPass* renderPass_ = nullptr;
  const Framebuffer* framebuffer_ = nullptr;
  Rect area_;
  std::span<const VkClearValue> clearValues_;
  size_t subpassIndex_ = 0;
  std::vector<uint32_t> loadedViews_;  // for each attachment, those whose load operation has run
};

}  // namespace vkreel::soft
