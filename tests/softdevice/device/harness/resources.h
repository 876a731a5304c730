// Buffers and images, and moving their content to and from the host.
#pragma once

#include "tests/softdevice/device/harness/gpu.h"

namespace vkreel::test {

constexpr VkBufferUsageFlags kEveryCoreUsage = 2 * VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT - 1;

// Always mapped.
struct Buffer {
  VkBuffer handle = VK_NULL_HANDLE;
  uint8_t* mapped = nullptr;
  size_t size = 0;

  Bytes bytes() const { return {mapped, mapped + size}; }
  Words words() const { return reinterpret<uint32_t>(bytes()); }
  // The content as one row of vec4, or of another format.
  Texels texels(VkFormat format = VK_FORMAT_R32G32B32A32_SFLOAT) const;
};

// Full of zeros.
Buffer makeBuffer(Gpu& gpu, size_t size, VkBufferUsageFlags usage = kEveryCoreUsage,
                  const void* allocationNext = nullptr);

template <typename T>
Buffer makeBuffer(Gpu& gpu, const std::vector<T>& content, VkBufferUsageFlags usage = kEveryCoreUsage) {
  const Buffer buffer = makeBuffer(gpu, content.size() * sizeof(T), usage);
  std::memcpy(buffer.mapped, content.data(), buffer.size);
  return buffer;
}

struct ImageShape {
  VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
  VkExtent3D extent = {1, 1, 1};
  VkImageViewType type = VK_IMAGE_VIEW_TYPE_2D;
  uint32_t levels = 1;
  uint32_t layers = 1;
  VkImageUsageFlags usage = VK_IMAGE_USAGE_SAMPLED_BIT;  // and transfers
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
  VkImageCreateFlags flags = 0;

  VkImageType imageType() const;
  bool isCube() const { return type == VK_IMAGE_VIEW_TYPE_CUBE || type == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY; }
  VkExtent3D extentOf(uint32_t level) const;
  VkImageSubresourceRange everything() const { return {aspectsOf(format), 0, levels, 0, layers}; }
};

// Always in VK_IMAGE_LAYOUT_GENERAL.
struct Image {
  VkImage handle = VK_NULL_HANDLE;
  VkImageView view = VK_NULL_HANDLE;  // of everything; null for an image that only serves transfers
  ImageShape shape;
};

constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;

Image makeImage(Gpu& gpu, const ImageShape& shape);
// With every level, layer and aspect filled from the seed.
Image makeRandomImage(Gpu& gpu, const ImageShape& shape, uint64_t seed);

void changeLayout(VkCommandBuffer commands, VkImage image, const VkImageSubresourceRange& range, VkImageLayout from,
                  VkImageLayout to);

// All layers of one level. Aspect 0 stands for the image's first.
void upload(Gpu& gpu, const Image& image, const Bytes& bytes, uint32_t level = 0, VkImageAspectFlags aspect = 0);
Texels download(Gpu& gpu, const Image& image, uint32_t level = 0, VkImageAspectFlags aspect = 0);

}  // namespace vkreel::test
