#include "format/snapshot/transfer/transfer_image.h"

#include <algorithm>

#include "format/device/device_calls.h"

namespace vkreel::snapshot {
namespace {

struct Level {
  TexelBlock block;
  VkExtent3D texels;
  VkExtent3D blocks;

  uint64_t rowSize() const { return uint64_t{blocks.width} * block.bytes; }
};

Level levelOf(const VkImageCreateInfo& info, VkImageAspectFlags aspect, uint32_t level) {
  const TexelBlock block = texelBlock(info.format, aspect);
  const VkExtent3D texels = block.extentAt(info.extent, level);
  return {block, texels, block.blocksIn(texels)};
}

}  // namespace

void TransferImage::forEachPiece(const VkImageSubresourceRange& range,
                                 const std::function<void(const Restore&)>& visit) const {
  for (const VkImageAspectFlags aspect : aspectsOf(info.format)) {
    if (!(range.aspectMask & (aspect | VK_IMAGE_ASPECT_COLOR_BIT))) continue;
    for (uint32_t mip = range.baseMipLevel; mip < range.baseMipLevel + range.levelCount; ++mip) {
      const Level level = levelOf(info, aspect, mip);
      // A power of two suits the granularity that a queue may have for copies.
      const uint64_t rows =
          std::bit_floor(std::max<uint64_t>(Restore::kMaxSize / std::max<uint64_t>(level.rowSize(), 1), 1));
      const uint64_t height = level.blocks.height;
      for (uint32_t i = 0; i < range.layerCount * info.samples; ++i) {
        Restore piece{.subresources = {aspect, mip, 1, range.baseArrayLayer + i / info.samples, 1},
                      .sample = i % info.samples};
        for (; piece.first < height * level.blocks.depth; piece.first += piece.count) {
          piece.count = std::min(rows, height - piece.first % height);
          visit(piece);
        }
      }
    }
  }
}

TransferImage::Region TransferImage::regionOf(const Restore& piece) const {
  const VkImageSubresourceRange& range = piece.subresources;
  checkRange(range);
  const Level level = levelOf(info, range.aspectMask, range.baseMipLevel);
  const uint64_t row = piece.first % level.blocks.height;
  const uint64_t slice = piece.first / level.blocks.height;
  if (std::ranges::count(aspectsOf(info.format), range.aspectMask) == 0 || level.block.bytes == 0 ||
      piece.sample >= info.samples || slice >= level.blocks.depth || piece.count > level.blocks.height - row ||
      piece.count > Restore::kMaxSize / level.rowSize()) {
    throw Error("the snapshot has rows that the image lacks");
  }
  const auto y = static_cast<uint32_t>(row * level.block.extent.height);
  const auto z = static_cast<uint32_t>(slice * level.block.extent.depth);
  VkBufferImageCopy copy{};
  copy.imageSubresource = {range.aspectMask, range.baseMipLevel, range.baseArrayLayer, 1};
  copy.imageOffset = {0, static_cast<int32_t>(y), static_cast<int32_t>(z)};
  copy.imageExtent = {level.texels.width,
                      std::min(static_cast<uint32_t>(piece.count) * level.block.extent.height, level.texels.height - y),
                      std::min(level.block.extent.depth, level.texels.depth - z)};
  return {copy, static_cast<size_t>(piece.count * level.rowSize())};
}

void TransferImage::checkRange(const VkImageSubresourceRange& range) const {
  VkImageAspectFlags aspects = everything().aspectMask;
  for (const VkImageAspectFlags aspect : aspectsOf(info.format)) aspects |= aspect;
  if (range.aspectMask == 0 || (range.aspectMask & ~aspects) || range.levelCount == 0 || range.layerCount == 0 ||
      uint64_t{range.baseMipLevel} + range.levelCount > info.mipLevels ||
      uint64_t{range.baseArrayLayer} + range.layerCount > info.arrayLayers) {
    throw Error("the snapshot names subresources that the image lacks");
  }
}

VkImageSubresourceRange TransferImage::everything() const {
  VkImageAspectFlags aspects = 0;
  for (const VkImageAspectFlags aspect : aspectsOf(info.format)) aspects |= aspect;
  if (aspects & VK_IMAGE_ASPECT_PLANE_0_BIT) aspects = VK_IMAGE_ASPECT_COLOR_BIT;
  return {aspects, 0, info.mipLevels, 0, info.arrayLayers};
}

}  // namespace vkreel::snapshot
