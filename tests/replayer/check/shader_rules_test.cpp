// The rules for what shaders access. Offsets follow from the std140 and std430 layouts.
#include "tests/replayer/check/twins.h"

namespace vkreel::test {
namespace {

using CheckShaders = CheckTest;

constexpr const char* kPushed = "layout(push_constant) uniform Pushed { int pushed; };\n";
constexpr const char* kUniforms = "layout(binding = 0) uniform In { vec4 first; vec4 rows[8]; };\n";

Descriptor uniforms(Gpu& gpu, VkDeviceSize range) {
  return withType(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, storage(makeBuffer(gpu, 512), 0, range));
}

Json access(const std::string& id, const std::string& stage, const Json& more) {
  Json all = {{"id", "VUID-" + id}, {"stage", stage}, {"set", 0}};
  all.update(more);
  return all;
}

void runKernel(Gpu& gpu, const Kernel& kernel, int pushed) {
  gpu.run([&](VkCommandBuffer commands) {
    kernel.bindings.push(commands, {static_cast<uint32_t>(pushed)});
    kernel.dispatch(commands);
  });
  endFrame(gpu);
}

std::string kernelOf(const std::string& declarations, const std::string& body) {
  return declarations + kPushed + "layout(local_size_x = 5) in; void main() { " + body + " }";
}

// The buffer holds a word and then 7 more. `pushed` is 0 in the valid twin.
Twins storing(const std::string& body, int64_t value, int faulty = 1) {
  const auto program = [=](Gpu& gpu, uint32_t excess) {
    const Kernel kernel(gpu, kernelOf("layout(binding = 0) buffer Data { uint head; uint words[]; };", body),
                        {storage(makeBuffer(gpu, 512), 256, 32)});
    runKernel(gpu, kernel, excess != 0 ? faulty : 0);
  };
  return {program, access("vkCmdDispatch-storageBuffers-06936", "compute",
                          {{"value", value}, {"limit", 32}, {"binding", 0}, {"draw", nullptr}})};
}

void drawTriangle(const Pass& pass) { vkCmdDraw(pass.commands, 3, 1, 0, 0); }

// The triangle covers columns 3 to 10, so its helpers in column 2 are the only invocations that are left of it.
Twins fragmentReading(const std::string& body) {
  const auto program = [=](Gpu& gpu, uint32_t excess) {
    const auto draw = [&](const Pass& pass) {
      pass.bindings.push(pass.commands, {excess});
      drawTriangle(pass);
    };
    const std::string head = "#extension GL_EXT_demote_to_helper_invocation : require\n";
    drawFrame(gpu, draw, {.fragment = fragmentShader(body, head + kPushed + kUniforms)}, {uniforms(gpu, 64)});
  };
  return {program, access("vkCmdDraw-uniformBuffers-06935", "fragment", {{"value", 80}, {"limit", 64}, {"draw", 1}})};
}

void withShaderObject(Gpu& gpu, const std::string& glsl, const Descriptors& descriptors, uint32_t pushed) {
  const Bindings bindings = makeBindings(gpu, descriptors);
  const Words& code = compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, glsl);
  const VkShaderCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
                                   .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                                   .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
                                   .codeSize = 4 * code.size(),
                                   .pCode = code.data(),
                                   .pName = "main"};
  VkShaderEXT shader = VK_NULL_HANDLE;
  check(VKREEL_CALL(gpu, vkCreateShadersEXT)(gpu.device(), 1, &info, nullptr, &shader));
  gpu.own(shader, VKREEL_CALL(gpu, vkDestroyShaderEXT));
  gpu.run([&](VkCommandBuffer commands) {
    VKREEL_CALL(gpu, vkCmdBindShadersEXT)(commands, 1, &info.stage, &shader);
    bindings.bind(commands, VK_PIPELINE_BIND_POINT_COMPUTE);
    bindings.push(commands, {pushed});
    vkCmdDispatch(commands, 1, 1, 1);
  });
  endFrame(gpu);
}

