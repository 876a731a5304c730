#include "softdevice/texture/image_layout.h"

#include "softdevice/common/error.h"
#include "softdevice/common/limits.h"
#include "softdevice/common/rect.h"
#include "softdevice/common/rounding.h"
#include "softdevice/texture/blocks/decode.h"

namespace vkreel::soft {
namespace {

bool isBetweenOneAnd(uint32_t limit, std::initializer_list<uint32_t> counts) {
  return std::min(counts) >= 1 && std::max(counts) <= limit;
}

}  // namespace

ImageLayout::ImageLayout(const VkImageCreateInfo& info)
    : format_(&formatInfo(info.format)),
      extent_(info.extent),
      levels_(info.mipLevels),
      layers_(info.arrayLayers),
      samples_(info.samples) {
  if (formatProperties(info.format).optimalTilingFeatures == 0) {
    unsupported(std::string("images of ") + format_->name + " (" + std::to_string(info.format) + ")");
  }
  if (samples_ != 1 && samples_ != kMaxSamples) unsupported("images of " + std::to_string(samples_) + " samples");
  if (!isBetweenOneAnd(kMaxImageExtent, {extent_.width, extent_.height}) ||
      !isBetweenOneAnd(kMaxMipLevels, {levels_}) || !isBetweenOneAnd(kMaxImageLayers, {extent_.depth, layers_})) {
    unsupported("an image whose extent, levels or layers are outside its limits");
  }

  planes_[0].format = &formatInfo(aspectFormat(info.format, VK_IMAGE_ASPECT_DEPTH_BIT));
  if (format_->isCompressed()) planes_[1].format = &formatInfo(decodedFormat(info.format));
  if (planeOf(VK_IMAGE_ASPECT_STENCIL_BIT) == 1) planes_[1].format = &formatInfo(VK_FORMAT_S8_UINT);
  for (uint32_t plane = 0; format_->planes > 1 && plane < format_->planes; ++plane) {
    planes_[plane].format = &formatInfo(plane == 1 && format_->planes == 2 ? VK_FORMAT_R8G8_UNORM : VK_FORMAT_R8_UNORM);
  }
  for (int plane = 0; plane < 3 && planes_[plane].format != nullptr; ++plane) {
    for (uint32_t level = 0; level < levels_; ++level) {
      planes_[plane].levelOffset[level] = size_;
      size_ += roundUp<size_t>(shape(plane, level).size(), kMemoryAlignment);
    }
  }
  if (size_ > kMaxResourceSize) throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY, "an image must be smaller than 2 GiB");
}

VkExtent3D ImageLayout::extent(uint32_t level) const {
  return {std::max(extent_.width >> level, 1U), std::max(extent_.height >> level, 1U),
          std::max(extent_.depth >> level, 1U)};
}

VkImageSubresourceRange ImageLayout::resolve(VkImageSubresourceRange range, bool slicesAreLayers) const {
  const auto complete = [](uint32_t first, uint32_t& count, uint32_t total) {
    if (count == VK_REMAINING_MIP_LEVELS) count = total - first;
    if (first >= total || count == 0 || count > total - first) {
      throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a range of levels or layers lies outside its image");
    }
  };
  complete(range.baseMipLevel, range.levelCount, levels_);
  complete(range.baseArrayLayer, range.layerCount, layers_ * (slicesAreLayers ? extent(range.baseMipLevel).depth : 1));
  return range;
}

int ImageLayout::planeOf(VkImageAspectFlags aspect) const {
  for (uint32_t plane = 0; plane < format_->planes; ++plane) {
    if (aspect == VkImageAspectFlags{VK_IMAGE_ASPECT_PLANE_0_BIT} << plane) return static_cast<int>(plane);
  }
  return aspect == VK_IMAGE_ASPECT_STENCIL_BIT && format_->aspects > VK_IMAGE_ASPECT_STENCIL_BIT ? 1 : 0;
}

