// Device memory and buffers.
#include <sys/mman.h>
#include <unistd.h>

#include "softdevice/api/device.h"
#include "softdevice/api/entry.h"
#include "softdevice/api/profile.h"
#include "softdevice/api/resources.h"
#include "softdevice/common/rect.h"
#include "softdevice/common/rounding.h"
#include "softdevice/observation/device_observer.h"

namespace vkreel::soft {
namespace {

// Texels and indices are read a word or two at a time, which may run just past the last one.
constexpr size_t kPadding = 16;

VkMemoryRequirements requirementsOfBuffer(VkDeviceSize size) {
  const VkDeviceSize alignment = profile().alignment;
  if (alignment == 0) return {size, 16, profile().memoryTypesFor(false)};
  return {roundUp(size, alignment), alignment, profile().memoryTypesFor(false)};
}

// In a profile with opaque addresses, a buffer's address is made of its own opaque address, its memory's and its
// offset. Each process gets others, unless it asks for those of an earlier one.
uint64_t chooseOpaqueAddress(uint64_t wanted, bool isReplayable) {
  constexpr uint64_t kCount = 1 << 14;
  static std::atomic<uint64_t> next = static_cast<uint64_t>(getpid()) * 257;
  if (wanted >= kCount || (wanted != 0 && !isReplayable))
    throw Error(VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS, "the device did not give out that opaque address");
  return wanted != 0 ? wanted : 1 + next++ % (kCount - 1);
}

}  // namespace

DeviceMemory::DeviceMemory(VkDeviceSize size) : charge(size > kMaxResourceSize ? 0 : size, Charge::kDeviceMemory) {
  void* pages = size > kMaxResourceSize
                    ? MAP_FAILED
                    : mmap(nullptr, size + kPadding, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED)
    throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY, "cannot allocate " + std::to_string(size) + " bytes of device memory");
  // Sampling strides across many small pages, and would spend much of its time translating their addresses.
  madvise(pages, size, MADV_HUGEPAGE);
  bytes = {static_cast<uint8_t*>(pages), size};
}

DeviceMemory::~DeviceMemory() {
  PaddedRows::forget(this);
  munmap(bytes.data(), bytes.size() + kPadding);
}

uint8_t* DeviceMemory::at(VkDeviceSize offset, VkDeviceSize size) const {
  if (offset > bytes.size() || size > bytes.size() - offset) {
    throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY,
                std::to_string(size) + " bytes at " + std::to_string(offset) + " do not fit in their memory");
  }
  return bytes.data() + offset;
}

uint8_t* DeviceMemory::placeOf(const VkMemoryRequirements& needs, VkDeviceSize offset) const {
  require(profile().alignment == 0 || offset % needs.alignment == 0, "a resource is bound off its alignment");
  require((needs.memoryTypeBits >> type & 1) != 0, "a resource is bound to a type of memory that it cannot use");
  return at(offset, needs.size);
}

std::span<uint8_t> bytesOf(VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size) {
  const Buffer* whole = object(buffer);
  if (whole == nullptr || whole->data == nullptr || offset > whole->size) return {};
  return {whole->data + offset, std::min(size, whole->size - offset)};
}

std::span<uint8_t> exactBytesOf(VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size) {
  const std::span<uint8_t> bytes = bytesOf(buffer, offset, size);
  if (bytes.size() != size) throw Error(VK_ERROR_VALIDATION_FAILED_EXT, "a command names bytes outside its buffer");
  return bytes;
}

void reportRequirements(const VkMemoryRequirements& requirements, VkMemoryRequirements2* out) {
  out->memoryRequirements = requirements;
  fillChained(out, VkMemoryDedicatedRequirements());
}

