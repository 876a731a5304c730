// Out-of-range indices, addresses and descriptors read zero and write nothing, with no robustness feature enabled.
#include "tests/softdevice/device/harness/evaluate.h"
#include "tests/softdevice/device/harness/scene.h"

namespace vkreel::test {
namespace {

constexpr uint32_t kFilling = 0x3f3f3f3f;
// Just outside, far outside, and such that a size or an offset that is multiplied in 32 bits wraps to the inside.
const Words kWildIndices = {16,         17,       1000,     1u << 20, 1u << 28, 1u << 30, (1u << 30) + 1,
                            0x7fffffff, 1u << 31, ~0u - 15, ~0u};

class Bounds : public testing::Test {
 protected:
  // Evaluates `expression` for each `int wild`, with `descriptors` from binding 1 on.
  Words read(const std::string& declarations, const std::string& expression, Descriptors descriptors) {
    descriptors.insert(descriptors.begin(), storage(makeBuffer(gpu_, kWildIndices)));
    const std::string indices =
        "layout(binding = 0) buffer Indices { int indices[]; };\n#define wild indices[gl_GlobalInvocationID.x]\n";
    return reinterpret<uint32_t>(
        evaluate(gpu_, indices + declarations, expression, descriptors, countOf(kWildIndices), kUvec4).bytes);
  }

  // 16 words in the middle of the buffer.
  Descriptor window() const { return storage(buffer_, 256, 64); }
  Descriptor texelWindow(VkDescriptorType type) {
    return texelBuffer(gpu_, type, buffer_, VK_FORMAT_R32_UINT, 256, 64);
  }

  Gpu gpu_{driverUnderTestUnvalidated()};
  const Words untouched_ = Words(2048, kFilling);
  const Words zeros_ = Words(4 * kWildIndices.size());
  Buffer buffer_ = makeBuffer(gpu_, untouched_);
};

TEST_F(Bounds, BuffersEndWhereTheirDescriptorsDo) {
  const Words values = read(
      R"(
      layout(binding = 1) buffer Storage { uint words[]; };
      layout(binding = 2) uniform Uniform { uvec4 vectors[64]; };
      layout(binding = 3) uniform usamplerBuffer fetched;
      layout(binding = 4, r32ui) uniform uimageBuffer stored;
      uvec4 misbehave() {
        words[wild] = 1;
        imageStore(stored, wild, uvec4(2));
        uint atomics = atomicAdd(words[wild], 3) | imageAtomicExchange(stored, wild, 4);
        return uvec4(words[wild] | atomics, vectors[wild].y | vectors[4].x, texelFetch(fetched, wild).r, imageLoad(stored, wild).r);
      })",
      "misbehave()",
      {window(), withType(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, window()),
       texelWindow(VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER), texelWindow(VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER)});
  EXPECT_TRUE(sameWords(values, zeros_));
  EXPECT_TRUE(sameWords(buffer_.words(), untouched_));
}

// Neighbouring invocations and the components of a vector are read together, as far as they are inside.
TEST_F(Bounds, AnEndInsideAVectorOrARowCutsOffOnlyWhatIsBeyondIt) {
  constexpr uint32_t kCount = 64;
  Words numbers(8 * kCount);
  for (uint32_t i = 0; i < numbers.size(); ++i) numbers[i] = i + 1;
  const Buffer source = makeBuffer(gpu_, numbers);
  const std::tuple<std::string, uint32_t, uint32_t> types[] = {
      {"uint", 1, 1}, {"uvec2", 2, 2}, {"uvec3", 3, 4}, {"uvec4", 4, 4}};
  for (const auto& [type, size, stride] : types) {
    for (const uint32_t inside : {37 * stride, 37 * stride + 1}) {
      const std::string declaration = "layout(binding = 0) buffer Source { " + type + " items[]; };";
      const std::string padding = std::string(", 0, 0, 0").substr(0, 3 * (4 - size));
      Words expected(4 * kCount);
      for (uint32_t i = 0; i < expected.size(); ++i) {
        const uint32_t word = i / 4 * stride + i % 4;
        if (i % 4 < size && word < inside) expected[i] = numbers[word];
      }
      const Texels result = evaluate(gpu_, declaration, "uvec4(items[i]" + padding + ")",
                                     {storage(source, 0, inside * 4)}, kCount, kUvec4);
      EXPECT_TRUE(sameWords(reinterpret<uint32_t>(result.bytes), expected)) << type << ", " << inside << " words";
    }
  }
}

TEST_F(Bounds, ImagesEndAtTheirEdgesLayersLevelsAndSamples) {
  const ImageShape shape{.format = kUvec4,
                         .extent = {16, 16, 1},
                         .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                         .layers = 16,
                         .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT};
  const Image image = makeRandomImage(gpu_, shape, 1);
  const Texels before = download(gpu_, image);
  Scene scene{.vertices = wholeTarget()};
  scene.state.multisample.rasterizationSamples = VK_SAMPLE_COUNT_4_BIT;
  const Words values =
      read(R"(
      layout(binding = 1, rgba32ui) uniform uimage2DArray stored;
      layout(binding = 2) uniform usampler2DArray fetched;
      layout(binding = 3) uniform sampler2DMS multisampled;
      uvec4 misbehave() {
        uvec4 seen = texelFetch(fetched, ivec3(0), wild) | floatBitsToUint(texelFetch(multisampled, ivec2(90), wild).rgbb);
        for (int axis = 0; axis < 3; ++axis) {
          ivec3 at = ivec3(1);
          at[axis] = wild;
          imageStore(stored, at, uvec4(1));
          seen |= imageLoad(stored, at) | texelFetch(fetched, at, 0);
        }
        // Alpha may read as one.
        return seen & uvec4(~0, ~0, ~0, ~1);
      })",
           "misbehave()",
           {storage(image), sampled(gpu_, image.view), sampled(gpu_, render(gpu_, scene).colorImages[0].view)});
  EXPECT_TRUE(sameWords(values, zeros_));
  EXPECT_TRUE(agree(download(gpu_, image), before));
}

