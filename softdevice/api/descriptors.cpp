// Layouts and pools of descriptor sets. descriptor_updates.cpp fills the sets.
#include "softdevice/api/descriptors.h"

#include <map>
#include <unordered_map>
#include <utility>

#include "softdevice/api/entry.h"
#include "softdevice/api/profile.h"
#include "softdevice/api/resources.h"
#include "softdevice/common/limits.h"

namespace vkreel::soft {

// By type. Sets count under a type that no descriptor has.
using DescriptorCounts = std::map<VkDescriptorType, int64_t>;
constexpr VkDescriptorType kSets = VK_DESCRIPTOR_TYPE_MAX_ENUM;

struct DescriptorSetLayout {
  std::shared_ptr<const SetLayout> layout;
  DescriptorCounts fixedCounts = {{kSets, 1}};
  VkDescriptorType variableType = kSets;  // if there is none
};

// It runs out only in a profile with strict pools, so a trace that allocated successfully anywhere does so here.
struct DescriptorPool {
  void give(const DescriptorCounts& counts, int sign) {
    for (const auto& [type, count] : counts) room[type] += sign * count;
  }
  void release(VkDescriptorSet set) {
    sets.erase(set);
    if (const auto entry = taken.extract(set)) give(entry.mapped(), 1);
  }
  // Returns whether the pool had room for the set.
  bool charge(VkDescriptorSet set, const DescriptorSetLayout& layout, uint32_t variableCount) {
    DescriptorCounts& counts = taken[set] = layout.fixedCounts;
    if (layout.variableType != kSets) counts[layout.variableType] += variableCount;
    give(counts, -1);
    return std::ranges::all_of(room, [](const auto& left) { return left.second >= 0; });
  }

  std::unordered_map<VkDescriptorSet, Hold> sets;
  DescriptorCounts room;
  std::unordered_map<VkDescriptorSet, DescriptorCounts> taken;
};

namespace {

// Null if the layout has none.
const VkDescriptorSetLayoutBinding* bindingOfVariableCount(const VkDescriptorSetLayoutCreateInfo& info) {
  const auto flags = chained<VkDescriptorSetLayoutBindingFlagsCreateInfo>(&info);
  for (uint32_t i = 0; flags.pBindingFlags != nullptr && i < std::min(flags.bindingCount, info.bindingCount); ++i) {
    if ((flags.pBindingFlags[i] & VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT) != 0) return &info.pBindings[i];
  }
  return nullptr;
}

}  // namespace

SetLayout::SetLayout(const VkDescriptorSetLayoutCreateInfo& info) {
  std::vector<VkDescriptorSetLayoutBinding> sorted = copyOf(info.pBindings, info.bindingCount);
  std::ranges::sort(sorted, {}, &VkDescriptorSetLayoutBinding::binding);
  uint64_t descriptors = 0;
  uint64_t bytes = 0;
  for (const auto& [number, type, count, stages, samplers] : sorted) {
    if (count == 0) continue;
    const bool isInline = type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
    if (type > VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT && !isInline && type != VK_DESCRIPTOR_TYPE_MUTABLE_EXT) {
      unsupported("descriptor type " + std::to_string(type));
    }
    const bool isDynamic =
        type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC || type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
    bindings.push_back({number, uint32_t(descriptors), isInline ? 1 : count, isDynamic, dynamicOffsetCount,
                        uint32_t(bytes), isInline ? count : 0});
    descriptors += bindings.back().count;
    bytes += bindings.back().bytes;
    if (std::max(descriptors, bytes) > INT32_MAX)
      throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY, "a descriptor set is too large");
    dynamicOffsetCount += isDynamic ? count : 0;
    if (!hasSampler(type) || samplers == nullptr) continue;
    charge.add((descriptors - immutableSamplers.size()) * sizeof(HeldDescriptor));
    immutableSamplers.resize(bindings.back().first);
    samplerHolds.resize(bindings.back().first);
    for (VkSampler sampler : std::span(samplers, count)) samplerHolds.emplace_back(sampler);
    for (VkSampler sampler : std::span(samplers, count))
      immutableSamplers.push_back({.sampler = descriptorOf(sampler, kNullSampler), .samplerSerial = serialOf(sampler)});
  }
  const VkDescriptorSetLayoutBinding* variable = bindingOfVariableCount(info);
  endsInVariableCount = variable != nullptr && variable->descriptorCount > 0;
}

const SetLayout::Binding* SetLayout::find(uint32_t number) const {
  const auto found = std::ranges::lower_bound(bindings, number, {}, &Binding::number);
  return found != bindings.end() && found->number == number ? &*found : nullptr;
}

DescriptorSet::DescriptorSet(std::shared_ptr<const SetLayout> ofSet, uint32_t variableCount)
    : layout(std::move(ofSet)) {
  if (layout->bindings.empty()) return;
  const SetLayout::Binding& last = layout->bindings.back();
  const size_t count =
      last.first + (layout->endsInVariableCount && last.bytes == 0 ? std::min(variableCount, last.count) : last.count);
  charge.add(count * sizeof(HeldDescriptor) + last.firstByte + last.bytes);
  descriptors.resize(count);
  inlineBytes.resize(last.firstByte + last.bytes);
  for (size_t i = 0; i < std::min(layout->immutableSamplers.size(), descriptors.size()); ++i) replace(i, {});
  for (const SetLayout::Binding& binding : layout->bindings) {
    if (binding.bytes > 0)
      descriptors[binding.first] = {
          .data = &inlineBytes[binding.firstByte], .size = binding.bytes, .serial = kNoResource};
  }
}

