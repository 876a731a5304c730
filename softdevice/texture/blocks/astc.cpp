// ASTC's LDR profile, through Arm's astcenc.
#include <astcenc.h>

#include <cstring>
#include <map>
#include <memory>
#include <stdexcept>

#include "softdevice/texture/blocks/codecs.h"
#include "softdevice/texture/blocks/decode.h"

namespace vkreel::soft::blocks {
namespace {

using Context = std::unique_ptr<astcenc_context, decltype(&astcenc_context_free)>;

void check(astcenc_error status) {
  if (status != ASTCENC_SUCCESS)
    throw std::runtime_error(std::string("ASTC cannot be decoded: ") + astcenc_get_error_string(status));
}

// A context takes long to make, and serves one thread.
astcenc_context* contextFor(uint32_t width, uint32_t height, bool isSrgb) {
  thread_local std::map<std::tuple<uint32_t, uint32_t, bool>, Context> contexts;
  const std::tuple key(width, height, isSrgb);
  if (const auto found = contexts.find(key); found != contexts.end()) return found->second.get();
  astcenc_config config;
  check(astcenc_config_init(isSrgb ? ASTCENC_PRF_LDR_SRGB : ASTCENC_PRF_LDR, width, height, 1, ASTCENC_PRE_FASTEST,
                            ASTCENC_FLG_DECOMPRESS_ONLY, &config));
  astcenc_context* context = nullptr;
  check(astcenc_context_alloc(&config, 1, &context));
  contexts.emplace(key, Context(context, astcenc_context_free));
  return context;
}

}  // namespace

void decodeAstc(const uint8_t* block, uint32_t width, uint32_t height, bool isSrgb, uint8_t* texels, size_t rowPitch) {
  uint8_t packed[kLargestBlock * kLargestBlock * 4];
  void* slices[] = {packed};
  astcenc_image image = {width, height, 1, ASTCENC_TYPE_U8, slices};
  const astcenc_swizzle unchanged = {ASTCENC_SWZ_R, ASTCENC_SWZ_G, ASTCENC_SWZ_B, ASTCENC_SWZ_A};
  check(astcenc_decompress_image(contextFor(width, height, isSrgb), block, 16, &image, &unchanged, 0));
  for (size_t row = 0; row < height; ++row)
    std::memcpy(texels + row * rowPitch, packed + row * width * 4, size_t{width} * 4);
}

}  // namespace vkreel::soft::blocks