TEST_F(CheckShaders, BufferRanges) {
  const PipelineState readsLastRow = {.vertex = vertexShader("shade = rows[7];", kUniforms)};
  const std::string copies = kernelOf(std::string(kUniforms) + "layout(binding = 1) buffer Out { vec4 kept[]; };",
                                      "kept[pushed & 1] = rows[pushed >> 1];");
  const auto withObject = [&](uint32_t pushed) {
    return [&, pushed](Gpu& gpu, uint32_t excess) {
      withShaderObject(gpu, copies, {uniforms(gpu, 32), storage(makeBuffer(gpu, 16))}, excess * pushed);
    };
  };
  const auto withRobustness = [&](Gpu& gpu, uint32_t excess) {
    VkPipelineRobustnessCreateInfo robustness{VK_STRUCTURE_TYPE_PIPELINE_ROBUSTNESS_CREATE_INFO};
    (excess != 0 ? robustness.storageBuffers : robustness.uniformBuffers) =
        VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2;
    PipelineState state = readsLastRow;
    state.next = &robustness;
    drawFrame(gpu, drawTriangle, state, {uniforms(gpu, 16)});
  };
  const auto withDynamicOffset = [&](Gpu& gpu, uint32_t excess) {
    const auto draw = [](const Pass& pass) {
      pass.bindings.bind(pass.commands, VK_PIPELINE_BIND_POINT_GRAPHICS, {256});
      drawTriangle(pass);
    };
    drawFrame(gpu, draw, readsLastRow,
              {withType(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC, uniforms(gpu, 144 - 4 * excess))});
  };
  const auto ofVertex = [](int limit) {
    return access("vkCmdDraw-uniformBuffers-06935", "vertex", {{"value", 144}, {"limit", limit}});
  };
  expectOnlyTheFaulty(
      {{[&](Gpu& gpu, uint32_t excess) { drawFrame(gpu, drawTriangle, readsLastRow, {uniforms(gpu, 144 - excess)}); },
        ofVertex(143)},
       {withDynamicOffset, ofVertex(140)},
       {withRobustness, ofVertex(16)},
       fragmentReading("result = rows[gl_FragCoord.x < 3 + pushed ? 3 : 2];"),
       fragmentReading("if (pushed == 0) demote; result = rows[3];"),
       fragmentReading("result = first; if (gl_FragCoord.y > 5 && pushed != 0) result = rows[3];"),
       storing("words[gl_LocalInvocationIndex + 2 + pushed] = 1;", 36),
       storing("head = words[6 + pushed];", 4 + 4 * (6 + int64_t{1 << 30}) + 4, 1 << 30),
       storing("atomicAdd(words[6 + pushed], 1);", 36),
       storing("barrier(); head = words[pushed];", -8, -3),
       {withObject(2), access("vkCmdDispatch-None-08612", "compute", {{"value", 48}, {"limit", 32}, {"binding", 0}})},
       {withObject(1), access("vkCmdDispatch-None-08613", "compute", {{"value", 32}, {"limit", 16}, {"binding", 1}})}});
}

// A partially bound array of `count`, of which only the first are written.
struct Array {
  Array(Gpu& gpu, const Descriptors& written, uint32_t count = 9) {
    const VkDescriptorType type = written[0].type;
    const VkDescriptorSetLayoutBinding binding{0, type, count, VK_SHADER_STAGE_ALL};
    const VkDescriptorBindingFlags partial = VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT;
    const VkDescriptorSetLayoutBindingFlagsCreateInfo flags{
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO, nullptr, 1, &partial};
    bindings.setLayout =
        gpu.create(VkDescriptorSetLayoutCreateInfo{.pNext = &flags, .bindingCount = 1, .pBindings = &binding});
    const VkPushConstantRange range{VK_SHADER_STAGE_ALL, 0, 4};
    bindings.layout = gpu.create(VkPipelineLayoutCreateInfo{{}, nullptr, 0, 1, &bindings.setLayout, 1, &range});
    const VkDescriptorPoolSize size{type, count};
    const VkDescriptorSetAllocateInfo allocation{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr,
                                                 gpu.create(VkDescriptorPoolCreateInfo{{}, nullptr, 0, 1, 1, &size}), 1,
                                                 &bindings.setLayout};
    check(vkAllocateDescriptorSets(gpu.device(), &allocation, &bindings.set));
    for (uint32_t i = 0; i < written.size(); ++i) {
      const VkWriteDescriptorSet write{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                       nullptr,
                                       bindings.set,
                                       0,
                                       i,
                                       1,
                                       type,
                                       &written[i].image,
                                       &written[i].buffer,
                                       &written[i].texelBuffer};
      vkUpdateDescriptorSets(gpu.device(), 1, &write, 0, nullptr);
    }
  }

  void read(Gpu& gpu, const std::string& glsl, uint32_t element, bool isBound = true) const {
    VkPipeline pipeline = makeComputePipeline(gpu, bindings.layout, glsl);
    gpu.run([&](VkCommandBuffer commands) {
      vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
      if (isBound) bindings.bind(commands, VK_PIPELINE_BIND_POINT_COMPUTE);
      bindings.push(commands, {element});
      vkCmdDispatch(commands, 1, 1, 1);
    });
    endFrame(gpu);
  }

  Bindings bindings;
};

