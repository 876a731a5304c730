// Descriptor sets and compute dispatches.
#pragma once

#include "tests/softdevice/device/harness/glsl.h"
#include "tests/softdevice/device/harness/resources.h"

namespace vkreel::test {

struct Descriptor {
  VkDescriptorType type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
  VkDescriptorBufferInfo buffer{};
  VkDescriptorImageInfo image{};
  VkBufferView texelBuffer = VK_NULL_HANDLE;
  bool immutableSampler = false;
  bool continuesArray = false;  // the next element of the binding before it, not a new binding
};
using Descriptors = std::vector<Descriptor>;

constexpr VkSamplerCreateInfo kTrilinear{.magFilter = VK_FILTER_LINEAR,
                                         .minFilter = VK_FILTER_LINEAR,
                                         .mipmapMode = VK_SAMPLER_MIPMAP_MODE_LINEAR,
                                         .maxLod = VK_LOD_CLAMP_NONE};

Descriptor storage(const Buffer& buffer, VkDeviceSize offset = 0, VkDeviceSize range = VK_WHOLE_SIZE);
Descriptor storage(const Image& image);
Descriptor sampled(Gpu& gpu, VkImageView view, const VkSamplerCreateInfo& sampler = {});
Descriptor texelBuffer(Gpu& gpu, VkDescriptorType type, const Buffer& buffer, VkFormat format, VkDeviceSize offset = 0,
                       VkDeviceSize range = VK_WHOLE_SIZE);
Descriptor withType(VkDescriptorType type, Descriptor descriptor);
Descriptor nextElement(Descriptor descriptor);

// One set, whose bindings count from 0, and a pipeline layout with that set and 128 bytes of push constants.
struct Bindings {
  VkDescriptorSetLayout setLayout = VK_NULL_HANDLE;
  VkDescriptorSet set = VK_NULL_HANDLE;
  VkPipelineLayout layout = VK_NULL_HANDLE;
  size_t dynamicCount = 0;

  // Dynamic offsets that are not given are zero.
  void bind(VkCommandBuffer commands, VkPipelineBindPoint point, Words dynamicOffsets = {}) const;
  void push(VkCommandBuffer commands, const Words& values, uint32_t offset = 0) const;
};

Bindings makeBindings(Gpu& gpu, const Descriptors& descriptors);

VkPipelineShaderStageCreateInfo makeStage(Gpu& gpu, VkShaderStageFlagBits stage, const Words& spirv);
VkResult tryComputePipeline(Gpu& gpu, VkPipelineLayout layout, const VkPipelineShaderStageCreateInfo& stage,
                            VkPipeline& pipeline);
VkPipeline makeComputePipeline(Gpu& gpu, VkPipelineLayout layout, const std::string& glsl,
                               const VkSpecializationInfo* specialization = nullptr);

// A compute pipeline together with its descriptors.
struct Kernel {
  Kernel(Gpu& gpu, const std::string& glsl, const Descriptors& descriptors,
         const VkSpecializationInfo* specialization = nullptr);
  void bind(VkCommandBuffer commands) const;
  void dispatch(VkCommandBuffer commands, VkExtent3D groups = {1, 1, 1}) const;

  Bindings bindings;
  VkPipeline pipeline;
};

// Runs a compute shader to its end.
void dispatch(Gpu& gpu, const std::string& glsl, const Descriptors& descriptors, VkExtent3D groups = {1, 1, 1});

}  // namespace vkreel::test