TexelBox ImageLayout::shape(int plane, uint32_t level) const {
  const FormatInfo* format = planes_[plane].format;
  const VkExtent3D size = extent(level);
  const auto step = [&](int axis) { return plane > 0 ? format_->chromaShift[axis] : 0; };
  return {nullptr, format, divideRoundingUp(size.width, format->blockWidth << step(0)),
          divideRoundingUp(size.height, format->blockHeight << step(1)), size.depth * layers_ * samples_};
}

TexelBox ImageLayout::box(int plane, uint32_t level) const {
  if (memory_ == nullptr || level >= levels_) {
    throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "an image is used without memory, or at a level that it lacks");
  }
  TexelBox result = shape(plane, level);
  result.data = memory_ + planes_[plane].levelOffset[level];
  return result;
}

TexelBox ImageLayout::stored(VkImageAspectFlags aspect, uint32_t level) const { return box(planeOf(aspect), level); }

TexelBox ImageLayout::decoded(VkImageAspectFlags aspect, uint32_t level) const {
  return box(format_->isCompressed() ? 1 : planeOf(aspect), level);
}

VkSubresourceLayout ImageLayout::subresourceLayout(const VkImageSubresource& subresource) const {
  const int plane = planeOf(subresource.aspectMask);
  const uint32_t level = std::min(subresource.mipLevel, levels_ - 1);
  const TexelBox texels = shape(plane, level);
  const size_t layerSize = texels.size() / layers_;
  return {planes_[plane].levelOffset[level] + subresource.arrayLayer * layerSize, layerSize, texels.rowPitch(),
          layerSize, texels.slicePitch()};
}

ImageDescriptor ImageLayout::describe(VkFormat viewFormat, const VkImageSubresourceRange& range,
                                      const VkComponentMapping& components) const {
  VkFormat format = aspectFormat(viewFormat, range.aspectMask);
  if (formatInfo(format).isCompressed()) format = decodedFormat(format);
  if (formatInfo(format).planes > 1 || formatInfo(format).bytes != decoded(range.aspectMask, 0).format->bytes) {
    unsupported(std::string("a view of ") + formatInfo(viewFormat).name + " on an image of " + format_->name);
  }
  const TexelBox base = decoded(range.aspectMask, range.baseMipLevel);
  const VkExtent3D size = {base.width, base.height, extent(range.baseMipLevel).depth};
  const bool isWholeVolume = range.baseArrayLayer == 0 && range.layerCount == 1;
  ImageDescriptor result = {
      .data = memory_,
      .extent = {int32_t(size.width), int32_t(size.height), isWholeVolume ? int32_t(size.depth) : 1},
      .layers = int32_t(range.layerCount),
      .levels = (isWholeVolume || extent_.depth == 1) && format_->planes == 1 ? int32_t(range.levelCount) : 1,
      .samples = int32_t(samples_),
      .state = viewState(format, components),
  };
  result.state.isMipmapped = result.levels > 1;
  for (int level = 0; level < result.levels; ++level) {
    const TexelBox texels = decoded(range.aspectMask, range.baseMipLevel + level);
    result.levelOffset[level] = int32_t(texels.at(0, 0, size_t{range.baseArrayLayer} * samples_) - memory_);
  }
  return result;
}

TexelBox firstLevel(const ImageDescriptor& view) {
  return {view.data + view.levelOffset[0], &formatInfo(view.state.format), uint32_t(view.extent[0]),
          uint32_t(view.extent[1]), uint32_t(view.extent[2] * view.layers * view.samples)};
}

ViewState viewState(VkFormat format, const VkComponentMapping& components) {
  ViewState state = {format};
  const VkComponentSwizzle chosen[] = {components.r, components.g, components.b, components.a};
  for (int c = 0; c < 4; ++c) {
    const bool isIdentity = chosen[c] <= VK_COMPONENT_SWIZZLE_IDENTITY || chosen[c] > VK_COMPONENT_SWIZZLE_A;
    state.swizzle[c] = isIdentity ? VK_COMPONENT_SWIZZLE_R + c : chosen[c];
  }
  return state;
}

}  // namespace vkreel::soft
