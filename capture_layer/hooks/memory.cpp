// Allocating and mapping memory. The driver maps an allocation once, for the tracker; the program gets the shadow.

#include "capture_layer/hooks/addresses.h"
#include "capture_layer/hooks/hooks.h"

namespace vkreel::layer {
namespace {

bool isShared(const VkMemoryAllocateInfo& info) {
  const auto* exported = findInChain<VkExportMemoryAllocateInfo>(info.pNext);
  const auto* imported = findInChain<VkImportMemoryFdInfoKHR>(info.pNext);
  return (exported && exported->handleTypes != 0) || (imported && imported->handleType != 0);
}

// Runs the call with the driver importing `pointer` in place of the program's.
bool runImporting(Call& call, args::vkAllocateMemory& a, void* pointer) {
  VkMemoryAllocateInfo info = *a.pAllocateInfo;
  StructureCopies copies;
  auto* import = copies.copyLink<VkImportMemoryHostPointerInfoEXT>(info.pNext);
  if (!import) return false;
  import->pHostPointer = pointer;
  const VkMemoryAllocateInfo* original = std::exchange(a.pAllocateInfo, &info);
  call.run();
  a.pAllocateInfo = original;
  return call.succeeded();
}

void allocateMemory(Call& call, args::vkAllocateMemory& a) {
  const VkMemoryAllocateInfo& info = *a.pAllocateInfo;
  ReplayableMemory replayable(call, a);
  TrackedMemory::Origin origin{.isShared = isShared(info)};
  const auto* import = findInChain<VkImportMemoryHostPointerInfoEXT>(info.pNext);
  if (import && import->handleType != 0) {
    origin.hostPointer = static_cast<uint8_t*>(import->pHostPointer);
    if (import->handleType == VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT) {
      origin.standIn = HostImport::standInFor(origin.hostPointer, info.allocationSize, call.recorder());
      if (!runImporting(call, a, origin.standIn.get())) origin.standIn = nullptr;
    }
    origin.isShared = !origin.standIn;
  }
  if (!origin.standIn) call.run();
  replayable.addAddress(call);
  call.record();
  if (call.succeeded()) call.device->memory.add(*a.pMemory, info, std::move(origin));
}

void freeMemory(Call& call, args::vkFreeMemory& a) {
  // The driver may use imported memory until it has freed the allocation.
  const auto tracked = call.device->memory.remove(a.memory);
  call.proceed();
}

template <class Arguments>
void map(Call& call, Arguments& a, VkDeviceMemory memory, ByteRange range, VkMemoryMapFlags flags) {
  call.hasRun = true;
  if (flags & VK_MEMORY_MAP_PLACED_BIT_EXT) {
    call.recorder().warn("a mapping at a chosen address was refused: VK_EXT_map_memory_placed cannot be captured");
    a.result = VK_ERROR_MEMORY_MAP_FAILED;
  } else {
    a.result = call.device->memory.map(memory, range, a.ppData);
  }
  call.record();
}

void unmap(Call& call, VkDeviceMemory memory) {
  call.hasRun = true;
  call.device->memory.unmap(memory);
  call.record();
}

}  // namespace

void addMemoryHooks(Hooks& hooks) {
  hooks.on<allocateMemory>();
  hooks.on<freeMemory>();
  hooks.on<args::vkMapMemory>([](Call& call, auto& a) { map(call, a, a.memory, {a.offset, a.size}, a.flags); });
  hooks.on<args::vkMapMemory2>([](Call& call, auto& a) {
    const VkMemoryMapInfo& info = *a.pMemoryMapInfo;
    map(call, a, info.memory, {info.offset, info.size}, info.flags);
  });
  hooks.on<args::vkUnmapMemory>([](Call& call, auto& a) { unmap(call, a.memory); });
  hooks.on<args::vkUnmapMemory2>([](Call& call, auto& a) { unmap(call, a.pMemoryUnmapInfo->memory); });
}

}  // namespace vkreel::layer
