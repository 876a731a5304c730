// Allocations, and the buffers and images that are bound to them.

#include <algorithm>

#include "format/numbers.h"
#include "replayer/playback/hooks/hooks.h"
#include "replayer/requirements/treatment.h"

namespace vkreel::playback {
namespace {

VkMemoryAllocateFlags flagsFor(const Device& device, VkMemoryAllocateFlags captured) {
  constexpr VkMemoryAllocateFlags kAddressed = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT;
  constexpr VkMemoryAllocateFlags kReplayable = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT;
  // A replay has one GPU.
  VkMemoryAllocateFlags flags = captured & ~VkMemoryAllocateFlags{VK_MEMORY_ALLOCATE_DEVICE_MASK_BIT};
  if (!device.enabled.contains("bufferDeviceAddress")) flags &= ~kAddressed;
  if (device.addressMode == AddressMode::Any) flags &= ~kReplayable;
  if (device.addressMode == AddressMode::Kept && (flags & kAddressed)) flags |= kReplayable;
  return flags;
}

void allocate(Step& step, args::vkAllocateMemory& a) {
  Device& device = *step.device;
  const VkMemoryAllocateInfo& info = *a.pAllocateInfo;
  if (info.memoryTypeIndex >= device.capturing.memory.memoryTypeCount) {
    throw Error("the capturing device has no memory type " + std::to_string(info.memoryTypeIndex));
  }
  if (const auto* import = findInChain<VkImportMemoryFdInfoKHR>(info.pNext); import && import->handleType != 0) {
    step.session.report.warnHere("imported memory",
                                 "the memory is imported; what others wrote there is in the trace only "
                                 "where the program mapped it");
  }
  VkMemoryPropertyFlags properties = device.capturing.memory.memoryTypes[info.memoryTypeIndex].propertyFlags;
  // The host writes memory that it imported whatever its type.
  if (findInChain<VkImportMemoryHostPointerInfoEXT>(info.pNext)) properties |= VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT;
  const auto* flags = findInChain<VkMemoryAllocateFlagsInfo>(info.pNext);
  const auto* dedicated = findInChain<VkMemoryDedicatedAllocateInfo>(info.pNext);
  const auto* address = findInChain<VkMemoryOpaqueCaptureAddressAllocateInfo>(info.pNext);
  const VkDeviceSize granularity = device.instance->traits.properties.limits.bufferImageGranularity;
  const VirtualMemory::Description description{
      .size = info.allocationSize,
      .properties = properties,
      .flags = flagsFor(device, flags ? flags->flags : 0),
      .isDedicated = dedicated && (dedicated->image || (dedicated->buffer && device.addressMode != AddressMode::Kept)),
      .imageGranularity = granularity > device.capturing.properties.limits.bufferImageGranularity ? granularity : 1,
      .opaqueAddress = address && device.addressMode == AddressMode::Recorded ? address->opaqueCaptureAddress : 0,
      .capturedType = info.memoryTypeIndex};
  if (!device.memory
           .emplace(handleValue(*a.pMemory),
                    std::make_shared<VirtualMemory>(device.access, device.addresses, description))
           .second) {
    throw Error("the memory " + hexText(handleValue(*a.pMemory)) + " exists already");
  }
}

// Sharing needs two different families, and the program's may have become one.
template <class CreateInfo>
void mergeFamilies(CreateInfo& info) {
  if (info.sharingMode != VK_SHARING_MODE_CONCURRENT || !info.pQueueFamilyIndices) return;
  const std::span families(&writable(info.pQueueFamilyIndices), info.queueFamilyIndexCount);
  std::ranges::sort(families);
  info.queueFamilyIndexCount -= static_cast<uint32_t>(std::ranges::unique(families).size());
  if (info.queueFamilyIndexCount == 1) info.sharingMode = VK_SHARING_MODE_EXCLUSIVE;
}

void createBuffer(Step& step, args::vkCreateBuffer& a) {
  constexpr VkBufferCreateFlags kReplayable = VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT;
  step.translate();
  Device& device = *step.device;
  VkBufferCreateInfo& info = writable(a.pCreateInfo);
  if (info.size == 0) throw Error("the buffer has no size");
  mergeFamilies(info);
  const auto* usage2 = findInChain<VkBufferUsageFlags2CreateInfo>(info.pNext);
  const auto usage = static_cast<VkBufferUsageFlags>(usage2 ? usage2->usage : info.usage);

  const void* chain = info.pNext;
  auto added = blank<VkBufferOpaqueCaptureAddressCreateInfo>(chain);
  const auto* recorded = findInChain<VkBufferOpaqueCaptureAddressCreateInfo>(chain);
  uint64_t& address = (recorded ? writable(recorded) : added).opaqueCaptureAddress;
  if (device.addressMode != AddressMode::Recorded) {
    info.flags &= ~kReplayable;
    address = 0;
  }
  if (device.addressMode == AddressMode::Kept && (usage & VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT)) {
    info.flags |= kReplayable;
    address = std::exchange(device.nextParking, device.nextParking + roundUp(info.size, 0x10000));
    if (!recorded) info.pNext = &added;
  }
  VkBuffer captured = *a.pBuffer;
  if (!step.executeUnless({VK_ERROR_INVALID_OPAQUE_CAPTURE_ADDRESS})) {
    address = 0;
    *a.pBuffer = captured;
    step.execute();
  }
  info.pNext = chain;
  device.buffers[*a.pBuffer] = {{info.size}, {}, {}, usage, (info.flags & VK_BUFFER_CREATE_SPARSE_BINDING_BIT) != 0};
}

void createImage(Step& step, args::vkCreateImage& a) {
  step.translate();
  VkImageCreateInfo& info = writable(a.pCreateInfo);
  step.device->checkSupport(info);
  mergeFamilies(info);
  step.execute();
  ImageFacts& facts = step.device->images[*a.pImage] = {{info}};
  facts.info.pNext = facts.info.pQueueFamilyIndices = nullptr;
}

// Null for a swapchain's image.
Device::BoundImage* findImage(Device& device, VkImage captured) {
  const auto found = device.images.find(device.find(VK_OBJECT_TYPE_IMAGE, captured));
  return found == device.images.end() ? nullptr : &found->second;
}

void noteSize(Step& step, VkImage captured, const void* chain, const VkMemoryRequirements& needs) {
  const auto* plane = findInChain<VkImagePlaneMemoryRequirementsInfo>(chain);
  if (ImageFacts* image = findImage(*step.device, captured))
    image->capturedSizes[plane ? planeIndex(plane->planeAspect) : 0] = needs.size;
}

void noteLayout(Step& step, args::vkGetImageSubresourceLayout& a) {
  ImageFacts* image = findImage(*step.device, a.image);
  const VkImageSubresource& part = *a.pSubresource;
  if (image && image->info.tiling == VK_IMAGE_TILING_LINEAR && part.mipLevel < std::min(image->info.mipLevels, 32U) &&
      part.arrayLayer < image->info.arrayLayers &&
      std::ranges::count(aspectsOf(image->info.format), part.aspectMask) != 0) {
    image->capturedLayouts[{part.aspectMask, part.mipLevel, part.arrayLayer}] = *a.pLayout;
  }
}

Place placeIn(Step& step, VirtualMemory& memory, const Resource& resource, VkDeviceSize offset) {
  const Place place = memory.place(resource, offset);
  if (!memory.hasSplits()) return place;
  step.device->hasSplitMemory |= memory.isHostVisible();
  const std::string outcome =
      memory.isHostVisible() ? "reaches the other only in a later submit" : "does not reach the other";
  step.session.report.warnHere(outcome,
                               "two resources overlap in memory in a way that this device does not allow; what it "
                               "writes through one " +
                                   outcome);
  return place;
}

void bindBuffer(Step& step, VkBuffer captured, VkDeviceMemory capturedMemory, VkDeviceSize offset) {
  Device& device = *step.device;
  VkBuffer buffer = device.find(VK_OBJECT_TYPE_BUFFER, captured);
  Device::BoundBuffer& facts = device.buffers.at(buffer);
  const auto& memory = device.findMemory(handleValue(capturedMemory));
  const Place place = facts.place = placeIn(step, *memory, Resource::ofBuffer(device.access, buffer, facts), offset);
  facts.memory = memory;
  check(device.vk.vkBindBufferMemory(device.handle, buffer, place.memory, place.offset), "vkBindBufferMemory");
}

void bindImage(Step& step, VkImage captured, VkDeviceMemory capturedMemory, VkDeviceSize offset, const void* chain) {
  Device& device = *step.device;
  Device::BoundImage* facts = findImage(device, captured);
  if (!facts || !capturedMemory) throw Error(requirements::kSwapchainMemory);
  const auto* capturedPlane = findInChain<VkBindImagePlaneMemoryInfo>(chain);
  auto plane = blank<VkBindImagePlaneMemoryInfo>();
  if (capturedPlane) plane.planeAspect = capturedPlane->planeAspect;
  auto info = blank<VkBindImageMemoryInfo>(capturedPlane ? &plane : nullptr);
  info.image = device.find(VK_OBJECT_TYPE_IMAGE, captured);
  const auto& memory = device.findMemory(handleValue(capturedMemory));
  const Place place =
      placeIn(step, *memory, Resource::ofImage(device.access, info.image, *facts, plane.planeAspect), offset);
  facts->memory.push_back(memory);
  info.memory = place.memory;
  info.memoryOffset = place.offset;
  check(device.vk.vkBindImageMemory2(device.handle, 1, &info), "vkBindImageMemory2");
}

void destroyBuffer(Step& step, args::vkDestroyBuffer& a) {
  step.proceed();
  step.device->addresses.remove(a.buffer);
  const auto entry = step.device->buffers.extract(a.buffer);
  if (const auto memory = entry ? entry.mapped().memory.lock() : nullptr) memory->release(a.buffer, VK_NULL_HANDLE);
}

void destroyImage(Step& step, args::vkDestroyImage& a) {
  if (!a.image) return;
  if (!findImage(*step.device, a.image)) throw Error("the image belongs to a swapchain");
  step.proceed();
  const auto entry = step.device->images.extract(a.image);
  for (const auto& weakMemory : entry.mapped().memory) {
    if (const auto memory = weakMemory.lock()) memory->release(VK_NULL_HANDLE, a.image);
  }
}

void getAddress(Step& step, args::vkGetBufferDeviceAddress& a) {
  const VkDeviceAddress captured = a.result;
  step.proceed();
  Device& device = *step.device;
  VkBuffer buffer = a.pInfo->buffer;
  const Device::BoundBuffer& facts = device.buffers.at(buffer);
  if (const auto memory = facts.memory.lock(); memory && captured != 0 && device.addressMode == AddressMode::Kept) {
    if (!device.addresses.contains(buffer))
      memory->holdAddress(
          buffer, std::make_unique<AddressHolder>(device.access, facts.size, facts.usage, facts.place, captured));
    a.result = captured;
  }
  if (!device.addresses.add(buffer, captured, facts.size, a.result) || !device.addresses.hasMoved()) return;
  for (const auto& [handle, memory] : device.memory) memory->translateAgain({captured, facts.size});
}

void copyToImage(Step& step, args::vkCopyMemoryToImage& a) {
  const VkCopyMemoryToImageInfo& copy = *a.pCopyMemoryToImageInfo;
  const ImageFacts* image = findImage(*step.device, copy.dstImage);
  if (!image) throw Error("a host copy into a swapchain's image cannot be replayed");
  if ((copy.flags & VK_HOST_IMAGE_COPY_MEMCPY_EXT) && !step.device->isCapturingDevice()) {
    throw Error(requirements::kMemcpyData);
  }
  step.translate();
  for (const VkMemoryToImageCopy& region :
       std::span(copy.pRegions, step.device->vk.vkCopyMemoryToImage ? copy.regionCount : 0)) {
    if (Arena::countOf(region.pHostPointer) !=
        hostCopyBytes(step.device->access, copy, region, image->info.format, image->info.arrayLayers)) {
      throw Error("the data of a region is not as long as the region needs");
    }
  }
  step.execute();
}

}  // namespace

void addMemoryHooks(Hooks& hooks) {
  hooks.on<allocate>();
  hooks.on<args::vkFreeMemory>([](Step& step, auto& a) { step.device->memory.erase(handleValue(a.memory)); });
  hooks.on<createBuffer>();
  hooks.on<createImage>();
  hooks.on<args::vkGetImageMemoryRequirements>(
      [](Step& step, auto& a) { noteSize(step, a.image, nullptr, *a.pMemoryRequirements); });
  hooks.on<args::vkGetImageMemoryRequirements2>([](Step& step, auto& a) {
    noteSize(step, a.pInfo->image, a.pInfo->pNext, a.pMemoryRequirements->memoryRequirements);
  });
  hooks.on<noteLayout>();
  hooks.on<args::vkBindBufferMemory>([](Step& step, auto& a) { bindBuffer(step, a.buffer, a.memory, a.memoryOffset); });
  hooks.on<args::vkBindImageMemory>(
      [](Step& step, auto& a) { bindImage(step, a.image, a.memory, a.memoryOffset, nullptr); });
  hooks.on<args::vkBindBufferMemory2>([](Step& step, auto& a) {
    for (const auto& info : std::span(a.pBindInfos, a.bindInfoCount)) {
      if (wasBound(info.pNext, a.result)) bindBuffer(step, info.buffer, info.memory, info.memoryOffset);
    }
  });
  hooks.on<args::vkBindImageMemory2>([](Step& step, auto& a) {
    for (const auto& info : std::span(a.pBindInfos, a.bindInfoCount)) {
      if (wasBound(info.pNext, a.result)) bindImage(step, info.image, info.memory, info.memoryOffset, info.pNext);
    }
  });
  hooks.on<destroyBuffer>();
  hooks.on<destroyImage>();
  hooks.on<getAddress>();
  hooks.on<copyToImage>();
}

}  // namespace vkreel::playback
