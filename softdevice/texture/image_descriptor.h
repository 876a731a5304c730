// Image views and samplers as JIT code sees them: state that it is specialised on, and numbers that it reads.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>

namespace vkreel::soft {

inline constexpr int kMaxMipLevels = 16;

// The narrow members hold Vulkan's enumerations. There is no padding, because the bytes are cache keys.
struct ViewState {
  VkFormat format = VK_FORMAT_UNDEFINED;  // uncompressed and of one aspect; undefined reads zero and writes nothing
  uint8_t swizzle[4] = {};
  uint32_t isMipmapped = 0;
};

struct SamplerState {
  uint8_t magFilter = VK_FILTER_NEAREST;
  uint8_t minFilter = VK_FILTER_NEAREST;
  uint8_t mipmapMode = VK_SAMPLER_MIPMAP_MODE_NEAREST;
  uint8_t addressMode[3] = {};
  uint8_t compareOp = VK_COMPARE_OP_NEVER;
  uint8_t borderColor = VK_BORDER_COLOR_FLOAT_TRANSPARENT_BLACK;
  uint16_t isAnisotropic = 0;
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
  SamplerState state;
};

inline constexpr ImageDescriptor kNullImage;
inline constexpr SamplerDescriptor kNullSampler;

}  // namespace vkreel::soft
