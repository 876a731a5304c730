// Programs that refer to buffers by address, which differs from one run to the next.
#include <cstring>

#include "tests/programs/framework/scenario.h"
#include "tests/programs/scenarios/feature_objects.h"

namespace vkreel::programs {
namespace {

constexpr VkBufferUsageFlags2CreateInfo kScratchUsage{VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO, nullptr,
                                                      VK_BUFFER_USAGE_2_PREPROCESS_BUFFER_BIT_EXT | kAddressed};

// The push constants of follow_address.comp.
struct Addresses {
  VkDeviceAddress destination;
  VkDeviceAddress source;
  VkDeviceAddress table;
  uint32_t isIndirect;
  uint32_t key;
};

class Follower {
 public:
  explicit Follower(const Gpu& gpu)
      : layout_(createPipelineLayout(gpu, {}, {VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof(Addresses)})),
        pipeline_(createComputePipeline(gpu, "follow_address.comp", layout_)) {}

  // `source` is what the addresses lead to.
  void present(Screen& screen, const Addresses& addresses, std::span<const uint32_t> source) const {
    Words expected(kSheetWords);
    for (uint32_t i = 0; i < kSheetWords; ++i) expected[i] = source[i] + i;
    screen.present(expected, [&](VkCommandBuffer commands) {
      vkCmdPushConstants(commands, layout_, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof(addresses), &addresses);
      dispatchSheet(commands, pipeline_);
    });
  }

