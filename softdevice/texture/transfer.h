// Copies, clears, blits and resolves. A region that leaves its image or buffer throws an Error and writes nothing.
#pragma once

#include <span>

#include "softdevice/queue/execution_listener.h"
#include "softdevice/queue/thread_pool.h"
#include "softdevice/texture/image_layout.h"
#include "softdevice/texture/image_routines.h"

namespace vkreel::soft {

void fillTexels(uint8_t* destination, size_t count, int texelBytes, const PackedTexel& texel, uint32_t rows = 1,
                size_t rowPitch = 0);
// What a clear of one aspect writes.
PackedTexel packClearValue(ImageRoutines& routines, const FormatInfo& format, const VkClearValue& value);

// Calls `visit` with each of the colour, depth, stencil and plane bits that `aspects` has.
template <class Visit>
void forEachAspect(VkImageAspectFlags aspects, const Visit& visit) {
  for (VkImageAspectFlags aspect = 1; aspect <= VK_IMAGE_ASPECT_PLANE_2_BIT; aspect <<= 1) {
    if ((aspects & aspect) != 0) visit(aspect);
  }
}

class Transfer {
 public:
  Transfer(ImageRoutines& routines, ThreadPool& threads) : routines_(routines), threads_(threads) {}

  void fill(std::span<uint8_t> buffer, uint32_t word);
  // The two are of one size.
  void copy(std::span<const uint8_t> source, std::span<uint8_t> destination);
  void copy(std::span<uint8_t> buffer, const ImageLayout& image, const VkBufferImageCopy& region);
  void copy(const ImageLayout& image, std::span<uint8_t> buffer, const VkBufferImageCopy& region);
  void copy(const ImageLayout& source, const ImageLayout& destination, const VkImageCopy& region);
  void clear(const ImageLayout& image, const VkImageSubresourceRange& range, const VkClearValue& value);
  void blit(const ImageLayout& source, const ImageLayout& destination, const VkImageBlit& region, VkFilter filter);
  // Between the first `layers` layers of two views.
  void resolve(const ImageDescriptor& source, VkOffset3D from, const ImageDescriptor& destination, VkOffset3D to,
               VkExtent2D extent, uint32_t layers, VkResolveModeFlagBits mode);
  void resolve(const ImageLayout& source, const ImageLayout& destination, const VkImageResolve& region);

  ExecutionListener* listener = nullptr;

 private:
  struct Window;
  void noteSource(const ImageLayout& image, const VkImageSubresourceLayers& layers) const;
  void decodeBlocks(const ImageLayout& image, uint32_t level, const Window& blocks);
  void blitRows(const ImageDescriptor& source, const VkOffset3D (&from)[2], const Window& to, VkFilter filter,
                VkResolveModeFlagBits mode = VK_RESOLVE_MODE_AVERAGE_BIT);

  ImageRoutines& routines_;
  ThreadPool& threads_;
};

}  // namespace vkreel::soft
