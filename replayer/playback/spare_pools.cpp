#include "replayer/playback/spare_pools.h"

#include <algorithm>
#include <map>

namespace vkreel::playback {

void SparePools::addLayout(VkDescriptorSetLayout layout, const VkDescriptorSetLayoutCreateInfo& info) {
  const auto* flags = findInChain<VkDescriptorSetLayoutBindingFlagsCreateInfo>(info.pNext);
  Layout& added = layouts_[layout] = {};
  for (uint32_t i = 0; i < info.bindingCount; ++i) {
    added.sizes.push_back({info.pBindings[i].descriptorType, info.pBindings[i].descriptorCount});
    if (flags && i < flags->bindingCount && flags->pBindingFlags &&
        (flags->pBindingFlags[i] & VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT)) {
      added.variable = i;
    }
  }
}

// With room for more such requests: twice as many as the spare pool before it, unless they are large.
VkDescriptorPool SparePools::create(const VkDescriptorSetAllocateInfo& info, const Pool& pool) const {
  constexpr uint64_t kFewest = 4;  // a Y'CbCr sampler takes up to three descriptors
  constexpr uint64_t kMostDescriptors = 1 << 16;
  const auto* chosen = findInChain<VkDescriptorSetVariableDescriptorCountAllocateInfo>(info.pNext);
  std::map<VkDescriptorType, uint64_t> counts;
  uint64_t total = 1;
  uint64_t inlineBlocks = 0;
  for (uint32_t set = 0; set < info.descriptorSetCount; ++set) {
    const Layout& layout = layouts_.at(info.pSetLayouts[set]);
    for (size_t i = 0; i < layout.sizes.size(); ++i) {
      auto [type, count] = layout.sizes[i];
      if (i == layout.variable) count = chosen && set < chosen->descriptorSetCount ? chosen->pDescriptorCounts[set] : 0;
      if (count != 0) counts[type] += count;
      total += count;
      inlineBlocks += type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
    }
  }
  const uint64_t times =
      std::max(kFewest, std::min(kFewest << std::min<size_t>(pool.spares.size(), 10), kMostDescriptors / total));
  const auto scaled = [&](uint64_t count) {
    return static_cast<uint32_t>(std::min<uint64_t>(count * times, 1U << 31));
  };
  std::vector<VkDescriptorPoolSize> sizes;
  sizes.reserve(counts.size());
  for (const auto& [type, count] : counts) sizes.push_back({type, scaled(count)});
  auto blocks = blank<VkDescriptorPoolInlineUniformBlockCreateInfo>();
  blocks.maxInlineUniformBlockBindings = scaled(inlineBlocks);
  auto description = blank<VkDescriptorPoolCreateInfo>(inlineBlocks != 0 ? &blocks : nullptr);
  description.flags = pool.flags;
  description.maxSets = scaled(info.descriptorSetCount);
  description.poolSizeCount = static_cast<uint32_t>(sizes.size());
  description.pPoolSizes = sizes.data();
  VkDescriptorPool spare = VK_NULL_HANDLE;
  check(device_.vk->vkCreateDescriptorPool(device_.handle, &description, nullptr, &spare), "vkCreateDescriptorPool");
  return spare;
}

void SparePools::allocate(const VkDescriptorSetAllocateInfo& info, const VkDescriptorSet* sets,
                          const std::function<bool(VkDescriptorPool)>& attempt) {
  Pool& pool = pools_.at(info.descriptorPool);
  const auto found = std::find_if(pool.spares.rbegin(), pool.spares.rend(), attempt);
  const bool needsNew = found == pool.spares.rend();
  VkDescriptorPool spare = needsNew ? pool.spares.emplace_back(create(info, pool)) : *found;
  if (needsNew && !attempt(spare)) check(VK_ERROR_OUT_OF_POOL_MEMORY, "vkAllocateDescriptorSets");
  for (VkDescriptorSet set : std::span(sets, info.descriptorSetCount)) pool.sets[set] = spare;
}

void SparePools::free(VkDescriptorPool pool, std::span<VkDescriptorSet> sets) {
  auto& spared = pools_.at(pool).sets;
  for (VkDescriptorSet& set : sets) {
    const auto entry = spared.extract(set);
    if (!entry) continue;
    device_.vk->vkFreeDescriptorSets(device_.handle, entry.mapped(), 1, &set);
    set = VK_NULL_HANDLE;
  }
}

void SparePools::reset(VkDescriptorPool pool) {
  Pool& own = pools_.at(pool);
  for (VkDescriptorPool spare : own.spares) device_.vk->vkResetDescriptorPool(device_.handle, spare, 0);
  own.sets.clear();
}

void SparePools::removePool(VkDescriptorPool pool) {
  const auto entry = pools_.extract(pool);
  if (!entry) return;
  for (VkDescriptorPool spare : entry.mapped().spares)
    device_.vk->vkDestroyDescriptorPool(device_.handle, spare, nullptr);
}

void SparePools::clear() {
  while (!pools_.empty()) removePool(pools_.begin()->first);
}

}  // namespace vkreel::playback
