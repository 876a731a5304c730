// Splits the driver's only memory type into a coherent one, a cached one and one that cannot be mapped. The "cache" is
// a second copy of the bytes, which only flushes and invalidates connect with the real ones.
#include <sys/mman.h>

#include <atomic>
#include <cstring>
#include <map>
#include <mutex>

#include "tests/programs/framework/report.h"
#include "tests/programs/quirks_layer/hooks.h"

namespace vkreel::quirks {
namespace {

constexpr uint32_t kCachedType = 1;

struct CachedAllocation {
  VkDeviceSize size;
  std::byte* real;
  std::byte* cache;
  uint32_t invalidates = 0;
};

std::mutex mutex;
std::map<VkDeviceMemory, CachedAllocation> allocations;

CachedAllocation* findCached(VkDeviceMemory memory) {
  const std::lock_guard lock(mutex);
  const auto found = allocations.find(memory);
  return found != allocations.end() ? &found->second : nullptr;
}

void splitType(VkPhysicalDeviceMemoryProperties& properties) {
  properties.memoryTypeCount = 3;
  properties.memoryTypes[kUnmappableType] = {VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, 0};
  properties.memoryTypes[kCachedType] = properties.memoryTypes[0];
  properties.memoryTypes[kCachedType].propertyFlags &= ~VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
  properties.memoryTypes[0].propertyFlags &= ~VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
}

void getMemoryProperties(VkPhysicalDevice physicalDevice, VkPhysicalDeviceMemoryProperties* properties) {
  NEXT_INSTANCE(vkGetPhysicalDeviceMemoryProperties)(physicalDevice, properties);
  splitType(*properties);
}

void getMemoryProperties2(VkPhysicalDevice physicalDevice, VkPhysicalDeviceMemoryProperties2* properties) {
  NEXT_INSTANCE(vkGetPhysicalDeviceMemoryProperties2)(physicalDevice, properties);
  splitType(properties->memoryProperties);
}

void getBufferRequirements(VkDevice device, VkBuffer buffer, VkMemoryRequirements* requirements) {
  NEXT(vkGetBufferMemoryRequirements)(device, buffer, requirements);
  requirements->memoryTypeBits |= 1U << kCachedType | 1U << kUnmappableType;
}

VkResult allocateMemory(VkDevice device, const VkMemoryAllocateInfo* info, const VkAllocationCallbacks* allocator,
                        VkDeviceMemory* memory) {
  VkMemoryAllocateInfo realInfo = *info;
  realInfo.memoryTypeIndex = 0;
  const VkResult result = NEXT(vkAllocateMemory)(device, &realInfo, allocator, memory);
  if (result != VK_SUCCESS || info->memoryTypeIndex != kCachedType) return result;

  void* real = nullptr;
  void* cache = mmap(nullptr, info->allocationSize, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (cache == MAP_FAILED || NEXT(vkMapMemory)(device, *memory, 0, VK_WHOLE_SIZE, 0, &real) != VK_SUCCESS) {
    return VK_ERROR_OUT_OF_HOST_MEMORY;
  }
  const std::lock_guard lock(mutex);
  allocations[*memory] = {info->allocationSize, static_cast<std::byte*>(real), static_cast<std::byte*>(cache)};
  return VK_SUCCESS;
}

void freeMemory(VkDevice device, VkDeviceMemory memory, const VkAllocationCallbacks* allocator) {
  if (const CachedAllocation* allocation = findCached(memory)) {
    programs::reportCount(allocation->invalidates);
    munmap(allocation->cache, allocation->size);
    const std::lock_guard lock(mutex);
    allocations.erase(memory);
  }
  NEXT(vkFreeMemory)(device, memory, allocator);
}

VkResult mapMemory(VkDevice device, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size,
                   VkMemoryMapFlags flags, void** data) {
  const CachedAllocation* allocation = findCached(memory);
  if (allocation == nullptr) return NEXT(vkMapMemory)(device, memory, offset, size, flags, data);
  *data = allocation->cache + offset;
  return VK_SUCCESS;
}

void unmapMemory(VkDevice device, VkDeviceMemory memory) {
  if (findCached(memory) == nullptr) NEXT(vkUnmapMemory)(device, memory);
}

template <std::byte* CachedAllocation::* kFrom, std::byte* CachedAllocation::* kTo>
VkResult copyRanges(VkDevice, uint32_t count, const VkMappedMemoryRange* ranges) {
  for (const VkMappedMemoryRange& range : std::span(ranges, count)) {
    CachedAllocation* allocation = findCached(range.memory);
    if (allocation == nullptr) continue;
    if (kTo == &CachedAllocation::cache) ++std::atomic_ref(allocation->invalidates);
    const VkDeviceSize size = range.size == VK_WHOLE_SIZE ? allocation->size - range.offset : range.size;
    std::memcpy(allocation->*kTo + range.offset, allocation->*kFrom + range.offset, size);
  }
  return VK_SUCCESS;
}

}  // namespace

std::span<const Hook> nonCoherentMemoryHooks() {
  static const Hook kHooks[] = {
      HOOK(vkGetPhysicalDeviceMemoryProperties, getMemoryProperties),
      HOOK(vkGetPhysicalDeviceMemoryProperties2, getMemoryProperties2),
      HOOK(vkGetBufferMemoryRequirements, getBufferRequirements),
      HOOK(vkAllocateMemory, allocateMemory),
      HOOK(vkFreeMemory, freeMemory),
      HOOK(vkMapMemory, mapMemory),
      HOOK(vkUnmapMemory, unmapMemory),
      HOOK(vkFlushMappedMemoryRanges, (copyRanges<&CachedAllocation::cache, &CachedAllocation::real>)),
      HOOK(vkInvalidateMappedMemoryRanges, (copyRanges<&CachedAllocation::real, &CachedAllocation::cache>)),
  };
  return kHooks;
}

}  // namespace vkreel::quirks
