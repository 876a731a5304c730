// ASTC and YCbCr images, with texels whose colours the specifications give.
#include "tests/softdevice/device/harness/evaluate.h"
#include "tests/softdevice/device/harness/everything.h"

namespace vkreel::test {
namespace {

using LaterFormats = FullDevice;

// A void-extent block is one colour of four 16-bit channels. A block of zeros is reserved, and shows as magenta.
TEST_F(LaterFormats, AstcBlocksCoverTheirFootprint) {
  const Image image = makeImage(gpu_, {.format = VK_FORMAT_ASTC_6x5_UNORM_BLOCK, .extent = {11, 7, 1}});
  const std::vector<uint64_t> blocks = {0xfffffffffffffdfc,    0xffff'0000'8080'3333, 0, 0, 0xfffffffffffffdfc,
                                        0x3333'ffff'0000'0000, 0xfffffffffffffdfc,    0};
  const Buffer source = makeBuffer(gpu_, blocks);
  gpu_.run([&](VkCommandBuffer commands) {
    const VkBufferImageCopy region{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, .imageExtent = {11, 7, 1}};
    vkCmdCopyBufferToImage(commands, source.handle, image.handle, kGeneral, 1, &region);
  });
  const Color colors[] = {{0.2, 128 / 255.0, 0, 1}, {1, 0, 1, 1}, {0, 0, 1, 0.2}, {}};
  EXPECT_TRUE(follows(
      evaluate(gpu_, "layout(binding = 0) uniform sampler2D image;", "texelFetch(image, ivec2(i % 11, i / 11), 0)",
               {sampled(gpu_, image.view)}, 77),
      [&](uint32_t i, uint32_t) { return colors[i % 11 / 6 + i / 11 / 5 * 2]; }, 1e-3));
}

TEST_F(LaterFormats, YcbcrPlanesAreConvertedAsBt601Says) {
  constexpr VkFormat kFormat = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM;
  const VkSamplerYcbcrConversionCreateInfo create{.sType = VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_CREATE_INFO,
                                                  .format = kFormat,
                                                  .ycbcrModel = VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601,
                                                  .ycbcrRange = VK_SAMPLER_YCBCR_RANGE_ITU_NARROW,
                                                  .xChromaOffset = VK_CHROMA_LOCATION_MIDPOINT,
                                                  .yChromaOffset = VK_CHROMA_LOCATION_MIDPOINT};
  VkSamplerYcbcrConversionInfo conversion{VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_INFO};
  check(vkCreateSamplerYcbcrConversion(gpu_.device(), &create, nullptr, &conversion.conversion));
  gpu_.own(conversion.conversion, vkDestroySamplerYcbcrConversion);

  VkImage image = gpu_.create(VkImageCreateInfo{.imageType = VK_IMAGE_TYPE_2D,
                                                .format = kFormat,
                                                .extent = {4, 4, 1},
                                                .mipLevels = 1,
                                                .arrayLayers = 1,
                                                .samples = VK_SAMPLE_COUNT_1_BIT,
                                                .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT});
  VkMemoryRequirements needs{};
  vkGetImageMemoryRequirements(gpu_.device(), image, &needs);
  check(vkBindImageMemory(gpu_.device(), image, gpu_.allocate(needs, 0), 0));
  const VkImageSubresourceRange range{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
  const Bytes bytes = Random(1).integers<uint8_t>(16 + 8);
  gpu_.run([&](VkCommandBuffer commands) {
    changeLayout(commands, image, range, VK_IMAGE_LAYOUT_UNDEFINED, kGeneral);
    const VkBufferImageCopy planes[] = {{0, 0, 0, {VK_IMAGE_ASPECT_PLANE_0_BIT, 0, 0, 1}, {}, {4, 4, 1}},
                                        {16, 0, 0, {VK_IMAGE_ASPECT_PLANE_1_BIT, 0, 0, 1}, {}, {2, 2, 1}}};
    vkCmdCopyBufferToImage(commands, makeBuffer(gpu_, bytes).handle, image, kGeneral, 2, planes);
  });

  constexpr auto kClamp = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
  Descriptor descriptor = sampled(
      gpu_, gpu_.create(VkImageViewCreateInfo{{}, &conversion, 0, image, VK_IMAGE_VIEW_TYPE_2D, kFormat, {}, range}),
      {.pNext = &conversion, .addressModeU = kClamp, .addressModeV = kClamp, .addressModeW = kClamp});
  descriptor.immutableSampler = true;
  const auto expected = [&](uint32_t i, uint32_t) {
    const uint8_t* chroma = &bytes[16 + i / 8 * 4 + i % 4 / 2 * 2];
    const double y = (bytes[i] - 16) / 219.0, cb = (chroma[0] - 128) / 224.0, cr = (chroma[1] - 128) / 224.0;
    return Color{y + 1.402 * cr, y - (0.202008 * cb + 0.419198 * cr) / 0.587, y + 1.772 * cb, 1};
  };
  EXPECT_TRUE(follows(evaluate(gpu_, "layout(binding = 0) uniform sampler2D image;",
                               "textureLod(image, (vec2(i % 4, i / 4) + 0.5) / 4, 0)", {descriptor}, 16),
                      expected, 1e-3));
}

}  // namespace
}  // namespace vkreel::test
