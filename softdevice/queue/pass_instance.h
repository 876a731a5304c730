// One pass of the renderer, with its load and store operations and resolves: a subpass, or a dynamic render pass.
#pragma once

#include "softdevice/queue/graphics_state.h"
#include "softdevice/raster/renderer.h"
#include "softdevice/texture/transfer.h"

namespace vkreel::soft {

struct Rendering {
  struct Attachment {
    const ImageDescriptor* view = nullptr;  // null if there is none
    const ImageDescriptor* resolveView = nullptr;
    VkResolveModeFlagBits resolveMode = VK_RESOLVE_MODE_NONE;
    uint32_t clearedViews = 0;  // a bit for each
    VkClearValue clearValue = {};
    bool isDiscarded = false;
  };

  uint32_t layersInUse() const { return viewMask != 0 ? uint32_t(std::bit_width(viewMask)) : std::max(layers, 1U); }

  std::array<Attachment, kTargetCount> targets;
  Rect area;
  uint32_t layers = 1;
  uint32_t viewMask = 0;
};

class PassInstance {
 public:
  PassInstance(Renderer& renderer, Transfer& transfer, ImageRoutines& routines)
      : renderer_(renderer), transfer_(transfer), routines_(routines) {}

  // `rendering` must last until end().
  void begin(const Rendering& rendering);
  void end();
  void clear(const VkClearAttachment& attachment, const VkClearRect& rect);

  bool isActive() const { return rendering_ != nullptr; }
  const Rendering* rendering() const { return rendering_; }
  // Counts the passes that have begun.
  uint64_t serial() const { return serial_; }
  // Without multiview, and outside a render pass, there is just view 0.
  uint32_t viewMask() const { return isActive() ? std::max(rendering_->viewMask, 1U) : 1; }
  uint32_t viewCount() const { return std::popcount(viewMask()); }
  // Throws an Error unless a draw with this many samples fits the attachments.
  void checkSamples(uint32_t samples) const;

  TargetFormats formats;

 private:
  void clearTarget(uint32_t target, const VkClearValue& value, const VkClearRect& rect, uint32_t views);
  void resolve(const Rendering::Attachment& attachment);

  Renderer& renderer_;
  Transfer& transfer_;
  ImageRoutines& routines_;
  const Rendering* rendering_ = nullptr;
  uint32_t sampleCounts_ = 0;
  uint64_t serial_ = 0;
};

}  // namespace vkreel::soft
