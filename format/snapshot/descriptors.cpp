// What each descriptor of each set holds.

#include "format/codec/descriptors.h"

#include <algorithm>

#include "format/snapshot/parts.h"

namespace vkreel::snapshot {
namespace {

// An inline uniform block counts in bytes, and is kept in words.
constexpr uint32_t kWord = 4;

struct SetLayoutFacts : Facts {
  static constexpr VkObjectType kType = VK_OBJECT_TYPE_DESCRIPTOR_SET_LAYOUT;
  struct Binding {
    uint32_t count;
    uint32_t step;
    bool hasImmutableSamplers;
  };
  std::map<uint32_t, Binding> bindings;
};

// Handles are looked up only for a snapshot. Most descriptors are overwritten before there is one.
struct Descriptor {
  uint64_t writtenAt = 0;  // when its handles were given
  uint64_t placedAt = 0;   // later than that, if it was copied here
  VkDescriptorType type{};
  VkDescriptorImageInfo image{};
  VkDescriptorBufferInfo buffer{};
  uint64_t value = 0;  // a buffer view, an acceleration structure, or a word of an inline block
};

using Place = std::pair<uint32_t, uint32_t>;  // binding and array element

struct SetFacts : Facts {
  static constexpr VkObjectType kType = VK_OBJECT_TYPE_DESCRIPTOR_SET;
  const SetLayoutFacts* layout = nullptr;
  uint32_t variableCount = 0;
  std::map<Place, Descriptor> descriptors;
};

// Walks through "consecutive binding updates".
class Cursor {
 public:
  Cursor(const SetFacts& set, Place start)
      : binding_(set.layout->bindings.lower_bound(start.first)),
        end_(set.layout->bindings.end()),
        element_(start.second) {
    settle();
  }

  bool isValid() const { return binding_ != end_; }
  Place place() const { return {binding_->first, static_cast<uint32_t>(element_)}; }
  const SetLayoutFacts::Binding& binding() const { return binding_->second; }
  uint32_t advance() {
    const uint32_t step = binding().step;
    element_ += step;
    settle();
    return step;
  }

 private:
  void settle() {
    for (; isValid() && element_ >= binding().count; ++binding_) element_ -= binding().count;
  }

