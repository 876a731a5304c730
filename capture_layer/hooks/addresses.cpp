#include "capture_layer/hooks/addresses.h"

#include <algorithm>

namespace vkreel::layer {
namespace {

// In place of the program's own link, if it has one.
template <class Link, class Info>
void chainAddress(Info& info, StructureCopies& copies, Link& spare, uint64_t address) {
  if (address == 0) return;
  if (!findInChain<Link>(info.pNext)) {
    spare = blank<Link>(std::exchange(info.pNext, &spare));
    spare.opaqueCaptureAddress = address;
  } else if (Link* own = copies.copyLink<Link>(info.pNext)) {
    own->opaqueCaptureAddress = address;
  }
}

}  // namespace

ReplayableDevice::ReplayableDevice(const Call& call, const args::vkCreateDevice& a) : info_(*a.pCreateInfo) {
  // An unknown extension's structures could stand in the way of an allocation's flags, which have to agree with its
  // buffers'.
  if (!std::ranges::all_of(std::span(info_.ppEnabledExtensionNames, info_.enabledExtensionCount), isKnownExtension))
    return;
  const auto enableIn = [&]<class Features>(const Features* asked) {
    if (!asked || !asked->bufferDeviceAddress || !call.instance->driver.vkGetPhysicalDeviceFeatures2) return;
    auto offered = blank<Features>();
    auto all = blank<VkPhysicalDeviceFeatures2>(&offered);
    call.instance->driver.vkGetPhysicalDeviceFeatures2(a.physicalDevice, &all);
    Features* own = offered.bufferDeviceAddressCaptureReplay ? copies_.copyLink<Features>(info_.pNext) : nullptr;
    if (own) own->bufferDeviceAddressCaptureReplay = VK_TRUE;
    isReplayable_ = own != nullptr;
  };
  enableIn(findInChain<VkPhysicalDeviceVulkan12Features>(info_.pNext));
  enableIn(findInChain<VkPhysicalDeviceBufferDeviceAddressFeatures>(info_.pNext));
}

ReplayableBuffer::ReplayableBuffer(const Call& call, args::vkCreateBuffer& a)
    : a_(a), original_(a.pCreateInfo), info_(*a.pCreateInfo) {
  const auto* usage2 = findInChain<VkBufferUsageFlags2CreateInfo>(info_.pNext);
  if (!call.device->hasReplayableAddresses ||
      !((usage2 ? usage2->usage : info_.usage) & VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT)) {
    return;
  }
  info_.flags |= VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT;
  a.pCreateInfo = &info_;
}

void ReplayableBuffer::addAddress(const Call& call) {
  if (a_.pCreateInfo == original_ || !call.succeeded()) return;
  auto query = blank<VkBufferDeviceAddressInfo>();
  query.buffer = *a_.pBuffer;
  chainAddress(info_, copies_, address_,
               call.device->driver.vkGetBufferOpaqueCaptureAddress(call.device->handle, &query));
}

ReplayableMemory::ReplayableMemory(const Call& call, args::vkAllocateMemory& a)
    : a_(a), original_(a.pAllocateInfo), info_(*a.pAllocateInfo) {
  const auto* asked = findInChain<VkMemoryAllocateFlagsInfo>(info_.pNext);
  if (!call.device->hasReplayableAddresses || !asked || !(asked->flags & VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT)) return;
  auto* flags = copies_.copyLink<VkMemoryAllocateFlagsInfo>(info_.pNext);
  if (!flags) {
    call.recorder().warn("an allocation with an unknown structure in its chain cannot get a replayable device address");
    return;
  }
  flags->flags |= VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT;
  a.pAllocateInfo = &info_;
}

void ReplayableMemory::addAddress(const Call& call) {
  if (a_.pAllocateInfo == original_ || !call.succeeded()) return;
  auto query = blank<VkDeviceMemoryOpaqueCaptureAddressInfo>();
  query.memory = *a_.pMemory;
  chainAddress(info_, copies_, address_,
               call.device->driver.vkGetDeviceMemoryOpaqueCaptureAddress(call.device->handle, &query));
}

}  // namespace vkreel::layer
