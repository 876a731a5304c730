// One small program for each newer way to draw.
#include <array>
#include <numeric>

#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/traps.h"
#include "tests/programs/scenarios/feature_objects.h"

namespace vkreel::programs {
namespace {

// A pipeline with a mesh shader ignores the state of the vertex stages.
void meshShaders(const VkPipelineVertexInputStateCreateInfo* vertexInput,
                 const VkPipelineInputAssemblyStateCreateInfo* inputAssembly) {
  VkPhysicalDeviceMeshShaderFeaturesEXT features{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MESH_SHADER_FEATURES_EXT,
                                                 .taskShader = VK_TRUE,
                                                 .meshShader = VK_TRUE};
  const Gpu gpu({.extensions = {VK_EXT_MESH_SHADER_EXTENSION_NAME}, .features = &features});
  Canvas canvas(gpu, VK_SHADER_STAGE_MESH_BIT_EXT);
  GraphicsState state(gpu, canvas.layout, {"cell.task", "cell.mesh", "flat.frag"});
  state.info.pVertexInputState = vertexInput;
  state.info.pInputAssemblyState = inputAssembly;
  const Owned<VkPipeline> pipeline = state.create();
  // Two draws, of 4 and of 9 tasks, and a draw count of 1.
  constexpr uint32_t kSize = sizeof(VkDrawMeshTasksIndirectCommandEXT);
  const Buffer indirect(gpu, VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT, Words{4, 1, 1, 9, 1, 1, 1});
  canvas.present([&](VkCommandBuffer commands) {
    const auto expectTasks = [&](const Brush& brush, uint32_t tasks) {
      canvas.pushBrush(commands, brush);
      paint(canvas.expected, brush, 2 * tasks);
    };
    bindGraphics(commands, pipeline);
    expectTasks({1, 0x802010}, 5);
    DEVICE_FUNCTION(gpu, vkCmdDrawMeshTasksEXT)(commands, 5, 1, 1);
    expectTasks({16, 0x108020}, 9);
    DEVICE_FUNCTION(gpu, vkCmdDrawMeshTasksIndirectEXT)(commands, indirect, kSize, 1, kSize);
    expectTasks({40, 0x606010}, 4);
    DEVICE_FUNCTION(gpu, vkCmdDrawMeshTasksIndirectCountEXT)(commands, indirect, 0, indirect, 2 * kSize, 2, kSize);
  });
}

void setAllState(const Gpu& gpu, VkCommandBuffer commands) {
  setPlainInputAndOutput(gpu, commands);
  vkCmdSetViewportWithCount(commands, 1, &kSheetViewport);
  vkCmdSetScissorWithCount(commands, 1, &kSheetArea);
  vkCmdSetPrimitiveTopology(commands, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST);
  vkCmdSetCullMode(commands, VK_CULL_MODE_NONE);
  vkCmdSetFrontFace(commands, VK_FRONT_FACE_CLOCKWISE);
  DEVICE_FUNCTION(gpu, vkCmdSetPolygonModeEXT)(commands, VK_POLYGON_MODE_FILL);
  DEVICE_FUNCTION(gpu, vkCmdSetRasterizationSamplesEXT)(commands, VK_SAMPLE_COUNT_1_BIT);
  for (const auto setEnable :
       {vkCmdSetRasterizerDiscardEnable, vkCmdSetPrimitiveRestartEnable, vkCmdSetDepthTestEnable,
        vkCmdSetDepthWriteEnable, vkCmdSetDepthBiasEnable, vkCmdSetStencilTestEnable,
        DEVICE_FUNCTION(gpu, vkCmdSetAlphaToCoverageEnableEXT), DEVICE_FUNCTION(gpu, vkCmdSetLogicOpEnableEXT)}) {
    setEnable(commands, VK_FALSE);
  }
}

void shaderObjects() {
  constexpr uint32_t kInversion = 0x00ff7f;
  const Gpu gpu(withShaderObjects());
  Canvas canvas(gpu);
  const Words vertexCode = loadSpirv("cell.vert");
  const Words fragmentCode = loadSpirv("flat.frag");
  std::vector infos = {shaderObjectInfo(canvas, VK_SHADER_STAGE_VERTEX_BIT, vertexCode),
                       shaderObjectInfo(canvas, VK_SHADER_STAGE_FRAGMENT_BIT, fragmentCode)};
  const auto separate = createShaderObjects(gpu, infos);
  const Specialization specialization(kInversion);
  infos[1].pSpecializationInfo = &specialization.info;
  for (VkShaderCreateInfoEXT& info : infos) info.flags = VK_SHADER_CREATE_LINK_STAGE_BIT_EXT;
  const auto linked = createShaderObjects(gpu, infos);

  canvas.present([&](VkCommandBuffer commands) {
    const auto bindShaders = DEVICE_FUNCTION(gpu, vkCmdBindShadersEXT);
    const std::array stages = {VK_SHADER_STAGE_VERTEX_BIT, VK_SHADER_STAGE_FRAGMENT_BIT};
    setAllState(gpu, commands);
    bindShaders(commands, 2, stages.data(), nullptr);
    bindShaders(commands, 2, stages.data(), std::array<VkShaderEXT, 2>{separate[0], separate[1]}.data());
    canvas.drawCells(commands, {2, 0x903010}, 20);
    bindShaders(commands, 2, stages.data(), std::array<VkShaderEXT, 2>{linked[0], linked[1]}.data());
    canvas.drawCells(commands, {30, 0x903010}, 20, kInversion);
  });
}

constexpr uint32_t kStride = 40;

// Calls `use` with the elements kStride bytes apart, garbage between them and nothing readable after the last.
template <class Element, class Use>
void withPadding(const std::vector<Element>& elements, const Use& use) {
  const FencedBytes bytes((elements.size() - 1) * kStride + sizeof(Element));
  bytes.spoil();
  for (size_t i = 0; i < elements.size(); ++i) bytes.put(i * kStride, &elements[i], sizeof(Element));
  use(static_cast<uint32_t>(elements.size()), reinterpret_cast<const Element*>(bytes.data()));
}

void multiDraw() {
  VkPhysicalDeviceMultiDrawFeaturesEXT features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTI_DRAW_FEATURES_EXT, nullptr,
                                                VK_TRUE};
  const Gpu gpu({.extensions = {VK_EXT_MULTI_DRAW_EXTENSION_NAME}, .features = &features});
  Canvas canvas(gpu);
  const Owned<VkPipeline> pipeline = GraphicsState(gpu, canvas.layout).create();
  Words indices(kCellCount * kCellVertices);
  std::iota(indices.begin(), indices.end(), 0);
  const Buffer indexBuffer(gpu, VK_BUFFER_USAGE_INDEX_BUFFER_BIT, indices);
  constexpr uint32_t kColor = 0x405060;
  std::vector<VkMultiDrawInfoEXT> draws;
  std::vector<VkMultiDrawIndexedInfoEXT> indexedDraws;
  for (uint32_t i = 0; i < 4; ++i) {
    draws.push_back({9 * i * kCellVertices, (i + 1) * kCellVertices});
    indexedDraws.push_back({draws[i].firstVertex, draws[i].vertexCount, static_cast<int32_t>(i * kCellVertices)});
  }
  // Draw i is expected `shift + i * shiftPerDraw` cells further on than its range says.
  const auto presentDraws = [&](uint32_t shift, uint32_t shiftPerDraw, const Recorder& draw) {
    canvas.present([&](VkCommandBuffer commands) {
      bindGraphics(commands, pipeline);
      vkCmdBindIndexBuffer(commands, indexBuffer, 0, VK_INDEX_TYPE_UINT32);
      canvas.pushBrush(commands, {0, kColor});
      draw(commands);
      for (uint32_t i = 0; i < draws.size(); ++i)
        paint(canvas.expected, {(9 + shiftPerDraw) * i + shift, kColor}, i + 1);
    });
  };
  presentDraws(0, 0, [&](VkCommandBuffer commands) {
    withPadding(draws, [&](uint32_t count, const auto* infos) {
      DEVICE_FUNCTION(gpu, vkCmdDrawMultiEXT)(commands, count, infos, 1, 0, kStride);
    });
  });
  const auto indexed = [&](const int32_t* vertexOffset) {
    return [&, vertexOffset](VkCommandBuffer commands) {
      withPadding(indexedDraws, [&](uint32_t count, const auto* infos) {
        DEVICE_FUNCTION(gpu, vkCmdDrawMultiIndexedEXT)(commands, count, infos, 1, 0, kStride, vertexOffset);
      });
    };
  };
  const int32_t commonOffset = 20 * kCellVertices;
  presentDraws(0, 1, indexed(nullptr));
  presentDraws(20, 0, indexed(&commonOffset));
}

// Captures two draws with a pause between them, then draws as many points as were captured, tinted by what was.
void transformFeedback() {
  constexpr uint32_t kVerticesPerDraw = 1500;
  VkPhysicalDeviceTransformFeedbackFeaturesEXT features{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_FEATURES_EXT, nullptr, VK_TRUE};
  const Gpu gpu({.extensions = {VK_EXT_TRANSFORM_FEEDBACK_EXTENSION_NAME}, .features = &features});
  Canvas canvas(gpu);
  GraphicsState capturingState(gpu, canvas.layout, {"feedback.vert"});
  capturingState.inputAssembly.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  capturingState.discardEverything();
  const Owned<VkPipeline> capturing = capturingState.create();
  GraphicsState drawingState(gpu, canvas.layout, {"point.vert", "flat.frag"});
  drawingState.usePointsOfWords();
  const Owned<VkPipeline> drawing = drawingState.create();
  Buffer captured(gpu, VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
  const Buffer counter(
      gpu, VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT, kWordBytes);
  const VkDeviceSize offset = 0;

  Words tints;
  for (const Brush brush : {Brush{.color = 0x112233}, Brush{.color = 0x998877}}) {
    const uint32_t counterCount = tints.empty() ? 0 : 1;
    renderWithoutAttachments(gpu, [&](VkCommandBuffer commands) {
      bindGraphics(commands, capturing);
      canvas.pushBrush(commands, brush);
      DEVICE_FUNCTION(gpu, vkCmdBindTransformFeedbackBuffersEXT)(commands, 0, 1, captured.pointer(), &offset, nullptr);
      DEVICE_FUNCTION(gpu, vkCmdBeginTransformFeedbackEXT)(commands, 0, counterCount, counter.pointer(), &offset);
      vkCmdDraw(commands, kVerticesPerDraw, 1, 0, 0);
      DEVICE_FUNCTION(gpu, vkCmdEndTransformFeedbackEXT)(commands, 0, 1, counter.pointer(), &offset);
    });
    for (uint32_t vertex = 0; vertex < kVerticesPerDraw; ++vertex) tints.push_back(shade(brush, vertex));
  }
  canvas.present([&](VkCommandBuffer commands) {
    bindGraphics(commands, drawing);
    canvas.pushBrush(commands, {});
    vkCmdBindVertexBuffers(commands, 0, 1, captured.pointer(), &offset);
    DEVICE_FUNCTION(gpu, vkCmdDrawIndirectByteCountEXT)(commands, 1, 0, counter, 0, 0, kWordBytes);
    for (uint32_t point = 0; point < tints.size(); ++point) canvas.expected[point] = shade({}, point) + tints[point];
  });
  requireWords(captured.words(), tints);
}

void conditionalRendering() {
  VkPhysicalDeviceConditionalRenderingFeaturesEXT features{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_CONDITIONAL_RENDERING_FEATURES_EXT, nullptr, VK_TRUE};
  const Gpu gpu({.extensions = {VK_EXT_CONDITIONAL_RENDERING_EXTENSION_NAME}, .features = &features});
  Canvas canvas(gpu);
  const Owned<VkPipeline> pipeline = GraphicsState(gpu, canvas.layout).create();
  Buffer predicates(gpu, VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT, kCellCount * kWordBytes);
  for (uint32_t frame = 0; frame < 3; ++frame) {
    const Words coins = noise(frame, kCellCount);
    canvas.present([&](VkCommandBuffer commands) {
      bindGraphics(commands, pipeline);
      for (uint32_t cell = 0; cell < kCellCount; ++cell) {
        const uint32_t predicate = coins[cell] >> 31;
        const bool isInverted = cell % 3 == 0;
        predicates.words()[cell] = predicate;
        const VkConditionalRenderingBeginInfoEXT condition{
            VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT, nullptr, predicates, cell * kWordBytes,
            isInverted ? VkFlags{VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT} : 0};
        const Brush brush{cell, 0x708090};
        canvas.pushBrush(commands, brush);
        DEVICE_FUNCTION(gpu, vkCmdBeginConditionalRenderingEXT)(commands, &condition);
        vkCmdDraw(commands, kCellVertices, 1, 0, 0);
        DEVICE_FUNCTION(gpu, vkCmdEndConditionalRenderingEXT)(commands);
        if ((predicate != 0) != isInverted) paint(canvas.expected, brush, 1);
      }
    });
  }
}

const Scenarios kDrawingFeatures("features", {{"mesh_shaders", [] { meshShaders(nullptr, nullptr); }},
                                              {"shader_objects", shaderObjects},
                                              {"multi_draw", multiDraw},
                                              {"transform_feedback", transformFeedback},
                                              {"conditional_rendering", conditionalRendering}});

const Scenarios kParameters("parameters", {{"p1_mesh_vertex_state", [] { meshShaders(kGarbage, kGarbage); }}});

}  // namespace
}  // namespace vkreel::programs
