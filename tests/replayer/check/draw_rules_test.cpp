// The rules for the arguments of draws and dispatches. The expected numbers follow from each rule's own sentence.
#include "tests/replayer/check/twins.h"
#include "tests/softdevice/device/harness/generated.h"

namespace vkreel::test {
namespace {

using CheckDraws = CheckTest;
using Draw = std::function<void(const Pass& pass, uint32_t excess)>;

Twins drawing(const Draw& draw, Json finding, const PipelineState& state = {}) {
  return {[=](Gpu& gpu, uint32_t excess) { drawFrame(gpu, [&](const Pass& pass) { draw(pass, excess); }, state); },
          std::move(finding)};
}

Json finding(const std::string& id, int64_t value, uint64_t limit, Json draw = 1, const Json& more = Json::object()) {
  Json all = {{"id", id}, {"value", value}, {"limit", limit}, {"draw", std::move(draw)}};
  all.update(more);
  return all;
}

VkBuffer holding(const Pass& pass, const Words& words) { return makeBuffer(pass.gpu, words).handle; }

TEST_F(CheckDraws, IndexRanges) {
  const auto indexed = [](const Draw& draw, const std::string& owner, int number) {
    return drawing(
        [=](const Pass& pass, uint32_t excess) {
          bindIndices(pass, {0, 0, 1, 2, 0, 1, 2}, 2);
          draw(pass, excess);
        },
        finding("VUID-" + owner + "-robustBufferAccess2-08798", 7, 6, number));
  };
  expectOnlyTheFaulty(
      {indexed([](const Pass& pass, uint32_t excess) { vkCmdDrawIndexed(pass.commands, 3, 1, 3 + excess, 0, 0); },
               "vkCmdDrawIndexed", 1),
       indexed(
           [](const Pass& pass, uint32_t excess) {
             const VkMultiDrawIndexedInfoEXT draws[] = {{0, 3, 0}, {0, 6 + excess, 0}};
             VKREEL_CALL(pass.gpu, vkCmdDrawMultiIndexedEXT)(pass.commands, 2, draws, 1, 0, sizeof draws[0], nullptr);
           },
           "vkCmdDrawMultiIndexedEXT", 2),
       indexed(
           [](const Pass& pass, uint32_t excess) {
             vkCmdDrawIndexedIndirect(pass.commands, holding(pass, {3, 1, 0, 0, 0, 3, 1, 3 + excess, 0, 0}), 0, 2, 20);
           },
           "VkDrawIndexedIndirectCommand", 2),
       drawing(
           [](const Pass& pass, uint32_t excess) {
             VKREEL_CALL(pass.gpu, vkCmdBindIndexBuffer2)(pass.commands, holding(pass, Words(9)), 0, 12,
                                                          VK_INDEX_TYPE_UINT32);
             vkCmdDrawIndexed(pass.commands, excess != 0 ? UINT32_MAX : 3, 1, 2 * excess, 0, 0);
           },
           finding("VUID-vkCmdDrawIndexed-robustBufferAccess2-08798", int64_t{UINT32_MAX} + 2, 3))});
}

TEST_F(CheckDraws, VertexFetch) {
  PipelineState strips;
  strips.assembly = {.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, .primitiveRestartEnable = VK_TRUE};
  const VkVertexInputBindingDivisorDescription divisor{1, 3};
  const VkPipelineVertexInputDivisorStateCreateInfo divisors{
      VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO, nullptr, 1, &divisor};
  PipelineState instanced = {.vertexInputNext = &divisors};
  instanced.bindings.push_back({1, 16, VK_VERTEX_INPUT_RATE_INSTANCE});
  instanced.attributes[1] = {1, 1, VK_FORMAT_R32G32B32A32_SFLOAT, 0};
  // The shader does not read it, so it is never fetched.
  instanced.attributes.push_back({2, 0, VK_FORMAT_R32_SFLOAT, 2000});
  const VkPipelineRobustnessCreateInfo robust{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_ROBUSTNESS_CREATE_INFO,
      .vertexInputs = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS};

  expectOnlyTheFaulty({drawing([](const Pass& pass, uint32_t excess) { vkCmdDraw(pass.commands, 3, 1, excess, 0); },
                               finding("VUID-vkCmdDraw-None-02721", 3, 3, 1, {{"binding", 0}, {"location", 0}})),
                       drawing(
                           [](const Pass& pass, uint32_t excess) {
                             pass.bindVertices(makeBuffer(pass.gpu, 3 * sizeof(Vertex) - excess));
                             vkCmdDraw(pass.commands, 3, 1, 0, 0);
                           },
                           finding("VUID-vkCmdDraw-None-02721", 2, 2, 1, {{"location", 1}})),
                       drawing(
                           [](const Pass& pass, uint32_t excess) {
                             bindIndices(pass, {5, 6, 7, 0xffff, 7, 6, 5});
                             vkCmdDrawIndexed(pass.commands, 7, 1, 0, -5 - static_cast<int>(excess), 0);
                           },
                           finding("VUID-vkCmdDrawIndexed-None-02721", UINT32_MAX, 3), strips),
                       drawing(
                           [](const Pass& pass, uint32_t excess) {
                             pass.bindVertices(makeBuffer(pass.gpu, 4 * 16), 1);
                             vkCmdDraw(pass.commands, 3, 6 + excess, 0, 2);
                           },
                           finding("VUID-vkCmdDraw-None-02721", 4, 4, 1, {{"binding", 1}}), instanced),
                       drawing(
                           [](const Pass& pass, uint32_t excess) {
                             bindIndices(pass, {0, 1, 2, 900});
                             VKREEL_CALL(pass.gpu, vkCmdDrawIndexedIndirectCountAMD)(
                                 pass.commands, holding(pass, {3, 1, 0, 0, 0, 3, 1, 1, 0, 0}), 0,
                                 holding(pass, {1 + excess}), 0, 2, 20);
                           },
                           finding("VUID-vkCmdDrawIndexedIndirectCount-None-02721", 900, 3, 2,
                                   {{"command", "vkCmdDrawIndexedIndirectCountAMD"}})),
                       drawing(
                           [&](const Pass& pass, uint32_t excess) {
                             pass.use({.next = excess != 0 ? nullptr : &robust});
                             vkCmdDraw(pass.commands, 6, 1, 0, 0);
                           },
                           finding("VUID-vkCmdDraw-None-02721", 5, 3))});
}

// The mock driver's limits on draws and on workgroups are both 65,535.
TEST_F(CheckDraws, IndirectArguments) {
  std::vector<Twins> all = {
      drawing(
          [](const Pass& pass, uint32_t excess) {
            vkCmdDraw(pass.commands, 3, 1, 0, 5);
            vkCmdDrawIndirect(pass.commands, holding(pass, {3, 1, 0, 0, 3, 1, 0, 7 * excess}), 0, 2, 16);
          },
          finding("VUID-VkDrawIndirectCommand-firstInstance-00501", 7, 0, 3)),
      drawing(
          [](const Pass& pass, uint32_t excess) {
            bindIndices(pass, {0, 1, 2});
            vkCmdDrawIndexedIndirect(pass.commands, holding(pass, {3, 1, 0, 0, excess}), 0, 1, 20);
            vkCmdDrawIndexed(pass.commands, 3, 1, 0, 0, 5);
          },
          finding("VUID-VkDrawIndexedIndirectCommand-firstInstance-00554", 1, 0)),
      drawing(
          [](const Pass& pass, uint32_t excess) {
            const Buffer count = makeBuffer(pass.gpu, Words{0, 65535 + excess});
            vkCmdDrawIndirectCount(pass.commands, holding(pass, {3, 1, 0, 0}), 0, count.handle, 4, 1, 16);
          },
          finding("VUID-vkCmdDrawIndirectCount-countBuffer-02717", 65536, 65535))};

  // The counts are written by the device, so the trace does not hold them.
  const std::string writer = R"(layout(binding = 0) buffer Out { uint counts[3]; };
      layout(push_constant) uniform Pushed { uint axis, count; };
      void main() { counts[axis] = count; })";
  const char* const rules[][3] = {{"x-00417", "groupCountX-00386", "groupCountX-00424"},
                                  {"y-00418", "groupCountY-00387", "groupCountY-00425"},
                                  {"z-00419", "groupCountZ-00388", "groupCountZ-00426"}};
  const std::string owners[] = {"VkDispatchIndirectCommand", "vkCmdDispatch", "vkCmdDispatchBase"};
  for (uint32_t i = 0; i < 9; ++i) {
    const auto program = [=, axis = i % 3](Gpu& gpu, uint32_t excess) {
      const Buffer counts = makeBuffer(gpu, 12);
      const Kernel kernel(gpu, writer, {storage(counts)});
      std::array<uint32_t, 3> grid = {};
      grid[axis] = 65535 + excess - (i >= 6 ? 2 : 0);
      gpu.run([&](VkCommandBuffer commands) {
        kernel.bindings.push(commands, {axis, grid[axis]});
        kernel.dispatch(commands);
        fullBarrier(commands);
        if (i < 3) return vkCmdDispatchIndirect(commands, counts.handle, 0);
        if (i < 6) return vkCmdDispatch(commands, grid[0], grid[1], grid[2]);
        vkCmdDispatchBase(commands, 2, 2, 2, grid[0], grid[1], grid[2]);
      });
      endFrame(gpu);
    };
    all.push_back({program, finding("VUID-" + owners[i / 3] + "-" + rules[i % 3][i / 3], 65536, 65535, nullptr)});
  }
  expectOnlyTheFaulty(all);
}

// The mock driver leaves these limits as it finds them, so the trace says that they are the device's.
void askForSmallLimits(Gpu& gpu) {
  VkPhysicalDeviceDeviceGeneratedCommandsPropertiesEXT generated{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEVICE_GENERATED_COMMANDS_PROPERTIES_EXT,
      .maxIndirectSequenceCount = 5};
  VkPhysicalDeviceMeshShaderPropertiesNV nv{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MESH_SHADER_PROPERTIES_NV,
                                            .pNext = &generated,
                                            .maxDrawMeshTasksCount = 11,
                                            .maxTaskOutputCount = 12};
  VkPhysicalDeviceMeshShaderPropertiesEXT mesh{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MESH_SHADER_PROPERTIES_EXT,
                                               .pNext = &nv,
                                               .maxTaskWorkGroupTotalCount = 18,
                                               .maxTaskWorkGroupCount = {4, 5, 6},
                                               .maxMeshWorkGroupTotalCount = 18,
                                               .maxMeshWorkGroupCount = {7, 8, 9}};
  VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &mesh};
  vkGetPhysicalDeviceProperties2(gpu.physicalDevice(), &properties);
}

