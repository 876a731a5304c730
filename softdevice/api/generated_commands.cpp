// VK_EXT_device_generated_commands. The queue reads each sequence as it comes to it and does what the equivalent
// commands would, so there is nothing to preprocess.
#include "softdevice/api/device.h"
#include "softdevice/api/entry.h"
#include "softdevice/checking/checker.h"
#include "softdevice/common/rounding.h"

namespace vkreel::soft {

struct IndirectExecutionSet {
  explicit IndirectExecutionSet(uint32_t size) : charge(uint64_t{size} * 2 * sizeof(Hold)), holds(size) {}

  template <class Entry>
  void put(Device& device, std::vector<Entry*>& entries, uint32_t index, std::type_identity_t<Entry*> entry) {
    require(index < entries.size(), "an update lies outside its execution set");
    entries[index] = entry;
    if (const Hold old = std::exchange(holds[index], Hold(entry)); old.object() != nullptr)
      device.holdForQueuedWork(old);
  }

  Charge charge;
  std::vector<Hold> holds;
  std::vector<const Pipeline*> pipelines;
  std::vector<ShaderObject*> shaders;
};

struct IndirectCommandsLayout {
  struct Token {
    VkIndirectCommandsTokenTypeEXT type;
    uint32_t offset;
    VkPushConstantRange constants = {};
    uint32_t binding = 0;
    bool hasDxgiIndexType = false;
    VkShaderStageFlags stages = 0;
  };

