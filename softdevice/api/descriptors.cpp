#include "softdevice/api/descriptors.h"

#include <cstring>
#include <unordered_map>

#include "softdevice/api/entry.h"
#include "softdevice/api/resources.h"

namespace vkreel::soft {

struct DescriptorSetLayout {
  std::shared_ptr<const SetLayout> layout;
};

// It never runs out, so a trace that allocated successfully anywhere does so here.
struct DescriptorPool {
  std::unordered_map<VkDescriptorSet, std::unique_ptr<DescriptorSet>> sets;
};

struct DescriptorUpdateTemplate {
  std::vector<VkDescriptorUpdateTemplateEntry> entries;
};

// Shaders find their descriptors by set and binding, so a pipeline layout has nothing to hold.
struct PipelineLayout {};

namespace {

bool hasSampler(VkDescriptorType type) { return type <= VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER; }
bool isTexelBuffer(VkDescriptorType type) {
  return type == VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER || type == VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER;
}
bool isBuffer(VkDescriptorType type) {
  return type >= VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER && type <= VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
}

template <class Handle, class Contents>
const Contents* descriptorOf(Handle handle, const Contents& null) {
  return handle != VK_NULL_HANDLE ? &object(handle)->descriptor : &null;
}

// An update may run on from its binding into the following ones.
size_t firstIndex(const DescriptorSet& set, uint32_t binding, uint32_t element, uint32_t count) {
  const SetLayout::Binding* found = set.layout->find(binding);
  if (found == nullptr || uint64_t{found->first} + element + count > set.descriptors.size()) {
    throw Error(VK_ERROR_VALIDATION_FAILED_EXT,
                "an update of binding " + std::to_string(binding) + " lies outside its descriptor set");
  }
  return found->first + element;
}

void replace(DescriptorSet& set, size_t index, Descriptor descriptor) {
  const SamplerDescriptor* immutable = set.layout->initial[index].sampler;
  if (immutable != &kNullSampler) descriptor.sampler = immutable;
  set.descriptors[index] = descriptor;
}

template <class T>
T unaligned(const char* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof(T));  // NOLINT(bugprone-sizeof-expression): T may be a handle
  return value;
}

void write(DescriptorSet& set, const VkDescriptorUpdateTemplateEntry& update, const void* data) {
  const VkDescriptorType type = update.descriptorType;
  const size_t first = firstIndex(set, update.dstBinding, update.dstArrayElement, update.descriptorCount);
  for (size_t i = 0; i < update.descriptorCount; ++i) {
    const char* source = static_cast<const char*>(data) + update.offset + i * update.stride;
    Descriptor descriptor;
    if (isBuffer(type)) {
      const auto info = unaligned<VkDescriptorBufferInfo>(source);
      const std::span<uint8_t> rest = bytesOf(info.buffer, info.offset);
      descriptor = {rest.data(), static_cast<uint32_t>(std::min(info.range, rest.size())),
                    static_cast<uint32_t>(rest.size())};
    } else if (isTexelBuffer(type)) {
      descriptor.image = descriptorOf(unaligned<VkBufferView>(source), kNullImage);
    } else {
      const auto info = unaligned<VkDescriptorImageInfo>(source);
      if (type != VK_DESCRIPTOR_TYPE_SAMPLER) descriptor.image = descriptorOf(info.imageView, kNullImage);
      if (hasSampler(type)) descriptor.sampler = descriptorOf(info.sampler, kNullSampler);
    }
    replace(set, first + i, descriptor);
  }
}

}  // namespace

const SetLayout::Binding* SetLayout::find(uint32_t number) const {
  const auto found = std::ranges::lower_bound(bindings, number, {}, &Binding::number);
  return found != bindings.end() && found->number == number ? &*found : nullptr;
}

