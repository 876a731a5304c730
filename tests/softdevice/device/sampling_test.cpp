// "Image Operations" with an explicit level of detail: image types, filters, address modes, comparison and gathering.
#include "tests/softdevice/device/harness/evaluate.h"
#include "tests/softdevice/device/harness/sampling_model.h"

namespace vkreel::test {
namespace {

constexpr uint32_t kLookupCount = 500;
// Weights need only have a few bits, and the texels are noise of full contrast.
constexpr double kFiltered = 0.015;

struct ImageKind {
  std::string suffix;       // as in sampler2DArray
  std::string coordinates;  // a swizzle of `at`
  ImageShape shape;
};

const ImageKind& kindOf(VkImageViewType type) {
  static const ImageKind kKinds[] = {
      {"1D", "x", {.extent = {19, 1, 1}, .type = VK_IMAGE_VIEW_TYPE_1D, .levels = 5}},
      {"2D", "xy", {.extent = {21, 8, 1}, .type = VK_IMAGE_VIEW_TYPE_2D, .levels = 5}},
      {"3D", "xyz", {.extent = {8, 6, 5}, .type = VK_IMAGE_VIEW_TYPE_3D, .levels = 4}},
      {"Cube", "xyz", {.extent = {16, 16, 1}, .type = VK_IMAGE_VIEW_TYPE_CUBE, .levels = 3, .layers = 6}},
      {"1DArray", "xw", {.extent = {16, 1, 1}, .type = VK_IMAGE_VIEW_TYPE_1D_ARRAY, .levels = 3, .layers = 4}},
      {"2DArray", "xyw", {.extent = {16, 16, 1}, .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY, .levels = 5, .layers = 3}},
      {"CubeArray", "xyzw", {.extent = {12, 12, 1}, .type = VK_IMAGE_VIEW_TYPE_CUBE_ARRAY, .levels = 2, .layers = 18}},
  };
  return kKinds[type];
}

// A coordinate that is clear of every level's texel edges and centres, where rounding could choose either texel.
float clearCoordinate(Random& random, uint32_t size, float lowest, float highest) {
  for (;;) {
    const float coordinate = random.real(lowest, highest);
    bool clear = true;
    for (uint32_t texels = size; texels > 0; texels /= 2)
      clear = clear && std::abs(std::remainder(2.0 * coordinate * texels, 1)) > 0.04;
    if (clear) return coordinate;
  }
}

Vec4 cubeDirection(Random& random, uint32_t size) {
  Vec4 direction = {random.pick({-1.0f, 1.0f}), 2 * clearCoordinate(random, size, 0, 1) - 1,
                    2 * clearCoordinate(random, size, 0, 1) - 1};
  std::swap(direction[0], direction[random.below(3)]);
  const float length = random.real(0.1f, 5);
  for (float& component : direction) component *= length;
  return direction;
}

// What one invocation is given.
struct Inputs {
  Vec4 at;  // w is the layer
  float lod;
  float reference;
  std::array<float, 2> padding;
};

Inputs randomInputs(Random& random, const ImageShape& shape) {
  const auto along = [&](uint32_t size) { return clearCoordinate(random, size, -1.5f, 2.5f); };
  Vec4 at = shape.isCube() ? cubeDirection(random, shape.extent.width)
                           : Vec4{along(shape.extent.width), along(shape.extent.height), along(shape.extent.depth)};
  at[3] = static_cast<float>(random.between(-1, 4));
  at[3] += random.real(-0.4f, 0.4f);
  // Odd sixteenths are exact at the least precision allowed, and never halfway between two levels.
  return {at, static_cast<float>(2 * random.between(-8, 44) + 1) / 16, random.real()};
}

VkSamplerCreateInfo randomSampler(Random& random) {
  const auto mode = [&] { return random.upTo(VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER); };
  const auto eighths = [&](int lowest, int highest) { return static_cast<float>(random.between(lowest, highest)) / 8; };
  return {.magFilter = random.upTo(VK_FILTER_LINEAR),
          .minFilter = random.upTo(VK_FILTER_LINEAR),
          .mipmapMode = random.upTo(VK_SAMPLER_MIPMAP_MODE_LINEAR),
          .addressModeU = mode(),
          .addressModeV = mode(),
          .addressModeW = mode(),
          .mipLodBias = random.oneIn(3) ? eighths(-8, 8) : 0,
          .minLod = random.pick({0.0f, 0.0f, 0.0f, 1.25f}),
          .maxLod = random.pick({VK_LOD_CLAMP_NONE, VK_LOD_CLAMP_NONE, 2.25f}),
          .borderColor = random.pick({VK_BORDER_COLOR_FLOAT_TRANSPARENT_BLACK, VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK,
                                      VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE})};
}

// The result that invocation `i` must get.
using Expectation = std::function<std::optional<Color>(const SamplingModel& model, SampleRequest request, int i)>;

Expectation sampledAt(TexelIndex offset) {
  return [offset](const SamplingModel& model, SampleRequest request, int) {
    request.offset = offset;
    return model.sample(request);
  };
}

Expectation gathered(int component, TexelIndex offset = {}) {
  return [=](const SamplingModel& model, SampleRequest request, int) {
    request.offset = offset;
    return model.gather(request, component);
  };
}

// One image instruction, on a random image at random coordinates.
struct Lookup {
  VkImageViewType type = VK_IMAGE_VIEW_TYPE_2D;
  VkFormat format = kRgba8;
  VkSamplerCreateInfo sampler = kTrilinear;
  std::string expression = "textureLod(image, P, LOD)";  // P, LOD and DREF are the invocation's inputs
  Expectation expectation = sampledAt({});
  std::function<void(VkImageViewCreateInfo&)> changeView;
  double tolerance = kFiltered;
};

// A lookup's resources on one device, and what it read there.
struct Outcome {
  Outcome(Gpu& gpu, const Lookup& lookup, uint64_t seed) {
    const ImageKind& kind = kindOf(lookup.type);
    ImageShape shape = kind.shape;
    shape.format = lookup.format;
    image = makeRandomImage(gpu, shape, seed);
    view = {
        .image = image.handle, .viewType = shape.type, .format = shape.format, .subresourceRange = shape.everything()};
    if (lookup.changeView) lookup.changeView(view);
    Random random(seed);
    while (inputs.size() < kLookupCount) inputs.push_back(randomInputs(random, shape));

    const TexelFormat& format = describe(blockBytes(shape.format) ? kRgba8 : shape.format);
    const std::string declarations = "layout(binding = 0) uniform " + format.glslPrefix() + "sampler" + kind.suffix +
                                     (lookup.sampler.compareEnable ? "Shadow" : "") + R"( image;
        layout(binding = 1) buffer Inputs { vec4 inputs[]; };
        #define LOD inputs[2 * i + 1].x
        #define DREF inputs[2 * i + 1].y
        #define P inputs[2 * i].)" + kind.coordinates;
    read = evaluateInFragments(gpu, declarations, lookup.expression,
                               {sampled(gpu, gpu.create(view), lookup.sampler), storage(makeBuffer(gpu, inputs))},
                               kLookupCount, shaderFormat(format));
  }

