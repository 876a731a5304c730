// Writing, copying, pushing and binding descriptors. An update may run on from its binding into the following ones.
#include <cstring>

#include "softdevice/api/device.h"
#include "softdevice/api/entry.h"
#include "softdevice/api/resources.h"
#include "softdevice/queue/executor.h"

namespace vkreel::soft {

struct DescriptorUpdateTemplate {
  std::vector<VkDescriptorUpdateTemplateEntry> entries;
  VkPipelineBindPoint point;  // for pushing
};

namespace {

// Some descriptors, and the data that they are read from.
struct Update {
  VkDescriptorUpdateTemplateEntry where;
  const void* data;
};

bool isTexelBuffer(VkDescriptorType type) {
  return type == VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER || type == VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER;
}
bool isBuffer(VkDescriptorType type) {
  return type >= VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER && type <= VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
}

void checkDescriptorType(VkDescriptorType type) {
  if (static_cast<uint32_t>(type) > VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT)
    unsupported("writing descriptors of type " + std::to_string(type));
}

Update updateFor(const VkWriteDescriptorSet& write) {
  const auto from = [&](const void* data, size_t stride) {
    return Update{{write.dstBinding, write.dstArrayElement, write.descriptorCount, write.descriptorType, 0, stride},
                  data};
  };
  if (write.descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) {
    const auto block = chained<VkWriteDescriptorSetInlineUniformBlock>(&write);
    require(block.dataSize >= write.descriptorCount, "an update of an inline uniform block has too few bytes");
    return from(block.pData, 1);
  }
  checkDescriptorType(write.descriptorType);
  if (isBuffer(write.descriptorType)) return from(write.pBufferInfo, sizeof(VkDescriptorBufferInfo));
  return isTexelBuffer(write.descriptorType) ? from(static_cast<const void*>(write.pTexelBufferView), sizeof(uint64_t))
                                             : from(write.pImageInfo, sizeof(VkDescriptorImageInfo));
}

template <class T>
T unaligned(const char* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof(T));  // NOLINT(bugprone-sizeof-expression): T may be a handle
  return value;
}

// A handle that the descriptor has no use for may be garbage.
HeldDescriptor readDescriptor(VkDescriptorType type, const char* source, bool hasImmutableSampler) {
  if (isTexelBuffer(type)) {
    auto* view = unaligned<VkBufferView>(source);
    return {{.image = descriptorOf(view, kNullImage), .serial = serialOf(view)}, {Hold(view)}};
  }
  if (isBuffer(type)) {
    const auto info = unaligned<VkDescriptorBufferInfo>(source);
    const std::span<uint8_t> rest = bytesOf(info.buffer, info.offset);
    return {{.data = rest.data(),
             .size = static_cast<uint32_t>(std::min(info.range, rest.size())),
             .sizeToEnd = static_cast<uint32_t>(rest.size()),
             .serial = serialOf(info.buffer)},
            {Hold(info.buffer)}};
  }
  auto info = unaligned<VkDescriptorImageInfo>(source);
  if (type == VK_DESCRIPTOR_TYPE_SAMPLER) info.imageView = VK_NULL_HANDLE;
  if (!hasSampler(type) || hasImmutableSampler) info.sampler = VK_NULL_HANDLE;
  return {{.image = descriptorOf(info.imageView, kNullImage),
           .sampler = descriptorOf(info.sampler, kNullSampler),
           .serial = serialOf(info.imageView),
           .samplerSerial = serialOf(info.sampler)},
          {Hold(info.imageView), Hold(info.sampler)}};
}

const SetLayout::Binding& bindingOf(const SetLayout& layout, uint32_t number) {
  const SetLayout::Binding* binding = layout.find(number);
  if (binding == nullptr)
    throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a descriptor set has no binding " + std::to_string(number));
  return *binding;
}

// Gives each descriptor with its place in the set.
template <class Visit>
void forEachDescriptor(const SetLayout& layout, const Update& update, const Visit& visit) {
  const auto& [number, element, count, type, offset, stride] = update.where;
  if (count != 0) checkDescriptorType(type);
  for (size_t i = 0; i < count; ++i) {
    const size_t index = size_t{bindingOf(layout, number).first} + element + i;
    visit(index, readDescriptor(type, static_cast<const char*>(update.data) + offset + i * stride,
                                layout.hasImmutableSampler(index)));
  }
}

uint8_t* inlineBytesOf(DescriptorSet& set, uint32_t number, uint32_t first, uint32_t count) {
  const uint64_t start = uint64_t{bindingOf(*set.layout, number).firstByte} + first;
  require(start + count <= set.inlineBytes.size(), "an update lies outside its inline uniform block");
  return set.inlineBytes.data() + start;
}

void store(DescriptorSet& set, size_t index, HeldDescriptor&& held) {
  set.replace(index, held.descriptor);
  set.holds[index] = std::move(held.holds);
}

// Whether submitted work may be reading the set. It is then changed on the queue, behind that work, so that no shader
// sees half a descriptor or another image than it was compiled for. Valid work does not use what changes.
bool mayBeRead(VkDevice device, const DescriptorSet& set) { return isShared(&set) && object(device)->queue.isBusy(); }

void requireRange(const DescriptorSet& set, size_t first, size_t count) {
  require(count == 0 || first + count <= set.descriptors.size(), "an update lies outside its descriptor set");
}

void write(VkDevice device, DescriptorSet& set, const Update& update) {
  const auto& [number, element, count, type, offset, stride] = update.where;
  if (type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) {
    std::copy_n(static_cast<const uint8_t*>(update.data) + offset, count, inlineBytesOf(set, number, element, count));
    return;
  }
  if (!mayBeRead(device, set)) {
    return forEachDescriptor(*set.layout, update,
                             [&](size_t index, HeldDescriptor&& held) { store(set, index, std::move(held)); });
  }
  std::vector<std::pair<size_t, HeldDescriptor>> changes;
  forEachDescriptor(*set.layout, update, [&](size_t index, HeldDescriptor&& held) {
    requireRange(set, index, 1);
    changes.emplace_back(index, std::move(held));
  });
  object(device)->queue.add([&set, hold = Hold(&set), changes = std::move(changes)](Executor&) mutable {
    for (auto& [index, held] : changes) store(set, index, std::move(held));
  });
}

void copy(VkDevice device, const VkCopyDescriptorSet& copy) {
  DescriptorSet& from = *object(copy.srcSet);
  DescriptorSet& to = *object(copy.dstSet);
  const SetLayout::Binding& source = bindingOf(*from.layout, copy.srcBinding);
  if (source.bytes > 0) {
    std::memmove(inlineBytesOf(to, copy.dstBinding, copy.dstArrayElement, copy.descriptorCount),
                 inlineBytesOf(from, copy.srcBinding, copy.srcArrayElement, copy.descriptorCount),
                 copy.descriptorCount);
    return;
  }
  const size_t first = size_t{bindingOf(*to.layout, copy.dstBinding).first} + copy.dstArrayElement;
  const size_t start = size_t{source.first} + copy.srcArrayElement;
  const size_t count = copy.descriptorCount;
  requireRange(to, first, count);
  requireRange(from, start, count);
  const auto isInlineAndCopied = [&](const SetLayout::Binding& other) {
    return other.bytes > 0 && other.first - start < count;
  };
  require(from.inlineBytes.empty() || std::ranges::none_of(from.layout->bindings, isInlineAndCopied),
          "a copy of descriptors runs into an inline uniform block");
  const auto run = [&from, &to, first, start, count] {
    for (size_t i = start; i < start + count; ++i) {
      HeldDescriptor held = {from.descriptors[i], from.holds[i]};
      if (from.layout->hasImmutableSampler(i)) held.holds[1] = from.layout->samplerHolds[i];
      store(to, first + (i - start), std::move(held));
    }
  };
  if (!mayBeRead(device, from) && !mayBeRead(device, to)) return run();
  object(device)->queue.add([run, holds = std::array{Hold(&from), Hold(&to)}](Executor&) { run(); });
}

void push(VkCommandBuffer buffer, VkPipelineBindPoint point, VkPipelineLayout layout, uint32_t set,
          std::span<const Update> updates) {
  require(layout != VK_NULL_HANDLE && set < object(layout)->sets.size(),
          "descriptors are pushed into a set that the layout lacks");
  PushedDescriptors pushed = {object(layout)->sets[set]};
  require(pushed.layout != nullptr && std::ranges::none_of(pushed.layout->bindings, &SetLayout::Binding::bytes),
          "descriptors are pushed into a set that cannot take them");
  for (const Update& update : updates) {
    forEachDescriptor(*pushed.layout, update, [&](size_t index, const HeldDescriptor& held) {
      uses(buffer, held.holds[0].object(), held.holds[1].object());
      pushed.updates.emplace_back(index, held.descriptor);
    });
  }
  record(buffer, [=, pushed = std::move(pushed)](Executor& executor) { executor.state.at(point).push(set, pushed); });
}

template <class Visit>
void forEachBindPoint(VkShaderStageFlags stages, const Visit& visit) {
  if ((stages & VK_SHADER_STAGE_COMPUTE_BIT) != 0) visit(VK_PIPELINE_BIND_POINT_COMPUTE);
  if ((stages & ~VK_SHADER_STAGE_COMPUTE_BIT) != 0) visit(VK_PIPELINE_BIND_POINT_GRAPHICS);
}

// A structure whose layout is null describes it instead.
template <class Info, class Use>
void withLayoutOf(const Info& info, const Use& use) {
  if (info.layout != VK_NULL_HANDLE) return use(info.layout);
  VkPipelineLayout layout = VK_NULL_HANDLE;
  const auto description = chained<VkPipelineLayoutCreateInfo>(&info);
  entry::vkCreatePipelineLayout(VK_NULL_HANDLE, &description, nullptr, &layout);
  const Hold owner = Hold::adopt(layout);
  use(layout);
}

}  // namespace

