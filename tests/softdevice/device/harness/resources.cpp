#include "tests/softdevice/device/harness/resources.h"

namespace vkreel::test {
namespace {

VkBufferImageCopy wholeLevel(const ImageShape& shape, uint32_t level, VkImageAspectFlags aspect) {
  const VkImageAspectFlags all = aspectsOf(shape.format);
  return {.imageSubresource = {aspect ? aspect : all & -all, level, 0, shape.layers},
          .imageExtent = shape.extentOf(level)};
}

// What a level looks like in a buffer. A compressed block counts as one integer texel of its size.
struct BufferLayout {
  VkFormat format;
  uint32_t width;
  uint32_t rows;
};

BufferLayout layoutOf(const ImageShape& shape, const VkBufferImageCopy& copy) {
  const auto [width, height, depth] = copy.imageExtent;
  if (const size_t bytes = blockBytes(shape.format)) {
    return {bytes == 8 ? VK_FORMAT_R32G32_UINT : VK_FORMAT_R32G32B32A32_UINT, (width + 3) / 4,
            (height + 3) / 4 * depth * shape.layers};
  }
  return {aspectFormat(shape.format, copy.imageSubresource.aspectMask), width, height * depth * shape.layers};
}

}  // namespace

Texels Buffer::texels(VkFormat format) const {
  return {format, static_cast<uint32_t>(size / describe(format).bytes()), bytes()};
}

Buffer makeBuffer(Gpu& gpu, size_t size, VkBufferUsageFlags usage, const void* allocationNext) {
  Buffer buffer{.handle = gpu.create(VkBufferCreateInfo{.size = size, .usage = usage}), .size = size};
  VkMemoryRequirements requirements{};
  vkGetBufferMemoryRequirements(gpu.device(), buffer.handle, &requirements);
  // Bound at an offset, as in a program that suballocates. The mock driver's alignment is less than any real one's.
  const VkDeviceSize offset = std::max<VkDeviceSize>(requirements.alignment, 16);
  requirements.size += offset;
  VkDeviceMemory memory = gpu.allocate(
      requirements, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT, allocationNext);
  check(vkBindBufferMemory(gpu.device(), buffer.handle, memory, offset));
  check(vkMapMemory(gpu.device(), memory, offset, size, 0, reinterpret_cast<void**>(&buffer.mapped)));
  std::memset(buffer.mapped, 0, size);
  return buffer;
}

VkImageType ImageShape::imageType() const {
  if (type == VK_IMAGE_VIEW_TYPE_1D || type == VK_IMAGE_VIEW_TYPE_1D_ARRAY) return VK_IMAGE_TYPE_1D;
  return type == VK_IMAGE_VIEW_TYPE_3D ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D;
}

VkExtent3D ImageShape::extentOf(uint32_t level) const {
  return {std::max(extent.width >> level, 1u), std::max(extent.height >> level, 1u),
          std::max(extent.depth >> level, 1u)};
}

Image makeImage(Gpu& gpu, const ImageShape& shape) {
  Image image{.shape = shape};
  image.handle = gpu.create(
      VkImageCreateInfo{.flags = shape.flags | (shape.isCube() ? VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0),
                        .imageType = shape.imageType(),
                        .format = shape.format,
                        .extent = shape.extent,
                        .mipLevels = shape.levels,
                        .arrayLayers = shape.layers,
                        .samples = shape.samples,
                        .usage = shape.usage | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT});
  VkMemoryRequirements requirements{};
  vkGetImageMemoryRequirements(gpu.device(), image.handle, &requirements);
  requirements.size += requirements.alignment;
  check(vkBindImageMemory(gpu.device(), image.handle, gpu.allocate(requirements, 0), requirements.alignment));
  if (shape.usage != 0) {
    image.view = gpu.create(VkImageViewCreateInfo{
        .image = image.handle, .viewType = shape.type, .format = shape.format, .subresourceRange = shape.everything()});
  }
  gpu.run([&](VkCommandBuffer commands) {
    changeLayout(commands, image.handle, shape.everything(), VK_IMAGE_LAYOUT_UNDEFINED, kGeneral);
  });
  return image;
}

Image makeRandomImage(Gpu& gpu, const ImageShape& shape, uint64_t seed) {
  const Image image = makeImage(gpu, shape);
  Random random(seed);
  for (const VkImageAspectFlags aspect : kAspects) {
    for (uint32_t level = 0; level < shape.levels && (aspectsOf(shape.format) & aspect); ++level) {
      const BufferLayout layout = layoutOf(shape, wholeLevel(shape, level, aspect));
      upload(gpu, image, randomTexels(random, layout.format, layout.width, layout.rows).bytes, level, aspect);
    }
  }
  return image;
}

void changeLayout(VkCommandBuffer commands, VkImage image, const VkImageSubresourceRange& range, VkImageLayout from,
                  VkImageLayout to) {
  const VkImageMemoryBarrier barrier{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                     .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                     .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                     .oldLayout = from,
                                     .newLayout = to,
                                     .image = image,
                                     .subresourceRange = range};
  vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, nullptr,
                       0, nullptr, 1, &barrier);
}

void upload(Gpu& gpu, const Image& image, const Bytes& bytes, uint32_t level, VkImageAspectFlags aspect) {
  const Buffer staging = makeBuffer(gpu, bytes);
  const VkBufferImageCopy copy = wholeLevel(image.shape, level, aspect);
  gpu.run([&](VkCommandBuffer commands) {
    vkCmdCopyBufferToImage(commands, staging.handle, image.handle, kGeneral, 1, &copy);
  });
}

Texels download(Gpu& gpu, const Image& image, uint32_t level, VkImageAspectFlags aspect) {
  const VkBufferImageCopy copy = wholeLevel(image.shape, level, aspect);
  const BufferLayout layout = layoutOf(image.shape, copy);
  const Buffer staging = makeBuffer(gpu, describe(layout.format).bytes() * layout.width * layout.rows);
  gpu.run([&](VkCommandBuffer commands) {
    vkCmdCopyImageToBuffer(commands, image.handle, kGeneral, staging.handle, 1, &copy);
  });
  return {layout.format, layout.width, staging.bytes()};
}

}  // namespace vkreel::test
