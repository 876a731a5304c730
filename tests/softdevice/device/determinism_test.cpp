// The same commands give the same bits with any number of threads and lanes, and from the cache.
#include <filesystem>

#include "tests/softdevice/device/harness/evaluate.h"
#include "tests/softdevice/device/harness/random_shader.h"
#include "tests/softdevice/device/harness/scene.h"
#include "tests/support/scratch_folder.h"

namespace vkreel::test {
namespace {

// Gives everything that it produced.
using Workload = std::function<Words(Gpu&)>;

void append(Words& words, const Bytes& bytes) {
  for (const uint32_t word : reinterpret<uint32_t>(bytes)) words.push_back(word);
}

Words runWith(const Workload& workload, const char* threads, const char* lanes, const std::string& cache = "off") {
  GpuOptions options = driverUnderTest();
  options.threads = threads;
  options.lanes = lanes;
  options.cache = cache;
  Gpu gpu(options);
  return workload(gpu);
}

// Each lane count meets one thread and several, and each thread count meets two lane counts.
void expectDeterministic(const Workload& workload) {
  const Words first = runWith(workload, "1", "4");
  ASSERT_NE(first, Words(first.size(), first.at(0)));
  for (const auto& [threads, lanes] : {std::pair{"8", "4"}, {"1", "8"}, {"2", "8"}, {"2", "16"}, {"8", "16"}}) {
    EXPECT_TRUE(sameWords(runWith(workload, threads, lanes), first)) << threads << " threads, " << lanes << " lanes";
  }
}

// Everything that the specification lets a device approximate, kept as floats so that no last bit is rounded away.
Words renderApproximations(Gpu& gpu, VkSampleCountFlagBits samples, VkPrimitiveTopology topology) {
  Random random(1);
  Scene scene{.colorFormats = {kRgba32f, VK_FORMAT_B8G8R8A8_SRGB}, .depthFormat = VK_FORMAT_D32_SFLOAT};
  for (int count = 0; count < 300; ++count) scene.vertices.push_back({random.vec4(-1, 2), random.vec4()});
  scene.state.assembly.topology = topology;
  scene.state.multisample.rasterizationSamples = samples;
  scene.state.multisample.alphaToCoverageEnable = samples != VK_SAMPLE_COUNT_1_BIT;
  scene.state.testDepth(VK_COMPARE_OP_LESS);
  scene.state.attachments = {kOver, kOver};
  scene.state.vertex =
      vertexShader("gl_Position.xy -= sin(color.xy * 9); shade.xyz = normalize(color.xyz) / position.w;");
  scene.state.fragment =
      fragmentShader(R"(
      vec4 texel = texture(image, shade.xy * vec2(3, 0.3));
      result = vec4(pow(abs(texel.rgb * shade.zyx), vec3(0.7)) + atan(dFdx(shade.x), fwidth(shade.y)), shade.a);
      if (texel.a < 0.3) discard;
      // A derivative after a discard, or in a divergent branch, is undefined; but it may not vary.
      if (texel.r > 0.5) result.g += dFdy(texel.g);
      encoded = fract(exp(result) + inversesqrt(texel + 1));)",
                     "layout(binding = 0) uniform sampler2D image; layout(location = 1) out vec4 encoded;");
  VkSamplerCreateInfo sampler = kTrilinear;
  sampler.anisotropyEnable = VK_TRUE;
  sampler.maxAnisotropy = 8;
  scene.descriptors = [&](Gpu&) {
    return Descriptors{sampled(
        gpu, makeRandomImage(gpu, {.format = VK_FORMAT_BC3_SRGB_BLOCK, .extent = {64, 64, 1}, .levels = 7}, 1).view,
        sampler)};
  };
  const Frame frame = render(gpu, scene);
  Words words;
  for (const Texels& texels : {frame.colors[0], frame.colors[1], frame.depth}) append(words, texels.bytes);
  return words;
}

Words renderTriangles(Gpu& gpu) {
  return renderApproximations(gpu, VK_SAMPLE_COUNT_1_BIT, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST);
}

TEST(Determinism, Triangles) { expectDeterministic(renderTriangles); }

TEST(Determinism, MultisampledLines) {
  expectDeterministic(
      [](Gpu& gpu) { return renderApproximations(gpu, VK_SAMPLE_COUNT_4_BIT, VK_PRIMITIVE_TOPOLOGY_LINE_STRIP); });
}

TEST(Determinism, TessellationAndGeometryShaders) {
  expectDeterministic([](Gpu& gpu) {
    Random random(4);
    Scene scene{.colorFormats = {kRgba32f}, .vertices = randomTriangles(random, 700)};
    scene.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
    scene.state.patchControlPoints = 3;
    scene.state.attachments = {kOver};
    const std::string arrays = "layout(location = 0) in vec4 color[];\n";
    scene.state.addStage(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, arrays + R"(
        layout(vertices = 3) out;
        layout(location = 0) out vec4 shade[];
        void main() {
          gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
          shade[gl_InvocationID] = color[gl_InvocationID];
          gl_TessLevelOuter[gl_InvocationID] = 5 * color[gl_InvocationID].x;
          gl_TessLevelInner[0] = 4 * color[0].y;
        })");
    scene.state.addStage(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, arrays + R"(
        layout(triangles, fractional_odd_spacing) in;
        layout(location = 0) out vec4 shade;
        void main() {
          gl_Position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_in[2].gl_Position) * gl_TessCoord;
          shade = vec4(sin(9 * gl_TessCoord), color[0].a);
        })");
    scene.state.addStage(VK_SHADER_STAGE_GEOMETRY_BIT, arrays + R"(
        layout(triangles, invocations = 2) in;
        layout(triangle_strip, max_vertices = 3) out;
        layout(location = 0) out vec4 shade;
        void main() {
          for (int i = 0; i < 3 && color[0].x > 0; ++i) {
            gl_Position = gl_in[i].gl_Position * vec4(1 - 2 * gl_InvocationID, 1, 1, 1);
            shade = color[i];
            EmitVertex();
          }
        })");
    return reinterpret<uint32_t>(render(gpu, scene).colors[0].bytes);
  });
}

