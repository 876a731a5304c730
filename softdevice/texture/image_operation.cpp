#include "softdevice/texture/image_operation.h"

#include "softdevice/shader/jit/scattered.h"
#include "softdevice/texture/mip_level.h"
#include "softdevice/texture/sampler.h"
#include "softdevice/texture/ycbcr.h"

namespace vkreel::soft {
namespace {

using namespace jit;

struct TexelPlace {
  Pointer data;
  Int offset;
  Bool isInside;
};

// "Integer Texel Coordinate Validation".
TexelPlace locate(const ImageOperation& operation, const ImageState& state, const ImageOperands& operands) {
  const Int lod = operands.integer(ImageOperands::kLod);
  Bool inside = below(lod, read(operands.image, &ImageDescriptor::levels));
  const MipLevel level(operands.image, state.view.isMipmapped ? select<Int>(inside, lod, 0) : 0,
                       formatInfo(state.view.format));
  std::array<Int, 3> position = {0, 0, 0};
  for (int axis = 0; axis < operation.dimensions; ++axis) {
    position[axis] =
        operands.integer(ImageOperands::kCoordinate + axis) + operands.integer(ImageOperands::kOffset + axis);
    inside = inside & below(position[axis], level.extent[axis]);
  }
  if (operation.dimensions < 3) {
    const Int layer = operands.integer(ImageOperands::kLayer);
    const Int sample = operands.integer(ImageOperands::kSampleIndex);
    const Int samples = read(operands.image, &ImageDescriptor::samples);
    inside = inside & below(layer, read(operands.image, &ImageDescriptor::layers)) & below(sample, samples);
    position[2] = layer * samples + sample;
  }
  return {level.data, level.offset(position[0], position[1], position[2]), inside & operands.mask};
}

}  // namespace

Texel swizzle(const ViewState& view, const Texel& texel) {
  const Value one = oneIn(formatInfo(view.format));
  const Value choices[] = {{}, zero(one.type()), one, texel[0], texel[1], texel[2], texel[3]};
  return {choices[view.swizzle[0]], choices[view.swizzle[1]], choices[view.swizzle[2]], choices[view.swizzle[3]]};
}

Texel emitImageOperation(const ImageOperation& operation, const ImageState& state, const ImageOperands& operands) {
  const FormatInfo& format = formatInfo(state.view.format);
  Texel result = {Int(operation.kind == ImageOperation::kLocate ? -1 : 0), Int(0), Int(0), Int(0)};
  if (format.bytes == 0) return result;
  if (operation.kind == ImageOperation::kSample && state.view.ycbcr.planes > 0)
    return emitYcbcrSampling(operation, state, operands);
  if (operation.kind < ImageOperation::kFetch) return emitSampling(operation, state, operands);

  const auto [data, offset, isInside] = locate(operation, state, operands);
  if (operation.kind == ImageOperation::kFetch) {
    const TexelWords words = format.bytes == 4 ? TexelWords{gatherLikelyRow(data, offset, isInside)}
                                               : loadTexel(format, data, offset, isInside);
    return swizzle(state.view, decodeTexel(format, words));
  }
  if (operation.kind == ImageOperation::kWrite) {
    const Value* texel = &operands.values[ImageOperands::kTexel];
    storeTexel(format, data, offset, encodeTexel(format, {texel[0], texel[1], texel[2], texel[3]}), isInside);
  } else if (format.bytes == 4) {
    result[0] = select<Int>(isInside, offset, -1);
  }
  return result;
}

}  // namespace vkreel::soft
