#include "tests/programs/framework/resources.h"

#include "tests/programs/framework/commands.h"

namespace vkreel::programs {
namespace {

uint32_t findMemoryType(const Gpu& gpu, Memory::Coherence coherence) {
  constexpr VkMemoryPropertyFlags kRelevant =
      VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
  VkMemoryPropertyFlags wanted = kRelevant;
  if (coherence == Memory::Coherence::kNonCoherent) wanted = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT;
  VkPhysicalDeviceMemoryProperties properties{};
  vkGetPhysicalDeviceMemoryProperties(gpu.instance().physicalDevice(), &properties);
  uint32_t type = 0;
  while (type < properties.memoryTypeCount && (properties.memoryTypes[type].propertyFlags & kRelevant) != wanted)
    ++type;
  require(type < properties.memoryTypeCount, "a suitable memory type");
  return type;
}

VkDeviceSize requiredSize(const Gpu& gpu, VkImage image) {
  VkMemoryRequirements requirements{};
  vkGetImageMemoryRequirements(gpu, image, &requirements);
  return requirements.size;
}

// Memory is allocated before its buffer exists, so leave room for the driver to round the buffer's size up.
VkDeviceSize withPadding(VkDeviceSize size) { return (size + 255) / 256 * 256; }

VkBufferImageCopy wholeImage(VkExtent2D extent) {
  return {.imageSubresource = kColorLayers, .imageExtent = {extent.width, extent.height, 1}};
}

}  // namespace

Memory::Memory(const Gpu& gpu, VkDeviceSize size, Coherence coherence, const void* next) : gpu_(gpu), size_(size) {
  const VkMemoryAllocateFlagsInfo flags{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
                                        .pNext = next,
                                        .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
  memory_ = gpu.create(vkAllocateMemory, vkFreeMemory,
                       {.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
                        .pNext = gpu.hasDeviceAddresses() ? &flags : next,
                        .allocationSize = size,
                        .memoryTypeIndex = findMemoryType(gpu, coherence)});
}

std::span<uint32_t> Memory::words() {
  if (mapping_ == nullptr) check(vkMapMemory(gpu_, memory_, 0, VK_WHOLE_SIZE, 0, &mapping_));
  return {static_cast<uint32_t*>(mapping_), static_cast<size_t>(size_ / kWordBytes)};
}

void Memory::unmap() {
  vkUnmapMemory(gpu_, memory_);
  mapping_ = nullptr;
}

Owned<VkBuffer> Memory::bindBuffer(VkBufferUsageFlags usage, VkDeviceSize offset, VkDeviceSize size,
                                   const void* next) const {
  VkBufferCreateInfo info = bufferInfo(usage, size);
  info.pNext = next;
  return bindBuffer(info, offset);
}

Owned<VkBuffer> Memory::bindBuffer(const VkBufferCreateInfo& info, VkDeviceSize offset) const {
  Owned<VkBuffer> buffer = gpu_.create(vkCreateBuffer, vkDestroyBuffer, info);
  VkMemoryRequirements requirements{};
  vkGetBufferMemoryRequirements(gpu_, buffer, &requirements);
  require(offset % requirements.alignment == 0 && offset + requirements.size <= size_, "the buffer to fit");
  check(vkBindBufferMemory(gpu_, buffer, memory_, offset));
  return buffer;
}

Buffer::Buffer(const Gpu& gpu, VkBufferUsageFlags usage, VkDeviceSize size, const void* next)
    : gpu_(gpu), memory_(gpu, withPadding(size)), buffer_(memory_.bindBuffer(usage, 0, size, next)) {}

Buffer::Buffer(const Gpu& gpu, VkBufferUsageFlags usage, const Words& content)
    : Buffer(gpu, usage, content.size() * kWordBytes) {
  store(words(), content);
}

VkDeviceAddress Buffer::address() const { return addressOf(gpu_, buffer_); }

VkDeviceAddress addressOf(const Gpu& gpu, VkBuffer buffer) {
  const VkBufferDeviceAddressInfo info{.sType = VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, .buffer = buffer};
  return vkGetBufferDeviceAddress(gpu, &info);
}

Image::Image(const Gpu& gpu, const VkImageCreateInfo& info)
    : image_(gpu.create(vkCreateImage, vkDestroyImage, info)), memory_(gpu, requiredSize(gpu, image_)) {
  check(vkBindImageMemory(gpu, image_, memory_, 0));
}

VkBufferCreateInfo bufferInfo(VkBufferUsageFlags usage, VkDeviceSize size) {
  return {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = size, .usage = usage};
}

VkImageCreateInfo imageInfo(VkImageUsageFlags usage, VkFormat format) {
  return {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
          .imageType = VK_IMAGE_TYPE_2D,
          .format = format,
          .extent = {kSheetSide, kSheetSide, 1},
          .mipLevels = 1,
          .arrayLayers = 1,
          .samples = VK_SAMPLE_COUNT_1_BIT,
          .usage = usage};
}

Owned<VkImageView> createView(const Gpu& gpu, VkImage image, VkFormat format) {
  return gpu.create(vkCreateImageView, vkDestroyImageView,
                    {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                     .image = image,
                     .viewType = VK_IMAGE_VIEW_TYPE_2D,
                     .format = format,
                     .subresourceRange = kColorRange});
}

void transition(VkCommandBuffer commands, VkImage image, VkImageLayout from, VkImageLayout to) {
  const VkImageMemoryBarrier change{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                    .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                    .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                    .oldLayout = from,
                                    .newLayout = to,
                                    .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                    .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                    .image = image,
                                    .subresourceRange = kColorRange};
  vkCmdPipelineBarrier(commands, kAllCommands, kAllCommands, 0, 0, nullptr, 0, nullptr, 1, &change);
}

void copyToImage(VkCommandBuffer commands, VkBuffer source, VkImage image, VkExtent2D extent) {
  transition(commands, image, VK_IMAGE_LAYOUT_UNDEFINED);
  const VkBufferImageCopy region = wholeImage(extent);
  vkCmdCopyBufferToImage(commands, source, image, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
}

void copyFromImage(VkCommandBuffer commands, VkImage image, VkBuffer destination) {
  barrier(commands);
  const VkBufferImageCopy region = wholeImage(kSheetExtent);
  vkCmdCopyImageToBuffer(commands, image, VK_IMAGE_LAYOUT_GENERAL, destination, 1, &region);
}

}  // namespace vkreel::programs
