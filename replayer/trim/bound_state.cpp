#include "replayer/trim/bound_state.h"

#include <algorithm>

#include "format/codec/elements.h"

namespace vkreel::trim {
namespace {

constexpr uint32_t kGraphics = VK_PIPELINE_BIND_POINT_GRAPHICS;
constexpr uint32_t kVertexBits = 64;

// Of a pipeline or its layout.
struct ReachFacts : Facts {
  Reach reach;
};

bool setsState(std::string_view name) {
  constexpr std::string_view kOthers[] = {"vkCmdSetEvent", "vkCmdSetCheckpoint", "vkCmdSetPerformance",
                                          "vkCmdSetRendering"};
  return (name.starts_with("vkCmdBind") || name.starts_with("vkCmdPush") || name.starts_with("vkCmdSet")) &&
         std::ranges::none_of(kOthers, [&](std::string_view other) { return name.starts_with(other); });
}

// The parameters that say which part of its state a command sets.
bool selects(std::string_view name) {
  return name.starts_with("first") || name.ends_with("Count") || name == "faceMask" || name == "stageFlags" ||
         name == "offset" || name == "size" || name == "pipelineBindPoint";
}

Slot plainSlot(TypeId command, const Type& type, const void* parameters) {
  Slot slot{.index = static_cast<uint32_t>(command)};
  size_t count = 0;
  for (const Field& field : type.fields) {
    if (field.shape != Shape::Value || !isNumber(field.kind) || !selects(field.name) || count == slot.rest.size())
      continue;
    slot.rest[count++] = loadUnsigned(static_cast<const uint8_t*>(parameters) + field.offset, field.size);
  }
  return slot;
}

// A second version names stages where the first has a bind point. It replaces only its like.
std::vector<Slot> setSlots(uint32_t bindPoint, uint64_t stages, uint32_t first, uint32_t count) {
  std::vector<Slot> slots;
  slots.reserve(count);
  for (uint32_t i = 0; i < count; ++i) slots.push_back({Slot::kSet, bindPoint, first + i, {stages}});
  return slots;
}

std::vector<Slot> pushSlots(uint32_t bindPoint, uint64_t origin, uint32_t set, const void* data) {
  std::vector<Slot> slots;
  for (const auto& write : std::span(static_cast<const VkWriteDescriptorSet*>(data), Arena::countOf(data))) {
    slots.push_back(
        {Slot::kPushedSet, bindPoint, set, {origin, write.dstBinding, write.dstArrayElement, write.descriptorCount}});
  }
  return slots;
}

// Strides outlast a later bind that has none.
std::vector<Slot> vertexSlots(uint32_t first, uint32_t count, bool hasStrides) {
  std::vector<Slot> slots;
  for (uint32_t i = 0; i < count; ++i) {
    slots.push_back({Slot::kVertices, kGraphics, first + i});
    if (hasStrides) slots.push_back({Slot::kVertices, kGraphics, first + i, {1}});
  }
  return slots;
}

std::vector<Slot> descriptorSlots(const Call& command) {
  if (const auto* a = command.as<args::vkCmdBindDescriptorSets>()) {
    return setSlots(a->pipelineBindPoint, 0, a->firstSet, a->descriptorSetCount);
  }
  if (const auto* a = command.as<args::vkCmdBindDescriptorSets2>()) {
    const VkBindDescriptorSetsInfo& info = *a->pBindDescriptorSetsInfo;
    return setSlots(Slot::kAnyPoint, info.stageFlags, info.firstSet, info.descriptorSetCount);
  }
  if (const auto* a = command.as<args::vkCmdPushDescriptorSet>()) {
    return pushSlots(a->pipelineBindPoint, 0, a->set, a->pDescriptorWrites);
  }
  if (const auto* a = command.as<args::vkCmdPushDescriptorSet2>()) {
    const VkPushDescriptorSetInfo& info = *a->pPushDescriptorSetInfo;
    return pushSlots(Slot::kAnyPoint, info.stageFlags, info.set, info.pDescriptorWrites);
  }
  const auto ofTemplate = [](const auto& info) {
    return pushSlots(Slot::kAnyPoint, handleValue(info.descriptorUpdateTemplate), info.set, info.pData);
  };
  if (const auto* a = command.as<args::vkCmdPushDescriptorSetWithTemplate>()) return ofTemplate(*a);
  if (const auto* a = command.as<args::vkCmdPushDescriptorSetWithTemplate2>()) {
    return ofTemplate(*a->pPushDescriptorSetWithTemplateInfo);
  }
  return {};
}

std::vector<Slot> slotsOf(const Call& command) {
  const TypeId id = command.command.parameters;
  if (const auto* a = command.as<args::vkCmdBindPipeline>()) return {{Slot::kPipeline, a->pipelineBindPoint}};
  if (id == TypeId::vkCmdBindIndexBuffer || id == TypeId::vkCmdBindIndexBuffer2) return {{Slot::kIndices, kGraphics}};
  if (const auto* a = command.as<args::vkCmdBindVertexBuffers>())
    return vertexSlots(a->firstBinding, a->bindingCount, false);
  if (const auto* a = command.as<args::vkCmdBindVertexBuffers2>()) {
    return vertexSlots(a->firstBinding, a->bindingCount, a->pStrides != nullptr);
  }
  if (const auto* a = command.as<args::vkCmdPushConstants2>()) {
    return {plainSlot(TypeId::vkCmdPushConstants, typeOf(TypeId::VkPushConstantsInfo), a->pPushConstantsInfo)};
  }
  std::vector<Slot> slots = descriptorSlots(command);
  if (const auto* a = command.as<args::vkCmdBindShadersEXT>()) {
    for (const VkShaderStageFlagBits stage : std::span(a->pStages, a->stageCount)) {
      slots.push_back({Slot::kPipeline, Slot::kAnyPoint, stage});
    }
  }
  if (slots.empty()) slots.push_back(plainSlot(id, typeOf(id), command.arguments));
  return slots;
}

}  // namespace

void describePipelines(const Call& call) {
  if (const auto* a = call.as<args::vkCreatePipelineLayout>()) {
    auto* layout = call.facts<ReachFacts>(VK_OBJECT_TYPE_PIPELINE_LAYOUT, *a->pPipelineLayout);
    if (layout) layout->reach.sets = a->pCreateInfo->setLayoutCount;
  }
  const auto* a = call.as<args::vkCreateGraphicsPipelines>();
  for (uint32_t i = 0; a && i < Arena::countOf(a->pPipelines); ++i) {
    const VkGraphicsPipelineCreateInfo& info = a->pCreateInfos[i];
    auto* pipeline = call.facts<ReachFacts>(VK_OBJECT_TYPE_PIPELINE, a->pPipelines[i]);
    const auto* layout = call.facts<ReachFacts>(VK_OBJECT_TYPE_PIPELINE_LAYOUT, info.layout);
    if (!pipeline || !layout || findInChain<VkPipelineLibraryCreateInfoKHR>(info.pNext)) continue;
    pipeline->reach.sets = layout->reach.sets;
    // A trace has it only if the pipeline uses it.
    const VkPipelineVertexInputStateCreateInfo* input = info.pVertexInputState;
    if (!input) continue;
    pipeline->reach.vertexBindings = 0;
    for (const auto& binding : std::span(input->pVertexBindingDescriptions, input->vertexBindingDescriptionCount)) {
      pipeline->reach.vertexBindings |= uint64_t{1} << binding.binding % kVertexBits;
    }
  }
}

StateChange stateChangeOf(const Call& command) {
  if (!setsState(command.command.name)) return {};
  const auto* bind = command.as<args::vkCmdBindPipeline>();
  const auto* pipeline = bind ? command.facts<ReachFacts>(VK_OBJECT_TYPE_PIPELINE, bind->pipeline) : nullptr;
  return {slotsOf(command), pipeline ? pipeline->reach : Reach()};
}

void BoundState::set(const StateChange& change, size_t step) {
  for (const Slot& slot : change.slots) {
    setters_[slot] = step;
    if (slot.kind == Slot::kPipeline && slot.bindPoint != VK_PIPELINE_BIND_POINT_COMPUTE) reach_ = change.reach;
  }
}

std::vector<size_t> BoundState::settersFor(const Command& command) const {
  const std::string_view name = command.name;
  const auto isUsed = [&](const Slot& slot) {
    if (name.starts_with("vkCmdDispatch")) return slot.bindPoint != kGraphics;
    if (!name.starts_with("vkCmdDraw")) return true;
    if (slot.bindPoint != kGraphics && slot.bindPoint != Slot::kAnyPoint) return false;
    if (slot.kind == Slot::kSet || slot.kind == Slot::kPushedSet) return slot.index < reach_.sets;
    if (slot.kind == Slot::kVertices) return (reach_.vertexBindings >> slot.index % kVertexBits & 1) != 0;
    return slot.kind != Slot::kIndices || name.find("Indexed") != std::string_view::npos ||
           name.starts_with("vkCmdDrawCluster");
  };
  std::vector<size_t> steps;
  for (const auto& [slot, step] : setters_) {
    if (isUsed(slot)) steps.push_back(step);
  }
  return steps;
}

}  // namespace vkreel::trim