TEST_F(Bounds, SamplingAtAnyCoordinatesStaysInTheImage) {
  const ImageShape shape{
      .format = VK_FORMAT_R8G8B8A8_UNORM, .extent = {5, 5, 1}, .type = VK_IMAGE_VIEW_TYPE_CUBE, .layers = 6};
  const Image cube = makeImage(gpu_, shape);
  upload(gpu_, cube, Bytes(5 * 5 * 6 * 4, 255));
  VkImageView array = gpu_.create(VkImageViewCreateInfo{.image = cube.handle,
                                                        .viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                                                        .format = shape.format,
                                                        .subresourceRange = shape.everything()});
  const std::vector<float> extremes = {0, 1e9f, -3e9f, 3e38f, -3e38f, INFINITY, -INFINITY, NAN};
  for (const VkSamplerAddressMode mode : {VK_SAMPLER_ADDRESS_MODE_REPEAT, VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT,
                                          VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE}) {
    const VkSamplerCreateInfo sampler{.addressModeU = mode, .addressModeV = mode, .maxLod = VK_LOD_CLAMP_NONE};
    const Texels values = evaluate(
        gpu_, R"(
        layout(binding = 0) buffer Extremes { float extremes[]; };
        layout(binding = 1) uniform samplerCube cube;
        layout(binding = 2) uniform sampler2DArray array;
        vec4 misbehave(vec3 at) { return vec4(textureLod(cube, at, at.x).r, textureLod(array, at, at.y).g, textureGrad(array, at, at.xy, at.yz).b, textureGather(array, at).a); })",
        "misbehave(vec3(extremes[i % 8], extremes[i / 8 % 8], extremes[i / 64]))",
        {storage(makeBuffer(gpu_, extremes)), sampled(gpu_, cube.view, sampler), sampled(gpu_, array, sampler)}, 512);
    for (const float value : reinterpret<float>(values.bytes))
      ASSERT_TRUE(value == 0 || value == 1) << value << " with address mode " << mode;
  }
}

TEST_F(Bounds, ArraysOfDescriptorsEnd) {
  const Image image = makeRandomImage(
      gpu_, {.format = VK_FORMAT_R32_UINT, .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT}, 1);
  const Bytes before = download(gpu_, image).bytes;
  const Words values = read(R"(
      layout(binding = 1) buffer Storage { uint word; } buffers[2];
      layout(binding = 2) uniform usampler2D textures[2];
      layout(binding = 3, r32ui) uniform uimage2D images[2];
      uvec4 misbehave() {
        uvec4 seen = uvec4(0);
        // The same index in every invocation, as Vulkan 1.1 demands. The first is 2.
        for (int n = -1; n < indices.length(); ++n) {
          int index = n < 0 ? indices[0] / 8 : indices[n];
          buffers[index].word = 1;
          imageStore(images[index], ivec2(0), uvec4(2));
          seen |= uvec4(buffers[index].word, textureLod(textures[index], vec2(0), 0).r, textureSize(textures[index], 0).x, imageLoad(images[index], ivec2(0)).r);
        }
        return seen;
      })",
                            "misbehave()",
                            {window(), nextElement(window()), sampled(gpu_, image.view),
                             nextElement(sampled(gpu_, image.view)), storage(image), nextElement(storage(image))});
  EXPECT_TRUE(sameWords(values, zeros_));
  EXPECT_TRUE(sameWords(buffer_.words(), untouched_));
  EXPECT_EQ(download(gpu_, image).bytes, before);
}

