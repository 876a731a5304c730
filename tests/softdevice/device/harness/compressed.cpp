#include "tests/softdevice/device/harness/compressed.h"

#include "tests/softdevice/device/harness/evaluate.h"
#include "tests/support/paths.h"

namespace vkreel::test {
namespace {

bool isBc7(VkFormat format) { return format == VK_FORMAT_BC7_UNORM_BLOCK || format == VK_FORMAT_BC7_SRGB_BLOCK; }

// BC1 to BC5 are defined in real numbers, and the references round them to 8 bits in more than one step. The rest are
// defined to the bit, which leaves only the conversion to float, and the references' approximation of sRGB.
double toleranceOf(VkFormat format) {
  switch (format) {
    case VK_FORMAT_BC1_RGB_UNORM_BLOCK:
    case VK_FORMAT_BC1_RGBA_UNORM_BLOCK:
    case VK_FORMAT_BC2_UNORM_BLOCK:
    case VK_FORMAT_BC3_UNORM_BLOCK:
    case VK_FORMAT_BC4_UNORM_BLOCK:
    case VK_FORMAT_BC5_UNORM_BLOCK:
      return 2.1 / 255;
    case VK_FORMAT_BC4_SNORM_BLOCK:
    case VK_FORMAT_BC5_SNORM_BLOCK:
      return 2.1 / 127;
    case VK_FORMAT_BC1_RGB_SRGB_BLOCK:
    case VK_FORMAT_BC1_RGBA_SRGB_BLOCK:
    case VK_FORMAT_BC2_SRGB_BLOCK:
    case VK_FORMAT_BC3_SRGB_BLOCK:
      return 5.0 / 255;
    case VK_FORMAT_BC7_SRGB_BLOCK:
    case VK_FORMAT_ETC2_R8G8B8_SRGB_BLOCK:
    case VK_FORMAT_ETC2_R8G8B8A1_SRGB_BLOCK:
    case VK_FORMAT_ETC2_R8G8B8A8_SRGB_BLOCK:
      return 0.5 / 255;
    case VK_FORMAT_BC6H_UFLOAT_BLOCK:
    case VK_FORMAT_BC6H_SFLOAT_BLOCK:
      return 0;
    // SwiftShader adds the unsigned format's 4 to these too.
    case VK_FORMAT_EAC_R11_SNORM_BLOCK:
    case VK_FORMAT_EAC_R11G11_SNORM_BLOCK:
      return 5.0 / 1023;
    // It widens 11 bits with zeros, which is less than one step off.
    default:
      return 0.99 / 2047;
  }
}

}  // namespace

std::vector<VkFormat> compressedFormats() {
  std::vector<VkFormat> formats;
  for (int format = VK_FORMAT_BC1_RGB_UNORM_BLOCK; format <= VK_FORMAT_EAC_R11G11_SNORM_BLOCK; ++format) {
    formats.push_back(static_cast<VkFormat>(format));
  }
  return formats;
}

Bytes randomBlocks(Random& random, VkFormat format, size_t count) {
  Bytes bytes = random.integers<uint8_t>(count * blockBytes(format));
  // BC7's mode is the number of zeros before the first one, which chance would seldom make large.
  for (size_t block = 0; isBc7(format) && block < count; ++block)
    bytes[block * 16] = (bytes[block * 16] | 1) << block % 8;
  if (format == VK_FORMAT_BC4_SNORM_BLOCK || format == VK_FORMAT_BC5_SNORM_BLOCK) {
    // The order of the endpoints -127 and -128 is undefined.
    for (size_t at = 0; at < bytes.size(); at += 8) {
      if (bytes[at] == 0x81 && bytes[at + 1] == 0x80) bytes[at] = 0;
    }
  }
  return bytes;
}

Texels fetchBlocks(Gpu& gpu, VkFormat format, uint32_t side, const Bytes& blocks) {
  const Image image = makeImage(gpu, {.format = format, .extent = {side, side, 1}});
  upload(gpu, image, blocks);
  Texels texels =
      evaluateInFragments(gpu, "layout(binding = 0) uniform sampler2D image; int side = textureSize(image, 0).x;",
                          "texelFetch(image, ivec2(i % side, i / side), 0)", {sampled(gpu, image.view)}, side * side);
  texels.width = side;
  return texels;
}

ReferenceDecoder::ReferenceDecoder() : bc_(lavapipe()), etc_(referenceDriver(Driver::kSwiftShader)) {}

testing::AssertionResult ReferenceDecoder::confirms(const Texels& actual, VkFormat format, const Bytes& blocks) {
  const Texels expected = fetchBlocks(format <= VK_FORMAT_BC7_SRGB_BLOCK ? bc_ : etc_, format, actual.width, blocks);
  return agree(actual, expected, {.absolute = toleranceOf(format)}) << "\nin compressed format " << format;
}

}  // namespace vkreel::test
