// Descriptor sets and push constants.
#include "tests/softdevice/device/harness/evaluate.h"
#include "tests/softdevice/device/harness/scene.h"

namespace vkreel::test {
namespace {

// The largest alignment of a buffer offset that a device may ask for.
constexpr uint32_t kAligned = 256;

// Word n holds first + n.
Buffer counting(Gpu& gpu, uint32_t first) {
  Words words(kAligned);
  for (uint32_t& word : words) word = first++;
  return makeBuffer(gpu, words);
}

Image filledWith(Gpu& gpu, uint32_t left, uint32_t right) {
  const Image image = makeImage(gpu, {.format = VK_FORMAT_R32_UINT,
                                      .extent = {2, 1, 1},
                                      .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT});
  upload(gpu, image, reinterpret<uint8_t>(Words{left, right}));
  return image;
}

TEST(DescriptorSets, ArraysOfEachTypeAreIndexedAtRunTime) {
  Gpu gpu;
  Descriptors descriptors = {storage(makeBuffer(gpu, Words{1}))};
  const auto addPair = [&](VkDescriptorType type, const Descriptor& first, const Descriptor& second) {
    descriptors.push_back(withType(type, first));
    descriptors.push_back(nextElement(withType(type, second)));
  };
  addPair(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, storage(counting(gpu, 0)), storage(counting(gpu, 1000), kAligned, 16));
  addPair(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, storage(counting(gpu, 0)), storage(counting(gpu, 2000), 2 * kAligned, 40));
  addPair(VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, storage(filledWith(gpu, 1, 2)), storage(filledWith(gpu, 30, 40)));
  addPair(VK_DESCRIPTOR_TYPE_SAMPLER, sampled(gpu, VK_NULL_HANDLE),
          sampled(gpu, VK_NULL_HANDLE, {.addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE}));
  addPair(VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, storage(filledWith(gpu, 5, 6)), storage(filledWith(gpu, 700, 800)));
  descriptors.push_back(
      texelBuffer(gpu, VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, counting(gpu, 3000), VK_FORMAT_R32_UINT, kAligned, 64));
  const Texels read = evaluate(gpu, R"(
      layout(binding = 0) buffer Choice { int one; };
      layout(binding = 1) uniform Uniform { uvec4 value; } uniforms[2];
      layout(binding = 2) buffer Storage { uint values[]; } buffers[2];
      layout(binding = 3) uniform utexture2D textures[2];
      layout(binding = 4) uniform sampler samplers[2];
      layout(binding = 5, r32ui) uniform uimage2D images[2];
      layout(binding = 6) uniform usamplerBuffer texels;
      uint beyondTheEdge(utexture2D image, sampler mode) { return textureLod(usampler2D(image, mode), vec2(1.25, 0.5), 0).r; })",
                               R"(
      i == 0 ? uvec4(uniforms[one].value.z, buffers[one].values[3], buffers[one].values.length(), texelFetch(texels, 5).r)
             : uvec4(beyondTheEdge(textures[one], samplers[0]), beyondTheEdge(textures[one], samplers[one]), beyondTheEdge(textures[one - 1], samplers[1]), imageLoad(images[one], ivec2(1, 0)).r))",
                               descriptors, 2, kUvec4);
  EXPECT_EQ(reinterpret<uint32_t>(read.bytes),
            (Words{1000 + 64 + 2, 2000 + 128 + 3, 10, 3000 + 64 + 5, 30, 40, 2, 800}));
}