TEST_F(CheckShaders, Descriptors) {
  const std::string kept = "#extension GL_EXT_nonuniform_qualifier : require\nshared float kept;\n";
  const std::string buffers = kept + "layout(binding = 0) buffer Data { float first; float rest[]; } all[];";
  const std::string images = kept + "layout(binding = 0) uniform sampler2D all[];";
  const std::string load = kernelOf(buffers, "kept = all[pushed].first;");
  const std::string sample = kernelOf(images, "kept = textureLod(all[pushed], vec2(0), 0).x;");
  const auto buffer = [](Gpu& gpu) { return storage(makeBuffer(gpu, 16)); };
  const auto image = [](Gpu& gpu) { return sampled(gpu, makeImage(gpu, {}).view); };

  const auto unwritten = [](const std::string& glsl, const auto& make, int element, uint32_t count = 9) {
    return Twins{
        [=](Gpu& gpu, uint32_t excess) { Array(gpu, {make(gpu), make(gpu)}, count).read(gpu, glsl, 1 + excess); },
        access("vkCmdDispatch-None-08114", "compute", {{"binding", 0}, {"element", element}})};
  };
  const auto inFragments = [&](Gpu& gpu, uint32_t excess) {
    const Array array(gpu, {image(gpu), image(gpu)});
    const std::string declarations = "#extension GL_EXT_nonuniform_qualifier : require\n" + std::string(kPushed) +
                                     "layout(binding = 0) uniform sampler2D all[];";
    drawFrame(gpu, [&](Pass pass) {
      pass.bindings = array.bindings;
      pass.use(
          {.fragment = fragmentShader(
               "result = texture(all[nonuniformEXT(gl_FragCoord.x < 3 + pushed ? 5 : 1)], shade.xy);", declarations)});
      pass.bindings.push(pass.commands, {0});
      drawTriangle(pass);
      pass.bindings.push(pass.commands, {excess});
      drawTriangle(pass);
    });
  };
  expectOnlyTheFaulty(
      {unwritten(load, buffer, 2),
       unwritten(load, buffer, 2, 3),
       unwritten(kernelOf(buffers, "kept = all[pushed].rest.length();"), buffer, 2),
       unwritten(kernelOf(buffers, "all[nonuniformEXT(gl_LocalInvocationIndex == 4 ? pushed : 0)].first = 1;"), buffer,
                 2),
       unwritten(sample, image, 2),
       unwritten(kernelOf(images, "kept = textureSize(all[pushed], 0).x;"), image, 2),
       unwritten(kernelOf(images, "if (pushed == 2) kept = texelFetch(all[7], ivec2(0), 0).x;"), image, 7),
       {inFragments, access("vkCmdDraw-None-08114", "fragment", {{"element", 5}, {"draw", 2}, {"count", 1}})},
       {[&](Gpu& gpu, uint32_t excess) { Array(gpu, {buffer(gpu), buffer(gpu)}, 2).read(gpu, load, 1 + excess); },
        access("vkCmdDispatch-None-10068", "compute", {{"value", 2}, {"limit", 2}})},
       {[&](Gpu& gpu, uint32_t excess) { Array(gpu, {buffer(gpu)}).read(gpu, load, 0, excess == 0); },
        access("vkCmdDispatch-None-08114", "compute", {{"element", 0}})},
       {[&](Gpu& gpu, uint32_t excess) { Array(gpu, {buffer(gpu), storage(Buffer())}).read(gpu, load, excess); },
        access("vkCmdDispatch-None-08114", "compute", {{"element", 1}})}});
}

// Makes descriptors whose objects the Gpu does not own, so that a test can destroy any of them early.
struct Doomed {
  Doomed(Gpu& gpu, VkDescriptorType type) : descriptor{.type = type} {
    VkDevice device = gpu.device();
    // Large enough to have a mapping of its own, so that a use after its end would crash.
    const VkMemoryAllocateInfo allocation{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, 1 << 20};
    check(vkAllocateMemory(device, &allocation, nullptr, &memory));
    type == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER ? addImage(device) : addBuffer(device);
  }

  void addBuffer(VkDevice device) {
    const VkBufferCreateInfo info{.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = 16, .usage = kEveryCoreUsage};
    check(vkCreateBuffer(device, &info, nullptr, &descriptor.buffer.buffer));
    check(vkBindBufferMemory(device, descriptor.buffer.buffer, memory, 0));
    descriptor.buffer.range = 16;
    const VkBufferViewCreateInfo view{
        VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, nullptr, 0, descriptor.buffer.buffer, kRgba8, 0, 16};
    check(vkCreateBufferView(device, &view, nullptr, &descriptor.texelBuffer));
  }