  Image image;
  VkImageViewCreateInfo view;
  std::vector<Inputs> inputs;
  Texels read;
};

class Sampling : public testing::Test {
 protected:
  testing::AssertionResult isRight(const Lookup& lookup) {
    const VkSamplerCreateInfo& sampler = lookup.sampler;
    const Outcome outcome(gpu_, lookup, random_.bits());
    const SamplingModel model(gpu_, outcome.image, outcome.view, sampler);
    const auto expected = [&](uint32_t index, uint32_t) {
      const auto& [at, lod, reference, padding] = outcome.inputs[index];
      return lookup.expectation(model, {{at[0], at[1], at[2]}, at[3], lod, reference}, static_cast<int>(index));
    };
    return follows(outcome.read, expected, lookup.tolerance)
           << "\n"
           << lookup.expression << " on " << kindOf(lookup.type).suffix << ", format " << lookup.format << "; filters "
           << sampler.magFilter << sampler.minFilter << sampler.mipmapMode << ", address modes " << sampler.addressModeU
           << sampler.addressModeV << sampler.addressModeW;
  }

  Gpu gpu_{{.manifest = driverUnderTest().manifest,
            .deviceExtensions = {VK_KHR_SAMPLER_MIRROR_CLAMP_TO_EDGE_EXTENSION_NAME}}};
  Random random_{1};
};

TEST_F(Sampling, RandomSamplersOnEveryImageType) {
  for (int count = 0; count < 56; ++count) {
    const VkFormat format = random_.pick({kRgba8, kRgba8, VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_A2B10G10R10_UNORM_PACK32});
    EXPECT_TRUE(isRight(
        {.type = static_cast<VkImageViewType>(count % 7), .format = format, .sampler = randomSampler(random_)}));
  }
}

TEST_F(Sampling, MirrorClampToEdge) {
  for (const VkImageViewType type : {VK_IMAGE_VIEW_TYPE_2D, VK_IMAGE_VIEW_TYPE_2D_ARRAY, VK_IMAGE_VIEW_TYPE_3D}) {
    VkSamplerCreateInfo sampler = randomSampler(random_);
    sampler.addressModeU = sampler.addressModeW = VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE;
    EXPECT_TRUE(isRight({.type = type, .sampler = sampler}));
  }
}

TEST_F(Sampling, FiltersEachKindOfFormat) {
  for (const VkFormat format : {VK_FORMAT_R8_UNORM, VK_FORMAT_R8G8_SNORM, VK_FORMAT_B8G8R8A8_UNORM,
                                VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_R5G6B5_UNORM_PACK16, kRgba32f}) {
    EXPECT_TRUE(isRight({.format = format}));
  }
  // These hold values up to 256.
  for (const VkFormat format :
       {VK_FORMAT_R16G16B16A16_SFLOAT, VK_FORMAT_B10G11R11_UFLOAT_PACK32, VK_FORMAT_E5B9G9R9_UFLOAT_PACK32}) {
    EXPECT_TRUE(isRight({.format = format, .tolerance = 256 * kFiltered}));
  }
}

TEST_F(Sampling, FiltersCompressedLevelsAndLayersAsLavapipeDoes) {
  Gpu reference(lavapipe());
  for (const auto& [format, type] : {std::pair{VK_FORMAT_BC7_SRGB_BLOCK, VK_IMAGE_VIEW_TYPE_2D},
                                     {VK_FORMAT_BC3_UNORM_BLOCK, VK_IMAGE_VIEW_TYPE_2D_ARRAY}}) {
    const Lookup lookup{.type = type, .format = format};
    // With the freedom that BC3 has in decoding.
    EXPECT_TRUE(
        agree(Outcome(gpu_, lookup, 1).read, Outcome(reference, lookup, 1).read, {.absolute = kFiltered + 2.0 / 255}))
        << "format " << format;
  }
}

TEST_F(Sampling, BordersOfIntegerFormatsAndOfMissingChannels) {
  VkSamplerCreateInfo sampler{.addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER, .maxLod = VK_LOD_CLAMP_NONE};
  for (const auto& [format, border] : {std::pair{VK_FORMAT_R8G8B8A8_UINT, VK_BORDER_COLOR_INT_OPAQUE_WHITE},
                                       {VK_FORMAT_R16G16B16A16_SINT, VK_BORDER_COLOR_INT_OPAQUE_BLACK},
                                       {VK_FORMAT_R32_UINT, VK_BORDER_COLOR_INT_TRANSPARENT_BLACK},
                                       {VK_FORMAT_R8G8_UNORM, VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE}}) {
    sampler.borderColor = border;
    EXPECT_TRUE(isRight({.format = format, .sampler = sampler}));
  }
}

TEST_F(Sampling, ViewsSwizzleAndSelectLevelsAndLayers) {
  for (uint32_t count = 0; count < 4; ++count) {
    const auto change = [&](VkImageViewCreateInfo& view) {
      const auto swizzle = [&] { return random_.upTo(VK_COMPONENT_SWIZZLE_A); };
      view.components = {swizzle(), swizzle(), VK_COMPONENT_SWIZZLE_R, swizzle()};
      view.subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 1 + count % 2, count < 2 ? 2 : VK_REMAINING_MIP_LEVELS, 1,
                               VK_REMAINING_ARRAY_LAYERS};
    };
    EXPECT_TRUE(isRight({.type = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                         .format = count % 2 ? VK_FORMAT_R8G8_UNORM : VK_FORMAT_B8G8R8A8_UNORM,
                         .changeView = change}));
  }
}

TEST_F(Sampling, QueriesDescribeTheView) {
  for (const VkImageViewType type :
       {VK_IMAGE_VIEW_TYPE_2D_ARRAY, VK_IMAGE_VIEW_TYPE_3D, VK_IMAGE_VIEW_TYPE_CUBE_ARRAY}) {
    const auto described = [type](const SamplingModel& model, const SampleRequest&, int i) {
      const auto [width, height, depth] = model.size(i % model.levelCount());
      const int third =
          type == VK_IMAGE_VIEW_TYPE_3D ? depth : model.layerCount() / (type == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY ? 6 : 1);
      return Color{1.0 * width, 1.0 * height, 1.0 * third, 1.0 * model.levelCount()};
    };
    EXPECT_TRUE(
        isRight({.type = type,
                 .expression = "vec4(textureSize(image, i % textureQueryLevels(image)), textureQueryLevels(image))",
                 .expectation = described,
                 .changeView = [](VkImageViewCreateInfo& view) {
                   view.subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 1, VK_REMAINING_MIP_LEVELS, 0,
                                            VK_REMAINING_ARRAY_LAYERS};
                 }}));
  }
}