namespace entry {

VkResult vkCreateDescriptorSetLayout(VkDevice, const VkDescriptorSetLayoutCreateInfo* info, Allocator,
                                     VkDescriptorSetLayout* result) {
  std::vector<VkDescriptorSetLayoutBinding> bindings = copyOf(info->pBindings, info->bindingCount);
  std::ranges::sort(bindings, {}, &VkDescriptorSetLayoutBinding::binding);
  const auto layout = std::make_shared<SetLayout>();
  for (const auto& [number, type, count, stages, samplers] : bindings) {
    if (count == 0) continue;
    if (type > VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT) unsupported("descriptor type " + std::to_string(type));
    const bool isDynamic = isBuffer(type) && type >= VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC;
    const auto first = static_cast<uint32_t>(layout->initial.size());
    layout->bindings.push_back({number, first, count, isDynamic, layout->dynamicOffsetCount});
    layout->dynamicOffsetCount += isDynamic ? count : 0;
    layout->initial.resize(size_t{first} + count);
    for (uint32_t i = 0; hasSampler(type) && samplers != nullptr && i < count; ++i) {
      layout->initial[first + i].sampler = descriptorOf(samplers[i], kNullSampler);
    }
  }
  return create<DescriptorSetLayout>(result, layout);
}

void vkDestroyDescriptorSetLayout(VkDevice, VkDescriptorSetLayout layout, Allocator) { delete object(layout); }

void vkGetDescriptorSetLayoutSupport(VkDevice, const VkDescriptorSetLayoutCreateInfo*,
                                     VkDescriptorSetLayoutSupport* support) {
  support->supported = VK_TRUE;
}

VkResult vkCreatePipelineLayout(VkDevice, const VkPipelineLayoutCreateInfo*, Allocator, VkPipelineLayout* result) {
  return create<PipelineLayout>(result);
}

void vkDestroyPipelineLayout(VkDevice, VkPipelineLayout layout, Allocator) { delete object(layout); }

VkResult vkCreateDescriptorPool(VkDevice, const VkDescriptorPoolCreateInfo*, Allocator, VkDescriptorPool* result) {
  return create<DescriptorPool>(result);
}

void vkDestroyDescriptorPool(VkDevice, VkDescriptorPool pool, Allocator) { delete object(pool); }

VkResult vkResetDescriptorPool(VkDevice, VkDescriptorPool pool, VkDescriptorPoolResetFlags) {
  object(pool)->sets.clear();
  return VK_SUCCESS;
}

VkResult vkAllocateDescriptorSets(VkDevice, const VkDescriptorSetAllocateInfo* info, VkDescriptorSet* results) {
  for (uint32_t i = 0; i < info->descriptorSetCount; ++i) {
    const std::shared_ptr<const SetLayout>& layout = object(info->pSetLayouts[i])->layout;
    auto set = std::make_unique<DescriptorSet>(layout, layout->initial);
    results[i] = handle(set.get());
    object(info->descriptorPool)->sets[results[i]] = std::move(set);
  }
  return VK_SUCCESS;
}

VkResult vkFreeDescriptorSets(VkDevice, VkDescriptorPool pool, uint32_t count, const VkDescriptorSet* sets) {
  for (VkDescriptorSet set : std::span(sets, count)) object(pool)->sets.erase(set);
  return VK_SUCCESS;
}

void vkUpdateDescriptorSets(VkDevice, uint32_t writeCount, const VkWriteDescriptorSet* writes, uint32_t copyCount,
                            const VkCopyDescriptorSet* copies) {
  for (const VkWriteDescriptorSet& update : std::span(writes, writeCount)) {
    const auto writeFrom = [&]<class Info>(const Info* infos) {
      const size_t stride = sizeof(Info);  // NOLINT(bugprone-sizeof-expression): Info may be a handle
      write(*object(update.dstSet),
            {update.dstBinding, update.dstArrayElement, update.descriptorCount, update.descriptorType, 0, stride},
            infos);
    };
    if (isBuffer(update.descriptorType)) {
      writeFrom(update.pBufferInfo);
    } else {
      isTexelBuffer(update.descriptorType) ? writeFrom(update.pTexelBufferView) : writeFrom(update.pImageInfo);
    }
  }
  for (const VkCopyDescriptorSet& copy : std::span(copies, copyCount)) {
    const DescriptorSet& source = *object(copy.srcSet);
    const size_t from = firstIndex(source, copy.srcBinding, copy.srcArrayElement, copy.descriptorCount);
    const size_t to = firstIndex(*object(copy.dstSet), copy.dstBinding, copy.dstArrayElement, copy.descriptorCount);
    for (size_t i = 0; i < copy.descriptorCount; ++i)
      replace(*object(copy.dstSet), to + i, source.descriptors[from + i]);
  }
}

VkResult vkCreateDescriptorUpdateTemplate(VkDevice, const VkDescriptorUpdateTemplateCreateInfo* info, Allocator,
                                          VkDescriptorUpdateTemplate* result) {
  return create<DescriptorUpdateTemplate>(result,
                                          copyOf(info->pDescriptorUpdateEntries, info->descriptorUpdateEntryCount));
}

void vkDestroyDescriptorUpdateTemplate(VkDevice, VkDescriptorUpdateTemplate updates, Allocator) {
  delete object(updates);
}

void vkUpdateDescriptorSetWithTemplate(VkDevice, VkDescriptorSet set, VkDescriptorUpdateTemplate updates,
                                       const void* data) {
  for (const VkDescriptorUpdateTemplateEntry& update : object(updates)->entries) write(*object(set), update, data);
}

}  // namespace entry
}  // namespace vkreel::soft
