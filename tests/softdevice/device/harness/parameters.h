// Draws of points that show their own parameters, and the picture that the specification's equations give for them.
#pragma once

#include "tests/softdevice/device/harness/everything.h"

namespace vkreel::test {

// Each draw of a command has a band of this many rows.
constexpr uint32_t kBand = 16;

// A vertex is a dot at (VertexIndex, InstanceIndex) in the band of its DrawIndex. Its colour is BaseVertex plus 100,
// BaseInstance, and the first push constant.
inline Scene parameterScene() {
  Scene scene;
  scene.state.assembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  scene.state.bindings.clear();
  scene.state.attributes.clear();
  scene.state.vertex = "#extension GL_ARB_shader_draw_parameters : require\n" + pixelFunction() + R"(
      layout(push_constant) uniform Pushed { int mark; };
      layout(location = 0) out vec4 shade;
      void main() {
        gl_Position = pixel(gl_VertexIndex, gl_InstanceIndex + 16 * gl_DrawIDARB);
        gl_PointSize = 1;
        shade = vec4(gl_BaseVertexARB + 100, gl_BaseInstanceARB, mark, 255) / 255;
      })";
  return scene;
}

inline const std::vector<uint16_t> kIndices = {40, 12, 33, 21, 60, 15, 52, 47};

inline void bindIndices(const Pass& pass) {
  vkCmdBindIndexBuffer(pass.commands, makeBuffer(pass.gpu, kIndices).handle, 0, VK_INDEX_TYPE_UINT16);
}

inline void addDots(Dots& dots, const VkDrawIndirectCommand& draw, uint32_t drawIndex, uint32_t mark = 0) {
  for (uint32_t instance = draw.firstInstance; instance < draw.firstInstance + draw.instanceCount; ++instance) {
    for (uint32_t i = 0; i < draw.vertexCount; ++i) {
      dots[{draw.firstVertex + i, instance + kBand * drawIndex}] = {draw.firstVertex + 100, draw.firstInstance, mark};
    }
  }
}

inline void addDots(Dots& dots, const VkDrawIndexedIndirectCommand& draw, uint32_t drawIndex, uint32_t mark = 0) {
  for (uint32_t instance = draw.firstInstance; instance < draw.firstInstance + draw.instanceCount; ++instance) {
    for (uint32_t i = 0; i < draw.indexCount; ++i) {
      dots[{kIndices.at(draw.firstIndex + i) + draw.vertexOffset, instance + kBand * drawIndex}] = {
          draw.vertexOffset + 100U, draw.firstInstance, mark};
    }
  }
}

// Of the first `count` draws of one command.
template <class Draw>
Dots dotsOf(const std::vector<Draw>& draws, size_t count = SIZE_MAX) {
  Dots dots;
  for (uint32_t i = 0; i < std::min(draws.size(), count); ++i) addDots(dots, draws[i], i);
  return dots;
}

// With a word before the first and after each, so that offsets and strides matter.
template <class Draw>
Buffer makeSpacedBuffer(Gpu& gpu, const std::vector<Draw>& draws) {
  Words words = {99};
  for (const Draw& draw : draws) {
    for (const uint32_t word : reinterpret<uint32_t>(std::vector{draw})) words.push_back(word);
    words.push_back(99);
  }
  return makeBuffer(gpu, words);
}
template <class Draw>
constexpr uint32_t kSpacedStride = sizeof(Draw) + 4;

inline const std::vector<VkDrawIndirectCommand> kDraws = {{5, 2, 3, 1}, {0, 4, 9, 0}, {3, 3, 70, 6}, {2, 1, 20, 9}};
inline const std::vector<VkDrawIndexedIndirectCommand> kIndexedDraws = {
    {4, 2, 1, -7, 3}, {3, 0, 0, 0, 0}, {5, 3, 3, 30, 0}, {2, 1, 0, 2, 8}};

}  // namespace vkreel::test