TEST(Determinism, ArithmeticWhoseResultIsUndefined) {
  expectDeterministic([](Gpu& gpu) {
    const std::string declarations = randomProgram(7) + R"(
        uvec4 misbehave(uvec4 bits) {
          vec4 any = uintBitsToFloat(bits);
          uint unset[4];
          unset[bits.x & 3] = 1;
          uvec4 integers = bits / (bits.yzwx & 1) + (bits << bits.wxyz) + uvec4(any) + uvec4(ivec4(any)) + unset[bits.y & 3];
          vec4 floats = vec4(min(any.x, any.y), sin(any.z), pow(any.w, any.x), any.x * any.y + any.z);
          return integers ^ floatBitsToUint(mix(floats, vec4(7), isnan(floats)));
        })";
    return reinterpret<uint32_t>(
        evaluate(gpu, declarations, "misbehave(scramble(i) * 2654435761u)", {}, 4000, kUvec4).bytes);
  });
}

TEST(Determinism, TheBitsOfNotANumber) {
  expectDeterministic([](Gpu& gpu) {
    // x86 gives the first of two NaNs, and a compiler may put either operand first.
    const std::string declarations = R"(
        layout(binding = 0) buffer Values { vec4 values[]; };
        vec4 combine(vec4 a) { return vec4(a.x + a.y, a.x * a.y - a.z * a.w, pow(a.z, a.w), dot(a, a.wzyx)); })";
    // All but the first four are NaNs.
    Words bits = Random(1).integers<uint32_t>(400);
    std::for_each(bits.begin() + 4, bits.end(), [](uint32_t& word) { word |= 0x7f800000; });
    return reinterpret<uint32_t>(
        evaluate(gpu, declarations, "combine(values[i])", {storage(makeBuffer(gpu, bits))}, 100).bytes);
  });
}

TEST(Determinism, SubgroupsDoNotFollowTheLanes) {
  expectDeterministic([](Gpu& gpu) {
    return reinterpret<uint32_t>(evaluate(gpu, "#extension GL_KHR_shader_subgroup_basic : require\n",
                                          "uvec4(gl_SubgroupSize, gl_SubgroupInvocationID, gl_SubgroupID + 100 * "
                                          "gl_NumSubgroups, i % 3 != 0 && subgroupElect())",
                                          {}, 100, kUvec4)
                                     .bytes);
  });
}

// Each call takes tickets, one after another and in a divergent loop, and races on a plain store.
constexpr const char* kTickets = R"(
    layout(binding = 0) buffer Tickets { uint next, last, racing[6], owners[]; };
    uint takeTickets(uint id) {
      owners[atomicAdd(next, 1)] = id;
      for (uint turn = 0; turn < id % 3; ++turn) owners[atomicAdd(next, 1)] = id;
      racing[id % 6] = id;
      return atomicExchange(last, id);
    })";

