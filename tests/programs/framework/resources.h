// Memory, buffers and images.
#pragma once

#include "tests/programs/framework/gpu.h"
#include "tests/programs/framework/words.h"

namespace vkreel::programs {

inline constexpr VkBufferUsageFlags kAddressed = VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
inline constexpr VkBufferUsageFlags kDeviceReads = VK_BUFFER_USAGE_TRANSFER_SRC_BIT;
inline constexpr VkBufferUsageFlags kDeviceWrites =
    kDeviceReads | VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT;

inline constexpr VkFormat kColorFormat = VK_FORMAT_B8G8R8A8_UNORM;
inline constexpr VkExtent2D kSheetExtent = {kSheetSide, kSheetSide};
inline constexpr VkImageUsageFlags kImageTransfers = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
inline constexpr VkImageSubresourceRange kColorRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
inline constexpr VkImageSubresourceLayers kColorLayers = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};

// A host-visible allocation. It is not unmapped before it is freed.
class Memory {
 public:
  enum class Coherence { kCoherent, kNonCoherent };

  Memory(const Gpu& gpu, VkDeviceSize size, Coherence coherence = Coherence::kCoherent, const void* next = nullptr);

  operator VkDeviceMemory() const { return memory_; }

  // Maps the whole allocation, unless it is mapped already.
  std::span<uint32_t> words();
  void unmap();

  Owned<VkBuffer> bindBuffer(VkBufferUsageFlags usage, VkDeviceSize offset = 0, VkDeviceSize size = kSheetBytes,
                             const void* next = nullptr) const;
  Owned<VkBuffer> bindBuffer(const VkBufferCreateInfo& info, VkDeviceSize offset) const;

 private:
  const Gpu& gpu_;
  VkDeviceSize size_;
  Owned<VkDeviceMemory> memory_;
  void* mapping_ = nullptr;
};

// A buffer with an allocation of its own, which stays unmapped until words() is called.
class Buffer {
 public:
  Buffer(const Gpu& gpu, VkBufferUsageFlags usage, VkDeviceSize size = kSheetBytes, const void* next = nullptr);
  Buffer(const Gpu& gpu, VkBufferUsageFlags usage, const Words& content);

  operator VkBuffer() const { return buffer_; }
  const VkBuffer* pointer() const { return buffer_.pointer(); }
  Memory& memory() { return memory_; }
  std::span<uint32_t> words() { return memory_.words(); }
  VkDeviceAddress address() const;

 private:
  const Gpu& gpu_;
  Memory memory_;
  Owned<VkBuffer> buffer_;
};

// An image with an allocation of its own.
class Image {
 public:
  Image(const Gpu& gpu, const VkImageCreateInfo& info);

  operator VkImage() const { return image_; }
  Memory& memory() { return memory_; }

 private:
  Owned<VkImage> image_;
  Memory memory_;
};

VkDeviceAddress addressOf(const Gpu& gpu, VkBuffer buffer);
VkBufferCreateInfo bufferInfo(VkBufferUsageFlags usage, VkDeviceSize size = kSheetBytes);
// An optimally tiled image of one sheet.
VkImageCreateInfo imageInfo(VkImageUsageFlags usage = kImageTransfers, VkFormat format = kColorFormat);
Owned<VkImageView> createView(const Gpu& gpu, VkImage image, VkFormat format = kColorFormat);

void transition(VkCommandBuffer commands, VkImage image, VkImageLayout from,
                VkImageLayout to = VK_IMAGE_LAYOUT_GENERAL);
// Discards what the image held, and leaves it in the general layout.
void copyToImage(VkCommandBuffer commands, VkBuffer source, VkImage image, VkExtent2D extent = kSheetExtent);
// Copies one sheet from an image in the general layout.
void copyFromImage(VkCommandBuffer commands, VkImage image, VkBuffer destination);

}  // namespace vkreel::programs
