// Programs that refer to buffers by address, which differs from one run to the next.
#include <cstring>

#include "tests/programs/framework/scenario.h"
#include "tests/programs/scenarios/feature_objects.h"

namespace vkreel::programs {
namespace {

constexpr VkBufferUsageFlags kAddressed = VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;

// The push constants of follow_address.comp.
struct Addresses {
  VkDeviceAddress destination;
  VkDeviceAddress source;
  VkDeviceAddress table;
  uint32_t isIndirect;
};

void followAddresses(bool isIndirect) {
  const Gpu gpu({.deviceAddresses = true});
  Screen screen(gpu);
  const Owned<VkPipelineLayout> layout =
      createPipelineLayout(gpu, {}, {VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof(Addresses)});
  const Owned<VkPipeline> pipeline = createComputePipeline(gpu, "follow_address.comp", layout);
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
    Words expected(kSheetWords);
    for (uint32_t i = 0; i < kSheetWords; ++i) expected[i] = content[firstWord + i] + i;
    screen.present(expected, [&](VkCommandBuffer commands) {
      vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof(addresses), &addresses);
      dispatchSheet(commands, pipeline);
    });
  }
}

VkDeviceSize preprocessSize(const Gpu& gpu, const GeneratedDraws& draws, uint32_t maxSequenceCount) {
  const VkGeneratedCommandsMemoryRequirementsInfoEXT info{
      .sType = VK_STRUCTURE_TYPE_GENERATED_COMMANDS_MEMORY_REQUIREMENTS_INFO_EXT,
      .indirectExecutionSet = draws.executionSet,
      .indirectCommandsLayout = draws.commandsLayout,
      .maxSequenceCount = maxSequenceCount};
  VkMemoryRequirements2 requirements{.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
  DEVICE_FUNCTION(gpu, vkGetGeneratedCommandsMemoryRequirementsEXT)(gpu, &info, &requirements);
  return requirements.memoryRequirements.size;
}

void generatedCommands() {
  using Sequence = GeneratedDraws::Sequence;
  constexpr uint32_t kSequences = 8;
  constexpr VkDeviceSize kStreamOffset = 64;  // the sequence count comes first
  const Gpu gpu(withGeneratedCommands());
  Canvas canvas(gpu);
  const GeneratedDraws draws(canvas);
  const VkDeviceSize scratchSize = preprocessSize(gpu, draws, kSequences);
  const VkBufferUsageFlags2CreateInfo scratchUsage{VK_STRUCTURE_TYPE_BUFFER_USAGE_FLAGS_2_CREATE_INFO, nullptr,
                                                   VK_BUFFER_USAGE_2_PREPROCESS_BUFFER_BIT_EXT | kAddressed};
  const Buffer scratch(gpu, 0, scratchSize, &scratchUsage);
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
      DEVICE_FUNCTION(gpu, vkCmdExecuteGeneratedCommandsEXT)(commands, VK_FALSE, &info);
    });
  }
}

const Scenarios kScenarios("features", {{"addresses_in_push_constants", [] { followAddresses(false); }},
                                        {"generated_commands", generatedCommands}});
const Scenarios kLimits("limits", {{"addresses_in_buffer", [] { followAddresses(true); }}});

}  // namespace
}  // namespace vkreel::programs