TEST(Determinism, OrderDependentAtomicsInCompute) {
  expectDeterministic([](Gpu& gpu) {
    const Buffer tickets = makeBuffer(gpu, 1 << 18);
    dispatch(gpu, std::string(kTickets) + R"(
        layout(local_size_x = 25, local_size_y = 2) in;
        shared uint local;
        void main() {
          local = 0;
          barrier();
          uint place = atomicAdd(local, 1);
          place += 50 * atomicAdd(local, 1);
          takeTickets(takeTickets(place + 10000 * gl_WorkGroupID.x) + 1);
        })",
             {storage(tickets)}, {100, 1, 1});
    return tickets.words();
  });
}

TEST(Determinism, OrderDependentAtomicsInVertexAndFragmentShaders) {
  expectDeterministic([](Gpu& gpu) {
    const Buffer tickets = makeBuffer(gpu, 1 << 20);
    Random random(2);
    Scene scene{.colorFormats = {kRgba32f}, .vertices = randomTriangles(random, 20), .descriptors = [&](Gpu&) {
                  return Descriptors{storage(tickets)};
                }};
    scene.state.vertex = vertexShader("shade.r = takeTickets(gl_VertexIndex + 100 * gl_InstanceIndex);", kTickets);
    scene.state.fragment = fragmentShader(
        "result = vec4(shade.rgb, takeTickets(uint(gl_FragCoord.x) + 256 * uint(gl_FragCoord.y)));", kTickets);
    scene.draw = [](const Pass& pass) {
      vkCmdDraw(pass.commands, 60, 2, 0, 0);
      vkCmdDraw(pass.commands, 30, 1, 3, 0);
    };
    Words words = reinterpret<uint32_t>(render(gpu, scene).colors[0].bytes);
    append(words, tickets.bytes());
    return words;
  });
}

// Workers shade the earlier draws while the later ones are described, until one comes that writes memory.
Words renderInDraws(Gpu& gpu, uint32_t verticesInDraw) {
  const Buffer tickets = makeBuffer(gpu, 1 << 12);
  Random random(5);
  Scene scene{.colorFormats = {kRgba32f}, .vertices = randomTriangles(random, 1500), .descriptors = [&](Gpu&) {
                return Descriptors{storage(tickets)};
              }};
  scene.state.attachments = {kOver};
  scene.draw = [&](const Pass& pass) {
    // Only what is compiled already is shaded ahead, and a clear waits for the draws before it.
    vkCmdDraw(pass.commands, 3, 1, 0, 0);
    const VkClearAttachment black = {VK_IMAGE_ASPECT_COLOR_BIT};
    const VkClearRect whole = {scene.state.scissor, 0, 1};
    vkCmdClearAttachments(pass.commands, 1, &black, 1, &whole);
    for (uint32_t first = 0; first < scene.vertices.size(); first += verticesInDraw)
      vkCmdDraw(pass.commands, verticesInDraw, 1, first, 0);
    PipelineState writing = scene.state;
    writing.vertex = vertexShader("shade.r = takeTickets(gl_VertexIndex);", kTickets);
    pass.use(writing);
    vkCmdDraw(pass.commands, 30, 1, 0, 0);
  };
  Words words = reinterpret<uint32_t>(render(gpu, scene).colors[0].bytes);
  append(words, tickets.bytes());
  return words;
}

TEST(Determinism, ManySmallDrawsBlendAsOneDoes) {
  const Words ofOne = runWith([](Gpu& gpu) { return renderInDraws(gpu, 4500); }, "1", "");
  for (const char* threads : {"1", "2", "8"})
    EXPECT_TRUE(sameWords(runWith([](Gpu& gpu) { return renderInDraws(gpu, 9); }, threads, ""), ofOne)) << threads;
}

TEST(Determinism, CachedCodeGivesTheSameBitsEvenIfTheCacheIsDamaged) {
  namespace fs = std::filesystem;
  const ScratchFolder cache;
  const Words compiled = runWith(renderTriangles, "2", "8", cache.path());
  ASSERT_FALSE(fs::is_empty(cache.path()));
  EXPECT_TRUE(sameWords(runWith(renderTriangles, "2", "8", cache.path()), compiled));
  // Code for another width must not be taken from it.
  EXPECT_TRUE(sameWords(runWith(renderTriangles, "2", "4", cache.path()), compiled));
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(cache.path())) {
    if (entry.is_regular_file()) fs::resize_file(entry, entry.file_size() / 2);
  }
  EXPECT_TRUE(sameWords(runWith(renderTriangles, "2", "8", cache.path()), compiled));
}

}  // namespace
}  // namespace vkreel::test