TEST_F(Sampling, OffsetsAndProjection) {
  EXPECT_TRUE(
      isRight({.expression = "textureLodOffset(image, P, LOD, ivec2(-8, 7))", .expectation = sampledAt({-8, 7})}));
  EXPECT_TRUE(isRight({.type = VK_IMAGE_VIEW_TYPE_3D,
                       .sampler = randomSampler(random_),
                       .expression = "textureLodOffset(image, P, LOD, ivec3(1, -2, 3))",
                       .expectation = sampledAt({1, -2, 3})}));
  EXPECT_TRUE(isRight({.expression = "textureProjLod(image, vec3(P, 1) * (DREF + 1), LOD)"}));
}

TEST_F(Sampling, Fetches) {
  const auto fetched = [](const SamplingModel& model, const SampleRequest&, int i) {
    const int level = i % 3;
    const auto [width, height, depth] = model.size(level);
    return model.fetch({i / 3 % width, i / 5 % height, i / 7 % depth}, i / 7 % model.layerCount(), level);
  };
  for (const auto& [type, place] : {std::pair{VK_IMAGE_VIEW_TYPE_1D_ARRAY, "ivec2(i / 3, i / 7)"},
                                    {VK_IMAGE_VIEW_TYPE_2D_ARRAY, "ivec3(i / 3, i / 5, i / 7)"},
                                    {VK_IMAGE_VIEW_TYPE_3D, "ivec3(i / 3, i / 5, i / 7)"}}) {
    EXPECT_TRUE(
        isRight({.type = type,
                 .expression = substitute("texelFetch(image, $ % textureSize(image, i % 3), i % 3)", "$", place),
                 .expectation = fetched}));
  }
  EXPECT_TRUE(isRight({.expression = "texelFetchOffset(image, ivec2(i / 3, i / 5) % textureSize(image, i % 3) - "
                                     "ivec2(3, -1), i % 3, ivec2(3, -1))",
                       .expectation = fetched}));
}

