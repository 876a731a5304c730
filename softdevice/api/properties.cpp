#include "softdevice/api/properties.h"

#include <unistd.h>

#include <bit>

#include "softdevice/api/entry.h"
#include "softdevice/common/limits.h"
#include "softdevice/texture/image_layout.h"

namespace vkreel::soft {
namespace {

constexpr VkSampleCountFlags kSampleCounts = VK_SAMPLE_COUNT_1_BIT | VK_SAMPLE_COUNT_4_BIT;
constexpr uint32_t kManyDescriptors = 1 << 20;
constexpr uint32_t kManyDynamicBuffers = 256;

constexpr VkPhysicalDeviceLimits kLimits = {
    .maxImageDimension1D = kMaxImageExtent,
    .maxImageDimension2D = kMaxImageExtent,
    .maxImageDimension3D = kMaxImageLayers,
    .maxImageDimensionCube = kMaxImageExtent,
    .maxImageArrayLayers = kMaxImageLayers,
    .maxTexelBufferElements = kMaxResourceSize / 16,
    .maxUniformBufferRange = kMaxUniformBufferBytes,
    .maxStorageBufferRange = kMaxResourceSize,
    .maxPushConstantsSize = kMaxPushConstantBytes,
    .maxMemoryAllocationCount = 32768,
    .maxSamplerAllocationCount = kManyDescriptors,
    .bufferImageGranularity = 1,
    .maxBoundDescriptorSets = kMaxDescriptorSets,
    .maxPerStageDescriptorSamplers = kManyDescriptors,
    .maxPerStageDescriptorUniformBuffers = kManyDescriptors,
    .maxPerStageDescriptorStorageBuffers = kManyDescriptors,
    .maxPerStageDescriptorSampledImages = kManyDescriptors,
    .maxPerStageDescriptorStorageImages = kManyDescriptors,
    .maxPerStageDescriptorInputAttachments = kManyDescriptors,
    .maxPerStageResources = kManyDescriptors,
    .maxDescriptorSetSamplers = kManyDescriptors,
    .maxDescriptorSetUniformBuffers = kManyDescriptors,
    .maxDescriptorSetUniformBuffersDynamic = kManyDynamicBuffers,
    .maxDescriptorSetStorageBuffers = kManyDescriptors,
    .maxDescriptorSetStorageBuffersDynamic = kManyDynamicBuffers,
    .maxDescriptorSetSampledImages = kManyDescriptors,
    .maxDescriptorSetStorageImages = kManyDescriptors,
    .maxDescriptorSetInputAttachments = kManyDescriptors,
    .maxVertexInputAttributes = kMaxLocations,
    .maxVertexInputBindings = kMaxVertexBindings,
    .maxVertexInputAttributeOffset = 65535,
    .maxVertexInputBindingStride = 65536,
    .maxVertexOutputComponents = kMaxLocations * 4,
    .maxFragmentInputComponents = kMaxLocations * 4,
    .maxFragmentOutputAttachments = kMaxColorAttachments,
    .maxFragmentDualSrcAttachments = 1,
    .maxFragmentCombinedOutputResources = kManyDescriptors,
    .maxComputeSharedMemorySize = kMaxSharedBytes,
    .maxComputeWorkGroupCount = {kMaxWorkgroupCount, kMaxWorkgroupCount, kMaxWorkgroupCount},
    .maxComputeWorkGroupInvocations = kMaxWorkgroupInvocations,
    .maxComputeWorkGroupSize = {kMaxWorkgroupInvocations, kMaxWorkgroupInvocations, kMaxWorkgroupInvocations},
    .subPixelPrecisionBits = kSubpixelBits,
    .subTexelPrecisionBits = 8,
    .mipmapPrecisionBits = 8,
    .maxDrawIndexedIndexValue = UINT32_MAX,
    .maxDrawIndirectCount = UINT32_MAX,
    .maxSamplerLodBias = kMaxLodBias,
    .maxSamplerAnisotropy = kMaxAnisotropy,
    .maxViewports = 1,
    .maxViewportDimensions = {kMaxImageExtent, kMaxImageExtent},
    .viewportBoundsRange = {-2.0F * kMaxImageExtent, 2.0F * kMaxImageExtent - 1},
    .minMemoryMapAlignment = kMemoryAlignment,
    .minTexelBufferOffsetAlignment = 16,
    .minUniformBufferOffsetAlignment = 16,
    .minStorageBufferOffsetAlignment = 16,
    .minTexelOffset = -32,
    .maxTexelOffset = 31,
    .minTexelGatherOffset = -32,
    .maxTexelGatherOffset = 31,
    .minInterpolationOffset = -0.5F,
    .maxInterpolationOffset = 0.5F,
    .subPixelInterpolationOffsetBits = kSubpixelBits,
    .maxFramebufferWidth = kMaxImageExtent,
    .maxFramebufferHeight = kMaxImageExtent,
    .maxFramebufferLayers = kMaxImageLayers,
    .framebufferColorSampleCounts = kSampleCounts,
    .framebufferDepthSampleCounts = kSampleCounts,
    .framebufferStencilSampleCounts = kSampleCounts,
    .framebufferNoAttachmentsSampleCounts = kSampleCounts,
    .maxColorAttachments = kMaxColorAttachments,
    .sampledImageColorSampleCounts = kSampleCounts,
    .sampledImageIntegerSampleCounts = kSampleCounts,
    .sampledImageDepthSampleCounts = kSampleCounts,
    .sampledImageStencilSampleCounts = kSampleCounts,
    .storageImageSampleCounts = kSampleCounts,
    .maxSampleMaskWords = 1,
    .timestampComputeAndGraphics = VK_TRUE,
    .timestampPeriod = 1,
    .maxClipDistances = kMaxClipAndCullDistances,
    .maxCullDistances = kMaxClipAndCullDistances,
    .maxCombinedClipAndCullDistances = kMaxClipAndCullDistances,
    .discreteQueuePriorities = 2,
    .pointSizeRange = {1, kMaxPointSize},
    .lineWidthRange = {1, kMaxLineWidth},
    .pointSizeGranularity = 2.0F / (1 << kSubpixelBits),
    .lineWidthGranularity = 2.0F / (1 << kSubpixelBits),
    .strictLines = VK_TRUE,
    .standardSampleLocations = VK_TRUE,
    .optimalBufferCopyOffsetAlignment = 1,
    .optimalBufferCopyRowPitchAlignment = 1,
    .nonCoherentAtomSize = 1,
};

constexpr VkPhysicalDeviceProperties kProperties = {
    .apiVersion = kApiVersion,
    .driverVersion = VK_MAKE_API_VERSION(0, 0, 1, 0),
    .deviceType = VK_PHYSICAL_DEVICE_TYPE_CPU,
    .deviceName = "vkreel software device",
    .pipelineCacheUUID = "vkreel software",
    .limits = kLimits,
};

constexpr VkQueueFamilyProperties kQueueFamilies[] = {
    {VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT, 1, 64, {1, 1, 1}}};

// Replaces all but the sType and pNext of the chained structure that has the type of `values`.
template <class T>
void fillChained(void* owner, T values) {
  T* wanted = findInChain<T>(owner, values.sType);
  if (wanted == nullptr) return;
  values.pNext = wanted->pNext;
  *wanted = values;
}

VkFormatFeatureFlags featuresNeededFor(VkImageUsageFlags usage) {
  constexpr std::pair<VkImageUsageFlags, VkFormatFeatureFlags> kNeeds[] = {
      {VK_IMAGE_USAGE_STORAGE_BIT, VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT},
      {VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT},
      {VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT},
      {VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT, VK_FORMAT_FEATURE_BLIT_DST_BIT},  // which every kind of attachment has
  };
  VkFormatFeatureFlags needed = VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT;
  for (const auto& [use, feature] : kNeeds) needed |= (usage & use) != 0 ? feature : 0;
  return needed;
}

}  // namespace

const VkPhysicalDeviceProperties& deviceProperties() { return kProperties; }

namespace entry {

void vkGetPhysicalDeviceProperties(VkPhysicalDevice, VkPhysicalDeviceProperties* properties) {
  *properties = kProperties;
}

void vkGetPhysicalDeviceProperties2(VkPhysicalDevice, VkPhysicalDeviceProperties2* out) {
  out->properties = kProperties;
  fillChained(out, VkPhysicalDeviceIDProperties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ID_PROPERTIES, nullptr,
                                                "vkreel device", "vkreel driver"});
  fillChained(out, VkPhysicalDeviceSubgroupProperties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SUBGROUP_PROPERTIES, nullptr,
                                                      kSubgroupSize, VK_SHADER_STAGE_COMPUTE_BIT,
                                                      VK_SUBGROUP_FEATURE_BASIC_BIT});
  fillChained(out, VkPhysicalDevicePointClippingProperties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_POINT_CLIPPING_PROPERTIES,
                                                           nullptr, VK_POINT_CLIPPING_BEHAVIOR_ALL_CLIP_PLANES});
  fillChained(out, VkPhysicalDeviceMultiviewProperties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTIVIEW_PROPERTIES, nullptr,
                                                       kMaxViews, INT32_MAX});
  fillChained(out,
              VkPhysicalDeviceProtectedMemoryProperties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROTECTED_MEMORY_PROPERTIES});
  fillChained(out, VkPhysicalDeviceMaintenance3Properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_3_PROPERTIES,
                                                          nullptr, kManyDescriptors, kMaxResourceSize});
  fillChained(out, VkPhysicalDeviceTimelineSemaphoreProperties{
                       VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TIMELINE_SEMAPHORE_PROPERTIES, nullptr, UINT64_MAX});
}

