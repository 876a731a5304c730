// The properties of Vulkan 1.1 and later, and of extensions. Each value of a core version stands once: the structures
// of the extensions that it came from are filled from it by name.
#include "softdevice/api/entry.h"
#include "softdevice/api/properties.h"
#include "softdevice/texture/image_layout.h"

namespace vkreel::soft {
namespace {

constexpr VkShaderStageFlags kStages = VK_SHADER_STAGE_ALL_GRAPHICS | VK_SHADER_STAGE_COMPUTE_BIT |
                                       VK_SHADER_STAGE_TASK_BIT_EXT | VK_SHADER_STAGE_MESH_BIT_EXT;
constexpr VkResolveModeFlags kExactResolves =
    VK_RESOLVE_MODE_SAMPLE_ZERO_BIT | VK_RESOLVE_MODE_MIN_BIT | VK_RESOLVE_MODE_MAX_BIT;
constexpr uint32_t kInlineBlocks = 64;
constexpr uint32_t kMeshOutputBytes = (kMaxOutputVertices + kMaxOutputPrimitives) * kMaxLocations * 16;
constexpr uint32_t kMeshInvocations = 128;

constexpr VkPhysicalDeviceVulkan11Properties kVulkan11 = {
    .deviceUUID = "vkreel device",
    .driverUUID = "vkreel driver",
    .subgroupSize = kSubgroupSize,
    .subgroupSupportedStages = kStages,
    .subgroupSupportedOperations = (2 * VK_SUBGROUP_FEATURE_QUAD_BIT - 1) | VK_SUBGROUP_FEATURE_ROTATE_BIT |
                                   VK_SUBGROUP_FEATURE_ROTATE_CLUSTERED_BIT,
    .subgroupQuadOperationsInAllStages = VK_TRUE,
    .pointClippingBehavior = VK_POINT_CLIPPING_BEHAVIOR_ALL_CLIP_PLANES,
    .maxMultiviewViewCount = kMaxViews,
    .maxMultiviewInstanceIndex = INT32_MAX,
    .maxPerSetDescriptors = kManyDescriptors,
    .maxMemoryAllocationSize = kMaxResourceSize,
};

// Khronos has given the device neither a driver ID nor a conformance version, so both are 0.
constexpr VkPhysicalDeviceVulkan12Properties kVulkan12 = {
    .driverName = "vkreel",
    .driverInfo = VKREEL_VERSION,
    .denormBehaviorIndependence = VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_ALL,
    .roundingModeIndependence = VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_ALL,
    .shaderSignedZeroInfNanPreserveFloat16 = VK_TRUE,
    .shaderSignedZeroInfNanPreserveFloat32 = VK_TRUE,
    .shaderSignedZeroInfNanPreserveFloat64 = VK_TRUE,
    .shaderRoundingModeRTEFloat16 = VK_TRUE,
    .shaderRoundingModeRTEFloat32 = VK_TRUE,
    .shaderRoundingModeRTEFloat64 = VK_TRUE,
    .maxUpdateAfterBindDescriptorsInAllPools = UINT32_MAX,
    .robustBufferAccessUpdateAfterBind = VK_TRUE,
    .quadDivergentImplicitLod = VK_TRUE,
    .maxPerStageDescriptorUpdateAfterBindSamplers = kManyDescriptors,
    .maxPerStageDescriptorUpdateAfterBindUniformBuffers = kManyDescriptors,
    .maxPerStageDescriptorUpdateAfterBindStorageBuffers = kManyDescriptors,
    .maxPerStageDescriptorUpdateAfterBindSampledImages = kManyDescriptors,
    .maxPerStageDescriptorUpdateAfterBindStorageImages = kManyDescriptors,
    .maxPerStageDescriptorUpdateAfterBindInputAttachments = kManyDescriptors,
    .maxPerStageUpdateAfterBindResources = kManyDescriptors,
    .maxDescriptorSetUpdateAfterBindSamplers = kManyDescriptors,
    .maxDescriptorSetUpdateAfterBindUniformBuffers = kManyDescriptors,
    .maxDescriptorSetUpdateAfterBindUniformBuffersDynamic = kManyDynamicBuffers,
    .maxDescriptorSetUpdateAfterBindStorageBuffers = kManyDescriptors,
    .maxDescriptorSetUpdateAfterBindStorageBuffersDynamic = kManyDynamicBuffers,
    .maxDescriptorSetUpdateAfterBindSampledImages = kManyDescriptors,
    .maxDescriptorSetUpdateAfterBindStorageImages = kManyDescriptors,
    .maxDescriptorSetUpdateAfterBindInputAttachments = kManyDescriptors,
    .supportedDepthResolveModes = kExactResolves | VK_RESOLVE_MODE_AVERAGE_BIT,
    .supportedStencilResolveModes = kExactResolves,
    .independentResolveNone = VK_TRUE,
    .independentResolve = VK_TRUE,
    .filterMinmaxSingleComponentFormats = VK_TRUE,
    .filterMinmaxImageComponentMapping = VK_TRUE,
    .maxTimelineSemaphoreValueDifference = UINT64_MAX,
    .framebufferIntegerColorSampleCounts = kSampleCounts,
};

constexpr VkPhysicalDeviceVulkan13Properties kVulkan13 = {
    .minSubgroupSize = kSubgroupSize,
    .maxSubgroupSize = kSubgroupSize,
    .maxComputeWorkgroupSubgroups = kMaxWorkgroupInvocations / kSubgroupSize,
    .requiredSubgroupSizeStages = kStages,
    .maxInlineUniformBlockSize = kMaxUniformBufferBytes,
    .maxPerStageDescriptorInlineUniformBlocks = kInlineBlocks,
    .maxPerStageDescriptorUpdateAfterBindInlineUniformBlocks = kInlineBlocks,
    .maxDescriptorSetInlineUniformBlocks = kInlineBlocks,
    .maxDescriptorSetUpdateAfterBindInlineUniformBlocks = kInlineBlocks,
    .maxInlineUniformTotalSize = kInlineBlocks * kMaxUniformBufferBytes,
    .storageTexelBufferOffsetAlignmentBytes = 4,
    .storageTexelBufferOffsetSingleTexelAlignment = VK_TRUE,
    .uniformTexelBufferOffsetAlignmentBytes = 4,
    .uniformTexelBufferOffsetSingleTexelAlignment = VK_TRUE,
    .maxBufferSize = kMaxResourceSize,
};

constexpr VkPhysicalDeviceVulkan14Properties kVulkan14 = {
    .lineSubPixelPrecisionBits = kSubpixelBits,
    .maxVertexAttribDivisor = UINT32_MAX,
    .supportsNonZeroFirstInstance = VK_TRUE,
    .maxPushDescriptors = 32,
    .dynamicRenderingLocalReadDepthStencilAttachments = VK_TRUE,
    .dynamicRenderingLocalReadMultisampledAttachments = VK_TRUE,
    .earlyFragmentMultisampleCoverageAfterSampleCounting = VK_TRUE,
    .depthStencilSwizzleOneSupport = VK_TRUE,
    .polygonModePointSize = VK_TRUE,
    .maxCombinedImageSamplerDescriptorCount = 1,
    .defaultRobustnessStorageBuffers = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2,
    .defaultRobustnessUniformBuffers = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2,
    .defaultRobustnessVertexInputs = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2,
    .defaultRobustnessImages = VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_ROBUST_IMAGE_ACCESS_2,
    .optimalTilingLayoutUUID = "vkreel rows",
    .identicalMemoryTypeRequirements = VK_TRUE,
};

// The layout of an image makes no difference.
constexpr VkImageLayout kLayouts[] = {VK_IMAGE_LAYOUT_GENERAL,
                                      VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
                                      VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
                                      VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL,
                                      VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
                                      VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
                                      VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
                                      VK_IMAGE_LAYOUT_PREINITIALIZED,
                                      VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL,
                                      VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL,
                                      VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL,
                                      VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL,
                                      VK_IMAGE_LAYOUT_STENCIL_ATTACHMENT_OPTIMAL,
                                      VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL,
                                      VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL,
                                      VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL,
                                      VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ};

void listLayouts(auto* properties) {
  if (properties == nullptr) return;
  enumerate(kLayouts, &properties->copySrcLayoutCount, properties->pCopySrcLayouts);
  enumerate(kLayouts, &properties->copyDstLayoutCount, properties->pCopyDstLayouts);
}

template <class T>
void assign(T& to, const T& from) {
  if constexpr (std::is_array_v<T>) {
    for (size_t i = 0; i < std::size(to); ++i) to[i] = from[i];
  } else {
    to = from;
  }
}

void fillCore(VkPhysicalDeviceProperties2* chain) {
#define VKREEL_PROPERTY(Structure, member, source) \
  if (auto* out = findInChain<Structure>(chain)) assign(out->member, source);
#include "generated/core_properties.inc"
  listLayouts(findInChain<VkPhysicalDeviceVulkan14Properties>(chain));
  listLayouts(findInChain<VkPhysicalDeviceHostImageCopyProperties>(chain));
}

void fillGeometry(VkPhysicalDeviceProperties2* chain) {
  fillChained(chain, VkPhysicalDeviceTransformFeedbackPropertiesEXT{
                         .maxTransformFeedbackStreams = kMaxStreams,
                         .maxTransformFeedbackBuffers = kMaxFeedbackBuffers,
                         .maxTransformFeedbackBufferSize = kMaxResourceSize,
                         .maxTransformFeedbackStreamDataSize = kMaxLocations * 16,
                         .maxTransformFeedbackBufferDataSize = kMaxLocations * 16,
                         .maxTransformFeedbackBufferDataStride = 2048,
                         .transformFeedbackQueries = VK_TRUE,
                         .transformFeedbackStreamsLinesTriangles = VK_TRUE,
                         .transformFeedbackRasterizationStreamSelect = VK_TRUE,
                         .transformFeedbackDraw = VK_TRUE,
                     });
  fillChained(chain, VkPhysicalDeviceMeshShaderPropertiesEXT{
                         .maxTaskWorkGroupTotalCount = kMaxMeshWorkgroups,
                         .maxTaskWorkGroupCount = {kMaxWorkgroupCount, kMaxWorkgroupCount, kMaxWorkgroupCount},
                         .maxTaskWorkGroupInvocations = kMeshInvocations,
                         .maxTaskWorkGroupSize = {kMeshInvocations, kMeshInvocations, kMeshInvocations},
                         .maxTaskPayloadSize = kMaxTaskPayloadBytes,
                         .maxTaskSharedMemorySize = kMaxSharedBytes,
                         .maxTaskPayloadAndSharedMemorySize = kMaxTaskPayloadBytes + kMaxSharedBytes,
                         .maxMeshWorkGroupTotalCount = kMaxMeshWorkgroups,
                         .maxMeshWorkGroupCount = {kMaxWorkgroupCount, kMaxWorkgroupCount, kMaxWorkgroupCount},
                         .maxMeshWorkGroupInvocations = kMeshInvocations,
                         .maxMeshWorkGroupSize = {kMeshInvocations, kMeshInvocations, kMeshInvocations},
                         .maxMeshSharedMemorySize = kMaxSharedBytes,
                         .maxMeshPayloadAndSharedMemorySize = kMaxTaskPayloadBytes + kMaxSharedBytes,
                         .maxMeshOutputMemorySize = kMeshOutputBytes,
                         .maxMeshPayloadAndOutputMemorySize = kMaxTaskPayloadBytes + kMeshOutputBytes,
                         .maxMeshOutputComponents = kMaxLocations * 4,
                         .maxMeshOutputVertices = kMaxOutputVertices,
                         .maxMeshOutputPrimitives = kMaxOutputPrimitives,
                         .maxMeshOutputLayers = kMaxImageLayers,
                         .maxMeshMultiviewViewCount = kMaxViews,
                         .meshOutputPerVertexGranularity = 1,
                         .meshOutputPerPrimitiveGranularity = 1,
                         .maxPreferredTaskWorkGroupInvocations = kMeshInvocations,
                         .maxPreferredMeshWorkGroupInvocations = kMeshInvocations,
                     });
  fillChained(chain, VkPhysicalDeviceMeshShaderPropertiesNV{
                         .maxDrawMeshTasksCount = kMaxWorkgroupCount,
                         .maxTaskWorkGroupInvocations = kMeshInvocations,
                         .maxTaskWorkGroupSize = {kMeshInvocations, 1, 1},
                         .maxTaskTotalMemorySize = kMaxTaskPayloadBytes,
                         .maxTaskOutputCount = kMaxWorkgroupCount,
                         .maxMeshWorkGroupInvocations = kMeshInvocations,
                         .maxMeshWorkGroupSize = {kMeshInvocations, 1, 1},
                         .maxMeshTotalMemorySize = kMaxSharedBytes,
                         .maxMeshOutputVertices = kMaxOutputVertices,
                         .maxMeshOutputPrimitives = kMaxOutputPrimitives,
                         .maxMeshMultiviewViewCount = 1,
                         .meshOutputPerVertexGranularity = 1,
                         .meshOutputPerPrimitiveGranularity = 1,
                     });
  fillChained(chain,
              VkPhysicalDeviceClusterCullingShaderPropertiesHUAWEI{
                  .maxWorkGroupCount = {kMaxWorkgroupCount, kMaxWorkgroupCount, kMaxWorkgroupCount},
                  .maxWorkGroupSize = {kMaxWorkgroupInvocations, kMaxWorkgroupInvocations, kMaxWorkgroupInvocations},
                  .maxOutputClusterCount = kMaxClustersPerWorkgroup,
                  .indirectBufferOffsetAlignment = 4,
              });
  fillChained(chain, VkPhysicalDeviceMultiDrawPropertiesEXT{.maxMultiDrawCount = 65536});
  fillChained(chain, VkPhysicalDeviceVertexAttributeDivisorPropertiesEXT{.maxVertexAttribDivisor =
                                                                             kVulkan14.maxVertexAttribDivisor});
  fillChained(chain, VkPhysicalDeviceProvokingVertexPropertiesEXT{
                         .provokingVertexModePerPipeline = VK_TRUE,
                         .transformFeedbackPreservesTriangleFanProvokingVertex = VK_TRUE});
}

void fillOthers(VkPhysicalDeviceProperties2* chain) {
  fillChained(chain,
              VkPhysicalDeviceDeviceGeneratedCommandsPropertiesEXT{
                  .maxIndirectPipelineCount = 65536,
                  .maxIndirectShaderObjectCount = 65536,
                  .maxIndirectSequenceCount = 1 << 24,
                  .maxIndirectCommandsTokenCount = 256,
                  .maxIndirectCommandsTokenOffset = 65535,
                  .maxIndirectCommandsIndirectStride = 65536,
                  .supportedIndirectCommandsInputModes = VK_INDIRECT_COMMANDS_INPUT_MODE_VULKAN_INDEX_BUFFER_EXT |
                                                         VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT,
                  .supportedIndirectCommandsShaderStages = kStages,
                  .supportedIndirectCommandsShaderStagesPipelineBinding = kStages,
                  .supportedIndirectCommandsShaderStagesShaderBinding = kStages,
                  .deviceGeneratedCommandsTransformFeedback = VK_TRUE,
                  .deviceGeneratedCommandsMultiDrawIndirectCount = VK_TRUE,
              });
  fillChained(chain, VkPhysicalDeviceGraphicsPipelineLibraryPropertiesEXT{
                         .graphicsPipelineLibraryFastLinking = VK_TRUE,
                         .graphicsPipelineLibraryIndependentInterpolationDecoration = VK_TRUE});
  fillChained(chain, VkPhysicalDeviceNestedCommandBufferPropertiesEXT{.maxCommandBufferNestingLevel = kMaxNesting});
  fillChained(chain,
              VkPhysicalDeviceShaderObjectPropertiesEXT{.shaderBinaryUUID = "vkreel SPIR-V", .shaderBinaryVersion = 1});
  fillChained(chain,
              VkPhysicalDeviceExtendedDynamicState3PropertiesEXT{.dynamicPrimitiveTopologyUnrestricted = VK_TRUE});
  fillChained(chain, VkPhysicalDeviceRobustness2PropertiesEXT{.robustStorageBufferAccessSizeAlignment = 1,
                                                              .robustUniformBufferAccessSizeAlignment = 1});
  fillChained(chain, VkPhysicalDeviceCustomBorderColorPropertiesEXT{.maxCustomBorderColorSamplers = kManyDescriptors});
}

}  // namespace

void entry::vkGetPhysicalDeviceProperties2(VkPhysicalDevice, VkPhysicalDeviceProperties2* out) {
  out->properties = deviceProperties();
  fillCore(out);
  fillGeometry(out);
  fillOthers(out);
}

}  // namespace vkreel::soft
