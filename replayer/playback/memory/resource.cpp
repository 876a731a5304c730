#include "replayer/playback/memory/resource.h"

namespace vkreel::playback {
namespace {

template <class Info, class Query>
void readNeeds(Resource& resource, const DeviceAccess& device, const Info& info, Query query) {
  auto dedicated = blank<VkMemoryDedicatedRequirements>();
  auto needs = blank<VkMemoryRequirements2>(&dedicated);
  query(device.handle, &info, &needs);
  resource.needs = needs.memoryRequirements;
  resource.needsOwnAllocation = dedicated.requiresDedicatedAllocation;
}

void addRows(Resource& resource, const VkImageCreateInfo& info, const VkImageSubresource& part,
             const VkSubresourceLayout& captured, const VkSubresourceLayout& replayed) {
  const TexelBlock block = texelBlock(info.format, part.aspectMask);
  const VkExtent3D blocks = block.blocksIn(block.extentAt(info.extent, part.mipLevel));
  // Depth and stencil may be interleaved in a way that only the driver knows.
  const uint64_t packed = uint64_t{blocks.width} * block.bytes;
  const bool isColor = !(part.aspectMask & (VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT));
  const uint64_t rowSize = isColor ? packed : std::max(packed, std::min(captured.rowPitch, replayed.rowPitch));
  constexpr uint64_t kLimit = uint64_t{1} << 40;
  if (rowSize == 0 ||
      std::max({captured.offset, captured.rowPitch, blocks.depth > 1 ? captured.depthPitch : 0}) > kLimit ||
      (blocks.height > 1 && captured.rowPitch < rowSize)) {
    throw Error("the trace gives a linear image an impossible layout");
  }
  for (uint64_t z = 0; z < blocks.depth; ++z) {
    resource.rows.push_back({captured.offset + z * captured.depthPitch, std::max(captured.rowPitch, rowSize),
                             replayed.offset + z * replayed.depthPitch, std::max(replayed.rowPitch, rowSize), rowSize,
                             blocks.height});
  }
}

}  // namespace

Resource Resource::ofBuffer(const DeviceAccess& device, VkBuffer buffer, const BufferFacts& facts) {
  Resource resource{
      .buffer = buffer, .capturedSize = facts.size, .rows = {{0, facts.size, 0, facts.size, facts.size, 1}}};
  auto info = blank<VkBufferMemoryRequirementsInfo2>();
  info.buffer = buffer;
  readNeeds(resource, device, info, device.vk->vkGetBufferMemoryRequirements2);
  return resource;
}

Resource Resource::ofImage(const DeviceAccess& device, VkImage image, const ImageFacts& facts,
                           VkImageAspectFlags plane) {
  Resource resource{.image = image, .capturedSize = facts.capturedSizes[planeIndex(plane)]};
  auto planeInfo = blank<VkImagePlaneMemoryRequirementsInfo>();
  planeInfo.planeAspect = static_cast<VkImageAspectFlagBits>(plane);
  auto info = blank<VkImageMemoryRequirementsInfo2>(plane != 0 ? &planeInfo : nullptr);
  info.image = image;
  readNeeds(resource, device, info, device.vk->vkGetImageMemoryRequirements2);

  for (const auto& [key, captured] : facts.capturedLayouts) {
    const VkImageSubresource part = std::apply([](auto... members) { return VkImageSubresource{members...}; }, key);
    if (plane != 0 && part.aspectMask != plane) continue;
    VkSubresourceLayout replayed{};
    device.vk->vkGetImageSubresourceLayout(device.handle, image, &part, &replayed);
    addRows(resource, facts.info, part, captured, replayed);
  }
  return resource;
}

bool Resource::isLaidOutAsCaptured() const {
  return std::ranges::all_of(rows, [](const RowCopy& copy) {
    return copy.capturedOffset == copy.replayedOffset && (copy.rows == 1 || copy.capturedPitch == copy.replayedPitch);
  });
}

}  // namespace vkreel::playback
