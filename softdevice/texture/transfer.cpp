#include "softdevice/texture/transfer.h"

#include <bit>
#include <cstring>
#include <cwchar>
#include <utility>

#include "softdevice/common/error.h"
#include "softdevice/common/rect.h"
#include "softdevice/common/rounding.h"
#include "softdevice/texture/blocks/decode.h"

namespace vkreel::soft {
namespace {

constexpr uint32_t kRowsPerTask = 16;
constexpr size_t kBytesPerTask = 128 * 1024;  // of plain copies and clears

void requireInside(bool isInside) { require(isInside, "the region of a transfer lies outside its image or buffer"); }

// Shares out some bytes. `visit` gets the start and the size of each piece.
template <class Visit>
void forEachPiece(ThreadPool& threads, size_t bytes, const Visit& visit) {
  threads.forEach(divideRoundingUp(bytes, kBytesPerTask), 1, [&](uint32_t piece) {
    visit(piece * kBytesPerTask, std::min(kBytesPerTask, bytes - piece * kBytesPerTask));
  });
}

VkImageSubresourceRange rangeOf(const ImageLayout& image, const VkImageSubresourceLayers& layers) {
  return image.resolve({layers.aspectMask, layers.mipLevel, 1, layers.baseArrayLayer, layers.layerCount});
}

VkExtent3D inBlocks(const ImageLayout& image, const VkImageSubresourceLayers& layers, VkExtent3D extent) {
  return {divideRoundingUp(extent.width, image.format().blockWidth),
          divideRoundingUp(extent.height, image.format().blockHeight),
          std::max(extent.depth, rangeOf(image, layers).layerCount) * image.samples()};
}

}  // namespace

// A part of a TexelBox, checked to lie inside it.
struct Transfer::Window {
  Window(const TexelBox& whole, VkOffset3D corner, VkExtent3D extent) : box(whole), origin(corner), size(extent) {
    const auto fits = [](int64_t start, uint32_t count, uint32_t limit) {
      return start >= 0 && start + count <= limit;
    };
    requireInside(fits(origin.x, size.width, box.width) && fits(origin.y, size.height, box.height) &&
                  fits(origin.z, size.depth, box.slices));
  }

  static Window inImage(const ImageLayout& image, const VkImageSubresourceLayers& layers, VkOffset3D texel,
                        VkExtent3D blocks) {
    const FormatInfo& format = image.format();
    const auto slice = static_cast<int32_t>((texel.z + layers.baseArrayLayer) * image.samples());
    return {image.stored(layers.aspectMask, layers.mipLevel),
            {texel.x / int32_t(format.blockWidth), texel.y / int32_t(format.blockHeight), slice},
            blocks};
  }

  static Window inImage(const ImageLayout& image, const VkBufferImageCopy& region) {
    return inImage(image, region.imageSubresource, region.imageOffset,
                   inBlocks(image, region.imageSubresource, region.imageExtent));
  }

  // "Buffer and Image Addressing": the part of a buffer that matches this part of an image.
  Window inBuffer(std::span<uint8_t> buffer, const VkBufferImageCopy& region) const {
    const TexelBox rows = {buffer.data() + region.bufferOffset, box.format,
                           std::max(divideRoundingUp(region.bufferRowLength, box.format->blockWidth), size.width),
                           std::max(divideRoundingUp(region.bufferImageHeight, box.format->blockHeight), size.height),
                           size.depth};
    // In floating point, which is exact at the sizes that pass and cannot wrap.
    const double blocks = ((size.depth - 1.0) * rows.height + size.height - 1) * rows.width + size.width;
    requireInside(double(region.bufferOffset) + blocks * box.format->bytes <= double(buffer.size()));
    return {rows, {}, size};
  }

  uint32_t rows() const { return size.height * size.depth; }
  uint8_t* row(uint32_t index) const {
    return box.at(origin.x, origin.y + index % size.height, origin.z + index / size.height);
  }

