#include "softdevice/api/properties.h"

#include "softdevice/api/entry.h"
#include "softdevice/api/profile.h"
#include "softdevice/texture/image_layout.h"

namespace vkreel::soft {
namespace {

constexpr uint32_t kComponents = kMaxLocations * 4;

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
    .maxVertexOutputComponents = kComponents,
    .maxTessellationGenerationLevel = kMaxTessellationLevel,
    .maxTessellationPatchSize = kMaxPatchSize,
    .maxTessellationControlPerVertexInputComponents = kComponents,
    .maxTessellationControlPerVertexOutputComponents = kComponents,
    .maxTessellationControlPerPatchOutputComponents = kComponents,
    .maxTessellationControlTotalOutputComponents = kComponents * (kMaxPatchSize + 1),
    .maxTessellationEvaluationInputComponents = kComponents,
    .maxTessellationEvaluationOutputComponents = kComponents,
    .maxGeometryShaderInvocations = kMaxGeometryInvocations,
    .maxGeometryInputComponents = kComponents,
    .maxGeometryOutputComponents = kComponents,
    .maxGeometryOutputVertices = kMaxOutputVertices,
    .maxGeometryTotalOutputComponents = 4096,
    .maxFragmentInputComponents = kComponents,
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
    .maxViewports = kMaxViewports,
    .maxViewportDimensions = {kMaxImageExtent, kMaxImageExtent},
    .viewportBoundsRange = {-2.0F * kMaxImageExtent, 2.0F * kMaxImageExtent - 1},
    .viewportSubPixelBits = kSubpixelBits,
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
    {VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT, 1, 64, {1, 1, 1}},
    {VK_QUEUE_TRANSFER_BIT, 1, 64, {1, 1, 1}}};

std::span<const VkQueueFamilyProperties> queueFamilies() {
  return {kQueueFamilies, profile().hasTransferQueue ? 2U : 1U};
}

}  // namespace

const VkPhysicalDeviceProperties& deviceProperties() {
  static const VkPhysicalDeviceProperties kInProfile = [] {
    VkPhysicalDeviceProperties properties = kProperties;
    properties.deviceID = profile().id;
    // Only with the vendor ID 0 does the device promise that a buffer can have any address.
    if (profile().hasOpaqueAddresses) properties.vendorID = UINT32_MAX;
    if (profile().allocationLimit != 0) properties.limits.maxMemoryAllocationCount = profile().allocationLimit;
    return properties;
  }();
  return kInProfile;
}

namespace entry {

void vkGetPhysicalDeviceProperties(VkPhysicalDevice, VkPhysicalDeviceProperties* properties) {
  *properties = deviceProperties();
}

void vkGetPhysicalDeviceQueueFamilyProperties(VkPhysicalDevice, uint32_t* count, VkQueueFamilyProperties* out) {
  enumerate(queueFamilies(), count, out);
}

void vkGetPhysicalDeviceQueueFamilyProperties2(VkPhysicalDevice, uint32_t* count, VkQueueFamilyProperties2* out) {
  enumerate(queueFamilies(), count, out, &VkQueueFamilyProperties2::queueFamilyProperties);
  for (uint32_t i = 0; out != nullptr && i < *count; ++i) {
    fillChained(out + i, VkQueueFamilyGlobalPriorityProperties{.priorityCount = 1,
                                                               .priorities = {VK_QUEUE_GLOBAL_PRIORITY_MEDIUM}});
  }
}

void vkGetPhysicalDeviceMemoryProperties(VkPhysicalDevice, VkPhysicalDeviceMemoryProperties* properties) {
  *properties = profile().memoryProperties();
}

void vkGetPhysicalDeviceMemoryProperties2(VkPhysicalDevice device, VkPhysicalDeviceMemoryProperties2* out) {
  entry::vkGetPhysicalDeviceMemoryProperties(device, &out->memoryProperties);
}

// Nothing can be shared with another process.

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