namespace entry {

void vkUpdateDescriptorSets(VkDevice device, uint32_t writeCount, const VkWriteDescriptorSet* writes,
                            uint32_t copyCount, const VkCopyDescriptorSet* copies) {
  for (const VkWriteDescriptorSet& each : std::span(writes, writeCount))
    write(device, *object(each.dstSet), updateFor(each));
  for (const VkCopyDescriptorSet& each : std::span(copies, copyCount)) copy(device, each);
}

VkResult vkCreateDescriptorUpdateTemplate(VkDevice, const VkDescriptorUpdateTemplateCreateInfo* info, Allocator,
                                          VkDescriptorUpdateTemplate* result) {
  return create<DescriptorUpdateTemplate>(
      result, copyOf(info->pDescriptorUpdateEntries, info->descriptorUpdateEntryCount), info->pipelineBindPoint);
}

void vkDestroyDescriptorUpdateTemplate(VkDevice, VkDescriptorUpdateTemplate updates, Allocator) { release(updates); }

void vkUpdateDescriptorSetWithTemplate(VkDevice device, VkDescriptorSet set, VkDescriptorUpdateTemplate updates,
                                       const void* data) {
  for (const VkDescriptorUpdateTemplateEntry& where : object(updates)->entries)
    write(device, *object(set), {where, data});
}

void vkCmdPushDescriptorSet(VkCommandBuffer buffer, VkPipelineBindPoint point, VkPipelineLayout layout, uint32_t set,
                            uint32_t count, const VkWriteDescriptorSet* writes) {
  std::vector<Update> updates;
  std::ranges::transform(std::span(writes, count), std::back_inserter(updates), updateFor);
  push(buffer, point, layout, set, updates);
}

void vkCmdPushDescriptorSetWithTemplate(VkCommandBuffer buffer, VkDescriptorUpdateTemplate from,
                                        VkPipelineLayout layout, uint32_t set, const void* data) {
  std::vector<Update> updates;
  for (const VkDescriptorUpdateTemplateEntry& where : object(from)->entries) updates.push_back({where, data});
  push(buffer, object(from)->point, layout, set, updates);
}

void vkCmdPushDescriptorSet2(VkCommandBuffer buffer, const VkPushDescriptorSetInfo* info) {
  withLayoutOf(*info, [&](VkPipelineLayout layout) {
    forEachBindPoint(info->stageFlags, [&](VkPipelineBindPoint point) {
      entry::vkCmdPushDescriptorSet(buffer, point, layout, info->set, info->descriptorWriteCount,
                                    info->pDescriptorWrites);
    });
  });
}

void vkCmdPushDescriptorSetWithTemplate2(VkCommandBuffer buffer, const VkPushDescriptorSetWithTemplateInfo* info) {
  withLayoutOf(*info, [&](VkPipelineLayout layout) {
    entry::vkCmdPushDescriptorSetWithTemplate(buffer, info->descriptorUpdateTemplate, layout, info->set, info->pData);
  });
}

void vkCmdBindDescriptorSets(VkCommandBuffer buffer, VkPipelineBindPoint point, VkPipelineLayout, uint32_t firstSet,
                             uint32_t count, const VkDescriptorSet* sets, uint32_t offsetCount,
                             const uint32_t* offsets) {
  std::span<const uint32_t> remaining = optionalArray(offsets, offsetCount);
  for (uint32_t i = 0; i < count; ++i) {
    const DescriptorSet* set = object(sets[i]);
    if (set == nullptr) continue;
    uses(buffer, set);
    const size_t taken = std::min<size_t>(set->layout->dynamicOffsetCount, remaining.size());
    record(buffer, [=, number = firstSet + i, own = copyOf(remaining.data(), taken)](Executor& executor) {
      executor.state.at(point).sets.at(number) = {set, own};
    });
    remaining = remaining.subspan(taken);
  }
}

void vkCmdBindDescriptorSets2(VkCommandBuffer buffer, const VkBindDescriptorSetsInfo* info) {
  forEachBindPoint(info->stageFlags, [&](VkPipelineBindPoint point) {
    entry::vkCmdBindDescriptorSets(buffer, point, info->layout, info->firstSet, info->descriptorSetCount,
                                   info->pDescriptorSets, info->dynamicOffsetCount, info->pDynamicOffsets);
  });
}

}  // namespace entry
}  // namespace vkreel::soft