  size_t rowBytes() const { return size_t{size.width} * box.format->bytes; }
  uint32_t rowsPerTask() const { return std::max<size_t>(kBytesPerTask / std::max<size_t>(rowBytes(), 1), 1); }

  // A copy onto itself is undefined, but has to give the same bits every time.
  void copyFrom(const Window& source, ThreadPool& threads) const {
    requireInside(source.box.format->bytes == box.format->bytes);
    if (rows() == 0) return;
    const bool mayOverlap =
        row(0) < source.row(rows() - 1) + rowBytes() && source.row(0) < row(rows() - 1) + rowBytes();
    threads.forEach(rows(), mayOverlap ? rows() : rowsPerTask(),
                    [&](uint32_t i) { std::memmove(row(i), source.row(i), rowBytes()); });
  }

  TexelBox box;
  VkOffset3D origin;
  VkExtent3D size;
};

void fillTexels(uint8_t* destination, size_t count, int texelBytes, const PackedTexel& texel, uint32_t rows,
                size_t rowPitch) {
  if (count == 0) return;
  // Texel sizes are powers of two, so each divides the pattern.
  std::array<uint8_t, 16> pattern{};
  for (size_t i = 0; i < pattern.size(); ++i)
    pattern[i] = reinterpret_cast<const uint8_t*>(&texel)[i & (texelBytes - 1)];
  // The C library has the widest stores that the CPU has, and may write whole cache lines without reading them.
  const auto words = std::bit_cast<std::array<wchar_t, 4>>(pattern);
  const bool isOneByte = std::ranges::count(pattern, pattern[0]) == std::ssize(pattern);
  const bool isOneWord = texelBytes == sizeof(wchar_t) && reinterpret_cast<uintptr_t>(destination) % texelBytes == 0;
  if (rowPitch == count * texelBytes) count *= std::exchange(rows, 1);
  for (uint32_t row = 0; row < rows; ++row) {
    uint8_t* next = destination + row * rowPitch;
    size_t remaining = count * texelBytes;
    if (isOneByte || isOneWord) {
      isOneByte ? std::memset(next, pattern[0], remaining)
                : std::wmemset(reinterpret_cast<wchar_t*>(next), words[0], count);
      continue;
    }
    for (; remaining >= pattern.size(); remaining -= pattern.size(), next += pattern.size())
      std::memcpy(next, pattern.data(), pattern.size());
    if (remaining > 0) std::memcpy(next, pattern.data(), remaining);
  }
}

PackedTexel packClearValue(ImageRoutines& routines, const FormatInfo& format, const VkClearValue& value) {
  if (format.aspects == VK_IMAGE_ASPECT_STENCIL_BIT) return {value.depthStencil.stencil & 255};
  if (format.aspects == VK_IMAGE_ASPECT_COLOR_BIT) return routines.pack(format.format, &value);
  const float depth[4] = {value.depthStencil.depth + 0.0F};  // the sum turns -0 into 0: depths compare as integers
  return routines.pack(format.format, depth);
}

void Transfer::decodeBlocks(const ImageLayout& image, uint32_t level, const Window& blocks) {
  if (!image.format().isCompressed()) return;
  const TexelBox texels = image.decoded(VK_IMAGE_ASPECT_COLOR_BIT, level);
  const FormatInfo& format = image.format();
  const auto [width, height] = std::pair(format.blockWidth, format.blockHeight);
  threads_.forEach(blocks.rows(), kRowsPerTask, [&](uint32_t index) {
    const uint32_t y = (blocks.origin.y + index % blocks.size.height) * height;
    const uint32_t slice = blocks.origin.z + index / blocks.size.height;
    const uint8_t* block = blocks.row(index);
    for (uint32_t i = 0; i < blocks.size.width; ++i, block += format.bytes) {
      const uint32_t x = (blocks.origin.x + i) * width;
      if (x + width <= texels.width && y + height <= texels.height) {
        decodeBlock(format.format, block, texels.at(x, y, slice), texels.rowPitch());
        continue;
      }
      uint8_t whole[kLargestBlock][kLargestBlock * sizeof(PackedTexel)];
      decodeBlock(format.format, block, whole[0], sizeof whole[0]);
      for (uint32_t row = 0; row < std::min(height, texels.height - y); ++row) {
        std::memcpy(texels.at(x, y + row, slice), whole[row],
                    size_t{std::min(width, texels.width - x)} * texels.format->bytes);
      }
    }
  });
}

void Transfer::noteSource(const ImageLayout& image, const VkImageSubresourceLayers& layers) const {
  if (listener != nullptr && image.format().planes <= 1)
    listener->reading(image.describe(image.format().format, rangeOf(image, layers)));
}

void Transfer::fill(std::span<uint8_t> buffer, uint32_t word) {
  forEachPiece(threads_, buffer.size(), [&](size_t start, size_t size) {
    fillTexels(buffer.data() + start, size / sizeof word, sizeof word, {word});
  });
}

void Transfer::copy(std::span<const uint8_t> source, std::span<uint8_t> destination) {
  if (listener != nullptr) listener->reading(source);
  const auto move = [&](size_t start, size_t size) { std::memmove(&destination[start], &source[start], size); };
  const bool overlaps =
      source.data() < destination.data() + source.size() && destination.data() < source.data() + source.size();
  overlaps ? move(0, source.size()) : forEachPiece(threads_, source.size(), move);
}

void Transfer::copy(std::span<uint8_t> buffer, const ImageLayout& image, const VkBufferImageCopy& region) {
  const Window window = Window::inImage(image, region);
  const Window source = window.inBuffer(buffer, region);
  if (listener != nullptr && source.rows() > 0)
    listener->reading(
        {source.row(0), source.row(source.rows() - 1) + size_t{source.size.width} * source.box.format->bytes});
  window.copyFrom(source, threads_);
  decodeBlocks(image, region.imageSubresource.mipLevel, window);
}

void Transfer::copy(const ImageLayout& image, std::span<uint8_t> buffer, const VkBufferImageCopy& region) {
  const Window window = Window::inImage(image, region);
  noteSource(image, region.imageSubresource);
  window.inBuffer(buffer, region).copyFrom(window, threads_);
}

void Transfer::copy(const ImageLayout& source, const ImageLayout& destination, const VkImageCopy& region) {
  const VkExtent3D blocks = inBlocks(source, region.srcSubresource, region.extent);
  forEachAspect(region.srcSubresource.aspectMask, [&](VkImageAspectFlags aspect) {
    VkImageCopy part = region;
    // A plane may be copied to another plane, or to an image that has none.
    if (aspect != region.srcSubresource.aspectMask)
      part.srcSubresource.aspectMask = part.dstSubresource.aspectMask = aspect;
    const Window window = Window::inImage(destination, part.dstSubresource, part.dstOffset, blocks);
    noteSource(source, part.srcSubresource);
    window.copyFrom(Window::inImage(source, part.srcSubresource, part.srcOffset, blocks), threads_);
    decodeBlocks(destination, part.dstSubresource.mipLevel, window);
  });
}

void Transfer::clear(const ImageLayout& image, const VkImageSubresourceRange& range, const VkClearValue& value) {
  const VkImageSubresourceRange whole = image.resolve(range);
  forEachAspect(whole.aspectMask, [&](VkImageAspectFlags aspect) {
    for (uint32_t level = whole.baseMipLevel; level < whole.baseMipLevel + whole.levelCount; ++level) {
      const VkImageSubresourceLayers layers = {aspect, level, whole.baseArrayLayer, whole.layerCount};
      const Window window = Window::inImage(image, layers, {}, inBlocks(image, layers, image.extent(level)));
      const FormatInfo& format = *window.box.format;
      const PackedTexel texel = packClearValue(routines_, format, value);
      const uint32_t step = window.rowsPerTask();
      threads_.forEach(divideRoundingUp(window.rows(), step), 1, [&](uint32_t task) {
        const size_t rows = std::min(step, window.rows() - task * step);
        fillTexels(window.row(task * step), rows * window.size.width, format.bytes, texel);
      });
    }
  });
}

// `from` gives the source coordinates at the first and last corners of `to`.
void Transfer::blitRows(const ImageDescriptor& source, const VkOffset3D (&from)[2], const Window& to, VkFilter filter,
                        VkResolveModeFlagBits mode) {
  const bool isVolume = source.extent[2] > 1;
  const jit::EntryPoint routine = routines_.blit(source.state, to.box.format->format, filter, isVolume,
                                                 {static_cast<uint32_t>(source.samples), mode});
  const auto step = [](int32_t first, int32_t last, uint32_t count) {
    return (float(last) - float(first)) / float(count);
  };
  threads_.forEach(to.rows(), kRowsPerTask, [&](uint32_t index) {
    const auto y = static_cast<float>(index % to.size.height);
    const uint32_t slice = index / to.size.height;
    const BlitRow row = {
        .destination = to.row(index),
        .width = static_cast<int32_t>(to.size.width),
        .start = {float(from[0].x), float(from[0].y) + (y + 0.5F) * step(from[0].y, from[1].y, to.size.height),
                  float(from[0].z) + (float(slice) + 0.5F) * step(from[0].z, from[1].z, to.size.depth)},
        .step = step(from[0].x, from[1].x, to.size.width),
        .layer = float(slice),
    };
    routine(&source, &row, &kNullSampler, nullptr);
  });
}

void Transfer::blit(const ImageLayout& source, const ImageLayout& destination, const VkImageBlit& region,
                    VkFilter filter) {
  // A mirrored destination is the same as a mirrored source.
  VkImageBlit forwards = region;
  for (const auto axis : {&VkOffset3D::x, &VkOffset3D::y, &VkOffset3D::z}) {
    if (region.dstOffsets[0].*axis <= region.dstOffsets[1].*axis) continue;
    std::swap(forwards.dstOffsets[0].*axis, forwards.dstOffsets[1].*axis);
    std::swap(forwards.srcOffsets[0].*axis, forwards.srcOffsets[1].*axis);
  }
  const auto& [first, last] = forwards.dstOffsets;
  const VkExtent3D extent = {uint32_t(last.x) - first.x, uint32_t(last.y) - first.y, uint32_t(last.z) - first.z};
  forEachAspect(region.srcSubresource.aspectMask, [&](VkImageAspectFlags aspect) {
    forwards.srcSubresource.aspectMask = forwards.dstSubresource.aspectMask = aspect;
    noteSource(source, forwards.srcSubresource);
    blitRows(source.describe(source.format().format, rangeOf(source, forwards.srcSubresource)), forwards.srcOffsets,
             Window::inImage(destination, forwards.dstSubresource, first,
                             inBlocks(destination, forwards.dstSubresource, extent)),
             filter);
  });
}

void Transfer::resolve(const ImageDescriptor& source, VkOffset3D from, const ImageDescriptor& destination,
                       VkOffset3D to, VkExtent2D extent, uint32_t layers, VkResolveModeFlagBits mode) {
  if (listener != nullptr) listener->reading(source);
  const VkOffset3D corners[2] = {from, {int32_t(from.x + extent.width), int32_t(from.y + extent.height), 1}};
  blitRows(source, corners, Window(firstLevel(destination), to, {extent.width, extent.height, layers}),
           VK_FILTER_NEAREST, mode);
}

void Transfer::resolve(const ImageLayout& source, const ImageLayout& destination, const VkImageResolve& region) {
  const ImageDescriptor from = source.describe(source.format().format, rangeOf(source, region.srcSubresource));
  resolve(from, region.srcOffset,
          destination.describe(destination.format().format, rangeOf(destination, region.dstSubresource)),
          region.dstOffset, {region.extent.width, region.extent.height}, from.layers, VK_RESOLVE_MODE_AVERAGE_BIT);
}

}  // namespace vkreel::soft