void vkGetPhysicalDeviceQueueFamilyProperties(VkPhysicalDevice, uint32_t* count, VkQueueFamilyProperties* out) {
  enumerate(kQueueFamilies, count, out);
}

void vkGetPhysicalDeviceQueueFamilyProperties2(VkPhysicalDevice, uint32_t* count, VkQueueFamilyProperties2* out) {
  enumerate(kQueueFamilies, count, out, &VkQueueFamilyProperties2::queueFamilyProperties);
}

void vkGetPhysicalDeviceMemoryProperties(VkPhysicalDevice, VkPhysicalDeviceMemoryProperties* properties) {
  constexpr VkMemoryPropertyFlags kFlags = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT | VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT |
                                           VK_MEMORY_PROPERTY_HOST_COHERENT_BIT | VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
  const VkDeviceSize heapSize = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  *properties = {1, {{kFlags, 0}}, 1, {{heapSize, VK_MEMORY_HEAP_DEVICE_LOCAL_BIT}}};
}

void vkGetPhysicalDeviceMemoryProperties2(VkPhysicalDevice device, VkPhysicalDeviceMemoryProperties2* out) {
  entry::vkGetPhysicalDeviceMemoryProperties(device, &out->memoryProperties);
}

void vkGetPhysicalDeviceFormatProperties(VkPhysicalDevice, VkFormat format, VkFormatProperties* out) {
  *out = formatProperties(format);
}