TEST_F(Sampling, UnnormalizedCoordinates) {
  const auto inTexels = [](const SamplingModel& model, SampleRequest request, int) {
    request.coordinates[0] *= model.size(0)[0];
    request.coordinates[1] *= model.size(0)[1];
    return model.sample(request);
  };
  for (const VkFilter filter : {VK_FILTER_NEAREST, VK_FILTER_LINEAR}) {
    EXPECT_TRUE(isRight({.sampler = {.magFilter = filter,
                                     .minFilter = filter,
                                     .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                     .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
                                     .unnormalizedCoordinates = VK_TRUE},
                         .expression = "textureLod(image, P * vec2(21, 8), 0)",
                         .expectation = inTexels,
                         .changeView = [](VkImageViewCreateInfo& view) { view.subresourceRange.levelCount = 1; }}));
  }
}

// A linear filter is expected to weight the outcomes of the comparisons, as it does on every GPU.
TEST_F(Sampling, DepthComparison) {
  for (int op = VK_COMPARE_OP_NEVER; op <= VK_COMPARE_OP_ALWAYS; ++op) {
    Lookup lookup{.format = op % 2 ? VK_FORMAT_D16_UNORM : VK_FORMAT_D32_SFLOAT,
                  .sampler = randomSampler(random_),
                  .expression = "vec4(textureLod(image, vec3(P, DREF), LOD))"};
    lookup.sampler.compareEnable = VK_TRUE;
    lookup.sampler.compareOp = static_cast<VkCompareOp>(op);
    EXPECT_TRUE(isRight(lookup));
  }
  VkSamplerCreateInfo sampler = kTrilinear;
  sampler.compareEnable = VK_TRUE;
  sampler.compareOp = VK_COMPARE_OP_LESS;
  sampler.maxLod = 0;
  constexpr VkFormat kDepth = VK_FORMAT_D32_SFLOAT;
  EXPECT_TRUE(isRight({VK_IMAGE_VIEW_TYPE_2D, kDepth, sampler, "textureGather(image, P, DREF)", gathered(0)}));
  EXPECT_TRUE(
      isRight({VK_IMAGE_VIEW_TYPE_2D, kDepth, sampler, "vec4(textureProjLod(image, vec4(P, DREF, 1) * 4, 0))"}));
  EXPECT_TRUE(isRight(
      {VK_IMAGE_VIEW_TYPE_2D_ARRAY, kDepth, sampler, "vec4(textureGrad(image, vec4(P, DREF), vec2(0), vec2(0)))"}));
  EXPECT_TRUE(
      isRight({VK_IMAGE_VIEW_TYPE_CUBE, kDepth, sampler, "vec4(textureGrad(image, vec4(P, DREF), vec3(0), vec3(0)))"}));
}

