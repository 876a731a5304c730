// Buffers and images: who may write the memory that they are bound to, and how the capturing device lays them out.

#include <algorithm>

#include "capture_layer/hooks/addresses.h"
#include "capture_layer/hooks/hooks.h"
#include "format/numbers.h"
#include "format/snapshot/usage.h"

namespace vkreel::layer {
namespace {

constexpr VkBufferUsageFlags2 kReadingBufferUsage =
    VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT | VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT |
    VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT |
    VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT;
constexpr VkImageUsageFlags kReadingImageUsage =
    VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;

void createBuffer(Call& call, args::vkCreateBuffer& a) {
  ReplayableBuffer replayable(call, a);
  call.run();
  replayable.addAddress(call);
  call.record();
  if (!call.succeeded()) return;
  const auto* usage2 = findInChain<VkBufferUsageFlags2CreateInfo>(a.pCreateInfo->pNext);
  const bool isWritable = ((usage2 ? usage2->usage : a.pCreateInfo->usage) & ~kReadingBufferUsage) != 0;
  const BufferFacts facts{a.pCreateInfo->size, isWritable ? Access::DeviceWrites : Access::DeviceReads};
  call.device->buffers.insert(handleValue(*a.pBuffer), std::make_unique<BufferFacts>(facts));
}

void queryLayouts(const Call& call, VkImage image, const VkImageCreateInfo& info) {
  for (const VkImageAspectFlags aspect : aspectsOf(info.format)) {
    for (uint32_t layer = 0; layer < info.arrayLayers; ++layer) {
      for (uint32_t level = 0; level < info.mipLevels; ++level) {
        const VkImageSubresource subresource{aspect, level, layer};
        VkSubresourceLayout layout{};
        call.query(CommandId::vkGetImageSubresourceLayout,
                   args::vkGetImageSubresourceLayout{call.device->handle, image, &subresource, &layout});
      }
    }
  }
}

void querySizes(const Call& call, VkImage image, const VkImageCreateInfo& info, ImageFacts& facts) {
  auto needs = blank<VkMemoryRequirements2>();
  if (!(info.flags & VK_IMAGE_CREATE_DISJOINT_BIT)) {
    call.query(CommandId::vkGetImageMemoryRequirements,
               args::vkGetImageMemoryRequirements{call.device->handle, image, &needs.memoryRequirements});
    facts.sizes[0] = needs.memoryRequirements.size;
  } else if (info.tiling != VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT) {
    for (const VkImageAspectFlags aspect : aspectsOf(info.format)) {
      auto plane = blank<VkImagePlaneMemoryRequirementsInfo>();
      plane.planeAspect = static_cast<VkImageAspectFlagBits>(aspect);
      auto query = blank<VkImageMemoryRequirementsInfo2>(&plane);
      query.image = image;
      call.query(CommandId::vkGetImageMemoryRequirements2,
                 args::vkGetImageMemoryRequirements2{call.device->handle, &query, &needs});
      facts.sizes[planeIndex(aspect)] = needs.memoryRequirements.size;
    }
  }
}

void createImage(Call& call, args::vkCreateImage& a) {
  call.proceed();
  if (!call.succeeded()) return;
  const VkImageCreateInfo& info = *a.pCreateInfo;
  ImageFacts facts{info.format, info.arrayLayers, Access::Opaque, {}};
  if (info.tiling != VK_IMAGE_TILING_OPTIMAL) {
    facts.access = info.usage & ~kReadingImageUsage ? Access::DeviceWrites : Access::DeviceReads;
  }
  querySizes(call, *a.pImage, info, facts);
  if (info.tiling == VK_IMAGE_TILING_LINEAR) queryLayouts(call, *a.pImage, info);
  call.device->images.insert(handleValue(*a.pImage), std::make_unique<ImageFacts>(facts));
  const bool canCopy = (info.usage & VK_IMAGE_USAGE_TRANSFER_SRC_BIT) && info.samples == VK_SAMPLE_COUNT_1_BIT;
  if (!canCopy && !snapshot::canWiden(info)) {
    call.device->unreadableImages.insert(handleValue(*a.pImage), std::make_unique<bool>());
  }
}

void bindBuffer(Device& device, VkBuffer buffer, VkDeviceMemory memory, VkDeviceSize offset) {
  if (const BufferFacts* facts = device.buffers.find(handleValue(buffer))) {
    device.memory.bind(facts, memory, {offset, facts->size}, facts->access);
  }
}

void bindImage(Device& device, VkImage image, VkDeviceMemory memory, VkDeviceSize offset, const void* chain) {
  const auto* plane = findInChain<VkBindImagePlaneMemoryInfo>(chain);
  if (const ImageFacts* facts = device.images.find(handleValue(image))) {
    device.memory.bind(facts, memory, {offset, facts->sizes[plane ? planeIndex(plane->planeAspect) : 0]},
                       facts->access);
  }
}

void bindBuffers(Call& call, args::vkBindBufferMemory2& a) {
  call.proceed();
  for (const VkBindBufferMemoryInfo& info : std::span(a.pBindInfos, a.bindInfoCount)) {
    if (wasBound(info.pNext, a.result)) bindBuffer(*call.device, info.buffer, info.memory, info.memoryOffset);
  }
}

void bindImages(Call& call, args::vkBindImageMemory2& a) {
  call.proceed();
  for (const VkBindImageMemoryInfo& info : std::span(a.pBindInfos, a.bindInfoCount)) {
    if (wasBound(info.pNext, a.result)) bindImage(*call.device, info.image, info.memory, info.memoryOffset, info.pNext);
  }
}

// Each sparse block takes as many bytes as the image's alignment, even where the region covers only part of it.
VkDeviceSize sizeOf(const VkSparseImageMemoryBind& bind, std::span<const VkSparseImageMemoryRequirements> aspects,
                    VkDeviceSize blockSize) {
  for (const VkSparseImageMemoryRequirements& aspect : aspects) {
    if (!(aspect.formatProperties.aspectMask & bind.subresource.aspectMask)) continue;
    const VkExtent3D block = aspect.formatProperties.imageGranularity;
    return divideRoundingUp(bind.extent.width, block.width) * divideRoundingUp(bind.extent.height, block.height) *
           divideRoundingUp(bind.extent.depth, block.depth) * blockSize;
  }
  return 0;
}

}  // namespace

void trackSparseBinds(Device& device, const VkBindSparseInfo& info) {
  for (const VkSparseBufferMemoryBindInfo& buffer : std::span(info.pBufferBinds, info.bufferBindCount)) {
    for (const VkSparseMemoryBind& bind : std::span(buffer.pBinds, buffer.bindCount)) {
      device.memory.bindSparse(bind.memory, {bind.memoryOffset, bind.size}, Access::DeviceWrites);
    }
  }
  for (const VkSparseImageOpaqueMemoryBindInfo& image : std::span(info.pImageOpaqueBinds, info.imageOpaqueBindCount)) {
    const ImageFacts* facts = device.images.find(handleValue(image.image));
    const Access access = facts && facts->access != Access::Opaque ? Access::DeviceWrites : Access::Opaque;
    for (const VkSparseMemoryBind& bind : std::span(image.pBinds, image.bindCount)) {
      device.memory.bindSparse(bind.memory, {bind.memoryOffset, bind.size}, access);
    }
  }
  for (const VkSparseImageMemoryBindInfo& image : std::span(info.pImageBinds, info.imageBindCount)) {
    VkMemoryRequirements needs{};
    device.driver.vkGetImageMemoryRequirements(device.handle, image.image, &needs);
    const auto aspects = enumerate<std::vector<VkSparseImageMemoryRequirements>>(
        device.driver.vkGetImageSparseMemoryRequirements, device.handle, image.image);
    for (const VkSparseImageMemoryBind& bind : std::span(image.pBinds, image.bindCount)) {
      device.memory.bindSparse(bind.memory, {bind.memoryOffset, sizeOf(bind, aspects, needs.alignment)},
                               Access::Opaque);
    }
  }
}

void addResourceHooks(Hooks& hooks) {
  hooks.on<createBuffer>();
  hooks.on<createImage>();
  hooks.on<args::vkBindBufferMemory>([](Call& call, auto& a) {
    call.proceed();
    if (call.succeeded()) bindBuffer(*call.device, a.buffer, a.memory, a.memoryOffset);
  });
  hooks.on<args::vkBindImageMemory>([](Call& call, auto& a) {
    call.proceed();
    if (call.succeeded()) bindImage(*call.device, a.image, a.memory, a.memoryOffset, nullptr);
  });
  hooks.on<bindBuffers>();
  hooks.on<bindImages>();
  hooks.on<args::vkDestroyBuffer>([](Call& call, auto& a) {
    call.device->memory.release(call.device->buffers.erase(handleValue(a.buffer)).get());
    call.proceed();
  });
  hooks.on<args::vkDestroyImage>([](Call& call, auto& a) {
    call.device->unreadableImages.erase(handleValue(a.image));
    call.device->memory.release(call.device->images.erase(handleValue(a.image)).get());
    call.proceed();
  });
}

}  // namespace vkreel::layer