namespace entry {

VkResult vkAllocateMemory(VkDevice device, const VkMemoryAllocateInfo* info, Allocator, VkDeviceMemory* result) {
  if (profile().allocationLimit != 0 && object(device)->allocations >= profile().allocationLimit)
    throw Error(VK_ERROR_TOO_MANY_OBJECTS, "there are maxMemoryAllocationCount allocations already");
  const bool isReplayable =
      (chained<VkMemoryAllocateFlagsInfo>(info).flags & VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT) != 0;
  const uint64_t wanted = chained<VkMemoryOpaqueCaptureAddressAllocateInfo>(info).opaqueCaptureAddress;
  const uint64_t opaqueAddress = profile().hasOpaqueAddresses ? chooseOpaqueAddress(wanted, isReplayable) : 0;
  create<DeviceMemory>(result, info->allocationSize);
  ++object(device)->allocations;
  object(*result)->opaqueAddress = opaqueAddress;
  if (profile().hasDiscreteMemory) object(*result)->type = std::min(info->memoryTypeIndex, 31U);
  if (const auto& observer = object(device)->observer) observer->journal.add(object(*result)->bytes);
  return VK_SUCCESS;
}

void vkFreeMemory(VkDevice device, VkDeviceMemory memory, Allocator) {
  if (memory != VK_NULL_HANDLE) --object(device)->allocations;
  object(device)->destroy(
      [observer = object(device)->observer.get(), memory] {
        if (memory == VK_NULL_HANDLE) return;
        const Hold last = Hold::adopt(memory);
        const std::span<uint8_t> bytes = object(memory)->bytes;
        if (observer != nullptr) observer->journal.remove(bytes);
        // A descriptor that is never used again may hold it for long. That keeps its addresses, but not its pages.
        if (isShared(memory)) madvise(bytes.data(), bytes.size(), MADV_DONTNEED);
      },
      serialOf(memory));
}

VkResult vkMapMemory(VkDevice, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize, VkMemoryMapFlags,
                     void** data) {
  if (profile().hasDiscreteMemory && object(memory)->type == 0)
    throw Error(VK_ERROR_MEMORY_MAP_FAILED, "the memory is not host-visible");
  *data = object(memory)->at(offset, 0);
  return VK_SUCCESS;
}

VkResult vkMapMemory2(VkDevice device, const VkMemoryMapInfo* info, void** data) {
  return entry::vkMapMemory(device, info->memory, info->offset, info->size, info->flags, data);
}

// Memory is always mapped, coherent and committed.
void vkUnmapMemory(VkDevice, VkDeviceMemory) {}
VkResult vkUnmapMemory2(VkDevice, const VkMemoryUnmapInfo*) { return VK_SUCCESS; }
VkResult vkFlushMappedMemoryRanges(VkDevice, uint32_t, const VkMappedMemoryRange*) { return VK_SUCCESS; }
VkResult vkInvalidateMappedMemoryRanges(VkDevice, uint32_t, const VkMappedMemoryRange*) { return VK_SUCCESS; }
void vkGetDeviceMemoryCommitment(VkDevice, VkDeviceMemory memory, VkDeviceSize* size) {
  *size = object(memory)->bytes.size();
}

VkResult vkCreateBuffer(VkDevice device, const VkBufferCreateInfo* info, Allocator, VkBuffer* result) {
  if (info->size > kMaxResourceSize) throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY, "a buffer must be smaller than 2 GiB");
  create<Buffer>(result, info->size);
  const auto* usage = findInChain<VkBufferUsageFlags2CreateInfo>(info);
  object(*result)->usage = usage != nullptr ? usage->usage : info->usage;
  if ((object(*result)->usage & VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT) != 0) {
    const uint64_t wanted = chained<VkBufferOpaqueCaptureAddressCreateInfo>(info).opaqueCaptureAddress;
    Buffer& made = *object(*result);
    if (profile().hasOpaqueAddresses) {
      made.opaqueAddress =
          chooseOpaqueAddress(wanted, (info->flags & VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT) != 0);
    } else {
      made.opaqueAddress = made.deviceAddress = object(device)->addressSpace.reserve(&made, wanted, info->size);
    }
  }
  return VK_SUCCESS;
}

