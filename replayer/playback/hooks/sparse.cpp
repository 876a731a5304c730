// Sparse binds. Their blocks keep their offsets, so they need a device whose blocks are those of the capture, or parts
// of them.

#include <algorithm>

#include "format/numbers.h"
#include "replayer/playback/hooks/hooks.h"

namespace vkreel::playback {
namespace {

constexpr const char* kOtherBlocks = "this device divides the sparse resource into other blocks than the capturing one";

void placeBlocks(const Device& device, const VkMemoryRequirements& needs, VkDeviceMemory& memory, ByteRange range) {
  if (memory) memory = device.findMemory(handleValue(memory))->placeSparse(needs, range);
}

// `limit` is where the resource ends.
void placeOpaque(const Device& device, const VkMemoryRequirements& needs, VkDeviceSize limit,
                 std::span<const VkSparseMemoryBind> binds) {
  for (const VkSparseMemoryBind& bind : binds) {
    if (bind.resourceOffset >= limit || bind.size > limit - bind.resourceOffset)
      throw Error("a sparse bind does not lie within its resource");
    if ((bind.resourceOffset | bind.size) % needs.alignment != 0 && !device.isCapturingDevice())
      throw Error(kOtherBlocks);
    placeBlocks(device, needs, writable(&bind).memory, {bind.memoryOffset, bind.size});
  }
}

const ImageFacts& sparseImage(const Device& device, VkImage image, VkMemoryRequirements& needs) {
  const auto found = device.images.find(image);
  if (found == device.images.end() || !(found->second.info.flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT))
    throw Error("the image is not sparse");
  if (found->second.info.flags & VK_IMAGE_CREATE_DISJOINT_BIT) throw Error("disjoint sparse images cannot be replayed");
  device.vk.vkGetImageMemoryRequirements(device.handle, image, &needs);
  return found->second;
}

void place(const Device& device, const VkSparseBufferMemoryBindInfo& info) {
  const Device::BoundBuffer& facts = device.buffers.at(info.buffer);
  if (!facts.isSparse) throw Error("the buffer is not sparse");
  VkMemoryRequirements needs{};
  device.vk.vkGetBufferMemoryRequirements(device.handle, info.buffer, &needs);
  placeOpaque(device, needs, needs.size, {info.pBinds, info.bindCount});
}

// Offsets in an image mean something only to its driver, unless all of it is bound alike.
void place(const Device& device, const VkSparseImageOpaqueMemoryBindInfo& info) {
  VkMemoryRequirements needs{};
  const ImageFacts& facts = sparseImage(device, info.image, needs);
  const bool isResident = facts.info.flags & VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT;
  if (!device.isCapturingDevice() && (isResident || needs.size != facts.capturedSizes[0]))
    throw Error(
        "opaque sparse binds of this image, such as its mip tail, fit only the driver that they were captured on");
  // The offset of a mip tail is a token, which may lie past the end.
  placeOpaque(device, needs, isResident ? UINT64_MAX : needs.size, {info.pBinds, info.bindCount});
}

void place(const Device& device, const VkSparseImageMemoryBindInfo& info) {
  VkMemoryRequirements needs{};
  const VkImageCreateInfo& image = sparseImage(device, info.image, needs).info;
  const auto aspects = enumerate<std::vector<VkSparseImageMemoryRequirements>>(
      device.vk.vkGetImageSparseMemoryRequirements, device.handle, info.image);
  for (const VkSparseImageMemoryBind& bind : std::span(info.pBinds, info.bindCount)) {
    const VkImageSubresource& part = bind.subresource;
    const auto aspect = std::ranges::find_if(
        aspects, [&](const auto& each) { return (each.formatProperties.aspectMask & part.aspectMask) != 0; });
    if (aspect == aspects.end() || part.mipLevel >= std::min(image.mipLevels, 32U) ||
        part.arrayLayer >= image.arrayLayers)
      throw Error("a sparse bind names a subresource that its image lacks");
    const auto blocks = [&](int32_t offset, uint64_t length, uint64_t end, uint32_t block) {
      const uint64_t start = static_cast<uint32_t>(offset);
      if (start + length > end) throw Error("a sparse bind does not lie within its image");
      if (start % block != 0 || (length % block != 0 && start + length != end)) throw Error(kOtherBlocks);
      return divideRoundingUp(length, block);
    };
    const VkExtent3D level = TexelBlock().extentAt(image.extent, part.mipLevel);
    const VkExtent3D block = aspect->formatProperties.imageGranularity;
    const uint64_t count = blocks(bind.offset.x, bind.extent.width, level.width, block.width) *
                           blocks(bind.offset.y, bind.extent.height, level.height, block.height) *
                           blocks(bind.offset.z, bind.extent.depth, level.depth, block.depth);
    placeBlocks(device, needs, writable(&bind).memory, {bind.memoryOffset, count * needs.alignment});
  }
}

}  // namespace

void translateSparseBinds(Step& step, args::vkQueueBindSparse& a) {
  std::vector sites(step.sites.begin(), step.sites.end());
  std::erase_if(sites, [](const Site& site) {
    return site.field->kind == Kind::Handle && site.field->target == VK_OBJECT_TYPE_DEVICE_MEMORY;
  });
  Step withoutMemory = step;
  withoutMemory.sites = sites;
  withoutMemory.translate();
  const Device& device = *step.device;
  if (!device.enabled.contains("sparseBinding"))
    throw Error("it needs sparseBinding, which is not enabled on this device");
  for (const VkBindSparseInfo& info : std::span(a.pBindInfo, a.bindInfoCount)) {
    for (const auto& each : std::span(info.pBufferBinds, info.bufferBindCount)) place(device, each);
    for (const auto& each : std::span(info.pImageOpaqueBinds, info.imageOpaqueBindCount)) place(device, each);
    for (const auto& each : std::span(info.pImageBinds, info.imageBindCount)) place(device, each);
  }
}

}  // namespace vkreel::playback
