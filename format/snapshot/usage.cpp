#include "format/snapshot/usage.h"

#include "format/device/device_calls.h"

namespace vkreel::snapshot {
namespace {

constexpr VkImageUsageFlags kDrawable =
    VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
constexpr VkImageUsageFlags kVideo = VK_IMAGE_USAGE_VIDEO_DECODE_DST_BIT_KHR | VK_IMAGE_USAGE_VIDEO_DECODE_DPB_BIT_KHR |
                                     VK_IMAGE_USAGE_VIDEO_ENCODE_SRC_BIT_KHR | VK_IMAGE_USAGE_VIDEO_ENCODE_DPB_BIT_KHR;

}  // namespace

VkImageUsageFlags widenedUsage(VkImageUsageFlags usage) {
  // An attachment may have several samples, which only a shader can read.
  if (usage & kDrawable) usage |= VK_IMAGE_USAGE_SAMPLED_BIT;
  return (usage & ~VkImageUsageFlags{VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT}) | VK_IMAGE_USAGE_TRANSFER_SRC_BIT |
         VK_IMAGE_USAGE_TRANSFER_DST_BIT;
}

bool canWiden(const VkImageCreateInfo& info) {
  const auto* external = findInChain<VkExternalMemoryImageCreateInfo>(info.pNext);
  return !(external && external->handleTypes != 0) && !(info.usage & kVideo) &&
         info.tiling != VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT;
}

template <class T>
T& WiderUsage::replace(const T*& parameter) {
  parameter_ = static_cast<void*>(&parameter);
  original_ = parameter;
  return *copies_.copy(parameter);
}

WiderUsage::WiderUsage(const Command& command, void* arguments) {
  switch (command.parameters) {
    case TypeId::vkCreateBuffer:
      widen(replace(static_cast<args::vkCreateBuffer*>(arguments)->pCreateInfo));
      break;
    case TypeId::vkCreateImage:
      widen(replace(static_cast<args::vkCreateImage*>(arguments)->pCreateInfo));
      break;
    case TypeId::vkCreateImageView:
      widen(replace(static_cast<args::vkCreateImageView*>(arguments)->pCreateInfo));
      break;
    case TypeId::vkCreateFramebuffer:
      widen(replace(static_cast<args::vkCreateFramebuffer*>(arguments)->pCreateInfo));
      break;
    case TypeId::vkGetDeviceBufferMemoryRequirements:
      widen(*copies_.copy(
          replace(static_cast<args::vkGetDeviceBufferMemoryRequirements*>(arguments)->pInfo).pCreateInfo));
      break;
    case TypeId::vkGetDeviceImageMemoryRequirements:
      widen(
          *copies_.copy(replace(static_cast<args::vkGetDeviceImageMemoryRequirements*>(arguments)->pInfo).pCreateInfo));
      break;
    case TypeId::vkGetDeviceImageSubresourceLayout:
      widen(
          *copies_.copy(replace(static_cast<args::vkGetDeviceImageSubresourceLayout*>(arguments)->pInfo).pCreateInfo));
      break;
    default:
      break;
  }
}

WiderUsage::~WiderUsage() {
  if (parameter_) store(parameter_, original_);
}

void WiderUsage::widen(VkBufferCreateInfo& info) {
  constexpr VkBufferUsageFlags kCopies = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT;
  info.usage |= kCopies;
  if (auto* wide = copies_.copyLink<VkBufferUsageFlags2CreateInfo>(info.pNext)) wide->usage |= kCopies;
}

void WiderUsage::widen(VkImageCreateInfo& info) {
  if (!canWiden(info)) return;
  // Only a draw can write one sample.
  VkImageUsageFlags drawn = 0;
  if (info.samples != VK_SAMPLE_COUNT_1_BIT) {
    const bool isColor = aspectsOf(info.format).front() == VK_IMAGE_ASPECT_COLOR_BIT;
    drawn = isColor ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
  }
  info.usage = widenedUsage(info.usage | drawn);
  if (auto* stencil = copies_.copyLink<VkImageStencilUsageCreateInfo>(info.pNext)) {
    stencil->stencilUsage = widenedUsage(stencil->stencilUsage | drawn);
  }
}

// An imageless framebuffer has to name the usage of its views.
void WiderUsage::widen(VkImageViewCreateInfo& info) {
  auto* own = copies_.copyLink<VkImageViewUsageCreateInfo>(info.pNext);
  if (own && (own->usage & (kDrawable | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT))) own->usage = widenedUsage(own->usage);
}

void WiderUsage::widen(VkFramebufferCreateInfo& info) {
  auto* images = copies_.copyLink<VkFramebufferAttachmentsCreateInfo>(info.pNext);
  if (!images || !(info.flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT)) return;
  const uint32_t count = images->attachmentImageInfoCount;
  for (auto& image : std::span(copies_.copy(images->pAttachmentImageInfos, count), count)) {
    image.usage = widenedUsage(image.usage);
  }
}

}  // namespace vkreel::snapshot
