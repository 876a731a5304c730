// Graphics pipeline state, with defaults that draw coloured triangles over the whole target.
#pragma once

#include <map>

#include "tests/softdevice/device/harness/compute.h"

namespace vkreel::test {

// Several tiles each way, and a multiple of no tile, block or vector size.
constexpr uint32_t kWidth = 150;
constexpr uint32_t kHeight = 101;

struct Vertex {
  Vec4 position;
  Vec4 color;
};

// Reads a Vertex as `position` and `color`, passes both on, and then runs `body`. `qualifier` is that of `shade`.
std::string vertexShader(const std::string& body = "", const std::string& declarations = "",
                         const std::string& qualifier = "");
// Has `vec4 shade` coming in and `vec4 result` going out.
std::string fragmentShader(const std::string& body = "result = shade;", const std::string& declarations = "",
                           const std::string& qualifier = "");

constexpr VkColorComponentFlags kAllChannels = 15;
constexpr VkPipelineColorBlendAttachmentState kReplace{.colorWriteMask = kAllChannels};

constexpr VkPipelineColorBlendAttachmentState blending(VkBlendFactor source, VkBlendFactor destination) {
  return {VK_TRUE, source, destination, VK_BLEND_OP_ADD, source, destination, VK_BLEND_OP_ADD, kAllChannels};
}
constexpr auto kAdd = blending(VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE);
constexpr auto kOver = blending(VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA);

// The sType of each structure, and the counts and pointers in `blend`, are filled in later.
struct PipelineState {
  std::string vertex = vertexShader();      // empty: no vertex stage
  std::string fragment = fragmentShader();  // empty: no fragment stage
  std::vector<VkVertexInputBindingDescription> bindings = {{0, sizeof(Vertex), VK_VERTEX_INPUT_RATE_VERTEX}};
  std::vector<VkVertexInputAttributeDescription> attributes = {
      {0, 0, VK_FORMAT_R32G32B32A32_SFLOAT, offsetof(Vertex, position)},
      {1, 0, VK_FORMAT_R32G32B32A32_SFLOAT, offsetof(Vertex, color)}};
  VkPipelineInputAssemblyStateCreateInfo assembly{.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
  VkViewport viewport{0, 0, kWidth, kHeight, 0, 1};
  VkRect2D scissor{{0, 0}, {kWidth, kHeight}};
  VkPipelineRasterizationStateCreateInfo raster{.lineWidth = 1};
  VkPipelineMultisampleStateCreateInfo multisample{.rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
  VkPipelineDepthStencilStateCreateInfo depthStencil{};
  std::vector<VkPipelineColorBlendAttachmentState> attachments = {kReplace};
  VkPipelineColorBlendStateCreateInfo blend{};
  std::vector<VkDynamicState> dynamic;
  std::map<VkShaderStageFlagBits, Words> otherStages;
  uint32_t patchControlPoints = 0;
  VkPipelineCreateFlags flags = 0;
  const void* next = nullptr;
  const void* vertexInputNext = nullptr;

  void addStage(VkShaderStageFlagBits stage, const std::string& glsl) { otherStages[stage] = compileGlsl(stage, glsl); }
  void testDepth(VkCompareOp compare);  // and write it
  void shadeFlat();
};

// A subpass that is being recorded.
struct Pass {
  Gpu& gpu;
  VkCommandBuffer commands;
  VkRenderPass renderPass;
  Bindings bindings;
  uint32_t subpass = 0;

  VkPipeline create(PipelineState state) const;
  // Creates a pipeline, and binds it and the descriptors.
  void use(const PipelineState& state) const;
  void bindVertices(const Buffer& buffer, uint32_t binding = 0, VkDeviceSize offset = 0) const;
  void draw(const std::vector<Vertex>& vertices) const;
};

}  // namespace vkreel::test
