#include "tests/softdevice/device/harness/compute.h"

namespace vkreel::test {

Descriptor storage(const Buffer& buffer, VkDeviceSize offset, VkDeviceSize range) {
  return {.buffer = {buffer.handle, offset, range}};
}

Descriptor storage(const Image& image) {
  return {.type = VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, .image = {VK_NULL_HANDLE, image.view, kGeneral}};
}

Descriptor sampled(Gpu& gpu, VkImageView view, const VkSamplerCreateInfo& sampler) {
  return {.type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, .image = {gpu.create(sampler), view, kGeneral}};
}

Descriptor texelBuffer(Gpu& gpu, VkDescriptorType type, const Buffer& buffer, VkFormat format, VkDeviceSize offset,
                       VkDeviceSize range) {
  return {.type = type,
          .texelBuffer = gpu.create(
              VkBufferViewCreateInfo{.buffer = buffer.handle, .format = format, .offset = offset, .range = range})};
}

Descriptor withType(VkDescriptorType type, Descriptor descriptor) {
  descriptor.type = type;
  return descriptor;
}

Descriptor nextElement(Descriptor descriptor) {
  descriptor.continuesArray = true;
  return descriptor;
}

void Bindings::bind(VkCommandBuffer commands, VkPipelineBindPoint point, Words dynamicOffsets) const {
  dynamicOffsets.resize(dynamicCount);
  vkCmdBindDescriptorSets(commands, point, layout, 0, 1, &set, countOf(dynamicOffsets), dynamicOffsets.data());
}

void Bindings::push(VkCommandBuffer commands, const Words& values, uint32_t offset) const {
  vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_ALL, offset, countOf(values) * 4, values.data());
}

Bindings makeBindings(Gpu& gpu, const Descriptors& descriptors) {
  std::vector<VkDescriptorSetLayoutBinding> slots;
  std::vector<VkDescriptorPoolSize> sizes;
  std::vector<VkWriteDescriptorSet> writes;
  for (const Descriptor& descriptor : descriptors) {
    const VkShaderStageFlags stages =
        descriptor.type == VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT ? VK_SHADER_STAGE_FRAGMENT_BIT : VK_SHADER_STAGE_ALL;
    if (!descriptor.continuesArray) slots.push_back({countOf(slots), descriptor.type, 0, stages});
    if (descriptor.immutableSampler) slots.back().pImmutableSamplers = &descriptor.image.sampler;
    sizes.push_back({descriptor.type, 1});
    writes.push_back({.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                      .dstBinding = slots.back().binding,
                      .dstArrayElement = slots.back().descriptorCount++,
                      .descriptorCount = 1,
                      .descriptorType = descriptor.type,
                      .pImageInfo = &descriptor.image,
                      .pBufferInfo = &descriptor.buffer,
                      .pTexelBufferView = &descriptor.texelBuffer});
  }

  Bindings bindings;
  for (const Descriptor& descriptor : descriptors) {
    bindings.dynamicCount += descriptor.type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC ||
                             descriptor.type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
  }
  bindings.setLayout =
      gpu.create(VkDescriptorSetLayoutCreateInfo{.bindingCount = countOf(slots), .pBindings = slots.data()});
  const VkPushConstantRange pushed{VK_SHADER_STAGE_ALL, 0, 128};
  bindings.layout = gpu.create(VkPipelineLayoutCreateInfo{.setLayoutCount = 1,
                                                          .pSetLayouts = &bindings.setLayout,
                                                          .pushConstantRangeCount = 1,
                                                          .pPushConstantRanges = &pushed});
  const VkDescriptorSetAllocateInfo allocation{
      .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
      .descriptorPool = gpu.create(
          VkDescriptorPoolCreateInfo{.maxSets = 1, .poolSizeCount = countOf(sizes), .pPoolSizes = sizes.data()}),
      .descriptorSetCount = 1,
      .pSetLayouts = &bindings.setLayout};
  check(vkAllocateDescriptorSets(gpu.device(), &allocation, &bindings.set));
  for (VkWriteDescriptorSet& write : writes) write.dstSet = bindings.set;
  vkUpdateDescriptorSets(gpu.device(), countOf(writes), writes.data(), 0, nullptr);
  return bindings;
}

VkPipelineShaderStageCreateInfo makeStage(Gpu& gpu, VkShaderStageFlagBits stage, const Words& spirv) {
  return {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
          .stage = stage,
          .module = gpu.create(VkShaderModuleCreateInfo{.codeSize = spirv.size() * 4, .pCode = spirv.data()}),
          .pName = "main"};
}

VkResult tryComputePipeline(Gpu& gpu, VkPipelineLayout layout, const VkPipelineShaderStageCreateInfo& stage,
                            VkPipeline& pipeline) {
  const VkComputePipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                         .flags = VK_PIPELINE_CREATE_DISPATCH_BASE,
                                         .stage = stage,
                                         .layout = layout};
  const VkResult result = vkCreateComputePipelines(gpu.device(), VK_NULL_HANDLE, 1, &info, nullptr, &pipeline);
  if (result == VK_SUCCESS) gpu.own(pipeline, vkDestroyPipeline);
  return result;
}

VkPipeline makeComputePipeline(Gpu& gpu, VkPipelineLayout layout, const std::string& glsl,
                               const VkSpecializationInfo* specialization) {
  auto stage = makeStage(gpu, VK_SHADER_STAGE_COMPUTE_BIT, compileGlsl(VK_SHADER_STAGE_COMPUTE_BIT, glsl));
  stage.pSpecializationInfo = specialization;
  VkPipeline pipeline = VK_NULL_HANDLE;
  check(tryComputePipeline(gpu, layout, stage, pipeline));
  return pipeline;
}

Kernel::Kernel(Gpu& gpu, const std::string& glsl, const Descriptors& descriptors,
               const VkSpecializationInfo* specialization)
    : bindings(makeBindings(gpu, descriptors)),
      pipeline(makeComputePipeline(gpu, bindings.layout, glsl, specialization)) {}

void Kernel::bind(VkCommandBuffer commands) const {
  vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
  bindings.bind(commands, VK_PIPELINE_BIND_POINT_COMPUTE);
}

void Kernel::dispatch(VkCommandBuffer commands, VkExtent3D groups) const {
  bind(commands);
  vkCmdDispatch(commands, groups.width, groups.height, groups.depth);
}

void dispatch(Gpu& gpu, const std::string& glsl, const Descriptors& descriptors, VkExtent3D groups) {
  const Kernel kernel(gpu, glsl, descriptors);
  gpu.run([&](VkCommandBuffer commands) { kernel.dispatch(commands, groups); });
}

}  // namespace vkreel::test
