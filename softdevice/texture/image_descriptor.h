// Image views and samplers as JIT code sees them: state that it is specialised on, and numbers that it reads.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>

namespace vkreel::soft {

inline constexpr int kMaxMipLevels = 16;

// The narrow members hold Vulkan's enumerations. There is no padding, because the bytes are cache keys.
struct YcbcrState {
  uint8_t planes = 0;  // 0 without a conversion
  uint8_t model = VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY;
  uint8_t isNarrow = 0;
  uint8_t cositedAxes = 0;  // a bit for each along which chroma is halved, and lies with the even luma samples
};

struct ViewState {
  VkFormat format = VK_FORMAT_UNDEFINED;  // uncompressed and of one aspect; undefined reads zero and writes nothing
  uint8_t swizzle[4] = {};
  uint32_t isMipmapped = 0;
  YcbcrState ycbcr;
};

struct SamplerState {
  static constexpr uint8_t kCustomBorder = VK_BORDER_COLOR_INT_OPAQUE_WHITE + 1;

  uint8_t magFilter = VK_FILTER_NEAREST;
  uint8_t minFilter = VK_FILTER_NEAREST;
  uint8_t mipmapMode = VK_SAMPLER_MIPMAP_MODE_NEAREST;
  uint8_t addressMode[3] = {};
  uint8_t compareOp = VK_COMPARE_OP_NEVER;
  uint8_t borderColor = VK_BORDER_COLOR_FLOAT_TRANSPARENT_BLACK;
  uint8_t reduction = VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE;
  uint8_t isAnisotropic = 0;
  uint16_t isUnnormalized = 0;
};

struct ImageState {
  ViewState view;
  SamplerState sampler;
};

// Each level is tightly packed: rows, then slices, where a slice is a depth, or a sample of a layer.
// A texel buffer is one row. Every count is at least 1.
struct ImageDescriptor {
  uint8_t* data = nullptr;
  int32_t extent[3] = {1, 1, 1};
  int32_t layers = 1;
  int32_t levels = 1;
  int32_t samples = 1;
  int32_t levelOffset[kMaxMipLevels] = {};
  ViewState state;
};

struct SamplerDescriptor {
  float lodBias = 0;
  float minLod = 0;
  float maxLod = 0;
  float maxAnisotropy = 1;
  uint32_t border[4] = {};  // if it is a custom one
  SamplerState state;
};

inline constexpr ImageDescriptor kNullImage;
inline constexpr SamplerDescriptor kNullSampler;

}  // namespace vkreel::soft
