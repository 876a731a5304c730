// Where the texels of an image lie in its memory. Both tilings use the same rows.
//
// Besides those of a planar format, a second plane holds the stencil of a depth and stencil format, or the decoded
// texels of a compressed one, so that sampling never decodes a block.
#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "softdevice/texture/format.h"
#include "softdevice/texture/image_descriptor.h"

namespace vkreel::soft {

// JIT code addresses the inside of a resource with signed 32-bit offsets.
inline constexpr VkDeviceSize kMaxResourceSize = (VkDeviceSize{1} << 31) - 4096;

// A box of texels or of compressed blocks: one level of a plane, or the buffer's side of a copy.
struct TexelBox {
  uint8_t* data = nullptr;
  const FormatInfo* format = nullptr;
  uint32_t width = 0;
  uint32_t height = 0;
  uint32_t slices = 0;

  size_t rowPitch() const { return size_t{width} * format->bytes; }
  size_t slicePitch() const { return rowPitch() * height; }
  size_t size() const { return slicePitch() * slices; }
  uint8_t* at(size_t x, size_t y, size_t slice) const {
    return data + slice * slicePitch() + y * rowPitch() + x * format->bytes;
  }
};

class ImageLayout {
 public:
  // Throws an Error for an image that the device cannot hold.
  explicit ImageLayout(const VkImageCreateInfo& info);

  VkDeviceSize size() const { return size_; }
  void bind(uint8_t* memory) { memory_ = memory; }
  // Empty until it is bound.
  std::span<uint8_t> bytes() const { return {memory_, memory_ != nullptr ? size_ : 0}; }
  const FormatInfo& format() const { return *format_; }
  VkExtent3D extent(uint32_t level) const;
  uint32_t samples() const { return samples_; }

  // The range with its "remaining" counts filled in. Throws an Error if it leaves the image.
  // The layers of a two-dimensional view of a three-dimensional image are its slices.
  VkImageSubresourceRange resolve(VkImageSubresourceRange range, bool slicesAreLayers = false) const;
  VkSubresourceLayout subresourceLayout(const VkImageSubresource& subresource) const;
  // What copies see, and what shaders see: the same box unless the format is compressed.
  TexelBox stored(VkImageAspectFlags aspect, uint32_t level) const;
  TexelBox decoded(VkImageAspectFlags aspect, uint32_t level) const;

  ImageDescriptor describe(VkFormat viewFormat, const VkImageSubresourceRange& range,
                           const VkComponentMapping& components = {}) const;

 private:
  struct Plane {
    const FormatInfo* format = nullptr;
    std::array<size_t, kMaxMipLevels> levelOffset = {};
  };
  int planeOf(VkImageAspectFlags aspect) const;
  TexelBox shape(int plane, uint32_t level) const;
  TexelBox box(int plane, uint32_t level) const;

  const FormatInfo* format_;
  VkExtent3D extent_;
  uint32_t levels_;
  uint32_t layers_;
  uint32_t samples_;
  std::array<Plane, 3> planes_;
  VkDeviceSize size_ = 0;
  uint8_t* memory_ = nullptr;
};

TexelBox firstLevel(const ImageDescriptor& view);
ViewState viewState(VkFormat format, const VkComponentMapping& components = {});

}  // namespace vkreel::soft
