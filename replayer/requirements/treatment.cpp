#include "replayer/requirements/treatment.h"

#include <algorithm>

#include "format/registry/registry.h"

namespace vkreel::requirements {
namespace {

struct Refusal {
  std::string_view prefix;
  const char* reason;
};

constexpr const char* kOpaqueRayData = "ray tracing keeps the capturing driver's own data in memory";
constexpr const char* kOpaqueDescriptors = "descriptor buffers keep the capturing driver's own data in memory";
constexpr const char* kOpaqueHeaps = "descriptor heaps keep the capturing driver's own data in memory";

constexpr Refusal kRefusals[] = {
    {"vkCmdTraceRays", kOpaqueRayData},
    {"vkCmdCopyAccelerationStructure", kOpaqueRayData},
    {"vkCmdWriteAccelerationStructuresProperties", kOpaqueRayData},
    {"vkCmdBuild", kOpaqueRayData},
    {"vkBuild", kOpaqueRayData},
    {"vkCmdCopyMemoryToAccelerationStructure", kOpaqueRayData},
    {"vkCopyMemoryToAccelerationStructure", kOpaqueRayData},
    {"vkCmdBindDescriptorBuffer", kOpaqueDescriptors},
    {"vkCmdSetDescriptorBufferOffsets", kOpaqueDescriptors},
    {"vkCmdBindResourceHeap", kOpaqueHeaps},
    {"vkCmdBindSamplerHeap", kOpaqueHeaps},
    {"vkWriteResourceDescriptors", kOpaqueHeaps},
    {"vkWriteSamplerDescriptors", kOpaqueHeaps},
    {"vkGetDescriptorSetHostMapping", "descriptors that are written through a mapping are not in the trace"},
    {"vkCreateVideoSession", "video coding is not supported"},
    {"vkCreateCu", "CUDA kernels are not supported"},
    {"vkCreateSharedSwapchains", "shared swapchains are not supported"},
    {"vkImportSemaphore", "the semaphore is signalled from outside the trace"},
    {"vkImportFence", "the fence is signalled from outside the trace"},
};

// These change nothing that the device computes.
constexpr std::string_view kPassedOver[] = {
    "vkGet",
    "vkDeferredOperationJoin",
    "vkMapMemory",
    "vkUnmapMemory",
    "vkFlushMappedMemoryRanges",
    "vkInvalidateMappedMemoryRanges",
    "vkSetDeviceMemoryPriority",
    "vkCopyImageToMemory",
    "vkCreatePrivateDataSlot",
    "vkDestroyPrivateDataSlot",
    "vkSetPrivateData",
    "vkSetDebugUtilsObjectTag",
    "vkDebugMarkerSetObject",
    "vkCmdSetCheckpoint",
    "vkAntiLagUpdate",
    "vkQueueNotifyOutOfBand",
    "vkReleaseSwapchainImages",
};

bool concernsDisplay(const Command& command) {
  return std::ranges::any_of(typeOf(command.parameters).fields, [](const Field& field) {
    return field.kind == Kind::Handle &&
           (field.target == VK_OBJECT_TYPE_SWAPCHAIN_KHR || field.target == VK_OBJECT_TYPE_DISPLAY_KHR);
  });
}

// By the start of their names.
constexpr std::string_view kDispensable[] = {
    // Swapchains are virtual.
    "VK_KHR_swapchain",
    "VK_EXT_swapchain_",
    "VK_KHR_present_",
    "VK_EXT_present_",
    "VK_KHR_incremental_present",
    "VK_KHR_shared_presentable_image",
    "VK_EXT_hdr_metadata",
    "VK_EXT_display_control",
    "VK_GOOGLE_display_timing",
    "VK_NV_low_latency",
    "VK_AMD_anti_lag",
    "present",
    "swapchainMaintenance",
    "antiLag",
    // So is memory.
    "VK_KHR_external_memory",
    "VK_EXT_external_memory",
    "VK_EXT_memory_priority",
    "VK_EXT_pageable_device_local_memory",
    "VK_EXT_map_memory_placed",
    "VK_AMD_device_coherent_memory",
    "memoryPriority",
    "pageableDeviceLocalMemory",
    "memoryMap",
    "memoryUnmap",
    "deviceCoherentMemory",
    "bufferDeviceAddressCaptureReplay",
    "bufferDeviceAddressMultiDevice",
    // Hints, and help for debugging.
    "VK_EXT_pipeline_creation_",
    "pipelineCreationCacheControl",
    "VK_EXT_private_data",
    "privateData",
    "VK_KHR_global_priority",
    "VK_EXT_global_priority",
    "globalPriorityQuery",
    "VK_EXT_debug_marker",
    "VK_EXT_frame_boundary",
    "frameBoundary",
    "VK_EXT_device_memory_report",
    "deviceMemoryReport",
    "deviceFault",
    "pipelineExecutableInfo",
    // It only stands for others.
    "descriptorIndexing",
};

}  // namespace

const char* refusalOf(const Command& command) {
  const std::string_view name = command.name;
  const auto* found =
      std::ranges::find_if(kRefusals, [&](const Refusal& refusal) { return name.starts_with(refusal.prefix); });
  return found == std::end(kRefusals) ? nullptr : found->reason;
}

bool isPassedOver(const Command& command) {
  const std::string_view name = command.name;
  return command.level != Level::Device || concernsDisplay(command) ||
         std::ranges::any_of(kPassedOver, [&](std::string_view prefix) { return name.starts_with(prefix); });
}

bool isDispensable(std::string_view name) {
  return std::ranges::any_of(kDispensable, [&](std::string_view prefix) { return name.starts_with(prefix); });
}

}  // namespace vkreel::requirements