void vkGetPhysicalDeviceFormatProperties2(VkPhysicalDevice, VkFormat format, VkFormatProperties2* out) {
  out->formatProperties = formatProperties(format);
}

VkResult vkGetPhysicalDeviceImageFormatProperties(VkPhysicalDevice, VkFormat format, VkImageType type,
                                                  VkImageTiling tiling, VkImageUsageFlags usage,
                                                  VkImageCreateFlags flags, VkImageFormatProperties* out) {
  constexpr VkImageCreateFlags kFlags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT |
                                        VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT |
                                        VK_IMAGE_CREATE_ALIAS_BIT;
  const bool isOptimal = tiling == VK_IMAGE_TILING_OPTIMAL;
  const VkFormatFeatureFlags features =
      isOptimal ? formatProperties(format).optimalTilingFeatures : formatProperties(format).linearTilingFeatures;
  const VkFormatFeatureFlags needed = featuresNeededFor((flags & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT) != 0 ? 0 : usage);
  *out = {};
  if ((features & needed) != needed || (flags & ~kFlags) != 0) return VK_ERROR_FORMAT_NOT_SUPPORTED;

  const bool isVolume = type == VK_IMAGE_TYPE_3D;
  const uint32_t size = isVolume ? kMaxImageLayers : kMaxImageExtent;
  const bool canMultisample = isOptimal && type == VK_IMAGE_TYPE_2D &&
                              (features & VK_FORMAT_FEATURE_BLIT_DST_BIT) != 0 &&
                              (flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT) == 0;
  *out = {{size, type == VK_IMAGE_TYPE_1D ? 1 : size, isVolume ? size : 1},
          static_cast<uint32_t>(std::bit_width(size)),
          isVolume ? 1 : kMaxImageLayers,
          canMultisample ? kSampleCounts : VkSampleCountFlags{VK_SAMPLE_COUNT_1_BIT},
          VkDeviceSize{1} << 31};
  return VK_SUCCESS;
}

VkResult vkGetPhysicalDeviceImageFormatProperties2(VkPhysicalDevice device,
                                                   const VkPhysicalDeviceImageFormatInfo2* info,
                                                   VkImageFormatProperties2* out) {
  const auto* external = findInChain<VkPhysicalDeviceExternalImageFormatInfo>(
      info, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_IMAGE_FORMAT_INFO);
  const VkFormat format = external != nullptr && external->handleType != 0 ? VK_FORMAT_UNDEFINED : info->format;
  return entry::vkGetPhysicalDeviceImageFormatProperties(device, format, info->type, info->tiling, info->usage,
                                                         info->flags, &out->imageFormatProperties);
}

// Nothing is sparse, and nothing can be shared with another process.

void vkGetPhysicalDeviceSparseImageFormatProperties(VkPhysicalDevice, VkFormat, VkImageType, VkSampleCountFlagBits,
                                                    VkImageUsageFlags, VkImageTiling, uint32_t* count,
                                                    VkSparseImageFormatProperties*) {
  *count = 0;
}

void vkGetPhysicalDeviceSparseImageFormatProperties2(VkPhysicalDevice, const VkPhysicalDeviceSparseImageFormatInfo2*,
                                                     uint32_t* count, VkSparseImageFormatProperties2*) {
  *count = 0;
}

void vkGetPhysicalDeviceExternalBufferProperties(VkPhysicalDevice, const VkPhysicalDeviceExternalBufferInfo* info,
                                                 VkExternalBufferProperties* out) {
  out->externalMemoryProperties = {.compatibleHandleTypes = info->handleType};
}

void vkGetPhysicalDeviceExternalFenceProperties(VkPhysicalDevice, const VkPhysicalDeviceExternalFenceInfo*,
                                                VkExternalFenceProperties* out) {
  *out = {out->sType, out->pNext};
}

void vkGetPhysicalDeviceExternalSemaphoreProperties(VkPhysicalDevice, const VkPhysicalDeviceExternalSemaphoreInfo*,
                                                    VkExternalSemaphoreProperties* out) {
  *out = {out->sType, out->pNext};
}

}  // namespace entry
}  // namespace vkreel::soft
