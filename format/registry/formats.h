// Facts about formats and images.
#pragma once

#include <span>
#include <vector>

#include "generated/vulkan.h"

namespace vkreel {

struct FormatInfo {
  struct Plane {
    VkFormat format;
    uint8_t widthDivisor;
    uint8_t heightDivisor;
  };

  VkFormat format;
  uint32_t blockSize;
  VkExtent3D blockExtent;
  uint8_t depthBits;
  uint8_t planeCount;  // 0 unless the format is multi-planar
  Plane planes[3];
};

namespace tables {
extern const std::span<const FormatInfo> kFormats;
}

const FormatInfo* findFormat(VkFormat format);

// The aspects of a format that have a layout of their own.
std::vector<VkImageAspectFlags> aspectsOf(VkFormat format);
uint32_t planeIndex(VkImageAspectFlags aspect);

// The value of a float of 16, 11 or 10 bits. All have an exponent of 5.
float smallFloat(uint32_t bits, int mantissaBits = 10);

// The specification's table of what a presentable image is equivalent to, less what it has through pointers.
VkImageCreateInfo imageInfoOf(const VkSwapchainCreateInfoKHR& swapchain);

// How one aspect of a format lies in a buffer or in host memory.
struct TexelBlock {
  uint32_t bytes = 0;  // 0 for an unknown format
  VkExtent3D extent{1, 1, 1};
  VkExtent2D subsampling{1, 1};  // of a plane, against the image

  VkExtent3D blocksIn(VkExtent3D texels) const;
  // The texels of this aspect in one mip level of an image.
  VkExtent3D extentAt(VkExtent3D image, uint32_t level) const;
};

TexelBlock texelBlock(VkFormat format, VkImageAspectFlags aspect);

// The bytes from the first to the last that a host copy of `layerCount` layers reads ("Buffer and Image Addressing").
uint64_t hostCopySize(VkFormat format, const VkMemoryToImageCopy& region, uint32_t layerCount);

}  // namespace vkreel