void DescriptorSet::replace(size_t index, Descriptor descriptor) {
  require(index < descriptors.size(), "an update lies outside its descriptor set");
  if (layout->hasImmutableSampler(index)) {
    descriptor.sampler = layout->immutableSamplers[index].sampler;
    descriptor.samplerSerial = layout->immutableSamplers[index].samplerSerial;
  }
  descriptors[index] = descriptor;
}

namespace entry {

VkResult vkCreateDescriptorSetLayout(VkDevice, const VkDescriptorSetLayoutCreateInfo* info, Allocator,
                                     VkDescriptorSetLayout* result) {
  create<DescriptorSetLayout>(result, std::make_shared<SetLayout>(*info));
  const VkDescriptorSetLayoutBinding* variable = bindingOfVariableCount(*info);
  if (variable != nullptr) object(*result)->variableType = variable->descriptorType;
  for (const VkDescriptorSetLayoutBinding& binding : std::span(info->pBindings, info->bindingCount)) {
    if (&binding != variable) object(*result)->fixedCounts[binding.descriptorType] += binding.descriptorCount;
  }
  return VK_SUCCESS;
}

void vkDestroyDescriptorSetLayout(VkDevice, VkDescriptorSetLayout layout, Allocator) { release(layout); }

void vkGetDescriptorSetLayoutSupport(VkDevice, const VkDescriptorSetLayoutCreateInfo* info,
                                     VkDescriptorSetLayoutSupport* support) {
  const auto most = [](const VkDescriptorSetLayoutBinding& binding) {
    return binding.descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK ? kMaxUniformBufferBytes
                                                                             : kManyDescriptors;
  };
  support->supported = std::ranges::all_of(std::span(info->pBindings, info->bindingCount), [&](const auto& binding) {
    return binding.descriptorCount <= most(binding);
  });
  if (auto* variable = findInChain<VkDescriptorSetVariableDescriptorCountLayoutSupport>(support)) {
    const VkDescriptorSetLayoutBinding* binding = bindingOfVariableCount(*info);
    variable->maxVariableDescriptorCount = binding != nullptr ? most(*binding) : 0;
  }
}

VkResult vkCreatePipelineLayout(VkDevice, const VkPipelineLayoutCreateInfo* info, Allocator, VkPipelineLayout* result) {
  PipelineLayout layout;
  for (VkDescriptorSetLayout set : std::span(info->pSetLayouts, info->setLayoutCount)) {
    layout.sets.push_back(set != VK_NULL_HANDLE ? object(set)->layout : nullptr);
  }
  return create<PipelineLayout>(result, layout);
}

void vkDestroyPipelineLayout(VkDevice, VkPipelineLayout layout, Allocator) { release(layout); }

VkResult vkCreateDescriptorPool(VkDevice, const VkDescriptorPoolCreateInfo* info, Allocator, VkDescriptorPool* result) {
  create<DescriptorPool>(result);
  DescriptorCounts& room = object(*result)->room = {{kSets, info->maxSets}};
  for (const auto& [type, count] : std::span(info->pPoolSizes, info->poolSizeCount)) room[type] += count;
  return VK_SUCCESS;
}

void vkDestroyDescriptorPool(VkDevice, VkDescriptorPool pool, Allocator) { release(pool); }

VkResult vkResetDescriptorPool(VkDevice, VkDescriptorPool pool, VkDescriptorPoolResetFlags) {
  while (!object(pool)->taken.empty()) object(pool)->release(object(pool)->taken.begin()->first);
  object(pool)->sets.clear();
  return VK_SUCCESS;
}

VkResult vkAllocateDescriptorSets(VkDevice, const VkDescriptorSetAllocateInfo* info, VkDescriptorSet* results) {
  const auto variable = chained<VkDescriptorSetVariableDescriptorCountAllocateInfo>(info);
  DescriptorPool& pool = *object(info->descriptorPool);
  bool fits = true;
  for (uint32_t i = 0; i < info->descriptorSetCount; ++i) {
    const DescriptorSetLayout& layout = *object(info->pSetLayouts[i]);
    const uint32_t variableCount = i < variable.descriptorSetCount ? variable.pDescriptorCounts[i] : 0;
    create<DescriptorSet>(&results[i], layout.layout, variableCount);
    pool.sets[results[i]] = Hold::adopt(results[i]);
    object(results[i])->holds.resize(object(results[i])->descriptors.size());
    if (profile().hasStrictPools) fits = pool.charge(results[i], layout, variableCount);
  }
  if (fits) return VK_SUCCESS;
  for (VkDescriptorSet& set : std::span(results, info->descriptorSetCount)) pool.release(std::exchange(set, {}));
  return VK_ERROR_OUT_OF_POOL_MEMORY;
}

VkResult vkFreeDescriptorSets(VkDevice, VkDescriptorPool pool, uint32_t count, const VkDescriptorSet* sets) {
  for (VkDescriptorSet set : std::span(sets, count)) object(pool)->release(set);
  return VK_SUCCESS;
}

}  // namespace entry
}  // namespace vkreel::soft
