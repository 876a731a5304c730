// What the driver says about itself.
#include "tests/softdevice/device/harness/compressed.h"

namespace vkreel::test {
namespace {

TEST(Driver, NamesItselfAndOffersTheWholeFixedPipeline) {
  const Gpu gpu;
  EXPECT_NE(std::string(gpu.properties().deviceName).find("vkreel"), std::string::npos) << gpu.properties().deviceName;
  EXPECT_EQ(gpu.properties().deviceType, VK_PHYSICAL_DEVICE_TYPE_CPU);
  EXPECT_GE(gpu.properties().apiVersion, VK_API_VERSION_1_1);
  EXPECT_TRUE(gpu.properties().limits.standardSampleLocations);

#define FEATURE(name) \
  std::pair { &VkPhysicalDeviceFeatures::name, #name }
  for (const auto& [feature, name] : {FEATURE(robustBufferAccess),
                                      FEATURE(fullDrawIndexUint32),
                                      FEATURE(imageCubeArray),
                                      FEATURE(independentBlend),
                                      FEATURE(sampleRateShading),
                                      FEATURE(dualSrcBlend),
                                      FEATURE(logicOp),
                                      FEATURE(multiDrawIndirect),
                                      FEATURE(drawIndirectFirstInstance),
                                      FEATURE(depthClamp),
                                      FEATURE(depthBiasClamp),
                                      FEATURE(fillModeNonSolid),
                                      FEATURE(depthBounds),
                                      FEATURE(largePoints),
                                      FEATURE(samplerAnisotropy),
                                      FEATURE(textureCompressionETC2),
                                      FEATURE(textureCompressionBC),
                                      FEATURE(occlusionQueryPrecise),
                                      FEATURE(vertexPipelineStoresAndAtomics),
                                      FEATURE(fragmentStoresAndAtomics),
                                      FEATURE(shaderClipDistance),
                                      FEATURE(shaderCullDistance)}) {
    EXPECT_TRUE(gpu.features().*feature) << name;
  }
#undef FEATURE
}

// The other suites test the formats that are advertised. This is what keeps that from being too few: the main columns
// of "Required Format Support".
TEST(Driver, SupportsTheRequiredFormats) {
  constexpr VkFormatFeatureFlags kSampled = VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT | VK_FORMAT_FEATURE_BLIT_SRC_BIT |
                                            VK_FORMAT_FEATURE_TRANSFER_SRC_BIT | VK_FORMAT_FEATURE_TRANSFER_DST_BIT;
  constexpr VkFormatFeatureFlags kFiltered = kSampled | VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT;
  constexpr VkFormatFeatureFlags kRendered =
      kSampled | VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT | VK_FORMAT_FEATURE_BLIT_DST_BIT;
  constexpr VkFormatFeatureFlags kBlended = kFiltered | kRendered | VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BLEND_BIT;
  constexpr VkFormatFeatureFlags kStorage = VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT;
  constexpr VkFormatFeatureFlags kVertex = VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT;
  constexpr VkFormatFeatureFlags kInBuffers = kVertex | VK_FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT;
  const struct {
    const char* names;  // a regular expression
    VkFormatFeatureFlags image;
    VkFormatFeatureFlags buffer = 0;
  } rows[] = {
      {"(R5G6B5|A1R5G5B5)_UNORM_PACK16|(R8G8B8A8|B8G8R8A8|A8B8G8R8)_SRGB.*", kBlended},
      {"B4G4R4A4_.*|E5B9G9R9_.*|B10G11R11_.*", kFiltered},
      {"(R8|R8G8|R8G8B8A8|B8G8R8A8|A8B8G8R8|A2B10G10R10)_UNORM.*|(R16|R16G16|R16G16B16A16)_SFLOAT", kBlended,
       kInBuffers},
      {"(R8|R8G8|R8G8B8A8|A8B8G8R8)_SNORM.*", kFiltered, kInBuffers},
      {"(R8|R8G8|R8G8B8A8|A8B8G8R8|R16|R16G16|R16G16B16A16)_[US]INT.*", kRendered, kInBuffers},
      {"A2B10G10R10_UINT_PACK32", kRendered},
      {"(R16|R16G16|R16G16B16A16)_[US]NORM|R32G32B32_.*", 0, kVertex},
      {"(R32|R32G32|R32G32B32A32)_.*", kRendered | kStorage, kInBuffers | VK_FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_BIT},
      {"R8G8B8A8_[US](NORM|INT)|R16G16B16A16_([US]INT|SFLOAT)", kStorage, VK_FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_BIT},
      {"R32_[US]INT", VK_FORMAT_FEATURE_STORAGE_IMAGE_ATOMIC_BIT, VK_FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_ATOMIC_BIT},
  };
  const Gpu gpu;
  for (const auto& [names, image, buffer] : rows) {
    const testing::internal::RE pattern(names);
    for (const TexelFormat& format : colorFormats()) {
      if (!testing::internal::RE::FullMatch(format.name(), pattern)) continue;
      EXPECT_TRUE(gpu.supports(format.format(), image)) << format.name();
      EXPECT_EQ(gpu.formatProperties(format.format()).bufferFeatures & buffer, buffer) << format.name();
    }
  }
  for (const VkFormat format : compressedFormats()) EXPECT_TRUE(gpu.supports(format, kFiltered)) << "format " << format;
  for (const VkFormat format : {VK_FORMAT_D16_UNORM, VK_FORMAT_D32_SFLOAT}) {
    EXPECT_TRUE(gpu.supports(format, kSampled | VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT)) << "format " << format;
  }
}

}  // namespace
}  // namespace vkreel::test