TEST(DescriptorSets, DynamicOffsetsAndSetsAreThoseOfEachDispatch) {
  Gpu gpu;
  const Buffer results = makeBuffer(gpu, 3 * kAligned);
  const Bindings outputs =
      makeBindings(gpu, {withType(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC, storage(results, 0, 8))});
  const auto inputs = [&](uint32_t first) {
    const Descriptor dynamic =
        withType(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC, storage(counting(gpu, first), kAligned, 16));
    return makeBindings(gpu, {dynamic, nextElement(dynamic)});
  };
  const Bindings sets[] = {inputs(1000), inputs(2000)};
  const VkDescriptorSetLayout layouts[] = {outputs.setLayout, makeBindings(gpu, {}).setLayout, sets[0].setLayout};
  VkPipelineLayout layout = gpu.create(VkPipelineLayoutCreateInfo{.setLayoutCount = 3, .pSetLayouts = layouts});
  VkPipeline pipeline = makeComputePipeline(gpu, layout, R"(
      layout(set = 0, binding = 0) buffer Result { uvec2 result; };
      layout(set = 2, binding = 0) uniform Input { uint value; } inputs[2];
      void main() { result = uvec2(inputs[0].value, inputs[1].value); })");
  gpu.run([&](VkCommandBuffer commands) {
    const auto bind = [&](uint32_t number, const Bindings& bindings, const Words& offsets) {
      vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, number, 1, &bindings.set,
                              countOf(offsets), offsets.data());
    };
    bind(2, sets[0], {0, 2 * kAligned});
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
    for (uint32_t index = 0; index < 3; ++index) {
      if (index == 2) bind(2, sets[1], {kAligned, 0});
      bind(0, outputs, {index * kAligned});
      vkCmdDispatch(commands, 1, 1, 1);
    }
  });
  const Words words = results.words();
  EXPECT_EQ((Words{words[0], words[1], words[64], words[65], words[128], words[129]}),
            (Words{1064, 1192, 1064, 1192, 2128, 2064}));
}

TEST(DescriptorSets, CopiesTemplatesAndWritesRunOnIntoTheNextBinding) {
  Gpu gpu;
  const Descriptor stale = storage(counting(gpu, 0));
  const Buffer result = makeBuffer(gpu, 6 * 4);
  const Kernel kernel(
      gpu, R"(
      layout(binding = 0) buffer A { uint value; } a[3];
      layout(binding = 1) buffer B { uint value; } b[3];
      layout(binding = 2) buffer Result { uint result[6]; };
      void main() { result = uint[](a[0].value, a[1].value, a[2].value, b[0].value, b[1].value, b[2].value); })",
      {stale, nextElement(stale), nextElement(stale), stale, nextElement(stale), nextElement(stale), storage(result)});
  std::vector<VkDescriptorBufferInfo> buffers;
  for (const uint32_t value : {10, 20, 30, 40, 50}) buffers.push_back(storage(counting(gpu, value)).buffer);
  const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                   .dstSet = kernel.bindings.set,
                                   .dstBinding = 0,
                                   .dstArrayElement = 2,
                                   .descriptorCount = 2,
                                   .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                   .pBufferInfo = buffers.data()};
  // Copies follow writes.
  const VkCopyDescriptorSet copy{
      VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET, nullptr, kernel.bindings.set, 1, 0, kernel.bindings.set, 0, 0, 1};
  vkUpdateDescriptorSets(gpu.device(), 1, &write, 1, &copy);
  const VkDescriptorUpdateTemplateEntry entry{
      1, 1, 2, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 2 * sizeof buffers[0], 2 * sizeof buffers[0]};
  VkDescriptorUpdateTemplate everyOther =
      gpu.create(VkDescriptorUpdateTemplateCreateInfo{.descriptorUpdateEntryCount = 1,
                                                      .pDescriptorUpdateEntries = &entry,
                                                      .descriptorSetLayout = kernel.bindings.setLayout});
  vkUpdateDescriptorSetWithTemplate(gpu.device(), kernel.bindings.set, everyOther, buffers.data());
  gpu.run([&](VkCommandBuffer commands) { kernel.dispatch(commands); });
  EXPECT_EQ(result.words(), (Words{20, 0, 10, 20, 30, 50}));
}