  uint32_t stride;
  std::vector<Token> tokens;
};

namespace {

using Token = IndirectCommandsLayout::Token;

constexpr uint32_t kDxgiFormatR32Uint = 42;
constexpr uint32_t kDxgiFormatR8Uint = 62;

struct DrawToken {
  VkIndirectCommandsTokenTypeEXT single;
  VkIndirectCommandsTokenTypeEXT counted;
  DrawCall::Kind kind;
};
constexpr DrawToken kDrawTokens[] = {
    {VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_EXT, VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_COUNT_EXT, DrawCall::kVertices},
    {VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_EXT, VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_COUNT_EXT,
     DrawCall::kIndexed},
    {VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_MESH_TASKS_EXT, VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_MESH_TASKS_COUNT_EXT,
     DrawCall::kMesh},
    {VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_MESH_TASKS_NV_EXT,
     VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_MESH_TASKS_COUNT_NV_EXT, DrawCall::kMeshNv},
};

const DrawToken* findDrawToken(VkIndirectCommandsTokenTypeEXT type) {
  const auto* found = std::ranges::find_if(
      kDrawTokens, [&](const DrawToken& row) { return row.single == type || row.counted == type; });
  return found != std::end(kDrawTokens) ? found : nullptr;
}

Token readToken(const VkIndirectCommandsLayoutTokenEXT& given) {
  Token token = {given.type, given.offset};
  if (given.type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT) {
    token.stages = given.data.pExecutionSet->shaderStages;
  } else if (given.type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT ||
             given.type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_SEQUENCE_INDEX_EXT) {
    token.constants = given.data.pPushConstant->updateRange;
  } else if (given.type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT) {
    token.hasDxgiIndexType = given.data.pIndexBuffer->mode == VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT;
  } else if (given.type == VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_EXT) {
    token.binding = given.data.pVertexBuffer->vertexBindingUnit;
  } else if (given.type != VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT && findDrawToken(given.type) == nullptr) {
    unsupported("generated commands with tokens of type " + std::to_string(given.type));
  }
  return token;
}

template <class T>
std::span<T> atMost(std::span<T> bytes, uint64_t size) {
  return bytes.first(std::min<uint64_t>(bytes.size(), size));
}

// Null if the entry is empty. A checker then goes on, with the rest of the sequence skipped.
template <class T>
T* entryOf(Executor& executor, const std::vector<T*>& set, uint32_t index) {
  if (index < set.size() && set[index] != nullptr) return set[index];
  require(executor.checker != nullptr, "a generated command names an empty entry of its execution set");
  executor.checker->add({observer::Violation::kExecutionSetEntry, index, set.size()});
  executor.isSuppressed = true;
  return nullptr;
}

// The indices are in the order of the stages' bits.
void bindFromSet(Executor& executor, const IndirectExecutionSet* set, const Token& token,
                 std::span<const uint8_t> data) {
  require(set != nullptr, "generated commands need an execution set, and have none");
  if (!set->pipelines.empty()) {
    if (const Pipeline* pipeline = entryOf(executor, set->pipelines, readOrZero<uint32_t>(data, 0)))
      executor.state.bind(*pipeline);
    return;
  }
  for (uint64_t stages = token.stages, offset = 0; stages != 0; stages &= stages - 1, offset += sizeof(uint32_t)) {
    if (ShaderObject* shader = entryOf(executor, set->shaders, readOrZero<uint32_t>(data, offset)))
      executor.state.bind(stageIndex(shader->stage.shader()->stage), shader);
  }
}

// What a token names by its address.
std::span<const uint8_t> namedBytes(Executor& executor, VkDeviceAddress address, uint64_t size,
                                    VkBufferUsageFlagBits usage, uint32_t alignment = 1) {
  if (executor.checker != nullptr && size != 0 && !executor.checker->admitsAddress(address, usage, alignment))
    return {};
  return atMost(executor.bytesAt(address), size);
}

// Only a checker reports these. Without one, the sequences end where the stream or maxSequenceCount does.
void checkCounts(Executor& executor, const VkGeneratedCommandsInfoEXT& info, uint64_t streamBytes, uint32_t count) {
  Checker& checker = *executor.checker;
  const uint32_t stored = readOrZero<uint32_t>(executor.bytesAt(info.sequenceCountAddress), 0);
  const uint32_t limit = checker.rules().sequences;
  if (stored > std::min(limit, info.maxSequenceCount))
    checker.add({observer::Violation::kSequenceCount, stored, limit});
  const uint32_t stride = object(info.indirectCommandsLayout)->stride;
  if (count > 0 && uint64_t{count - 1} * stride >= streamBytes)
    checker.add(
        {observer::Violation::kSequenceRange, count, divideRoundingUp<uint64_t>(streamBytes, std::max(stride, 1U))});
}

void runToken(Executor& executor, const VkGeneratedCommandsInfoEXT& info, const Token& token,
              std::span<const uint8_t> data, uint32_t sequence) {
  BoundState& state = executor.state;
  switch (token.type) {
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT:
      return bindFromSet(executor, object(info.indirectExecutionSet), token, data);
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT:
      return state.push(token.constants.offset, atMost(data, token.constants.size));
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_SEQUENCE_INDEX_EXT:
      return state.push(token.constants.offset, std::bit_cast<std::array<uint8_t, 4>>(sequence));
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT: {
      auto [address, size, type] = readOrZero<VkBindIndexBufferIndirectCommandEXT>(data, 0);
      if (const uint32_t format = type; token.hasDxgiIndexType) {
        type = format == kDxgiFormatR32Uint  ? VK_INDEX_TYPE_UINT32
               : format == kDxgiFormatR8Uint ? VK_INDEX_TYPE_UINT8
                                             : VK_INDEX_TYPE_UINT16;
      }
      const uint32_t indexBytes = indexStream({}, type).indexBytes;
      state.indices =
          indexStream(namedBytes(executor, address, size, VK_BUFFER_USAGE_INDEX_BUFFER_BIT, indexBytes), type);
      return;
    }
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_EXT: {
      const auto [address, size, stride] = readOrZero<VkBindVertexBufferIndirectCommandEXT>(data, 0);
      state.vertexBuffers.at(token.binding) = namedBytes(executor, address, size, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
      state.fixed.strides[token.binding] = stride;
      return;
    }
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT:
      return executor.dispatch({}, readOrZero<GroupCount>(data, 0));
    default:
      const DrawToken& draw = *findDrawToken(token.type);
      if (token.type == draw.single) return executor.draw(DrawCall::read(draw.kind, data, 0));
      const auto [address, stride, count] = readOrZero<VkDrawIndirectCountIndirectCommandEXT>(data, 0);
      const auto arguments =
          namedBytes(executor, address, count != 0 ? VK_WHOLE_SIZE : 0, VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT);
      executor.draw(IndirectDraws{draw.kind, arguments, stride, std::min(count, info.maxDrawCount)});
  }
}

// The state that the tokens set is undefined afterwards. It is put back, so that it does not depend on the buffers.
void execute(Executor& executor, const VkGeneratedCommandsInfoEXT& info) {
  const IndirectCommandsLayout& layout = *object(info.indirectCommandsLayout);
  const std::span<const uint8_t> stream = atMost(executor.bytesAt(info.indirectAddress), info.indirectAddressSize);
  uint32_t count = info.maxSequenceCount;
  if (info.sequenceCountAddress != 0)
    count = std::min(count, readOrZero<uint32_t>(executor.bytesAt(info.sequenceCountAddress), 0));
  if (info.sequenceCountAddress != 0) executor.noteArguments(executor.bytesAt(info.sequenceCountAddress), sizeof count);
  executor.noteArguments(stream, uint64_t{count} * layout.stride);
  if (executor.checker != nullptr) checkCounts(executor, info, stream.size(), count);
  const BoundState before = executor.state;
  const bool wasSuppressed = executor.isSuppressed;
  for (uint32_t sequence = 0; sequence < count && uint64_t{sequence} * layout.stride < stream.size(); ++sequence) {
    executor.checkTime();
    executor.sequence = sequence;
    for (const Token& token : layout.tokens) {
      const uint64_t offset = std::min(uint64_t{sequence} * layout.stride + token.offset, stream.size());
      runToken(executor, info, token, stream.subspan(offset), sequence);
    }
    executor.isSuppressed = wasSuppressed;
  }
  executor.state = before;
  executor.sequence.reset();
}

}  // namespace

namespace entry {

VkResult vkCreateIndirectCommandsLayoutEXT(VkDevice, const VkIndirectCommandsLayoutCreateInfoEXT* info, Allocator,
                                           VkIndirectCommandsLayoutEXT* result) {
  std::vector<Token> tokens;
  std::ranges::transform(std::span(info->pTokens, info->tokenCount), std::back_inserter(tokens), readToken);
  return create<IndirectCommandsLayout>(result, info->indirectStride, tokens);
}

void vkDestroyIndirectCommandsLayoutEXT(VkDevice, VkIndirectCommandsLayoutEXT layout, Allocator) { release(layout); }

VkResult vkCreateIndirectExecutionSetEXT(VkDevice device, const VkIndirectExecutionSetCreateInfoEXT* info, Allocator,
                                         VkIndirectExecutionSetEXT* result) {
  const bool hasPipelines = info->type == VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT;
  require(hasPipelines || info->type == VK_INDIRECT_EXECUTION_SET_INFO_TYPE_SHADER_OBJECTS_EXT,
          "an execution set is of an unknown type");
  IndirectExecutionSet set(hasPipelines ? info->info.pPipelineInfo->maxPipelineCount
                                        : info->info.pShaderInfo->maxShaderCount);
  if (hasPipelines) {
    set.pipelines.resize(info->info.pPipelineInfo->maxPipelineCount);
    set.put(*object(device), set.pipelines, 0, object(info->info.pPipelineInfo->initialPipeline));
  } else {
    const VkIndirectExecutionSetShaderInfoEXT& shaders = *info->info.pShaderInfo;
    set.shaders.resize(shaders.maxShaderCount);
    for (uint32_t i = 0; i < shaders.shaderCount; ++i)
      set.put(*object(device), set.shaders, i, object(shaders.pInitialShaders[i]));
  }
  return create<IndirectExecutionSet>(result, std::move(set));
}

void vkDestroyIndirectExecutionSetEXT(VkDevice, VkIndirectExecutionSetEXT set, Allocator) { release(set); }

void vkUpdateIndirectExecutionSetPipelineEXT(VkDevice device, VkIndirectExecutionSetEXT set, uint32_t count,
                                             const VkWriteIndirectExecutionSetPipelineEXT* writes) {
  for (const auto& write : std::span(writes, count))
    object(set)->put(*object(device), object(set)->pipelines, write.index, object(write.pipeline));
}

void vkUpdateIndirectExecutionSetShaderEXT(VkDevice device, VkIndirectExecutionSetEXT set, uint32_t count,
                                           const VkWriteIndirectExecutionSetShaderEXT* writes) {
  for (const auto& write : std::span(writes, count))
    object(set)->put(*object(device), object(set)->shaders, write.index, object(write.shader));
}

void vkGetGeneratedCommandsMemoryRequirementsEXT(VkDevice, const VkGeneratedCommandsMemoryRequirementsInfoEXT*,
                                                 VkMemoryRequirements2* out) {
  out->memoryRequirements = {0, 1, 1};
}

// Its inputs may not change before the execution, which reads them itself.
void vkCmdPreprocessGeneratedCommandsEXT(VkCommandBuffer, const VkGeneratedCommandsInfoEXT*, VkCommandBuffer) {}

void vkCmdExecuteGeneratedCommandsEXT(VkCommandBuffer buffer, VkBool32, const VkGeneratedCommandsInfoEXT* info) {
  uses(buffer, info->indirectCommandsLayout, info->indirectExecutionSet);
  record(buffer, [info = *info](Executor& executor) { execute(executor, info); });
}

}  // namespace entry
}  // namespace vkreel::soft
