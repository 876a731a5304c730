// What the tests of the block decoders and of compressed sampling share.
#pragma once

#include "tests/softdevice/device/harness/compute.h"

namespace vkreel::test {

// Every BC, ETC2 and EAC format.
std::vector<VkFormat> compressedFormats();

// Random blocks in which every mode of the format is common, and which avoid what the specification leaves undefined.
Bytes randomBlocks(Random& random, VkFormat format, size_t count);

// What a shader reads from a square image of these blocks, `side` texels wide.
Texels fetchBlocks(Gpu& gpu, VkFormat format, uint32_t side, const Bytes& blocks);

// Decodes with other drivers: lavapipe for BC, and SwiftShader for ETC2 and EAC, which lavapipe lacks.
class ReferenceDecoder {
 public:
  ReferenceDecoder();

  // Whether `actual` is what the blocks hold, as closely as the format's definition demands.
  testing::AssertionResult confirms(const Texels& actual, VkFormat format, const Bytes& blocks);

 private:
  Gpu bc_;
  Gpu etc_;
};

}  // namespace vkreel::test
