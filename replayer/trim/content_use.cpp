#include "replayer/trim/content_use.h"

#include <algorithm>
#include <array>

#include "format/error.h"

namespace vkreel::trim {
namespace {

struct AccessFacts : Facts {
  std::vector<Access> accesses;
};

struct SetFacts : Facts {
  using Place = std::array<uint32_t, 3>;  // binding, array element and count

  std::map<Place, Parts> plain;
  std::map<Place, Parts> dynamic;
  bool isBound = false;
  bool isCopied = false;
};

// As far as any dynamic offset can move them.
Parts stretched(const Parts& parts) {
  Parts longer;
  for (const Part& part : parts) {
    for (Part& rest : partsOf(part.resource, part.range.offset, VK_WHOLE_SIZE)) longer.push_back(std::move(rest));
  }
  return longer;
}

// The bytes of memory that hold part of a resource. Only an ordinary buffer says which they are.
ByteRange placeOf(Object& resource, const ResourceFacts::Binding& binding, ByteRange part) {
  const auto& facts = resource.facts<ResourceFacts>();
  if (facts.isSparse) return rangeFrom(0);
  if (resource.type == VK_OBJECT_TYPE_IMAGE) return rangeFrom(binding.offset, facts.size);
  return rangeFrom(rangeFrom(binding.offset, part.offset).end(), part.size);
}

// Enters what is wanted of the resource in the memory's set, after taking over what others want of the same bytes.
void exchangeWithMemory(Object& resource, const RangeSet& own) {
  auto& facts = resource.facts<ResourceFacts>();
  for (const ResourceFacts::Binding& binding : facts.bindings) {
    RangeSet& memory = binding.memory->facts<MemoryFacts>().wanted;
    const ByteRange place = placeOf(resource, binding, {0, facts.size});
    if (resource.type == VK_OBJECT_TYPE_BUFFER && !facts.isSparse) {
      for (const ByteRange& shared : memory.within(place))
        facts.wanted.add({shared.offset - place.offset, shared.size});
    } else if (memory.overlaps(place)) {
      facts.wanted.add(rangeFrom(0));
    }
    for (const ByteRange& part : own.within(rangeFrom(0))) memory.add(placeOf(resource, binding, part));
  }
}

}  // namespace

void ContentUse::list(const ObjectPtr& resource) {
  if (!std::exchange(resource->facts<ResourceFacts>().isListed, true)) resources_.push_back(resource);
}

void ContentUse::noteContents(const ObjectPtr& resource, ByteRange range) {
  list(resource);
  resource->facts<ResourceFacts>().restored.add(range);
}

void ContentUse::read(const Parts& parts, bool isInOrder) {
  for (const auto& [resource, range] : parts) {
    list(resource);
    auto& facts = resource->facts<ResourceFacts>();
    // The frames may move the pages of a sparse resource.
    if (facts.isSparse) {
      facts.read.add(rangeFrom(0));
      facts.wanted.add(rangeFrom(0));
    }
    facts.read.add(range);
    isInOrder ? facts.wanted.addUnlessIn(range, facts.overwritten) : facts.wanted.add(range);
  }
}

void ContentUse::noteCommand(const Call& command, Object& commandBuffer) {
  std::vector<Access>& accesses = commandBuffer.facts<AccessFacts>().accesses;
  if (command.command.parameters == TypeId::vkBeginCommandBuffer) accesses.clear();
  appendAccesses(command, accesses);
}

// A recording runs only once here: the second time it could read nothing new.
void ContentUse::run(const Call& call, uint64_t commandBuffer, int depth) {
  auto* recording = call.facts<AccessFacts>(VK_OBJECT_TYPE_COMMAND_BUFFER, commandBuffer);
  if (!recording) return;
  if (depth > kMaxNesting) throw Error("command buffers are nested more than 64 deep");
  queues_.emplace(call.device, load<uint64_t>(call.arguments));
  for (const auto& [kind, object, range] : std::exchange(recording->accesses, {})) {
    if (kind == Access::Kind::Read) read({{object, range}}, true);
    if (kind == Access::Kind::Overwrite) object->facts<ResourceFacts>().overwritten.add(range);
    if (kind == Access::Kind::BindSet) bindSet(*object, range.offset);
    if (kind == Access::Kind::Execute) run(call, range.offset, depth + 1);
  }
}

void ContentUse::bindSet(Object& set, uint64_t dynamicOffset) {
  auto& facts = set.facts<SetFacts>();
  if (!std::exchange(facts.isBound, true)) {
    for (const auto& [place, parts] : facts.plain) read(parts, true);
  }
  for (const auto& [place, parts] : facts.dynamic) {
    for (const auto& [buffer, range] : parts) {
      read(partsOf(buffer, rangeFrom(range.offset, dynamicOffset).end(), range.size), true);
    }
  }
}

void ContentUse::writeSet(const Call& call, VkDescriptorSet handle, const void* writes) {
  for (const auto& write : std::span(static_cast<const VkWriteDescriptorSet*>(writes), Arena::countOf(writes))) {
    auto* set = call.facts<SetFacts>(VK_OBJECT_TYPE_DESCRIPTOR_SET, handle ? handle : write.dstSet);
    if (!set) continue;
    Parts parts = partsOf(call, write);
    const bool isDynamic = write.pBufferInfo && (write.descriptorType == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC ||
                                                 write.descriptorType == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC);
    // Work that is still pending may see it. That cannot happen to a dynamic descriptor.
    if (set->isBound && !isDynamic) read(parts, false);
    Parts& slot =
        (isDynamic ? set->dynamic : set->plain)[{write.dstBinding, write.dstArrayElement, write.descriptorCount}];
    if (!set->isCopied) slot.clear();
    slot.insert(slot.end(), parts.begin(), parts.end());
  }
}

void ContentUse::copySet(const Call& call, const VkCopyDescriptorSet& copy) {
  const ObjectPtr from = call.find(VK_OBJECT_TYPE_DESCRIPTOR_SET, copy.srcSet);
  const ObjectPtr to = call.find(VK_OBJECT_TYPE_DESCRIPTOR_SET, copy.dstSet);
  if (!from || !to) return;
  from->facts<SetFacts>().isCopied = true;
  copiedFrom_[to].insert(from);
}

void ContentUse::noteCall(const Call& call) {
  const TypeId id = call.command.parameters;
  if (const auto* creation = call.as<args::vkCreateSemaphore>()) {
    hasTimelines_ |= findInChain<VkSemaphoreTypeCreateInfo>(creation->pCreateInfo->pNext) != nullptr;
  } else if (const auto* update = call.as<args::vkUpdateDescriptorSets>()) {
    writeSet(call, VK_NULL_HANDLE, update->pDescriptorWrites);
    for (const auto& copy : std::span(update->pDescriptorCopies, update->descriptorCopyCount)) copySet(call, copy);
  } else if (const auto* templated = call.as<args::vkUpdateDescriptorSetWithTemplate>()) {
    writeSet(call, templated->descriptorSet, templated->pData);
  } else if (id == TypeId::vkQueueSubmit || id == TypeId::vkQueueSubmit2) {
    call.forEachHandle([&](const Site& /*site*/, VkObjectType type, uint64_t handle) {
      if (type == VK_OBJECT_TYPE_COMMAND_BUFFER) run(call, handle, 0);
      // A frame boundary names what the frame shows.
      read(partsOf(call.find(type, handle)), false);
    });
  } else if (const auto* present = call.as<args::vkQueuePresentKHR>()) {
    for (const ObjectPtr& image : presentedBy(call, *present->pPresentInfo)) read(partsOf(image), true);
  } else if (id == TypeId::vkGetBufferDeviceAddress || id == TypeId::vkCopyImageToImage ||
             id == TypeId::vkCopyImageToMemory || id == TypeId::vkGetImageViewHandleNVX ||
             id == TypeId::vkGetImageViewHandle64NVX || id == TypeId::vkGetImageViewAddressNVX) {
    for (const ObjectPtr& object : call.inputs()) {
      object->require();
      read(partsOf(object), false);
    }
  }
}

// A set from which any descriptor reached a bound one counts as bound itself.
void ContentUse::followCopies() {
  std::vector<ObjectPtr> unvisited;
  for (const auto& [set, sources] : copiedFrom_) {
    if (set->facts<SetFacts>().isBound) unvisited.push_back(set);
  }
  for (std::set<ObjectPtr> visited; !unvisited.empty();) {
    const ObjectPtr set = std::move(unvisited.back());
    unvisited.pop_back();
    for (const ObjectPtr& source : copiedFrom_[set]) {
      if (!visited.insert(source).second) continue;
      unvisited.push_back(source);
      for (const auto& [place, parts] : source->facts<SetFacts>().plain) read(parts, false);
      for (const auto& [place, parts] : source->facts<SetFacts>().dynamic) read(stretched(parts), false);
    }
  }
}

// One pass in each direction shows every resource what all the others want, and not what it wants itself.
void ContentUse::followAliases() {
  std::vector<RangeSet> own;
  own.reserve(resources_.size());
  for (const ObjectPtr& resource : resources_) own.push_back(resource->facts<ResourceFacts>().wanted);
  for (size_t i = 0; i < resources_.size(); ++i) exchangeWithMemory(*resources_[i], own[i]);
  for (const ObjectPtr& resource : resources_) {
    for (const auto& binding : resource->facts<ResourceFacts>().bindings)
      binding.memory->facts<MemoryFacts>().wanted = {};
  }
  for (size_t i = resources_.size(); i-- != 0;) exchangeWithMemory(*resources_[i], own[i]);
}

void ContentUse::finish() {
  followCopies();
  // With timeline semaphores, work on one queue can overtake what was submitted to another.
  if (hasTimelines_ && queues_.size() > 1) {
    for (const ObjectPtr& resource : resources_) {
      resource->facts<ResourceFacts>().wanted = resource->facts<ResourceFacts>().read;
    }
  }
  followAliases();
  for (const ObjectPtr& resource : resources_) {
    const auto& facts = resource->facts<ResourceFacts>();
    const auto isWanted = [&](const ByteRange& range) { return facts.wanted.overlaps(range); };
    if (std::ranges::any_of(facts.restored.within(rangeFrom(0)), isWanted)) resource->require();
  }
}

}  // namespace vkreel::trim
