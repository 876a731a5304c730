#include "tests/softdevice/device/harness/sampling_model.h"

namespace vkreel::test {
namespace {

// "Cube Map Face Selection": the axes that are sc and tc on each face, and their signs.
struct Face {
  int sAxis;
  int sSign;
  int tAxis;
  int tSign;
};
constexpr Face kFaces[6] = {{2, -1, 1, -1}, {2, 1, 1, -1}, {0, 1, 2, 1}, {0, 1, 2, -1}, {0, 1, 1, -1}, {0, -1, 1, -1}};

std::pair<int, Coordinates> selectFace(const Coordinates& direction) {
  int major = 2;
  for (const int axis : {1, 0}) major = std::abs(direction[axis]) > std::abs(direction[major]) ? axis : major;
  const int number = 2 * major + (direction[major] < 0 ? 1 : 0);
  const Face& face = kFaces[number];
  const double scale = 0.5 / std::abs(direction[major]);
  return {number,
          {face.sSign * direction[face.sAxis] * scale + 0.5, face.tSign * direction[face.tAxis] * scale + 0.5, 0}};
}

Coordinates directionOf(int number, double s, double t) {
  const Face& face = kFaces[number];
  Coordinates direction{};
  direction[number / 2] = number % 2 ? -1 : 1;
  direction[face.sAxis] = face.sSign * (2 * s - 1);
  direction[face.tAxis] = face.tSign * (2 * t - 1);
  return direction;
}

int floorOf(double value) { return static_cast<int>(std::floor(value)); }

// "Wrapping Operation". A border texel stays outside the image.
int wrap(int index, int size, VkSamplerAddressMode mode) {
  const auto modulo = [index](int period) { return (index % period + period) % period; };
  if (mode == VK_SAMPLER_ADDRESS_MODE_REPEAT) return modulo(size);
  if (mode == VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT)
    return std::min(modulo(2 * size), 2 * size - 1 - modulo(2 * size));
  if (mode == VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE) return std::min(index < 0 ? -1 - index : index, size - 1);
  return mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE ? std::clamp(index, 0, size - 1) : index;
}

// The bits of a VkCompareOp are the outcomes for less, equal and greater.
bool passes(VkCompareOp op, double reference, double depth) {
  return op & (reference < depth ? 1 : reference == depth ? 2 : 4);
}

void addWeighted(std::optional<Color>& sum, const std::optional<Color>& term, double weight) {
  if (!term) sum.reset();
  if (!sum || !term) return;
  for (int c = 0; c < 4; ++c) (*sum)[c] += weight * (*term)[c];
}

}  // namespace

SamplingModel::SamplingModel(Gpu& gpu, const Image& image, const VkImageViewCreateInfo& view,
                             const VkSamplerCreateInfo& sampler)
    : shape_(image.shape), view_(view), sampler_(sampler), dimensions_(image.shape.imageType() + 1) {
  const VkImageSubresourceRange& range = view.subresourceRange;
  layerCount_ = static_cast<int>(std::min(range.layerCount, shape_.layers - range.baseArrayLayer));
  for (uint32_t level = range.baseMipLevel; level < shape_.levels && levels_.size() < range.levelCount; ++level) {
    levels_.push_back(download(gpu, image, level));
  }
}

TexelIndex SamplingModel::size(int level) const {
  return std::bit_cast<TexelIndex>(shape_.extentOf(view_.subresourceRange.baseMipLevel + level));
}

Color SamplingModel::swizzled(const Color& color) const {
  const auto pick = [&](VkComponentSwizzle swizzle, int identity) {
    const double choices[] = {color[identity], 0, 1, color[0], color[1], color[2], color[3]};
    return choices[swizzle];
  };
  const auto [r, g, b, a] = view_.components;
  return {pick(r, 0), pick(g, 1), pick(b, 2), pick(a, 3)};
}

Color SamplingModel::fetch(TexelIndex index, int layer, int level) const {
  const TexelIndex extent = size(level);
  const size_t slice = view_.subresourceRange.baseArrayLayer + layer + index[2];
  return swizzled(levels_[level].at(index[0], slice * extent[1] + index[1]));
}

// "Texel Replacement": only the channels that the format has are replaced.
Color SamplingModel::border() const {
  const double color = sampler_.borderColor >= VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE ? 1 : 0;
  const double alpha = sampler_.borderColor >= VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK ? 1 : 0;
  const TexelFormat& format = describe(levels_[0].format);
  return swizzled({color, format.bits(1) ? color : 0, format.bits(2) ? color : 0, format.bits(3) ? alpha : 1});
}

SamplingModel::Position SamplingModel::locate(const SampleRequest& request, int level) const {
  const int faces = shape_.isCube() ? 6 : 1;
  const auto [face, coordinates] =
      shape_.isCube() ? selectFace(request.coordinates) : std::pair{0, request.coordinates};
  Position position{{}, std::clamp(floorOf(request.layer + 0.5), 0, layerCount_ / faces - 1) * faces + face, level};
  for (int axis = 0; axis < dimensions_; ++axis) {
    position.texels[axis] =
        coordinates[axis] * (sampler_.unnormalizedCoordinates ? 1 : size(level)[axis]) + request.offset[axis];
  }
  return position;
}

std::optional<Color> SamplingModel::read(const Position& position, TexelIndex index, double reference) const {
  const TexelIndex extent = size(position.level);
  const VkSamplerAddressMode modes[] = {sampler_.addressModeU, sampler_.addressModeV, sampler_.addressModeW};
  int outside = 0;
  for (int axis = 0; axis < dimensions_; ++axis) {
    if (!shape_.isCube()) index[axis] = wrap(index[axis], extent[axis], modes[axis]);
    outside += index[axis] < 0 || index[axis] >= extent[axis];
  }
  int layer = position.layer;
  if (shape_.isCube() && outside > 0) {
    if (outside > 1) return std::nullopt;
    // "Cube Map Edge Handling": the texel's centre, seen from the middle of the cube, lies on the next face.
    const auto [face, at] =
        selectFace(directionOf(layer % 6, (index[0] + 0.5) / extent[0], (index[1] + 0.5) / extent[1]));
    layer += face - layer % 6;
    index = {floorOf(at[0] * extent[0]), floorOf(at[1] * extent[1]), 0};
    outside = 0;
  }
  const Color color = outside > 0 ? border() : fetch(index, layer, position.level);
  if (!sampler_.compareEnable) return color;
  const double passed = passes(sampler_.compareOp, reference, color[0]) ? 1 : 0;
  return Color{passed, passed, passed, passed};
}

std::optional<Color> SamplingModel::filter(const SampleRequest& request, int level, VkFilter mode) const {
  const Position position = locate(request, level);
  const bool linear = mode == VK_FILTER_LINEAR;
  std::optional<Color> sum = Color{};
  for (int corner = 0; corner < (linear ? 1 << dimensions_ : 1); ++corner) {
    TexelIndex index{};
    double weight = 1;
    for (int axis = 0; axis < dimensions_; ++axis) {
      const double shifted = position.texels[axis] - (linear ? 0.5 : 0);
      index[axis] = floorOf(shifted) + (corner >> axis & 1);
      if (linear) weight *= 1 - std::abs(shifted - index[axis]);
    }
    addWeighted(sum, read(position, index, request.reference), weight);
  }
  return sum;
}

// "LOD Operation" and "Image Level(s) Selection".
std::optional<Color> SamplingModel::sample(const SampleRequest& request) const {
  const double lod = std::clamp<double>(request.lod + sampler_.mipLodBias, sampler_.minLod, sampler_.maxLod);
  const VkFilter mode = lod <= 0 ? sampler_.magFilter : sampler_.minFilter;
  const double level = std::clamp(lod, 0.0, levelCount() - 1.0);
  if (sampler_.mipmapMode == VK_SAMPLER_MIPMAP_MODE_NEAREST) return filter(request, floorOf(level + 0.5), mode);
  const int first = floorOf(level);
  std::optional<Color> sum = Color{};
  addWeighted(sum, filter(request, first, mode), 1 - (level - first));
  if (level > first) addWeighted(sum, filter(request, first + 1, mode), level - first);
  return sum;
}

// "Texel Gathering".
std::optional<Color> SamplingModel::gather(const SampleRequest& request, int component) const {
  constexpr int kCorners[4][2] = {{0, 1}, {1, 1}, {1, 0}, {0, 0}};
  const Position position = locate(request, 0);
  Color gathered{};
  for (int corner = 0; corner < 4; ++corner) {
    const TexelIndex index = {floorOf(position.texels[0] - 0.5) + kCorners[corner][0],
                              floorOf(position.texels[1] - 0.5) + kCorners[corner][1], 0};
    const std::optional<Color> texel = read(position, index, request.reference);
    if (!texel) return std::nullopt;
    gathered[corner] = (*texel)[component];
  }
  return gathered;
}

}  // namespace vkreel::test