TEST_F(Sampling, Gather) {
  int component = 0;
  for (const VkImageViewType type :
       {VK_IMAGE_VIEW_TYPE_2D, VK_IMAGE_VIEW_TYPE_2D, VK_IMAGE_VIEW_TYPE_2D_ARRAY, VK_IMAGE_VIEW_TYPE_CUBE}) {
    VkSamplerCreateInfo sampler = randomSampler(random_);
    sampler.minLod = 0;
    EXPECT_TRUE(isRight(
        {type, kRgba8, sampler, "textureGather(image, P, " + std::to_string(component) + ")", gathered(component)}));
    ++component;
  }
  EXPECT_TRUE(isRight({.format = VK_FORMAT_R16G16_UINT,
                       .sampler = {},
                       .expression = "textureGatherOffset(image, P, ivec2(3, -2), 1)",
                       .expectation = gathered(1, {3, -2})}));
  if (!gpu_.features().shaderImageGatherExtended) return;
  const auto varying = [](const SamplingModel& model, const SampleRequest& request, int i) {
    return gathered(0, {i % 16 - 8, i % 5})(model, request, i);
  };
  EXPECT_TRUE(
      isRight({.expression = "textureGatherOffset(image, P, ivec2(i % 16 - 8, i % 5))", .expectation = varying}));
  // Each of four offsets gives its footprint's first texel, so these are a plain gather, moved.
  EXPECT_TRUE(
      isRight({.expression =
                   "textureGatherOffsets(image, P, ivec2[](ivec2(5, -2), ivec2(6, -2), ivec2(6, -3), ivec2(5, -3)), 2)",
               .expectation = gathered(2, {5, -3})}));
}

}  // namespace
}  // namespace vkreel::test
