// The draw commands of the vertex pipeline. mesh_test.cpp and cluster_test.cpp have the others.
#include "tests/softdevice/device/harness/parameters.h"

namespace vkreel::test {
namespace {

constexpr uint32_t kStride = kSpacedStride<VkDrawIndirectCommand>;
constexpr uint32_t kIndexedStride = kSpacedStride<VkDrawIndexedIndirectCommand>;

class DrawCommands : public FullDevice {
 protected:
  Frame draw(const Commands& commands) {
    scene_.draw = [&](const Pass& pass) {
      bindIndices(pass);
      pass.bindings.push(pass.commands, {0});
      commands(pass.commands);
    };
    return render(gpu_, scene_);
  }

  Scene scene_ = parameterScene();
  VkBuffer draws_ = makeSpacedBuffer(gpu_, kDraws).handle;
  VkBuffer indexedDraws_ = makeSpacedBuffer(gpu_, kIndexedDraws).handle;
  VkBuffer counts_ = makeBuffer(gpu_, Words{1000, 3}).handle;
};

TEST_F(DrawCommands, Draw) {
  EXPECT_TRUE(showsDots(draw([](VkCommandBuffer commands) { vkCmdDraw(commands, 5, 2, 3, 1); }), dotsOf(kDraws, 1)));
}

TEST_F(DrawCommands, DrawIndexed) {
  EXPECT_TRUE(showsDots(draw([](VkCommandBuffer commands) { vkCmdDrawIndexed(commands, 4, 2, 1, -7, 3); }),
                        dotsOf(kIndexedDraws, 1)));
}

TEST_F(DrawCommands, DrawIndirect) {
  EXPECT_TRUE(showsDots(draw([&](VkCommandBuffer commands) { vkCmdDrawIndirect(commands, draws_, 4, 4, kStride); }),
                        dotsOf(kDraws)));
}

TEST_F(DrawCommands, DrawIndexedIndirect) {
  const Frame frame =
      draw([&](VkCommandBuffer commands) { vkCmdDrawIndexedIndirect(commands, indexedDraws_, 4, 4, kIndexedStride); });
  EXPECT_TRUE(showsDots(frame, dotsOf(kIndexedDraws)));
}

// The smaller of the two counts holds, under each of the command's three names.
TEST_F(DrawCommands, DrawIndirectCount) {
  for (const auto command : {VKREEL_CALL(gpu_, vkCmdDrawIndirectCount), VKREEL_CALL(gpu_, vkCmdDrawIndirectCountKHR),
                             VKREEL_CALL(gpu_, vkCmdDrawIndirectCountAMD)}) {
    EXPECT_TRUE(showsDots(draw([&](VkCommandBuffer commands) { command(commands, draws_, 4, counts_, 4, 4, kStride); }),
                          dotsOf(kDraws, 3)));
    EXPECT_TRUE(showsDots(draw([&](VkCommandBuffer commands) { command(commands, draws_, 4, counts_, 0, 1, kStride); }),
                          dotsOf(kDraws, 1)));
  }
}

TEST_F(DrawCommands, DrawIndexedIndirectCount) {
  for (const auto command :
       {VKREEL_CALL(gpu_, vkCmdDrawIndexedIndirectCount), VKREEL_CALL(gpu_, vkCmdDrawIndexedIndirectCountKHR),
        VKREEL_CALL(gpu_, vkCmdDrawIndexedIndirectCountAMD)}) {
    const Frame frame =
        draw([&](VkCommandBuffer commands) { command(commands, indexedDraws_, 4, counts_, 4, 4, kIndexedStride); });
    EXPECT_TRUE(showsDots(frame, dotsOf(kIndexedDraws, 3)));
  }
}

TEST_F(DrawCommands, DrawMulti) {
  const uint32_t spaced[] = {3, 5, 99, 9, 0, 99, 70, 3, 99};
  const Frame frame = draw([&](VkCommandBuffer commands) {
    VKREEL_CALL(gpu_, vkCmdDrawMultiEXT)(commands, 3, reinterpret_cast<const VkMultiDrawInfoEXT*>(spaced), 2, 4, 12);
  });
  EXPECT_TRUE(showsDots(frame, dotsOf<VkDrawIndirectCommand>({{5, 2, 3, 4}, {0, 2, 9, 4}, {3, 2, 70, 4}})));
}

TEST_F(DrawCommands, DrawMultiIndexed) {
  const VkMultiDrawIndexedInfoEXT draws[] = {{1, 4, -7}, {3, 5, 30}};
  const auto drawWith = [&](const int32_t* offset) {
    return draw([&](VkCommandBuffer commands) {
      VKREEL_CALL(gpu_, vkCmdDrawMultiIndexedEXT)(commands, 2, draws, 2, 4, sizeof draws[0], offset);
    });
  };
  const int32_t shared = 11;
  EXPECT_TRUE(showsDots(drawWith(nullptr), dotsOf<VkDrawIndexedIndirectCommand>({{4, 2, 1, -7, 4}, {5, 2, 3, 30, 4}})));
  EXPECT_TRUE(showsDots(drawWith(&shared), dotsOf<VkDrawIndexedIndirectCommand>({{4, 2, 1, 11, 4}, {5, 2, 3, 11, 4}})));
}

// vertexCount = max(0, counter - counterOffset) / vertexStride.
TEST_F(DrawCommands, DrawIndirectByteCount) {
  VkBuffer counter = makeBuffer(gpu_, Words{7, 100}, kFeedbackUsage).handle;
  const Frame frame = draw([&](VkCommandBuffer commands) {
    VKREEL_CALL(gpu_, vkCmdDrawIndirectByteCountEXT)(commands, 2, 5, counter, 4, 12, 16);
    VKREEL_CALL(gpu_, vkCmdDrawIndirectByteCountEXT)(commands, 1, 0, counter, 0, 12, 4);
  });
  EXPECT_TRUE(showsDots(frame, dotsOf<VkDrawIndirectCommand>({{5, 2, 0, 5}})));
}

// An index beyond the bound size, or with no buffer at all, is 0.
TEST_F(DrawCommands, AnIndexBufferHasASizeAndMayBeNull) {
  const Frame frame = draw([&](VkCommandBuffer commands) {
    const auto bind = VKREEL_CALL(gpu_, vkCmdBindIndexBuffer2);
    bind(commands, makeBuffer(gpu_, kIndices).handle, 2, 4, VK_INDEX_TYPE_UINT16);
    vkCmdDrawIndexed(commands, 4, 1, 0, 1, 0);
    bind(commands, VK_NULL_HANDLE, 0, VK_WHOLE_SIZE, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexed(commands, 4, 1, 0, 5, 1);
  });
  EXPECT_TRUE(
      showsDots(frame, {{{13, 0}, {101, 0, 0}}, {{34, 0}, {101, 0, 0}}, {{1, 0}, {101, 0, 0}}, {{5, 1}, {105, 1, 0}}}));
}

TEST_F(DrawCommands, ConditionalRenderingSkipsDrawsAndClears) {
  VkBuffer conditions = makeBuffer(gpu_, Words{0, 256}, VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT).handle;
  const Frame frame = draw([&](VkCommandBuffer commands) {
    for (uint32_t i = 0; i < 4; ++i) {
      const VkConditionalRenderingBeginInfoEXT begin{VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT, nullptr,
                                                     conditions, i % 2 * 4, i / 2};
      VKREEL_CALL(gpu_, vkCmdBeginConditionalRenderingEXT)(commands, &begin);
      vkCmdDraw(commands, 1, 1, i, 0);
      const VkClearAttachment white{VK_IMAGE_ASPECT_COLOR_BIT, 0, {{{1, 1, 1, 1}}}};
      const VkClearRect below{{{static_cast<int32_t>(i), 1}, {1, 1}}, 0, 1};
      vkCmdClearAttachments(commands, 1, &white, 1, &below);
      VKREEL_CALL(gpu_, vkCmdEndConditionalRenderingEXT)(commands);
    }
  });
  EXPECT_TRUE(showsDots(
      frame, {{{1, 0}, {101, 0, 0}}, {{2, 0}, {102, 0, 0}}, {{1, 1}, {255, 255, 255}}, {{2, 1}, {255, 255, 255}}}));
}

// The element is firstInstance + (instanceIndex - firstInstance) / divisor, or firstInstance for a divisor of 0.
TEST_F(DrawCommands, AttributeDivisors) {
  const VkVertexInputBindingDivisorDescription divisors[] = {{0, 3}, {1, 0}};
  const VkPipelineVertexInputDivisorStateCreateInfo info{
      VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO, nullptr, 2, divisors};
  scene_.state.vertexInputNext = &info;
  scene_.state.bindings = {{0, 2, VK_VERTEX_INPUT_RATE_INSTANCE}, {1, 2, VK_VERTEX_INPUT_RATE_INSTANCE}};
  scene_.state.attributes = {{0, 0, VK_FORMAT_R16_UINT, 0}, {1, 1, VK_FORMAT_R16_UINT, 0}};
  scene_.state.vertex = pixelFunction() + R"(
      layout(location = 0) in uint third;
      layout(location = 1) in uint never;
      layout(location = 0) out vec4 shade;
      void main() { gl_Position = pixel(gl_InstanceIndex, 0); gl_PointSize = 1; shade = vec4(third, never, 0, 255) / 255; })";
  const Frame frame = draw([&](VkCommandBuffer commands) {
    const Pass pass{gpu_, commands};
    for (const uint32_t binding : {0, 1}) pass.bindVertices(makeBuffer(gpu_, kIndices), binding);
    vkCmdDraw(commands, 1, 10, 0, 2);
  });
  Dots dots;
  for (uint32_t instance = 2; instance < 12; ++instance)
    dots[{instance, 0}] = {kIndices[2 + (instance - 2) / 3], kIndices[2], 0};
  EXPECT_TRUE(showsDots(frame, dots));
}

}  // namespace
}  // namespace vkreel::test
