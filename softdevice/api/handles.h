// A handle is the address of its object.
#pragma once

#include <vulkan/vk_icd.h>

#include "softdevice/api/ownership.h"
#include "softdevice/common/serial.h"

namespace vkreel::soft {

// The first member of a dispatchable object, which belongs to the loader.
struct LoaderSlot {
  uintptr_t value = ICD_LOADER_MAGIC;
};

// NOLINTBEGIN(bugprone-macro-parentheses)
#define VKREEL_HANDLE(Handle, Object)                                            \
  struct Object;                                                                 \
  inline Object* object(Handle from) { return reinterpret_cast<Object*>(from); } \
  inline Handle handle(Object* from) { return reinterpret_cast<Handle>(from); }
// NOLINTEND(bugprone-macro-parentheses)

VKREEL_HANDLE(VkInstance, Instance)
VKREEL_HANDLE(VkPhysicalDevice, PhysicalDevice)
VKREEL_HANDLE(VkDevice, Device)
VKREEL_HANDLE(VkQueue, Queue)
VKREEL_HANDLE(VkDeviceMemory, DeviceMemory)
VKREEL_HANDLE(VkBuffer, Buffer)
VKREEL_HANDLE(VkBufferView, BufferView)
VKREEL_HANDLE(VkImage, Image)
VKREEL_HANDLE(VkImageView, ImageView)
VKREEL_HANDLE(VkSampler, Sampler)
VKREEL_HANDLE(VkDescriptorSetLayout, DescriptorSetLayout)
VKREEL_HANDLE(VkDescriptorPool, DescriptorPool)
VKREEL_HANDLE(VkDescriptorSet, DescriptorSet)
VKREEL_HANDLE(VkDescriptorUpdateTemplate, DescriptorUpdateTemplate)
VKREEL_HANDLE(VkShaderModule, ShaderModule)
VKREEL_HANDLE(VkPipelineCache, PipelineCache)
VKREEL_HANDLE(VkPipelineLayout, PipelineLayout)
VKREEL_HANDLE(VkPipeline, Pipeline)
VKREEL_HANDLE(VkShaderEXT, ShaderObject)
VKREEL_HANDLE(VkIndirectCommandsLayoutEXT, IndirectCommandsLayout)
VKREEL_HANDLE(VkIndirectExecutionSetEXT, IndirectExecutionSet)
VKREEL_HANDLE(VkSamplerYcbcrConversion, YcbcrConversion)
VKREEL_HANDLE(VkPrivateDataSlot, PrivateDataSlot)
VKREEL_HANDLE(VkRenderPass, RenderPass)
VKREEL_HANDLE(VkFramebuffer, Framebuffer)
VKREEL_HANDLE(VkCommandPool, CommandPool)
VKREEL_HANDLE(VkCommandBuffer, CommandBuffer)
VKREEL_HANDLE(VkFence, Fence)
VKREEL_HANDLE(VkSemaphore, Semaphore)
VKREEL_HANDLE(VkEvent, Event)
VKREEL_HANDLE(VkQueryPool, QueryPool)
VKREEL_HANDLE(VkSurfaceKHR, Surface)
VKREEL_HANDLE(VkSwapchainKHR, Swapchain)

#undef VKREEL_HANDLE

// kNoResource for a null handle, and for an object that no descriptor depends on.
template <class Handle>
uint32_t serialOf(Handle from) {
  if constexpr (requires { object(from)->serial; }) {
    if (from != VK_NULL_HANDLE) return object(from)->serial;
  }
  return kNoResource;
}

}  // namespace vkreel::soft