TEST_F(CheckDraws, MeshCounts) {
  const std::string idle = "SetMeshOutputsEXT(0, 0);";
  const PipelineState alone = meshState(idle);
  const PipelineState tasks = meshState(idle, "EmitMeshTasksEXT(pushed.x, pushed.y, pushed.z);");
  const auto direct = [](const Pass& pass, const Words& grid) {
    VKREEL_CALL(pass.gpu, vkCmdDrawMeshTasksEXT)(pass.commands, grid[0], grid[1], grid[2]);
  };
  const auto indirect = [](const Pass& pass, const Words& grid) {
    pass.bindings.push(pass.commands, {1, 1, 1});
    VKREEL_CALL(pass.gpu, vkCmdDrawMeshTasksIndirectEXT)(pass.commands, holding(pass, grid), 0, 1, 12);
  };
  const auto emitted = [&](const Pass& pass, const Words& grid) {
    pass.bindings.push(pass.commands, grid);
    direct(pass, {1, 1, 1});
  };
  std::vector<Twins> all;
  const auto addAxes = [&](const auto& draw, const PipelineState& state, uint32_t limitOfX, const std::string& prefix,
                           uint32_t number) {
    for (uint32_t axis = 0; axis < 4; ++axis) {
      const auto program = [=](const Pass& pass, uint32_t excess) {
        Words grid = axis < 3 ? Words{1, 1, 1} : Words{2, 3, 3 + excess};
        if (axis < 3) grid[axis] = limitOfX + axis + excess;
        draw(pass, grid);
      };
      const std::string id = prefix + "-TaskEXT-0" + std::to_string(number + axis);
      all.push_back(
          drawing(program, axis < 3 ? finding(id, limitOfX + axis + 1, limitOfX + axis) : finding(id, 24, 18), state));
    }
  };
  addAxes(indirect, tasks, 4, "VUID-VkDrawMeshTasksIndirectCommandEXT", 7322);
  addAxes(indirect, alone, 7, "VUID-VkDrawMeshTasksIndirectCommandEXT", 7326);
  addAxes(direct, alone, 7, "VUID-vkCmdDrawMeshTasksEXT", 7326);
  addAxes(emitted, tasks, 7, "VUID-RuntimeSpirv", 7299);

  const PipelineState counted = meshState("SetMeshOutputsEXT(pushed.x, pushed.y);");
  const PipelineState nv = meshState("gl_PrimitiveCountNV = 0;");
  all.insert(
      all.end(),
      {drawing([&](const Pass& pass, uint32_t excess) { emitted(pass, {3 + excess, 2, 0}); },
               finding("VUID-RuntimeSpirv-MeshEXT-07332", 4, 3), counted),
       drawing([&](const Pass& pass, uint32_t excess) { emitted(pass, {3, 2 + excess, 0}); },
               finding("VUID-RuntimeSpirv-MeshEXT-07333", 3, 2), counted),
       drawing([](const Pass& pass,
                  uint32_t excess) { VKREEL_CALL(pass.gpu, vkCmdDrawMeshTasksNV)(pass.commands, 11 + excess, 5); },
               finding("VUID-vkCmdDrawMeshTasksNV-taskCount-02119", 12, 11), nv),
       drawing(
           [](const Pass& pass, uint32_t excess) {
             VKREEL_CALL(pass.gpu, vkCmdDrawMeshTasksIndirectNV)(
                 pass.commands, holding(pass, {1, 0, excess != 0 ? 4'000'000'000U : 11U, 0}), 0, 2, 8);
           },
           finding("VUID-VkDrawMeshTasksIndirectCommandNV-taskCount-02175", 4'000'000'000, 11, 2), nv),
       drawing(
           [](const Pass& pass, uint32_t excess) {
             pass.bindings.push(pass.commands, {excess != 0 ? 100'000 : 12U});
             VKREEL_CALL(pass.gpu, vkCmdDrawMeshTasksNV)(pass.commands, 1, 0);
           },
           finding("vkreel-task-output-count", 100'000, 12),
           meshState("gl_PrimitiveCountNV = 0;", "gl_TaskCountNV = pushed.x;"))});
  expectOnlyTheFaulty(all, askForSmallLimits);
}

struct Sequence {
  VkBindVertexBufferIndirectCommandEXT vertices;
  VkBindIndexBufferIndirectCommandEXT indices;
  VkDrawIndirectCountIndirectCommandEXT draws;
};

// Two sequences of one draw each. A test spoils the second, the count in the buffer, or the command.
struct Generated {
  const Pass& pass;
  Sequence second;
  uint32_t count = 5;
  std::function<void(VkGeneratedCommandsInfoEXT&)> adjust;
};

Twins generating(const std::function<void(Generated&)>& spoil, Json expected) {
  const auto draw = [=](const Pass& pass, uint32_t excess) {
    const Sequence valid = {{addressOf(pass.gpu, corner(3, 3, 9)), 3 * sizeof(Vertex), sizeof(Vertex)},
                            {addressOf(pass.gpu, Words{0, 1, 2, 0}), 12, VK_INDEX_TYPE_UINT32},
                            {addressOf(pass.gpu, Words{3, 1, 0, 0, 0}), 20, 1}};
    Generated generated = {pass, valid};
    if (excess != 0) spoil(generated);
    const auto pipeline = bindPipeline(pass, {.dynamic = {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE}});
    const VkIndirectCommandsVertexBufferTokenEXT binding{0};
    const VkIndirectCommandsIndexBufferTokenEXT mode{VK_INDIRECT_COMMANDS_INPUT_MODE_VULKAN_INDEX_BUFFER_EXT};
    executeGenerated(
        pass,
        {token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_EXT, 0, {.pVertexBuffer = &binding}),
         token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT, offsetof(Sequence, indices), {.pIndexBuffer = &mode}),
         token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_COUNT_EXT, offsetof(Sequence, draws))},
        std::vector{valid, generated.second}, generated.count, &pipeline, VK_NULL_HANDLE, generated.adjust);
  };
  return drawing(draw, std::move(expected));
}

void pickFromSet(const Pass& pass, uint32_t excess) {
  const VkIndirectExecutionSetPipelineInfoEXT first{VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_PIPELINE_INFO_EXT, nullptr,
                                                    bindPipeline(pass, {}).pipeline, 3};
  const VkIndirectExecutionSetCreateInfoEXT info{VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_CREATE_INFO_EXT,
                                                 nullptr,
                                                 VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
                                                 {&first}};
  VkIndirectExecutionSetEXT set = VK_NULL_HANDLE;
  check(VKREEL_CALL(pass.gpu, vkCreateIndirectExecutionSetEXT)(pass.gpu.device(), &info, nullptr, &set));
  const VkIndirectCommandsExecutionSetTokenEXT kind{info.type, kGeneratedStages};
  const std::vector<std::array<uint32_t, 5>> sequences = {{0, 3, 1, 0, 0}, {2 * excess, 3, 1, 0, 0}, {0, 3, 1, 0, 0}};
  executeGenerated(pass,
                   {token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT, 0, {.pExecutionSet = &kind}),
                    token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_EXT, 4)},
                   sequences, 3, nullptr, pass.gpu.own(set, VKREEL_CALL(pass.gpu, vkDestroyIndirectExecutionSetEXT)));
}

TEST_F(CheckDraws, GeneratedSequences) {
  constexpr VkDeviceAddress kNowhere = 0x123456789000;
  const Json inSecond = {{"sequence", 1}, {"command", "vkCmdExecuteGeneratedCommandsEXT"}};
  const auto about = [](const std::string& structure, const std::string& rule) {
    return Json{{"id", "VUID-Vk" + structure + "IndirectCommandEXT-" + rule}, {"sequence", 1}};
  };
  const auto ofOtherUsage = [](const Generated& g, const Words& content) {
    return addressOf(g.pass.gpu, content, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
  };
  const auto prepareForThree = [](Generated& g) {
    g.adjust = [&gpu = g.pass.gpu](VkGeneratedCommandsInfoEXT& info) {
      const VkGeneratedCommandsMemoryRequirementsInfoEXT query{
          .sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_EXT,
          .pNext = info.pNext,
          .indirectCommandsLayout = info.indirectCommandsLayout,
          .maxSequenceCount = 3};
      VkMemoryRequirements2 requirements{VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
      VKREEL_CALL(gpu, vkGetGeneratedCommandsMemoryRequirementsEXT)(gpu.device(), &query, &requirements);
    };
  };
  const std::string countRule = "VUID-VkGeneratedCommandsInfoEXT-sequenceCountAddress-11068";
  expectOnlyTheFaulty(
      {generating([](Generated& g) { g.second.indices.size = 8; },
                  finding("VUID-VkDrawIndexedIndirectCommand-robustBufferAccess2-08798", 3, 2, 2, inSecond)),
       generating([](Generated& g) { --g.second.vertices.size; },
                  finding("VUID-vkCmdDrawIndexedIndirect-None-02721", 2, 2, 2, inSecond)),
       generating([](Generated& g) { g.second.draws.bufferAddress = addressOf(g.pass.gpu, Words{3, 1, 0, 0, 9}); },
                  finding("VUID-VkDrawIndexedIndirectCommand-firstInstance-00554", 9, 0, 2, inSecond)),
       generating([](Generated& g) { g.count = 6; }, finding(countRule, 6, 5)),
       generating(prepareForThree, finding(countRule, 5, 3)),
       generating([](Generated& g) { g.adjust = [](auto& info) { info.indirectAddressSize /= 2; }; },
                  finding("vkreel-sequence-range", 2, 1)),
       generating([&](Generated& g) { g.second.indices.bufferAddress = ofOtherUsage(g, {0, 1, 2}); },
                  about("BindIndexBuffer", "None-11117")),
       generating([](Generated& g) { g.second.indices.bufferAddress = addressOf(g.pass.gpu, Words(4)) + 2; },
                  about("BindIndexBuffer", "bufferAddress-11118")),
       generating([](Generated& g) { g.second.indices.bufferAddress = kNowhere; },
                  about("BindIndexBuffer", "None-11119")),
       generating([&](Generated& g) { g.second.vertices.bufferAddress = ofOtherUsage(g, Words(24)); },
                  about("BindVertexBuffer", "None-11120")),
       generating([](Generated& g) { g.second.vertices.bufferAddress = kNowhere; },
                  about("BindVertexBuffer", "None-11121")),
       generating([&](Generated& g) { g.second.draws.bufferAddress = ofOtherUsage(g, Words(5)); },
                  about("DrawIndirectCount", "None-11122")),
       generating([](Generated& g) { g.second.draws.bufferAddress = kNowhere; },
                  about("DrawIndirectCount", "None-11123")),
       drawing(pickFromSet, finding("vkreel-execution-set-entry", 2, 3, 2, inSecond))},
      askForSmallLimits);
}

}  // namespace
}  // namespace vkreel::test
