// Programs that have the driver put data of its own into their memory.
#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/scrambler.h"
#include "tests/programs/framework/screen.h"

namespace vkreel::programs {
namespace {

constexpr VkDescriptorSetLayoutBinding kTarget = {0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_COMPUTE_BIT};

// Builds a scene without instances, and casts rays into it in each frame.
void rayQueries() {
  VkPhysicalDeviceRayQueryFeaturesKHR queries{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_RAY_QUERY_FEATURES_KHR, nullptr,
                                              VK_TRUE};
  VkPhysicalDeviceAccelerationStructureFeaturesKHR structures{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ACCELERATION_STRUCTURE_FEATURES_KHR, &queries, VK_TRUE};
  const Gpu gpu({.extensions = {VK_KHR_ACCELERATION_STRUCTURE_EXTENSION_NAME, VK_KHR_RAY_QUERY_EXTENSION_NAME,
                                VK_KHR_DEFERRED_HOST_OPERATIONS_EXTENSION_NAME},
                 .features = &structures,
                 .deviceAddresses = true});
  Screen screen(gpu);
  // A sheet is ample for each of these.
  const Buffer storage(gpu, VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR | kAddressed);
  const Buffer scratch(gpu, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | kAddressed);
  const Buffer instances(gpu, VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_BIT_KHR | kAddressed);
  const Owned<VkAccelerationStructureKHR> scene = gpu.create(
      DEVICE_FUNCTION(gpu, vkCreateAccelerationStructureKHR), DEVICE_FUNCTION(gpu, vkDestroyAccelerationStructureKHR),
      {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_CREATE_INFO_KHR, .buffer = storage, .size = kSheetBytes});
  const VkAccelerationStructureGeometryKHR geometry{
      .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR,
      .geometryType = VK_GEOMETRY_TYPE_INSTANCES_KHR,
      .geometry = {.instances = {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_INSTANCES_DATA_KHR,
                                 .data = {instances.address()}}}};
  const VkAccelerationStructureBuildGeometryInfoKHR build{
      .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_GEOMETRY_INFO_KHR,
      .dstAccelerationStructure = scene,
      .geometryCount = 1,
      .pGeometries = &geometry,
      .scratchData = {scratch.address()}};
  const VkAccelerationStructureBuildRangeInfoKHR none{.primitiveOffset = 64};
  const auto* ranges = &none;
  run(gpu, [&](VkCommandBuffer commands) {
    DEVICE_FUNCTION(gpu, vkCmdBuildAccelerationStructuresKHR)(commands, 1, &build, &ranges);
  });

  const Bindings bindings = {kTarget,
                             {1, VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR, 1, VK_SHADER_STAGE_COMPUTE_BIT}};
  const Owned<VkDescriptorSetLayout> setLayout = createSetLayout(gpu, bindings);
  const Owned<VkPipelineLayout> layout = createPipelineLayout(gpu, {setLayout});
  const Owned<VkPipeline> pipeline = createComputePipeline(gpu, "ray_query.comp", layout);
  const DescriptorSet set(gpu, setLayout, bindings);
  Words expected = noise(1);
  const Buffer target(gpu, kDeviceWrites, expected);
  const VkDescriptorBufferInfo whole{target, 0, VK_WHOLE_SIZE};
  const VkWriteDescriptorSetAccelerationStructureKHR ofScene{
      VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET_ACCELERATION_STRUCTURE_KHR, nullptr, 1, scene.pointer()};
  const VkWriteDescriptorSet writes[] = {
      {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set, 0, 0, 1, kTarget.descriptorType, nullptr, &whole},
      {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, &ofScene, set, 1, 0, 1, bindings[1].descriptorType}};
  vkUpdateDescriptorSets(gpu, 2, writes, 0, nullptr);
  for (uint32_t frame = 0; frame < 3; ++frame) {
    for (uint32_t& word : expected) ++word;
    run(gpu, [&](VkCommandBuffer commands) {
      set.bindForCompute(commands, layout);
      dispatchSheet(commands, pipeline);
    });
    screen.show(expected, target);
  }
}

void descriptorBuffer() {
  VkPhysicalDeviceDescriptorBufferFeaturesEXT features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_FEATURES_EXT,
                                                       nullptr, VK_TRUE};
  const Gpu gpu(
      {.extensions = {VK_EXT_DESCRIPTOR_BUFFER_EXTENSION_NAME}, .features = &features, .deviceAddresses = true});
  Screen screen(gpu);
  const Owned<VkDescriptorSetLayout> setLayout =
      createSetLayout(gpu, {kTarget}, VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT);
  const Owned<VkPipelineLayout> layout =
      createPipelineLayout(gpu, {setLayout}, {VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof(Scrambler::Selection)});
  const Shader shader(gpu, "scramble.comp");
  const VkComputePipelineCreateInfo description{VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO, nullptr,
                                                VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT, shader.stage(), layout};
  VkPipeline made = VK_NULL_HANDLE;
  check(vkCreateComputePipelines(gpu, VK_NULL_HANDLE, 1, &description, nullptr, &made));
  const Owned<VkPipeline> pipeline = gpu.own(made, vkDestroyPipeline);

  VkPhysicalDeviceDescriptorBufferPropertiesEXT sizes{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_PROPERTIES_EXT};
  VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &sizes};
  vkGetPhysicalDeviceProperties2(gpu.instance().physicalDevice(), &properties);
  constexpr VkBufferUsageFlags kUsage = VK_BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT | kAddressed;
  Buffer descriptors(gpu, kUsage);
  Words expected = noise(1);
  const Buffer target(gpu, kDeviceWrites | kAddressed, expected);
  const VkDescriptorAddressInfoEXT range{VK_STRUCTURE_TYPE_DESCRIPTOR_ADDRESS_INFO_EXT, nullptr, target.address(),
                                         kSheetBytes};
  const VkDescriptorGetInfoEXT get{
      VK_STRUCTURE_TYPE_DESCRIPTOR_GET_INFO_EXT, nullptr, kTarget.descriptorType, {.pStorageBuffer = &range}};
  DEVICE_FUNCTION(gpu, vkGetDescriptorEXT)(gpu, &get, sizes.storageBufferDescriptorSize, descriptors.words().data());
  const VkDescriptorBufferBindingInfoEXT binding{VK_STRUCTURE_TYPE_DESCRIPTOR_BUFFER_BINDING_INFO_EXT, nullptr,
                                                 descriptors.address(), kUsage};
  for (uint32_t frame = 0; frame < 3; ++frame) {
    const Scrambler::Selection selection{.key = frame};
    Scrambler::predict(expected, selection);
    run(gpu, [&](VkCommandBuffer commands) {
      const uint32_t index = 0;
      const VkDeviceSize offset = 0;
      DEVICE_FUNCTION(gpu, vkCmdBindDescriptorBuffersEXT)(commands, 1, &binding);
      DEVICE_FUNCTION(gpu, vkCmdSetDescriptorBufferOffsetsEXT)(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1,
                                                               &index, &offset);
      vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof selection, &selection);
      dispatchSheet(commands, pipeline);
    });
    screen.show(expected, target);
  }
}

const Scenarios kDriverData("unreplayable", {{"ray_queries", rayQueries}, {"descriptor_buffer", descriptorBuffer}});

}  // namespace
}  // namespace vkreel::programs