TEST_F(Bounds, ASetThatWasNeverBoundIsEmpty) {
  const Buffer result = makeBuffer(gpu_, Words{1, 1});
  const Bindings bound = makeBindings(gpu_, {storage(result)});
  const VkDescriptorSetLayout layouts[] = {
      bound.setLayout, makeBindings(gpu_, {window(), sampled(gpu_, makeImage(gpu_, {}).view)}).setLayout};
  VkPipelineLayout layout = gpu_.create(VkPipelineLayoutCreateInfo{.setLayoutCount = 2, .pSetLayouts = layouts});
  VkPipeline pipeline = makeComputePipeline(gpu_, layout, R"(
      layout(set = 0, binding = 0) buffer Result { vec2 result; };
      layout(set = 1, binding = 0) buffer Missing { float values[2]; };
      layout(set = 1, binding = 1) uniform sampler2D image;
      void main() { values[0] = 5; result = vec2(values[1], textureLod(image, vec2(0), 0).r); })");
  gpu_.run([&](VkCommandBuffer commands) {
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &bound.set, 0, nullptr);
    vkCmdDispatch(commands, 1, 1, 1);
  });
  EXPECT_EQ(result.words(), (Words{0, 0}));
}

TEST_F(Bounds, PrivateSharedAndPushedArraysEnd) {
  const Words values = read(R"(
      layout(push_constant) uniform Pushed { uint pushed[16]; };
      shared uint grouped[16];
      uvec4 misbehave() {
        uint own[16];
        for (int n = 0; n < 16; ++n) own[n] = grouped[n] = 7;
        own[wild] = 1;
        grouped[wild] = 2;
        uint changed = 0;
        for (int n = 0; n < 16; ++n) changed |= (own[n] ^ 7) | (grouped[n] ^ 7);
        return uvec4(own[wild], grouped[wild], pushed[wild], changed);
      })",
                            "misbehave()", {});
  EXPECT_TRUE(sameWords(values, zeros_));
}

TEST_F(Bounds, VertexAndIndexBuffersEnd) {
  // The vertex shader counts its runs, and gathers the bits of every attribute that it should not have seen.
  const Buffer seen = makeBuffer(gpu_, 8);
  Scene scene{.vertices = std::vector(16, Vertex{{1, 1, 1, 1}, {1, 1, 1, 1}}),
              .descriptors = [&](Gpu&) { return Descriptors{storage(seen)}; }};
  scene.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  scene.state.vertex = vertexShader(R"(
      if (uint(gl_VertexIndex) >= 16) {
        atomicAdd(outside, 1);
        atomicOr(bits, floatBitsToUint(position.x + color.b));
      } else if (gl_VertexIndex != 0) {
        atomicOr(bits, 1);
      })",
                                    "layout(binding = 0) buffer Seen { uint outside, bits; };");
  scene.draw = [&](const Pass& pass) {
    vkCmdDraw(pass.commands, 100, 1, 16, 0);
    vkCmdBindIndexBuffer(pass.commands, makeBuffer(gpu_, kWildIndices).handle, 0, VK_INDEX_TYPE_UINT32);
    // Indices past the end read as zero.
    vkCmdDrawIndexed(pass.commands, 5000, 1, 0, 0, 0);
    vkCmdDrawIndexed(pass.commands, 10, 1, 1u << 30, 0, 0);
    // So do indirect commands, which then draw nothing.
    vkCmdDrawIndirect(pass.commands, makeBuffer(gpu_, Words{1, 1, 50, 0}).handle, 0, 1000, 16);
  };
  render(gpu_, scene);
  EXPECT_EQ(seen.words(), (Words{100 + countOf(kWildIndices) + 1, 0}));
}

TEST_F(Bounds, PositionsThatAreNotNumbersDrawNothingElsewhere) {
  for (const VkPrimitiveTopology topology :
       {VK_PRIMITIVE_TOPOLOGY_POINT_LIST, VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP}) {
    Random random(topology);
    Scene scene;
    const auto extreme = [&] {
      return random.pick({0.0f, 0.5f, -0.5f, 1.0f, 1.0f, 1e-38f, 1e9f, -1e9f, 3e38f, -3e38f, INFINITY, -INFINITY, NAN});
    };
    for (int count = 0; count < 2000; ++count)
      scene.vertices.push_back({{extreme(), extreme(), extreme(), extreme()}, {extreme(), 1, 1, 1}});
    scene.state.assembly.topology = topology;
    scene.state.vertex = vertexShader("gl_PointSize = color.r;");
    scene.state.scissor = {{70, 45}, {20, 10}};
    const auto outsideTheScissor = [](uint32_t x, uint32_t y) {
      return x - 70 < 20 && y - 45 < 10 ? std::nullopt : std::optional(Color{});
    };
    EXPECT_TRUE(follows(render(gpu_, scene).colors[0], outsideTheScissor)) << "topology " << topology;
  }
}

}  // namespace
}  // namespace vkreel::test
