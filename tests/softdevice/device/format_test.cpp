// Reading and writing each format from a shader, against the specification's conversions.
#include "tests/softdevice/device/harness/compressed.h"
#include "tests/softdevice/device/harness/evaluate.h"

namespace vkreel::test {
namespace {

constexpr uint32_t kTexelCount = 64;

double readTolerance(const TexelFormat& format) {
  if (format.isInteger() || format.isFloat()) return 0;
  // A device may filter at 16 bits, and approximate the transfer function.
  return format.numeric() == Numeric::kSrgb ? 0.5 / 255 : std::ldexp(0.25, -std::min(format.bits(0), 14));
}

// Runs `test` on each format that has the feature with optimal tiling, or in a buffer.
void forEachFormat(Gpu& gpu, VkFormatFeatureFlags VkFormatProperties::* place, VkFormatFeatureFlags feature,
                   const std::function<void(const TexelFormat&, const Texels&)>& test) {
  size_t count = 0;
  for (const TexelFormat& format : colorFormats()) {
    if (!(gpu.formatProperties(format.format()).*place & feature)) continue;
    SCOPED_TRACE(format.name());
    Random random(format.format());
    test(format, randomTexels(random, format.format(), kTexelCount));
    ++count;
  }
  EXPECT_GT(count, 0u);
}

Equation contentOf(const Texels& texels) {
  return [&texels](uint32_t index, uint32_t) { return texels.at(index); };
}

TEST(Formats, SampledImages) {
  Gpu gpu;
  forEachFormat(gpu, &VkFormatProperties::optimalTilingFeatures, VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT,
                [&](const TexelFormat& format, const Texels& source) {
                  const Image image = makeImage(gpu, {.format = format.format(), .extent = {8, 8, 1}});
                  upload(gpu, image, source.bytes);
                  const Texels read =
                      evaluate(gpu, "layout(binding = 0) uniform " + format.glslPrefix() + "sampler2D image;",
                               "textureLod(image, (vec2(i % 8, i / 8) + 0.5) / 8, 0)", {sampled(gpu, image.view)},
                               kTexelCount, shaderFormat(format));
                  EXPECT_TRUE(follows(read, contentOf(source), readTolerance(format)));
                });
}

TEST(Formats, UniformTexelBuffers) {
  Gpu gpu;
  forEachFormat(gpu, &VkFormatProperties::bufferFeatures, VK_FORMAT_FEATURE_UNIFORM_TEXEL_BUFFER_BIT,
                [&](const TexelFormat& format, const Texels& source) {
                  const Descriptor buffer = texelBuffer(
                      gpu, VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER,
                      makeBuffer(gpu, source.bytes, VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT), format.format());
                  const Texels read = evaluate(
                      gpu, "layout(binding = 0) uniform " + format.glslPrefix() + "samplerBuffer texels;",
                      "texelFetch(texels, i + textureSize(texels) - 64)", {buffer}, kTexelCount, shaderFormat(format));
                  EXPECT_TRUE(follows(read, contentOf(source), readTolerance(format)));
                });
}

// As in rgba8_snorm; empty if GLSL has no name for the format.
std::string layoutQualifier(const TexelFormat& format) {
  if (format.format() == VK_FORMAT_A2B10G10R10_UNORM_PACK32) return "rgb10_a2";
  if (format.format() == VK_FORMAT_A2B10G10R10_UINT_PACK32) return "rgb10_a2ui";
  if (format.format() == VK_FORMAT_B10G11R11_UFLOAT_PACK32) return "r11f_g11f_b10f";
  const std::string channels = format.bits(3) ? "rgba" : format.bits(1) ? "rg" : "r";
  constexpr const char* kSuffixes[] = {"", "_snorm", nullptr, nullptr, "ui", "i", nullptr, "f", nullptr};
  const char* suffix = kSuffixes[static_cast<int>(format.numeric())];
  const bool plain = format.name()[0] == 'R' && format.bits(0) % 8 == 0 && format.bits(2) == format.bits(3);
  return plain && suffix ? channels + std::to_string(format.bits(0)) + suffix : "";
}

// Loads from one image and stores to another, backwards, so that a conversion is checked in each direction.
TEST(Formats, StorageImages) {
  Gpu gpu;
  forEachFormat(
      gpu, &VkFormatProperties::optimalTilingFeatures, VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT,
      [&](const TexelFormat& format, const Texels& source) {
        if (layoutQualifier(format).empty()) return;
        const ImageShape shape{.format = format.format(), .extent = {8, 8, 1}, .usage = VK_IMAGE_USAGE_STORAGE_BIT};
        const Image from = makeImage(gpu, shape);
        const Image to = makeImage(gpu, shape);
        upload(gpu, from, source.bytes);
        const std::string copy = substitute(substitute(R"(
        layout(binding = 0, #) uniform $image2D from;
        layout(binding = 1, #) uniform $image2D to;
        $vec4 copy(ivec2 at) {
          $vec4 texel = imageLoad(from, at);
          imageStore(to, imageSize(to) - 1 - at, texel);
          return texel;
        })",
                                                       "#", layoutQualifier(format)),
                                            "$", format.glslPrefix());
        const Texels read = evaluate(gpu, copy, "copy(ivec2(i % 8, i / 8))", {storage(from), storage(to)}, kTexelCount,
                                     shaderFormat(format));
        EXPECT_TRUE(follows(read, contentOf(source), readTolerance(format)));
        EXPECT_TRUE(
            follows(download(gpu, to), [&](uint32_t x, uint32_t y) { return source.at(kTexelCount - 1 - 8 * y - x); }));
      });
}

TEST(Formats, DepthAndStencilAreSampledByAspect) {
  Gpu gpu;
  for (int number = VK_FORMAT_D16_UNORM; number <= VK_FORMAT_D32_SFLOAT_S8_UINT; ++number) {
    const auto format = static_cast<VkFormat>(number);
    if (!gpu.supports(format, VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT)) continue;
    const Image image = makeRandomImage(gpu, {.format = format, .extent = {8, 8, 1}}, format);
    for (const VkImageAspectFlags aspect : {VK_IMAGE_ASPECT_DEPTH_BIT, VK_IMAGE_ASPECT_STENCIL_BIT}) {
      if (!(aspectsOf(format) & aspect)) continue;
      const Texels source = download(gpu, image, 0, aspect);
      const TexelFormat& layout = describe(source.format);
      VkImageView view = gpu.create(VkImageViewCreateInfo{.image = image.handle,
                                                          .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                                          .format = format,
                                                          .subresourceRange = {aspect, 0, 1, 0, 1}});
      const Texels read = evaluate(gpu, "layout(binding = 0) uniform " + layout.glslPrefix() + "sampler2D image;",
                                   "texelFetch(image, ivec2(i % 8, i / 8), 0).rrrr", {sampled(gpu, view)}, kTexelCount,
                                   shaderFormat(layout));
      const auto splat = [&](uint32_t index, uint32_t) {
        const double value = source.at(index)[0];
        return Color{value, value, value, value};
      };
      EXPECT_TRUE(follows(read, splat, 1e-6)) << "format " << format << ", aspect " << aspect;
    }
  }
}

TEST(Formats, AViewReinterpretsAMutableImage) {
  Gpu gpu;
  const Image image =
      makeRandomImage(gpu, {.extent = {kTexelCount, 1, 1}, .flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT}, 1);
  for (const VkFormat format :
       {VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_R32_UINT, VK_FORMAT_R16G16_SINT, VK_FORMAT_A2B10G10R10_UNORM_PACK32}) {
    const Texels source{format, kTexelCount, download(gpu, image).bytes};
    const TexelFormat& layout = describe(format);
    VkImageView view = gpu.create(VkImageViewCreateInfo{.image = image.handle,
                                                        .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                                        .format = format,
                                                        .subresourceRange = image.shape.everything()});
    const Texels read =
        evaluate(gpu, "layout(binding = 0) uniform " + layout.glslPrefix() + "sampler2D image;",
                 "texelFetch(image, ivec2(i, 0), 0)", {sampled(gpu, view)}, kTexelCount, shaderFormat(layout));
    EXPECT_TRUE(follows(read, contentOf(source), readTolerance(layout))) << layout.name();
  }
}

TEST(Formats, CompressedImages) {
  Gpu gpu;
  ReferenceDecoder reference;
  // Not a whole number of blocks.
  constexpr uint32_t kSide = 30;
  for (const VkFormat format : compressedFormats()) {
    Random random(format);
    const Bytes blocks = randomBlocks(random, format, 64);
    EXPECT_TRUE(reference.confirms(fetchBlocks(gpu, format, kSide, blocks), format, blocks));
  }
}

// A device that decodes an image once must notice every way of changing it.
TEST(Formats, ACompressedImageShowsItsLatestContent) {
  Gpu gpu;
  constexpr VkFormat kFormat = VK_FORMAT_BC7_UNORM_BLOCK;
  const Image image = makeRandomImage(gpu, {.format = kFormat, .extent = {16, 16, 1}}, 1);
  const Image raw = makeRandomImage(gpu, {.format = VK_FORMAT_R32G32B32A32_UINT, .extent = {4, 4, 1}}, 2);
  const auto expectFresh = [&](const char* change) {
    const Texels read =
        evaluateInFragments(gpu, "layout(binding = 0) uniform sampler2D image;",
                            "texelFetch(image, ivec2(i % 16, i / 16), 0)", {sampled(gpu, image.view)}, 256);
    EXPECT_TRUE(agree(read, fetchBlocks(gpu, kFormat, 16, download(gpu, image).bytes))) << change;
  };
  expectFresh("the first upload");
  Random random(3);
  upload(gpu, image, randomBlocks(random, kFormat, 16));
  expectFresh("a second upload");
  const VkImageSubresourceLayers layer{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
  const VkImageCopy region{layer, {1, 0, 0}, layer, {8, 4, 0}, {2, 3, 1}};
  gpu.run([&](VkCommandBuffer commands) {
    vkCmdCopyImage(commands, raw.handle, kGeneral, image.handle, kGeneral, 1, &region);
  });
  expectFresh("a copy to a part of it");
}

}  // namespace
}  // namespace vkreel::test