  std::map<uint32_t, SetLayoutFacts::Binding>::const_iterator binding_;
  std::map<uint32_t, SetLayoutFacts::Binding>::const_iterator end_;
  uint64_t element_;
};

void createLayout(Seen& call, args::vkCreateDescriptorSetLayout& a) {
  auto* layout = createWith<SetLayoutFacts>(call);
  for (const auto& binding : std::span(a.pCreateInfo->pBindings, layout ? a.pCreateInfo->bindingCount : 0)) {
    const bool isBlock = binding.descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
    layout->bindings[binding.binding] = {binding.descriptorCount, isBlock ? kWord : 1,
                                         binding.pImmutableSamplers != nullptr};
  }
}

void allocateSets(Seen& call, args::vkAllocateDescriptorSets& a) {
  const VkDescriptorSetAllocateInfo& info = *a.pAllocateInfo;
  Object* pool = call.find(VK_OBJECT_TYPE_DESCRIPTOR_POOL, info.descriptorPool);
  const auto* counts = findInChain<VkDescriptorSetVariableDescriptorCountAllocateInfo>(info.pNext);
  for (uint32_t i = 0; i < info.descriptorSetCount && pool; ++i) {
    Object* layout = call.find(SetLayoutFacts::kType, info.pSetLayouts[i]);
    if (!layout) continue;
    Object& object = call.state.objects.add(SetFacts::kType, handleValue(a.pDescriptorSets[i]), call.device, pool,
                                            {.at = call.state.at, .needs = {layout}});
    auto& set = object.facts<SetFacts>();
    set.layout = &layout->facts<SetLayoutFacts>();
    if (counts && i < counts->descriptorSetCount) set.variableCount = counts->pDescriptorCounts[i];
  }
}

// Each set gets a call of its own, since each can be freed on its own. Most are gone before it has to be made up.
void scriptAllocation(Object& set, Script& script) {
  const uint32_t variableCount = set.facts<SetFacts>().variableCount;
  auto count = blank<VkDescriptorSetVariableDescriptorCountAllocateInfo>();
  count.descriptorSetCount = 1;
  count.pDescriptorCounts = &variableCount;
  const auto layout = toHandle<VkDescriptorSetLayout>(set.creation.needs[0]->handle);
  auto info = blank<VkDescriptorSetAllocateInfo>(variableCount != 0 ? &count : nullptr);
  info.descriptorPool = toHandle<VkDescriptorPool>(set.owner->handle);
  info.descriptorSetCount = 1;
  info.pSetLayouts = &layout;
  auto handle = toHandle<VkDescriptorSet>(set.handle);
  const args::vkAllocateDescriptorSets call{toHandle<VkDevice>(set.device), &info, &handle};
  script.addMadeUp(set.creation.at, CommandId::vkAllocateDescriptorSets, &call);
}

// False if the write holds no such element.
bool readElement(const VkWriteDescriptorSet& write, uint32_t i, Descriptor& into) {
  const auto* block = findInChain<VkWriteDescriptorSetInlineUniformBlock>(write.pNext);
  const auto* structures = findInChain<VkWriteDescriptorSetAccelerationStructureKHR>(write.pNext);
  if (write.pImageInfo) {
    into.image = write.pImageInfo[i];
  } else if (write.pBufferInfo) {
    into.buffer = write.pBufferInfo[i];
  } else if (write.pTexelBufferView) {
    into.value = handleValue(write.pTexelBufferView[i]);
  } else if (block && uint64_t{i} + kWord <= block->dataSize) {
    into.value = load<uint32_t>(static_cast<const uint8_t*>(block->pData) + i);
  } else if (structures && i < structures->accelerationStructureCount) {
    into.value = handleValue(structures->pAccelerationStructures[i]);
  } else {
    return false;
  }
  return true;
}

void write(const Seen& call, VkDescriptorSet handle, const VkWriteDescriptorSet& write) {
  SetFacts* set = call.facts<SetFacts>(handle);
  if (!set) return;
  Cursor cursor(*set, {write.dstBinding, write.dstArrayElement});
  for (uint32_t i = 0; i < write.descriptorCount && cursor.isValid(); i += cursor.advance()) {
    Descriptor descriptor{call.state.at, call.state.at, write.descriptorType};
    if (!readElement(write, i, descriptor)) return;
    if (cursor.binding().hasImmutableSamplers) descriptor.image.sampler = VK_NULL_HANDLE;
    set->descriptors[cursor.place()] = descriptor;
  }
}

void copy(const Seen& call, const VkCopyDescriptorSet& copy) {
  const SetFacts* from = call.facts<SetFacts>(copy.srcSet);
  SetFacts* to = call.facts<SetFacts>(copy.dstSet);
  if (!from || !to) return;
  Cursor source(*from, {copy.srcBinding, copy.srcArrayElement});
  Cursor target(*to, {copy.dstBinding, copy.dstArrayElement});
  for (uint64_t i = 0; i < copy.descriptorCount && source.isValid() && target.isValid(); i += target.advance()) {
    const auto found = from->descriptors.find(source.place());
    source.advance();
    if (found == from->descriptors.end()) {
      to->descriptors.erase(target.place());
      continue;
    }
    Descriptor descriptor = found->second;
    descriptor.placedAt = call.state.at;
    if (target.binding().hasImmutableSamplers) descriptor.image.sampler = VK_NULL_HANDLE;
    to->descriptors[target.place()] = descriptor;
  }
}

// A descriptor may go on naming what has been destroyed, as long as nothing reads it.
bool isDangling(const State& state, uint64_t device, const Descriptor& descriptor) {
  const auto isGone = [&](VkObjectType type, uint64_t handle) {
    const Object* object = state.objects.findSince(device, type, handle, descriptor.writtenAt);
    return handle != 0 && !(object && object->isIntact());
  };
  const DescriptorClass kind = descriptorClass(descriptor.type);
  return isGone(VK_OBJECT_TYPE_SAMPLER, handleValue(descriptor.image.sampler)) ||
         isGone(VK_OBJECT_TYPE_IMAGE_VIEW, handleValue(descriptor.image.imageView)) ||
         isGone(VK_OBJECT_TYPE_BUFFER, handleValue(descriptor.buffer.buffer)) ||
         (kind == DescriptorClass::TexelBuffer && isGone(VK_OBJECT_TYPE_BUFFER_VIEW, descriptor.value)) ||
         (kind == DescriptorClass::AccelerationStructure &&
          isGone(VK_OBJECT_TYPE_ACCELERATION_STRUCTURE_KHR, descriptor.value));
}

// Consecutive descriptors of one binding that one call placed.
struct Run {
  bool goesOnWith(Place next, const Descriptor& descriptor) const {
    return next == Place{start.first, start.second + count} && descriptor.placedAt == at && descriptor.type == type;
  }

