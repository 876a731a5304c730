// Allocations, and what is bound to them.

#include <algorithm>

#include "format/device/device_calls.h"
#include "format/numbers.h"
#include "format/snapshot/facts.h"
#include "format/snapshot/parts.h"

namespace vkreel::snapshot {
namespace {

constexpr uint64_t kMaxAllocation = uint64_t{1} << 40;

void allocateMemory(Seen& call, args::vkAllocateMemory& a) {
  Object* object = create(call);
  Object* physical = object && object->owner ? object->owner->owner : nullptr;
  if (!physical) return;
  const VkMemoryAllocateInfo& info = *a.pAllocateInfo;
  if (info.allocationSize > kMaxAllocation || info.memoryTypeIndex >= VK_MAX_MEMORY_TYPES) {
    throw Error("an allocation has an impossible size or type");
  }
  const VkMemoryType& type = physical->facts<PhysicalDeviceFacts>().memory.memoryTypes[info.memoryTypeIndex];
  auto& memory = object->facts<MemoryFacts>();
  memory.size = info.allocationSize;
  memory.isHostVisible = (type.propertyFlags & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT) ||
                         findInChain<VkImportMemoryHostPointerInfoEXT>(info.pNext);
}

void createBuffer(Seen& call, args::vkCreateBuffer& a) {
  auto* buffer = createWith<BufferFacts>(call);
  if (!buffer) return;
  buffer->range.size = a.pCreateInfo->size;
  buffer->isProtected = a.pCreateInfo->flags & VK_BUFFER_CREATE_PROTECTED_BIT;
}

// `single` is a call that binds nothing else.
template <class T, class Handle>
void bind(const Seen& call, const void* single, Handle handle, VkDeviceMemory memoryHandle, VkDeviceSize offset,
          uint64_t plane = 0) {
  Object* resource = call.find(T::kType, handle);
  Object* memory = call.find(MemoryFacts::kType, memoryHandle);
  if (!resource) return;
  resource->settings[{TypeId::vkBindImageMemory, plane}] = call.keptAs(single, {memory});
  resource->facts<T>().memory = memory;
  resource->facts<T>().range.offset = std::min(offset, kMaxAllocation);
}

void bindBuffers(Seen& call, args::vkBindBufferMemory2& a) {
  for (const VkBindBufferMemoryInfo& info : std::span(a.pBindInfos, a.bindInfoCount)) {
    const args::vkBindBufferMemory2 single{a.device, 1, &info};
    if (wasBound(info.pNext, a.result)) bind<BufferFacts>(call, &single, info.buffer, info.memory, info.memoryOffset);
  }
}

void bindImages(Seen& call, args::vkBindImageMemory2& a) {
  for (const VkBindImageMemoryInfo& info : std::span(a.pBindInfos, a.bindInfoCount)) {
    const args::vkBindImageMemory2 single{a.device, 1, &info};
    const auto* plane = findInChain<VkBindImagePlaneMemoryInfo>(info.pNext);
    if (!wasBound(info.pNext, a.result)) continue;
    bind<ImageFacts>(call, &single, info.image, info.memory, info.memoryOffset, plane ? plane->planeAspect : 0);
  }
}

SparseBind::Place placeOf(const SparseBind& bind) {
  if (bind.isOpaque) return {0, bind.opaque.resourceOffset, bind.opaque.size, bind.opaque.flags};
  const auto& [subresource, offset, extent, memory, memoryOffset, flags] = bind.texels;
  const auto asKey = [](int32_t coordinate) { return static_cast<uint32_t>(coordinate); };
  return {subresource.aspectMask, subresource.mipLevel, subresource.arrayLayer, asKey(offset.x), asKey(offset.y),
          asKey(offset.z),        extent.width,         extent.height,          extent.depth};
}

// The binds of one resource that one call made, which do not overlap.
void scriptBinds(const Object& resource, std::span<const SparseBind> binds, Script& script) {
  std::vector<VkSparseMemoryBind> opaque;
  std::vector<VkSparseImageMemoryBind> texels;
  for (const SparseBind& bind : binds) bind.isOpaque ? opaque.push_back(bind.opaque) : texels.push_back(bind.texels);
  const auto count = [](const auto& list) { return static_cast<uint32_t>(list.size()); };
  const VkSparseBufferMemoryBindInfo ofBuffer{toHandle<VkBuffer>(resource.handle), count(opaque), opaque.data()};
  const VkSparseImageOpaqueMemoryBindInfo ofImage{toHandle<VkImage>(resource.handle), count(opaque), opaque.data()};
  const VkSparseImageMemoryBindInfo ofTexels{ofImage.image, count(texels), texels.data()};
  const bool isBuffer = resource.type == VK_OBJECT_TYPE_BUFFER;
  auto info = blank<VkBindSparseInfo>();
  info.bufferBindCount = isBuffer;
  info.pBufferBinds = &ofBuffer;
  info.imageOpaqueBindCount = !isBuffer && !opaque.empty();
  info.pImageOpaqueBinds = &ofImage;
  info.imageBindCount = !texels.empty();
  info.pImageBinds = &ofTexels;
  const args::vkQueueBindSparse bind{toHandle<VkQueue>(binds[0].queue), 1, &info};
  const args::vkQueueWaitIdle wait{bind.queue};
  script.addMadeUp(binds[0].at, CommandId::vkQueueBindSparse, &bind);
  script.addMadeUp(binds[0].at, CommandId::vkQueueWaitIdle, &wait);
}

}  // namespace

void noteMemoryWrite(State& state, const MemoryWrite& write) {
  Object* object = state.objects.find(write.device, MemoryFacts::kType, write.memory);
  if (!object) return;
  auto& memory = object->facts<MemoryFacts>();
  constexpr uint64_t kPage = MemoryFacts::kPage;
  memory.written.resize(static_cast<size_t>(divideRoundingUp(memory.size, kPage)));
  for (const ByteRange& range : write.ranges) {
    for (uint64_t page = range.offset / kPage; page * kPage < std::min(range.end(), memory.size); ++page) {
      memory.written[static_cast<size_t>(page)] = true;
    }
  }
}

void noteSparseBinds(const Seen& call, const VkBindSparseInfo& info) {
  const SparseBind next{
      .at = call.state.at,
      .order = static_cast<uint64_t>(&info - static_cast<args::vkQueueBindSparse*>(call.arguments)->pBindInfo),
      .queue = load<uintptr_t>(call.arguments)};
  const auto noteOpaque = [&](ResourceFacts* resource, const auto& binds) {
    for (const VkSparseMemoryBind& opaque : std::span(binds.pBinds, resource ? binds.bindCount : 0)) {
      SparseBind bind = next;
      bind.opaque = opaque;
      resource->sparseBinds[placeOf(bind)] = bind;
    }
  };
  for (const auto& binds : std::span(info.pBufferBinds, info.bufferBindCount)) {
    noteOpaque(call.facts<BufferFacts>(binds.buffer), binds);
  }
  for (const auto& binds : std::span(info.pImageOpaqueBinds, info.imageOpaqueBindCount)) {
    noteOpaque(call.facts<ImageFacts>(binds.image), binds);
  }
  for (const auto& binds : std::span(info.pImageBinds, info.imageBindCount)) {
    auto* image = call.facts<ImageFacts>(binds.image);
    for (const VkSparseImageMemoryBind& texels : std::span(binds.pBinds, image ? binds.bindCount : 0)) {
      SparseBind bind = next;
      bind.isOpaque = false;
      bind.texels = texels;
      image->sparseBinds[placeOf(bind)] = bind;
    }
  }
}

void scriptSparseBinds(State& state, Script& script) {
  for (const auto& object : state.objects.all()) {
    if (!object->isAlive() || (object->type != BufferFacts::kType && object->type != ImageFacts::kType)) continue;
    ResourceFacts& resource = object->type == BufferFacts::kType
                                  ? static_cast<ResourceFacts&>(object->facts<BufferFacts>())
                                  : object->facts<ImageFacts>();
    std::map<std::pair<uint64_t, uint64_t>, std::vector<SparseBind>> batches;
    for (auto& [place, bind] : resource.sparseBinds) {
      // Memory that has been freed since leaves a hole.
      VkDeviceMemory& memory = bind.isOpaque ? bind.opaque.memory : bind.texels.memory;
      if (!state.objects.findSince(object->device, MemoryFacts::kType, handleValue(memory), bind.at)) memory = {};
      batches[{bind.at, bind.order}].push_back(bind);
    }
    for (const auto& [when, binds] : batches) scriptBinds(*object, binds, script);
  }
}

void addMemoryHooks(HookTables& hooks) {
  hooks.calls.on<allocateMemory>();
  hooks.calls.on<createBuffer>();
  hooks.calls.on<args::vkBindBufferMemory>(
      [](Seen& call, auto& a) { bind<BufferFacts>(call, &a, a.buffer, a.memory, a.memoryOffset); });
  hooks.calls.on<args::vkBindImageMemory>(
      [](Seen& call, auto& a) { bind<ImageFacts>(call, &a, a.image, a.memory, a.memoryOffset); });
  hooks.calls.on<bindBuffers>();
  hooks.calls.on<bindImages>();
}

}  // namespace vkreel::snapshot
