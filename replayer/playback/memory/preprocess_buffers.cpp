#include "replayer/playback/memory/preprocess_buffers.h"

#include "format/limits.h"
#include "format/numbers.h"

namespace vkreel::playback {

void PreprocessBuffers::supply(VkGeneratedCommandsInfoEXT& info, VkCommandBuffer commands) {
  auto query = blank<VkGeneratedCommandsMemoryRequirementsInfoEXT>(info.pNext);
  query.indirectExecutionSet = info.indirectExecutionSet;
  query.indirectCommandsLayout = info.indirectCommandsLayout;
  query.maxSequenceCount = info.maxSequenceCount;
  query.maxDrawCount = info.maxDrawCount;
  auto answer = blank<VkMemoryRequirements2>();
  device_.vk->vkGetGeneratedCommandsMemoryRequirementsEXT(device_.handle, &query, &answer);
  VkMemoryRequirements needs = answer.memoryRequirements;
  if (needs.size == 0 || (needs.size <= info.preprocessSize && info.preprocessAddress % needs.alignment == 0)) return;

  limits::kAllocation.check(needs.size);
  // So that counts which change from frame to frame do not each get a buffer.
  needs.size = std::bit_ceil(needs.size);
  Buffer& buffer = buffers_[info.indirectCommandsLayout][{commands, supplied_[commands]++, needs.size}];
  if (!buffer.handle) create(buffer, needs);
  info.preprocessAddress = buffer.address;
  info.preprocessSize = needs.size;
}

void PreprocessBuffers::create(Buffer& buffer, const VkMemoryRequirements& needs) const {
  const DispatchTable& vk = *device_.vk;
  auto usage = blank<VkBufferUsageFlags2CreateInfo>();
  usage.usage = VK_BUFFER_USAGE_2_PREPROCESS_BUFFER_BIT_EXT | VK_BUFFER_USAGE_2_SHADER_DEVICE_ADDRESS_BIT;
  auto info = blank<VkBufferCreateInfo>(&usage);
  info.size = needs.size + needs.alignment;
  check(vk.vkCreateBuffer(device_.handle, &info, nullptr, &buffer.handle), "vkCreateBuffer");
  VkMemoryRequirements own{};
  vk.vkGetBufferMemoryRequirements(device_.handle, buffer.handle, &own);

  auto flags = blank<VkMemoryAllocateFlagsInfo>();
  flags.flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT;
  auto allocation = blank<VkMemoryAllocateInfo>(&flags);
  allocation.allocationSize = own.size;
  const auto type = chooseMemoryType(device_.memory, own.memoryTypeBits & needs.memoryTypeBits, 0,
                                     VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
  if (!type) throw Error("the device has no memory for preprocessing generated commands");
  allocation.memoryTypeIndex = *type;
  check(vk.vkAllocateMemory(device_.handle, &allocation, nullptr, &buffer.memory), "vkAllocateMemory");
  check(vk.vkBindBufferMemory(device_.handle, buffer.handle, buffer.memory, 0), "vkBindBufferMemory");

  auto query = blank<VkBufferDeviceAddressInfo>();
  query.buffer = buffer.handle;
  buffer.address = roundUp(vk.vkGetBufferDeviceAddress(device_.handle, &query), needs.alignment);
}

void PreprocessBuffers::removeLayout(VkIndirectCommandsLayoutEXT layout) {
  const auto entry = buffers_.extract(layout);
  if (!entry) return;
  for (const auto& [use, buffer] : entry.mapped()) {
    device_.vk->vkDestroyBuffer(device_.handle, buffer.handle, nullptr);
    device_.vk->vkFreeMemory(device_.handle, buffer.memory, nullptr);
  }
}

}  // namespace vkreel::playback
