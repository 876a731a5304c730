#include "softdevice/observation/images.h"

#include <cstring>

#include "softdevice/common/error.h"
#include "softdevice/common/rect.h"
#include "softdevice/common/rounding.h"

namespace vkreel::soft {
namespace {

using observer::ScalarType;

constexpr uint32_t kRowsPerTask = 32;

ImageDescriptor viewOf(const observer::Image& image) {
  ImageDescriptor view;
  std::memcpy(static_cast<void*>(&view), image.opaque.data(), sizeof view);
  return view;
}

jit::EntryPoint widening(ImageRoutines& routines, const ViewState& state) {
  constexpr VkFormat kWide[] = {VK_FORMAT_R32G32B32A32_SFLOAT, VK_FORMAT_R32G32B32A32_UINT,
                                VK_FORMAT_R32G32B32A32_SINT};
  return routines.blit(state, kWide[static_cast<int>(scalarTypeOf(formatInfo(state.format)))], VK_FILTER_NEAREST, false,
                       {});
}

}  // namespace

observer::Image publish(const ImageDescriptor& view) {
  if (view.data == nullptr) return {};
  observer::Image image = {view.data + view.levelOffset[0],
                           view.state.format,
                           formatInfo(view.state.format).aspects,
                           {uint32_t(view.extent[0]), uint32_t(view.extent[1]), uint32_t(view.extent[2])},
                           uint32_t(view.layers),
                           uint32_t(view.levels),
                           uint32_t(view.samples)};
  static_assert(sizeof view <= sizeof image.opaque);
  std::memcpy(image.opaque.data(), &view, sizeof view);
  return image;
}

ScalarType scalarTypeOf(const FormatInfo& format) {
  if (!format.isInteger()) return ScalarType::kFloat;
  return format.numeric == Numeric::kSint ? ScalarType::kSigned : ScalarType::kUnsigned;
}

TexelBox sliceOf(const observer::Image& image, const observer::Subresource& subresource) {
  const auto [level, layer, sample] = subresource;
  require(image.exists() && level < image.levels && sample < image.samples, "the image has no such level or sample");
  const auto atLevel = [level](uint32_t size) { return std::max(size >> level, 1U); };
  require(layer < image.layers * atLevel(image.extent.depth), "the image has no such layer");
  const ImageDescriptor view = viewOf(image);
  TexelBox box = {view.data + view.levelOffset[level], &formatInfo(image.format), atLevel(image.extent.width),
                  atLevel(image.extent.height), image.samples - sample};
  box.data = box.at(0, 0, size_t{layer} * image.samples + sample);
  return box;
}

// Of a Y'CbCr image, it gives the first plane.
observer::Texels readTexels(ImageRoutines& routines, ThreadPool& threads, const observer::Image& image,
                            const observer::Subresource& subresource, uint32_t step) {
  const TexelBox box = sliceOf(image, subresource);
  const FormatInfo& format = *box.format;
  ImageDescriptor source = {.data = box.data, .extent = {int32_t(box.width), int32_t(box.height), 1}};
  source.state = viewOf(image).state;
  source.state.isMipmapped = 0;
  source.state.ycbcr = {};
  step = std::max(step, 1U);
  observer::Texels texels = {divideRoundingUp(box.width, step), divideRoundingUp(box.height, step), 0,
                             scalarTypeOf(format), format.numeric == Numeric::kSrgb};
  for (uint32_t c = 0; c < 4; ++c) {
    if (format.channels[c].bits != 0 || source.state.swizzle[c] != VK_COMPONENT_SWIZZLE_R + c) texels.channels = c + 1;
  }
  const size_t rowWords = size_t{4} * texels.width;
  texels.words = std::make_unique_for_overwrite<uint32_t[]>(rowWords * texels.height);
  const jit::EntryPoint routine = widening(routines, source.state);
  threads.forEach(texels.height, kRowsPerTask, [&](uint32_t y) {
    const BlitRow row = {reinterpret_cast<uint8_t*>(&texels.words[y * rowWords]),
                         int32_t(texels.width),
                         {0, (float(y) + 0.5F) * float(step), 0},
                         float(step)};
    routine(&source, &row, &kNullSampler, nullptr);
  });
  return texels;
}

observer::Value unpack(ImageRoutines& routines, const FormatInfo& format, PackedTexel texel) {
  const ImageDescriptor source = {.data = reinterpret_cast<uint8_t*>(texel.data()), .state = viewState(format.format)};
  PackedTexel words = {};
  const BlitRow row = {reinterpret_cast<uint8_t*>(words.data()), 1, {0, 0.5F, 0}, 1};
  widening(routines, source.state)(&source, &row, &kNullSampler, nullptr);
  observer::Value value;
  std::ranges::transform(words, value.begin(), [&](uint32_t word) { return toNumber(word, scalarTypeOf(format)); });
  return value;
}

}  // namespace vkreel::soft