// A device that specialises code on samplers and views must look at them again at each submission.
TEST(DescriptorSets, OnePipelineFollowsItsSamplersAndViews) {
  Gpu gpu;
  const Buffer result = makeBuffer(gpu, sizeof(Vec4));
  const std::string shader = R"(
      layout(binding = 0) uniform sampler2D image;
      layout(binding = 1) buffer Result { vec4 result; };
      void main() { result = textureLod(image, vec2(1.25, 0.5), 0); })";
  VkPipeline pipeline = VK_NULL_HANDLE;
  for (const VkFormat format : {kRgba8, VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_R16G16_SFLOAT}) {
    for (const VkSamplerAddressMode mode : {VK_SAMPLER_ADDRESS_MODE_REPEAT, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE}) {
      const Image image = makeRandomImage(gpu, {.format = format, .extent = {2, 1, 1}}, 1);
      Descriptor descriptor = sampled(gpu, image.view, {.addressModeU = mode});
      // The last time, the sampler is part of the layout, which needs a pipeline of its own.
      descriptor.immutableSampler = format == VK_FORMAT_R16G16_SFLOAT && mode != VK_SAMPLER_ADDRESS_MODE_REPEAT;
      const Bindings bindings = makeBindings(gpu, {descriptor, storage(result)});
      if (!pipeline || descriptor.immutableSampler) pipeline = makeComputePipeline(gpu, bindings.layout, shader);
      gpu.run([&](VkCommandBuffer commands) {
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
        bindings.bind(commands, VK_PIPELINE_BIND_POINT_COMPUTE);
        vkCmdDispatch(commands, 1, 1, 1);
      });
      const Color texel = download(gpu, image).at(mode == VK_SAMPLER_ADDRESS_MODE_REPEAT ? 0 : 1);
      EXPECT_TRUE(follows(
          result.texels(), [&](uint32_t, uint32_t) { return texel; }, 1e-3))
          << "format " << format << ", mode " << mode;
    }
  }
}

// Rasterization is deferred, but each draw must keep the constants and offsets that it was recorded with.
TEST(PushConstants, EachDrawKeepsItsOwn) {
  Gpu gpu;
  const std::string blocks = R"(
      layout(push_constant) uniform Pushed { uint column; layout(offset = 116) uint values[3]; };
      layout(binding = 0) uniform Uniform { uint offsetValue; };)";
  Scene scene{.colorFormats = {kUvec4}, .vertices = wholeTarget()};
  scene.descriptors = [](Gpu& gpu) {
    return Descriptors{withType(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC, storage(counting(gpu, 0), 0, 16))};
  };
  scene.state.vertex = vertexShader("gl_Position.x = (column + color.x) / 75 - 1;", blocks);
  scene.state.fragment = blocks +
                         "layout(location = 0) out uvec4 result; void main() { result = uvec4(values[0], values[1], "
                         "values[column % 3], offsetValue); }";
  scene.draw = [](const Pass& pass) {
    pass.bindings.push(pass.commands, {7, 0, 9}, 116);
    for (uint32_t column = 0; column < kWidth; ++column) {
      pass.bindings.push(pass.commands, {column});
      if (column % 2 == 0) pass.bindings.push(pass.commands, {1000 + column}, 120);
      if (column % 5 == 0)
        pass.bindings.bind(pass.commands, VK_PIPELINE_BIND_POINT_GRAPHICS, {column / 5 % 4 * kAligned});
      vkCmdDraw(pass.commands, 6, 1, 0, 0);
    }
  };
  const auto expected = [](uint32_t x, uint32_t) {
    const double values[] = {7, 1000.0 + (x & ~1u), 9};
    const uint32_t offset = x / 5 % 4 * kAligned / 4;
    return Color{values[0], values[1], values[x % 3], static_cast<double>(offset)};
  };
  EXPECT_TRUE(follows(render(gpu, scene).colors[0], expected));
}

}  // namespace
}  // namespace vkreel::test