  void addImage(VkDevice device) {
    const VkImageCreateInfo info{VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                 nullptr,
                                 0,
                                 VK_IMAGE_TYPE_2D,
                                 kRgba8,
                                 {1, 1, 1},
                                 1,
                                 1,
                                 VK_SAMPLE_COUNT_1_BIT,
                                 VK_IMAGE_TILING_OPTIMAL,
                                 VK_IMAGE_USAGE_SAMPLED_BIT};
    check(vkCreateImage(device, &info, nullptr, &image));
    check(vkBindImageMemory(device, image, memory, 0));
    const VkImageViewCreateInfo view{VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                     nullptr,
                                     0,
                                     image,
                                     VK_IMAGE_VIEW_TYPE_2D,
                                     kRgba8,
                                     {},
                                     ImageShape().everything()};
    check(vkCreateImageView(device, &view, nullptr, &descriptor.image.imageView));
    const VkSamplerCreateInfo sampler{VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO};
    check(vkCreateSampler(device, &sampler, nullptr, &descriptor.image.sampler));
    descriptor.image.imageLayout = kGeneral;
  }

  Descriptor descriptor;
  VkDeviceMemory memory = VK_NULL_HANDLE;
  VkImage image = VK_NULL_HANDLE;
};

// Both twins destroy part of element 1, and then make its like, which may get its address. Only one reads it.
Twins destroying(VkDescriptorType type, const std::function<void(VkDevice, const Doomed&)>& destroy,
                 const std::string& what = "view, buffer, image or memory") {
  const std::map<VkDescriptorType, std::pair<std::string, std::string>> reads = {
      {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, {"buffer Data { float first; }", "all[pushed].first"}},
      {VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, {"uniform samplerBuffer", "texelFetch(all[pushed], 0).x"}},
      {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
       {"uniform sampler2D", "pushed == 0 ? 0 : texture(all[1], vec2(0)).x"}}};
  const std::string glsl = kernelOf("shared float kept; layout(binding = 0) " + reads.at(type).first + " all[9];",
                                    "kept = " + reads.at(type).second + ";");
  const auto program = [=](Gpu& gpu, uint32_t excess) {
    const Doomed doomed(gpu, type);
    const Array array(gpu, {Doomed(gpu, type).descriptor, doomed.descriptor});
    destroy(gpu.device(), doomed);
    const Doomed successor(gpu, type);
    array.read(gpu, glsl, excess);
  };
  const std::string text =
      "the compute shader accesses set 0, binding 0, element 1, whose " + what + " has been destroyed";
  return {program, access("vkCmdDispatch-None-08114", "compute", {{"text", text}})};
}

TEST_F(CheckShaders, DestroyedResources) {
  constexpr VkDescriptorType kBuffer = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
  constexpr VkDescriptorType kTexels = VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER;
  constexpr VkDescriptorType kImage = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
  const auto memory = [](VkDevice device, const Doomed& d) { vkFreeMemory(device, d.memory, nullptr); };
  const auto buffer = [](VkDevice device, const Doomed& d) {
    vkDestroyBuffer(device, d.descriptor.buffer.buffer, nullptr);
  };
  expectOnlyTheFaulty(
      {destroying(kBuffer, buffer), destroying(kBuffer, memory), destroying(kTexels, buffer),
       destroying(kTexels, [](VkDevice device,
                              const Doomed& d) { vkDestroyBufferView(device, d.descriptor.texelBuffer, nullptr); }),
       destroying(kImage, memory),
       destroying(kImage, [](VkDevice device, const Doomed& d) { vkDestroyImage(device, d.image, nullptr); }),
       destroying(kImage, [](VkDevice device,
                             const Doomed& d) { vkDestroyImageView(device, d.descriptor.image.imageView, nullptr); }),
       destroying(
           kImage,
           [](VkDevice device, const Doomed& d) { vkDestroySampler(device, d.descriptor.image.sampler, nullptr); },
           "sampler")});
}

TEST_F(CheckShaders, FeaturesMakeTheSameFaultsValid) {
  capture([](Gpu& gpu) {
    const auto draw = [](const Pass& pass) {
      bindIndices(pass, {0, 1, 7});
      vkCmdDrawIndexedIndirect(pass.commands, makeBuffer(pass.gpu, Words{6, 1, 0, 0, 4}).handle, 0, 1, 20);
    };
    drawFrame(gpu, draw, {.vertex = vertexShader("shade = rows[7];", kUniforms)}, {uniforms(gpu, 16)});
    const std::string glsl =
        kernelOf("layout(binding = 0) buffer Data { uint words[]; } all[9];", "all[pushed].words[9] = 1;");
    const Array array(gpu, {storage(makeBuffer(gpu, 16)), storage(Buffer())});
    for (const uint32_t element : {0, 1, 2}) array.read(gpu, glsl, element);
  });
  // No feature excuses a descriptor that was never written.
  const Json findings = checked(1)["findings"];
  EXPECT_EQ(each(findings, "id"), Json::array({"VUID-vkCmdDispatch-None-08114"}));
  EXPECT_EQ(each(findings, "frame"), Json::array({4}));
}

}  // namespace
}  // namespace vkreel::test
