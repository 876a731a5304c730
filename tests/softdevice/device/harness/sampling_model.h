// The equations of "Image Operations", in double precision. lavapipe is a poor reference for these: it mishandles
// offsets and levels that vary between invocations, and compiles anew for each sampler.
#pragma once

#include "tests/softdevice/device/harness/resources.h"

namespace vkreel::test {

using Coordinates = std::array<double, 3>;
using TexelIndex = std::array<int, 3>;

struct SampleRequest {
  Coordinates coordinates{};  // a direction, for a cube
  double layer = 0;
  double lod = 0;
  double reference = 0;  // for a comparison
  TexelIndex offset{};
};

// A result is empty where the specification leaves it open: at the corners of a cube.
class SamplingModel {
 public:
  SamplingModel(Gpu& gpu, const Image& image, const VkImageViewCreateInfo& view, const VkSamplerCreateInfo& sampler);

  std::optional<Color> sample(const SampleRequest& request) const;
  std::optional<Color> gather(const SampleRequest& request, int component) const;
  Color fetch(TexelIndex index, int layer, int level) const;
  TexelIndex size(int level) const;
  int levelCount() const { return static_cast<int>(levels_.size()); }
  int layerCount() const { return layerCount_; }

 private:
  // A place in one level, in texels.
  struct Position {
    Coordinates texels;
    int layer;  // counting faces, for a cube
    int level;
  };

  Position locate(const SampleRequest& request, int level) const;
  std::optional<Color> filter(const SampleRequest& request, int level, VkFilter mode) const;
  std::optional<Color> read(const Position& position, TexelIndex index, double reference) const;
  Color border() const;
  Color swizzled(const Color& color) const;

  ImageShape shape_;
  VkImageViewCreateInfo view_;
  VkSamplerCreateInfo sampler_;
  int dimensions_;
  int layerCount_;
  std::vector<Texels> levels_;  // of the view
};

}  // namespace vkreel::test