  void add(const Descriptor& descriptor) {
    const bool isBlock = type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
    count += isBlock ? kWord : 1;
    images.push_back(descriptor.image);
    buffers.push_back(descriptor.buffer);
    handles.push_back(descriptor.value);
    words.push_back(static_cast<uint32_t>(descriptor.value));
  }

  void script(const Object& set, Script& into) const {
    auto block = blank<VkWriteDescriptorSetInlineUniformBlock>();
    block.dataSize = count;
    block.pData = words.data();
    auto structures = blank<VkWriteDescriptorSetAccelerationStructureKHR>();
    structures.accelerationStructureCount = count;
    structures.pAccelerationStructures = reinterpret_cast<const VkAccelerationStructureKHR*>(handles.data());
    auto write = blank<VkWriteDescriptorSet>();
    if (descriptorClass(type) == DescriptorClass::InlineBlock) write.pNext = &block;
    if (descriptorClass(type) == DescriptorClass::AccelerationStructure) write.pNext = &structures;
    write.dstSet = toHandle<VkDescriptorSet>(set.handle);
    std::tie(write.dstBinding, write.dstArrayElement) = start;
    write.descriptorCount = count;
    write.descriptorType = type;
    write.pImageInfo = images.data();
    write.pBufferInfo = buffers.data();
    write.pTexelBufferView = reinterpret_cast<const VkBufferView*>(handles.data());
    const args::vkUpdateDescriptorSets update{toHandle<VkDevice>(set.device), 1, &write};
    if (count != 0) into.addMadeUp(at, CommandId::vkUpdateDescriptorSets, &update);
  }

  Place start;
  uint64_t at = 0;
  VkDescriptorType type{};
  uint32_t count = 0;
  std::vector<VkDescriptorImageInfo> images;
  std::vector<VkDescriptorBufferInfo> buffers;
  std::vector<uint64_t> handles;
  std::vector<uint32_t> words;
};

}  // namespace

void scriptDescriptors(State& state, Script& script) {
  for (Object* set : state.objects.alive(SetFacts::kType)) {
    scriptAllocation(*set, script);
    Run run;
    for (const auto& [place, descriptor] : set->facts<SetFacts>().descriptors) {
      if (isDangling(state, set->device, descriptor)) continue;
      if (!run.goesOnWith(place, descriptor)) {
        run.script(*set, script);
        run = {place, descriptor.placedAt, descriptor.type};
      }
      run.add(descriptor);
    }
    run.script(*set, script);
  }
}

void addDescriptorHooks(HookTables& hooks) {
  hooks.calls.on<createLayout>();
  hooks.calls.on<allocateSets>();
  hooks.calls.on<args::vkResetDescriptorPool>([](Seen& call, auto& a) {
    Object* pool = call.find(VK_OBJECT_TYPE_DESCRIPTOR_POOL, a.descriptorPool);
    if (pool) call.state.objects.destroyOwned(*pool, call.state.at);
  });
  hooks.calls.on<args::vkUpdateDescriptorSets>([](Seen& call, auto& a) {
    for (const auto& one : std::span(a.pDescriptorWrites, a.descriptorWriteCount)) write(call, one.dstSet, one);
    for (const auto& one : std::span(a.pDescriptorCopies, a.descriptorCopyCount)) copy(call, one);
  });
  hooks.calls.on<args::vkUpdateDescriptorSetWithTemplate>([](Seen& call, auto& a) {
    const auto* writes = static_cast<const VkWriteDescriptorSet*>(a.pData);
    for (const auto& one : std::span(writes, Arena::countOf(writes))) write(call, a.descriptorSet, one);
  });
}

}  // namespace vkreel::snapshot
