// Drawing commands, vertex input and primitive assembly.
#include "tests/softdevice/device/harness/evaluate.h"
#include "tests/softdevice/device/harness/scene.h"

namespace vkreel::test {
namespace {

using Assembly = AgainstLavapipe;

constexpr VkPrimitiveTopology kTriangleTopologies[] = {
    VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN};
constexpr uint32_t kVertexCount = 200;
// How many pixels an instance may be moved. Clipping would make coverage inexact.
constexpr int kInstanceReach = 13;
// Each layer of blending may round the other way.
constexpr Tolerance kBlended{.steps = 3};

// Flat colours show the provoking vertex, blending shows the order, and the alpha shows the winding.
Scene layeredScene(Random& random, VkPrimitiveTopology topology) {
  Scene scene;
  scene.state.assembly.topology = topology;
  scene.state.fragment = fragmentShader("result = vec4(shade.rgb, gl_FrontFacing ? 0.4 : 0.6);", "", "flat");
  scene.state.attachments = {kOver};
  for (uint32_t index = 0; index < kVertexCount; ++index)
    scene.vertices.push_back(randomVertex(random, kInstanceReach));
  return scene;
}

// Makes the picture depend on vertexIndex, on instanceIndex and on an attribute that advances by instance.
void addInstancing(Scene& scene) {
  scene.state.vertex = vertexShader(R"(
      gl_Position.x += (perInstance.x * 4 + gl_InstanceIndex) * 2.0 / 150 * position.w;
      shade.rg = vec2(gl_VertexIndex % 16, gl_InstanceIndex % 8 * 2) / 16;)",
                                    "layout(location = 2) in ivec2 perInstance;");
  scene.state.bindings.push_back({1, 8, VK_VERTEX_INPUT_RATE_INSTANCE});
  scene.state.attributes.push_back({2, 1, VK_FORMAT_R32G32_SINT, 0});
}

void bindInstances(const Pass& pass) {
  pass.bindVertices(makeBuffer(pass.gpu, std::vector{9, 9, -2, 0, 1, 0, -1, 0, 0, 0, -3, 0, -2, 0, 1, 0, -1, 0}), 1, 8);
}

// Indices from 20 to 119, so that a vertexOffset of either sign stays within the vertices.
void bindRandomIndices(const Pass& pass, Random& random, VkIndexType type, bool restarts) {
  Words indices(64);
  for (uint32_t& index : indices) index = restarts && random.oneIn(5) ? ~0u : random.between(20, 119);
  const Buffer buffer = type == VK_INDEX_TYPE_UINT32
                            ? makeBuffer(pass.gpu, indices)
                            : makeBuffer(pass.gpu, std::vector<uint16_t>(indices.begin(), indices.end()));
  vkCmdBindIndexBuffer(pass.commands, buffer.handle, 8, type);
}

VkDrawIndexedIndirectCommand randomIndexedDraw(Random& random) {
  return {5 + random.below(20), 1 + random.below(3), random.below(30), random.between(-20, 80), random.below(4)};
}

TEST_F(Assembly, DirectDraws) {
  for (const VkPrimitiveTopology topology : kTriangleTopologies) {
    Random random(topology);
    Scene scene = layeredScene(random, topology);
    addInstancing(scene);
    scene.draw = [](const Pass& pass) {
      bindInstances(pass);
      vkCmdDraw(pass.commands, 14, 1, 0, 0);
      vkCmdDraw(pass.commands, 7, 3, 51, 2);
      // Too few vertices, or no instance: nothing is drawn.
      vkCmdDraw(pass.commands, 2, 1, 100, 0);
      vkCmdDraw(pass.commands, 0, 1, 0, 0);
      vkCmdDraw(pass.commands, 9, 0, 120, 0);
    };
    EXPECT_TRUE(rendersAlike(ours_, reference_, scene, kBlended)) << "topology " << topology;
  }
}

TEST_F(Assembly, IndexedDrawsWithAndWithoutRestart) {
  for (uint32_t seed = 0; seed < 12; ++seed) {
    Random random(seed);
    Scene scene = layeredScene(random, kTriangleTopologies[seed % 3]);
    addInstancing(scene);
    const bool restarts = seed % 3 != 0 && seed >= 4;
    scene.state.assembly.primitiveRestartEnable = restarts;
    scene.draw = [&](const Pass& pass) {
      Random same = random;
      bindInstances(pass);
      bindRandomIndices(pass, same, seed % 2 ? VK_INDEX_TYPE_UINT16 : VK_INDEX_TYPE_UINT32, restarts);
      for (int count = 0; count < 2; ++count) {
        const auto draw = randomIndexedDraw(same);
        vkCmdDrawIndexed(pass.commands, draw.indexCount, draw.instanceCount, draw.firstIndex, draw.vertexOffset,
                         draw.firstInstance);
      }
    };
    EXPECT_TRUE(rendersAlike(ours_, reference_, scene, kBlended)) << "seed " << seed;
  }
}

TEST_F(Assembly, IndirectDraws) {
  for (const VkPrimitiveTopology topology : kTriangleTopologies) {
    Random random(topology);
    Scene scene = layeredScene(random, topology);
    addInstancing(scene);
    scene.draw = [&](const Pass& pass) {
      Random same = random;
      bindInstances(pass);
      bindRandomIndices(pass, same, VK_INDEX_TYPE_UINT16, false);
      // An offset and a stride that skip every other command.
      const std::vector<VkDrawIndirectCommand> plain = {{9, 1, 0, 0}, {6, 2, 30, 1}, {9, 1, 9, 0}, {5, 1, 77, 3}};
      vkCmdDrawIndirect(pass.commands, makeBuffer(pass.gpu, plain).handle, sizeof plain[0], 2, 2 * sizeof plain[0]);
      const std::vector indexed = {randomIndexedDraw(same), randomIndexedDraw(same), randomIndexedDraw(same)};
      vkCmdDrawIndexedIndirect(pass.commands, makeBuffer(pass.gpu, indexed).handle, 0, 2, 2 * sizeof indexed[0]);
    };
    EXPECT_TRUE(rendersAlike(ours_, reference_, scene, kBlended)) << "topology " << topology;
  }
}

// Long enough to be split among batches and threads, where a strip's parity or a fan's centre is easily lost.
TEST_F(Assembly, LongDrawsKeepTheirOrderAndWinding) {
  constexpr uint32_t kLength = 20'001;
  for (const VkPrimitiveTopology topology : kTriangleTopologies) {
    Random random(topology);
    Scene scene = layeredScene(random, topology);
    scene.vertices.clear();
    Words indices;
    for (uint32_t index = 0; index < kLength; ++index) {
      // Along a spiral, so that the triangles are small and late ones do not hide all the early ones.
      const double angle = index * 0.005;
      const double radius = 48.0 * (kLength - index) / kLength;
      const auto snapped = [&](double centre) { return std::round((centre + random.real(-2, 2)) * 16) / 16; };
      const double x = snapped(75 + radius * std::cos(angle));
      const double y = snapped(50 + radius * std::sin(angle));
      scene.vertices.push_back(vertexAt(x, y, random.vec4()));
      indices.push_back(random.oneIn(3000) ? ~0u : index);
    }
    EXPECT_TRUE(rendersAlike(ours_, reference_, scene, kBlended)) << "topology " << topology;
    if (topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST) continue;

    scene.state.assembly.primitiveRestartEnable = VK_TRUE;
    scene.draw = [&](const Pass& pass) {
      vkCmdBindIndexBuffer(pass.commands, makeBuffer(pass.gpu, indices).handle, 0, VK_INDEX_TYPE_UINT32);
      vkCmdDrawIndexed(pass.commands, kLength, 1, 0, 0, 0);
    };
    EXPECT_TRUE(rendersAlike(ours_, reference_, scene, kBlended)) << "topology " << topology << " with restart";
  }
}

// More draws and more primitives than a device would want to hold at once.
TEST(LargePasses, LoseNoPrimitive) {
  Gpu gpu;
  constexpr uint32_t kPixels = kWidth * kHeight;
  Scene scene{.colorFormats = {VK_FORMAT_R32_SFLOAT}, .vertices = {Vertex{}}};
  scene.state.bindings[0].stride = 0;
  scene.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  scene.state.attachments = {kAdd};
  scene.state.vertex = vertexShader(R"(
      gl_Position = vec4((vec2(gl_VertexIndex % 150, gl_VertexIndex / 150) + 0.5) / vec2(75, 50.5) - 1, 0, 1);
      shade = vec4(gl_InstanceIndex + 1);)");
  scene.draw = [](const Pass& pass) {
    for (uint32_t draw = 0; draw < 2 * kPixels; ++draw) vkCmdDraw(pass.commands, 1, 1, draw % kPixels, 0);
    vkCmdDraw(pass.commands, kPixels, 70, 0, 0);
  };
  EXPECT_TRUE(follows(render(gpu, scene).colors[0], [](uint32_t, uint32_t) { return Color{2 + 70 * 71 / 2.0}; }));
}

// Eight attributes at a time, each of them stored by the vertex shader as it arrived.
void expectAttributesConverted(Gpu& gpu, const std::vector<const TexelFormat*>& formats) {
  constexpr uint32_t kCount = 37;
  Scene scene;
  scene.state.bindings.clear();
  scene.state.attributes.clear();
  scene.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  scene.state.raster.rasterizerDiscardEnable = VK_TRUE;
  scene.state.fragment.clear();
  std::string declarations;
  std::string stores;
  std::vector<Texels> sources;
  std::vector<Buffer> results;
  for (const TexelFormat* format : formats) {
    const uint32_t slot = countOf(sources);
    // Every other texel is skipped by the stride, and the first by the offset.
    const auto bytes = static_cast<uint32_t>(format->bytes());
    scene.state.bindings.push_back({slot, 2 * bytes, VK_VERTEX_INPUT_RATE_VERTEX});
    scene.state.attributes.push_back({slot, slot, format->format(), bytes});
    const auto fill = [&](const std::string& text) {
      return substitute(substitute(text, "#", std::to_string(slot)), "$", format->glslPrefix());
    };
    declarations += fill("layout(location = #) in $vec4 in#; layout(binding = #) buffer Out# { $vec4 out#[]; };\n");
    stores += fill("out#[gl_VertexIndex] = in#;\n");
    Random random(format->format());
    sources.push_back(randomTexels(random, format->format(), 2 * kCount));
    results.push_back(makeBuffer(gpu, kCount * sizeof(Vec4)));
  }
  scene.state.vertex = declarations + "void main() { gl_Position = vec4(0); gl_PointSize = 1;\n" + stores + "}";
  scene.descriptors = [&](Gpu&) {
    Descriptors descriptors;
    for (const Buffer& result : results) descriptors.push_back(storage(result));
    return descriptors;
  };
  scene.draw = [&](const Pass& pass) {
    for (uint32_t slot = 0; slot < sources.size(); ++slot)
      pass.bindVertices(makeBuffer(gpu, sources[slot].bytes), slot);
    vkCmdDraw(pass.commands, kCount, 1, 0, 0);
  };
  render(gpu, scene);

  for (size_t slot = 0; slot < formats.size(); ++slot) {
    const TexelFormat& format = *formats[slot];
    const auto source = [&](uint32_t vertex, uint32_t) { return sources[slot].at(2 * vertex + 1); };
    const double tolerance = format.numeric() == Numeric::kSrgb ? 0.5 / 255 : 1e-6;
    EXPECT_TRUE(follows(results[slot].texels(shaderFormat(format)), source, tolerance)) << format.name();
  }
}

TEST(VertexInput, EveryAdvertisedFormatIsConverted) {
  Gpu gpu;
  std::vector<const TexelFormat*> batch;
  for (const TexelFormat& format : colorFormats()) {
    if (gpu.formatProperties(format.format()).bufferFeatures & VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT)
      batch.push_back(&format);
    if (batch.size() == 8 || (&format == &colorFormats().back() && !batch.empty())) {
      expectAttributesConverted(gpu, batch);
      batch.clear();
    }
  }
}

TEST_F(Assembly, AStrideOfZeroRepeatsOneValue) {
  Random random(1);
  Scene scene;
  scene.vertices = randomTriangles(random, 5);
  scene.state.bindings.push_back({3, 0, VK_VERTEX_INPUT_RATE_VERTEX});
  scene.state.attributes[1] = {1, 3, kRgba8, 4};
  scene.draw = [](const Pass& pass) {
    pass.bindVertices(makeBuffer(pass.gpu, Words{1, 0x80c04020, 2}), 3);
    vkCmdDraw(pass.commands, 12, 1, 3, 0);
  };
  EXPECT_TRUE(rendersAlike(ours_, reference_, scene, {}));
}

}  // namespace
}  // namespace vkreel::test