void vkDestroyBuffer(VkDevice device, VkBuffer buffer, Allocator) {
  if (buffer == VK_NULL_HANDLE) return;
  const Hold hold(buffer);
  object(device)->destroy(
      [device, buffer] {
        const Hold last = Hold::adopt(buffer);
        if (const uint64_t address = object(buffer)->deviceAddress)
          object(device)->addressSpace.release(buffer, address);
      },
      serialOf(buffer));
  // A running shader may have looked its address up already.
  if (object(buffer)->deviceAddress != 0) object(device)->holdForQueuedWork(hold);
}

void vkGetBufferMemoryRequirements(VkDevice, VkBuffer buffer, VkMemoryRequirements* out) {
  *out = requirementsOfBuffer(object(buffer)->size);
}

void vkGetBufferMemoryRequirements2(VkDevice, const VkBufferMemoryRequirementsInfo2* info, VkMemoryRequirements2* out) {
  reportRequirements(requirementsOfBuffer(object(info->buffer)->size), out);
}

void vkGetDeviceBufferMemoryRequirements(VkDevice, const VkDeviceBufferMemoryRequirements* info,
                                         VkMemoryRequirements2* out) {
  reportRequirements(requirementsOfBuffer(info->pCreateInfo->size), out);
}

VkResult vkBindBufferMemory(VkDevice device, VkBuffer buffer, VkDeviceMemory memory, VkDeviceSize offset) {
  Buffer* bound = object(buffer);
  uint8_t* place = object(memory)->placeOf(requirementsOfBuffer(bound->size), offset);
  object(device)->setParent(buffer, memory);
  bound->data = place;
  if (bound->deviceAddress == 0 && bound->opaqueAddress != 0) {
    const uint64_t address = bound->opaqueAddress << 46 | object(memory)->opaqueAddress << 32 | offset;
    bound->deviceAddress = object(device)->addressSpace.reserve(bound, address, bound->size);
  }
  if (bound->deviceAddress != 0) object(device)->addressSpace.bind(bound, bound->deviceAddress, bound->data);
  return VK_SUCCESS;
}

VkResult vkBindBufferMemory2(VkDevice device, uint32_t count, const VkBindBufferMemoryInfo* infos) {
  return bindEach(std::span(infos, count), [&](const VkBindBufferMemoryInfo& info) {
    entry::vkBindBufferMemory(device, info.buffer, info.memory, info.memoryOffset);
  });
}

// A buffer's opaque address is its device address, so a replay can ask for the one that any other device gave.
VkDeviceAddress vkGetBufferDeviceAddress(VkDevice, const VkBufferDeviceAddressInfo* info) {
  return object(info->buffer)->deviceAddress;
}
uint64_t vkGetBufferOpaqueCaptureAddress(VkDevice, const VkBufferDeviceAddressInfo* info) {
  return object(info->buffer)->opaqueAddress;
}
uint64_t vkGetDeviceMemoryOpaqueCaptureAddress(VkDevice, const VkDeviceMemoryOpaqueCaptureAddressInfo* info) {
  return object(info->memory)->opaqueAddress;
}

VkResult vkCreateBufferView(VkDevice device, const VkBufferViewCreateInfo* info, Allocator, VkBufferView* result) {
  const FormatInfo& format = formatInfo(info->format);
  if (formatProperties(info->format).bufferFeatures == 0) unsupported(std::string("texel buffers of ") + format.name);
  const std::span<uint8_t> bytes = bytesOf(info->buffer, info->offset, info->range);
  const auto texels = static_cast<int32_t>(bytes.size() / format.bytes);
  create<BufferView>(
      result, texels == 0
                  ? kNullImage
                  : ImageDescriptor{.data = bytes.data(), .extent = {texels, 1, 1}, .state = viewState(info->format)});
  object(device)->setParent(*result, info->buffer);
  return VK_SUCCESS;
}

void vkDestroyBufferView(VkDevice device, VkBufferView view, Allocator) { object(device)->retire(view); }

}  // namespace entry
}  // namespace vkreel::soft
