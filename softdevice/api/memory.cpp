// Device memory and buffers.
#include <sys/mman.h>

#include "softdevice/api/device.h"
#include "softdevice/api/entry.h"
#include "softdevice/api/resources.h"

namespace vkreel::soft {
namespace {

// Texels and indices are read a word or two at a time, which may run just past the last one.
constexpr size_t kPadding = 16;

}  // namespace

DeviceMemory::DeviceMemory(VkDeviceSize size) {
  void* pages = size > kMaxResourceSize
                    ? MAP_FAILED
                    : mmap(nullptr, size + kPadding, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED)
    throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY, "cannot allocate " + std::to_string(size) + " bytes of device memory");
  // Sampling strides across many small pages, and would spend much of its time translating their addresses.
  madvise(pages, size, MADV_HUGEPAGE);
  bytes = {static_cast<uint8_t*>(pages), size};
}

DeviceMemory::~DeviceMemory() { munmap(bytes.data(), bytes.size() + kPadding); }

uint8_t* DeviceMemory::at(VkDeviceSize offset, VkDeviceSize size) const {
  if (offset > bytes.size() || size > bytes.size() - offset) {
    throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY,
                std::to_string(size) + " bytes at " + std::to_string(offset) + " do not fit in their memory");
  }
  return bytes.data() + offset;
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

void reportNoDedicatedAllocation(VkMemoryRequirements2* requirements) {
  auto* dedicated =
      findInChain<VkMemoryDedicatedRequirements>(requirements, VK_STRUCTURE_TYPE_MEMORY_DEDICATED_REQUIREMENTS);
  if (dedicated != nullptr) *dedicated = {dedicated->sType, dedicated->pNext};
}

namespace entry {

VkResult vkAllocateMemory(VkDevice, const VkMemoryAllocateInfo* info, Allocator, VkDeviceMemory* result) {
  return create<DeviceMemory>(result, info->allocationSize);
}

void vkFreeMemory(VkDevice, VkDeviceMemory memory, Allocator) { delete object(memory); }

VkResult vkMapMemory(VkDevice, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize, VkMemoryMapFlags,
                     void** data) {
  *data = object(memory)->at(offset, 0);
  return VK_SUCCESS;
}

// Memory is always mapped, coherent and committed.
void vkUnmapMemory(VkDevice, VkDeviceMemory) {}
VkResult vkFlushMappedMemoryRanges(VkDevice, uint32_t, const VkMappedMemoryRange*) { return VK_SUCCESS; }
VkResult vkInvalidateMappedMemoryRanges(VkDevice, uint32_t, const VkMappedMemoryRange*) { return VK_SUCCESS; }
void vkGetDeviceMemoryCommitment(VkDevice, VkDeviceMemory memory, VkDeviceSize* size) {
  *size = object(memory)->bytes.size();
}

VkResult vkCreateBuffer(VkDevice device, const VkBufferCreateInfo* info, Allocator, VkBuffer* result) {
  if (info->size > kMaxResourceSize) throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY, "a buffer must be smaller than 2 GiB");
  auto buffer = std::make_unique<Buffer>(info->size);
  if ((info->usage & VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT) != 0) {
    const auto* wanted = findInChain<VkBufferOpaqueCaptureAddressCreateInfo>(
        info, VK_STRUCTURE_TYPE_BUFFER_OPAQUE_CAPTURE_ADDRESS_CREATE_INFO);
    buffer->deviceAddress = object(device)->addressSpace.reserve(
        buffer.get(), wanted != nullptr ? wanted->opaqueCaptureAddress : 0, info->size);
  }
  *result = handle(buffer.release());
  return VK_SUCCESS;
}

void vkDestroyBuffer(VkDevice device, VkBuffer buffer, Allocator) {
  const std::unique_ptr<Buffer> owned(object(buffer));
  if (owned && owned->deviceAddress != 0) object(device)->addressSpace.release(owned.get(), owned->deviceAddress);
}

void vkGetBufferMemoryRequirements(VkDevice, VkBuffer buffer, VkMemoryRequirements* out) {
  *out = {object(buffer)->size, 16, 1};
}

void vkGetBufferMemoryRequirements2(VkDevice device, const VkBufferMemoryRequirementsInfo2* info,
                                    VkMemoryRequirements2* out) {
  entry::vkGetBufferMemoryRequirements(device, info->buffer, &out->memoryRequirements);
  reportNoDedicatedAllocation(out);
}

VkResult vkBindBufferMemory(VkDevice device, VkBuffer buffer, VkDeviceMemory memory, VkDeviceSize offset) {
  Buffer* bound = object(buffer);
  bound->data = object(memory)->at(offset, bound->size);
  if (bound->deviceAddress != 0) object(device)->addressSpace.bind(bound, bound->deviceAddress, bound->data);
  return VK_SUCCESS;
}

VkResult vkBindBufferMemory2(VkDevice device, uint32_t count, const VkBindBufferMemoryInfo* infos) {
  for (const auto& info : std::span(infos, count))
    entry::vkBindBufferMemory(device, info.buffer, info.memory, info.memoryOffset);
  return VK_SUCCESS;
}

// A buffer's opaque address is its device address, so a replay can ask for the one that any other device gave.
VkDeviceAddress vkGetBufferDeviceAddress(VkDevice, const VkBufferDeviceAddressInfo* info) {
  return object(info->buffer)->deviceAddress;
}
uint64_t vkGetBufferOpaqueCaptureAddress(VkDevice, const VkBufferDeviceAddressInfo* info) {
  return object(info->buffer)->deviceAddress;
}
uint64_t vkGetDeviceMemoryOpaqueCaptureAddress(VkDevice, const VkDeviceMemoryOpaqueCaptureAddressInfo*) { return 0; }

VkResult vkCreateBufferView(VkDevice, const VkBufferViewCreateInfo* info, Allocator, VkBufferView* result) {
  const FormatInfo& format = formatInfo(info->format);
  if (formatProperties(info->format).bufferFeatures == 0) unsupported(std::string("texel buffers of ") + format.name);
  const std::span<uint8_t> bytes = bytesOf(info->buffer, info->offset, info->range);
  const auto texels = static_cast<int32_t>(bytes.size() / format.bytes);
  return create<BufferView>(
      result, texels == 0
                  ? kNullImage
                  : ImageDescriptor{.data = bytes.data(), .extent = {texels, 1, 1}, .state = viewState(info->format)});
}

void vkDestroyBufferView(VkDevice, VkBufferView view, Allocator) { delete object(view); }

}  // namespace entry
}  // namespace vkreel::soft