 private:
  Owned<VkPipelineLayout> layout_;
  Owned<VkPipeline> pipeline_;
};

void followAddresses(bool isIndirect) {
  const Gpu gpu({.deviceAddresses = true});
  Screen screen(gpu);
  const Follower follower(gpu);
  Buffer table(gpu, kAddressed, sizeof(VkDeviceAddress));
  // The second address points into the middle of its buffer, which may lie where the first one lay.
  for (const uint32_t firstWord : {0, 1001}) {
    const Words content = noise(firstWord, 2 * kSheetWords);
    const Buffer source(gpu, kAddressed, content);
    const VkDeviceAddress sourceAddress = source.address() + firstWord * kWordBytes;
    Addresses addresses{.destination = screen.sheet().address(), .isIndirect = isIndirect};
    if (isIndirect) {
      std::memcpy(table.words().data(), &sourceAddress, sizeof(sourceAddress));
      addresses.table = table.address();
    } else {
      addresses.source = sourceAddress;
    }
    follower.present(screen, addresses, std::span(content).subspan(firstWord));
  }
}

// The table lies as few bytes into its memory as the device allows, and its entry across two lines of 64 bytes if that
// is odd. The source is reached through the address of a small buffer that lies within it.
void followThroughTable(uint32_t key) {
  constexpr VkDeviceSize kEntry = 56;
  constexpr uint32_t kFirstWord = 1028;
  const Gpu gpu({.deviceAddresses = true});
  Screen screen(gpu);
  const Follower follower(gpu);
  Memory memory(gpu, kSheetBytes);
  const Owned<VkBuffer> table = gpu.create(vkCreateBuffer, vkDestroyBuffer, bufferInfo(kAddressed, 256));
  VkMemoryRequirements needs{};
  vkGetBufferMemoryRequirements(gpu, table, &needs);
  check(vkBindBufferMemory(gpu, table, memory, needs.alignment));
  for (uint32_t round = 0; round < 3; ++round) {
    const Words content = noise(round, 2 * kSheetWords);
    Buffer source(gpu, kAddressed, content);
    const Owned<VkBuffer> within = source.memory().bindBuffer(kAddressed, 4096, 64);
    require(addressOf(gpu, within) != 0, "an address");
    const VkDeviceAddress entry = (source.address() + kFirstWord * kWordBytes) ^ (key * 0x1'0000'0001ULL);
    std::memcpy(std::as_writable_bytes(memory.words()).data() + needs.alignment + kEntry, &entry, sizeof entry);
    follower.present(screen, {screen.sheet().address(), 0, addressOf(gpu, table) + kEntry, 1, key},
                     std::span(content).subspan(kFirstWord));
  }
}

VkDeviceSize preprocessSize(const Gpu& gpu, VkIndirectCommandsLayoutEXT layout, uint32_t maxSequenceCount,
                            VkIndirectExecutionSetEXT executionSet, const void* next = nullptr) {
  const VkGeneratedCommandsMemoryRequirementsInfoEXT info{
      .sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_EXT,
      .pNext = next,
      .indirectExecutionSet = executionSet,
      .indirectCommandsLayout = layout,
      .maxSequenceCount = maxSequenceCount};
  VkMemoryRequirements2 requirements{.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
  DEVICE_FUNCTION(gpu, vkGetGeneratedCommandsMemoryRequirementsEXT)(gpu, &info, &requirements);
  return requirements.memoryRequirements.size;
}

void generatedCommands(bool preprocessesApart) {
  using Sequence = GeneratedDraws::Sequence;
  constexpr uint32_t kSequences = 8;
  constexpr VkDeviceSize kStreamOffset = 64;  // the sequence count comes first
  const Gpu gpu(withGeneratedCommands());
  Canvas canvas(gpu);
  const GeneratedDraws draws(canvas,
                             preprocessesApart ? VK_INDIRECT_COMMANDS_LAYOUT_USAGE_EXPLICIT_PREPROCESS_BIT_EXT : 0);
  const VkDeviceSize scratchSize = preprocessSize(gpu, draws.commandsLayout, kSequences, draws.executionSet);
  const Buffer scratch(gpu, 0, std::max<VkDeviceSize>(scratchSize, kWordBytes), &kScratchUsage);
  Buffer stream(gpu, VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT | kAddressed, kStreamOffset + kSequences * sizeof(Sequence));
  const VkGeneratedCommandsInfoEXT info{.sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_EXT,
                                        .shaderStages = GeneratedDraws::kStages,
                                        .indirectExecutionSet = draws.executionSet,
                                        .indirectCommandsLayout = draws.commandsLayout,
                                        .indirectAddress = stream.address() + kStreamOffset,
                                        .indirectAddressSize = kSequences * sizeof(Sequence),
                                        .preprocessAddress = scratch.address(),
                                        .preprocessSize = scratchSize,
                                        .maxSequenceCount = kSequences,
                                        .sequenceCountAddress = stream.address()};
  for (const uint32_t count : {kSequences, 5U}) {
    canvas.present([&](VkCommandBuffer commands) {
      stream.words()[0] = count;
      for (uint32_t i = 0; i < kSequences; ++i) {
        const uint32_t cells = 1 + (i + count) % 7;
        const Sequence sequence{i % 3, {8 * i, 0x102030 * count}, {cells * kCellVertices, 1, 0, 0}};
        std::memcpy(&stream.words()[(kStreamOffset + i * sizeof(sequence)) / kWordBytes], &sequence, sizeof(sequence));
        if (i < count) paint(canvas.expected, sequence.brush, cells, GeneratedDraws::kInversions[sequence.pipeline]);
      }
      bindGraphics(commands, draws.pipelines[0]);
      if (preprocessesApart) {
        run(gpu, [&](VkCommandBuffer before) {
          DEVICE_FUNCTION(gpu, vkCmdPreprocessGeneratedCommandsEXT)(before, &info, commands);
        });
      }
      DEVICE_FUNCTION(gpu, vkCmdExecuteGeneratedCommandsEXT)(commands, preprocessesApart, &info);
    });
  }
}

// Each generated mesh draw gets a pointer from the command stream. That leads to a stroke in another buffer, which
// points to its colors in a third.
void generatedMeshesWithPointers() {
  struct Stroke {
    VkDeviceAddress palette;
    uint64_t firstCell;
  };
  struct Sequence {
    VkDeviceAddress stroke;
    VkDrawMeshTasksIndirectCommandEXT draw;
    uint32_t padding;
  };
  constexpr uint32_t kSequences = 6;
  constexpr VkShaderStageFlags kStages = VK_SHADER_STAGE_MESH_BIT_EXT | VK_SHADER_STAGE_FRAGMENT_BIT;
  constexpr VkStructureType kToken = VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT;
  VkPhysicalDeviceMeshShaderFeaturesEXT features{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MESH_SHADER_FEATURES_EXT,
                                                 .taskShader = VK_TRUE,
                                                 .meshShader = VK_TRUE};
  const Gpu gpu(withGeneratedCommands({.extensions = {VK_EXT_MESH_SHADER_EXTENSION_NAME}, .features = &features}));
  Canvas canvas(gpu, VK_SHADER_STAGE_MESH_BIT_EXT);
  const Owned<VkPipeline> pipeline = GraphicsState(gpu, canvas.layout, {"linked_cell.mesh", "flat.frag"}).create();
  const VkIndirectCommandsPushConstantTokenEXT push{canvas.brushRange};
  const VkIndirectCommandsLayoutTokenEXT tokens[] = {
      {kToken, nullptr, VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT, {.pPushConstant = &push}, 0},
      {kToken, nullptr, VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_MESH_TASKS_EXT, {}, offsetof(Sequence, draw)}};
  const Owned<VkIndirectCommandsLayoutEXT> layout = gpu.create(
      DEVICE_FUNCTION(gpu, vkCreateIndirectCommandsLayoutEXT), DEVICE_FUNCTION(gpu, vkDestroyIndirectCommandsLayoutEXT),
      {VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT, nullptr, 0, kStages, sizeof(Sequence), canvas.layout,
       2, tokens});
  const VkGeneratedCommandsPipelineInfoEXT bound{VK_STRUCTURE_TYPE_GENERATED_COMMANDS_PIPELINE_INFO_EXT, nullptr,
                                                 pipeline};
  const VkDeviceSize scratchSize = preprocessSize(gpu, layout, kSequences, VK_NULL_HANDLE, &bound);
  const Buffer scratch(gpu, 0, scratchSize, &kScratchUsage);
  Buffer stream(gpu, VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT | kAddressed);
  Buffer strokes(gpu, kAddressed);
  for (uint32_t frame = 0; frame < 3; ++frame) {
    Words colors = noise(frame, kCellCount);
    for (uint32_t& color : colors) color |= 0xff000000;
    const Buffer palette(gpu, kAddressed, colors);
    canvas.present([&](VkCommandBuffer commands) {
      for (uint32_t i = 0; i < kSequences; ++i) {
        const uint32_t cells = 2 + (i + frame) % 6;
        const uint32_t firstCell = 8 * (i + 1);
        const Stroke stroke{palette.address() + firstCell * kWordBytes, firstCell};
        const Sequence sequence{strokes.address() + i * sizeof stroke, {cells, 1, 1}};
        std::memcpy(&strokes.words()[i * sizeof stroke / kWordBytes], &stroke, sizeof stroke);
        std::memcpy(&stream.words()[i * sizeof sequence / kWordBytes], &sequence, sizeof sequence);
        for (uint32_t cell = firstCell; cell < firstCell + cells; ++cell) {
          for (const uint32_t word : wordsOfCell(cell)) canvas.expected[word] = colors[cell];
        }
      }
      const VkGeneratedCommandsInfoEXT info{VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_EXT,
                                            &bound,
                                            kStages,
                                            VK_NULL_HANDLE,
                                            layout,
                                            stream.address(),
                                            kSequences * sizeof(Sequence),
                                            scratch.address(),
                                            scratchSize,
                                            kSequences};
      bindGraphics(commands, pipeline);
      DEVICE_FUNCTION(gpu, vkCmdExecuteGeneratedCommandsEXT)(commands, VK_FALSE, &info);
    });
  }
}

const Scenarios kPortable("portable", {{"d7_plain_table", [] { followThroughTable(0); }},
                                       {"d7_hidden_table", [] { followThroughTable(0x5a5a5a5a); }},
                                       {"preprocessed_apart", [] { generatedCommands(true); }}});
const Scenarios kDeviceAddresses("features", {{"addresses_in_push_constants", [] { followAddresses(false); }},
                                              {"generated_commands", [] { generatedCommands(false); }},
                                              {"generated_meshes_with_pointers", generatedMeshesWithPointers}});
const Scenarios kAddressLimits("limits", {{"addresses_in_buffer", [] { followAddresses(true); }}});

}  // namespace
}  // namespace vkreel::programs
