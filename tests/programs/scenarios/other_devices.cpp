// Programs that lean on their device's queues, swapchain, pools and caches, or enable more than they use. They run on
// the software device.
#include <algorithm>

#include "tests/programs/framework/canvas.h"
#include "tests/programs/framework/report.h"
#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/scrambler.h"

namespace vkreel::programs {
namespace {

constexpr uint32_t kTransferFamily = 1;

// One half of giving an image that was just written to the drawing family, in another layout.
void handOver(VkCommandBuffer commands, VkImage image, bool isRelease) {
  const VkImageMemoryBarrier half{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                  .srcAccessMask = isRelease ? VkFlags{VK_ACCESS_TRANSFER_WRITE_BIT} : 0,
                                  .dstAccessMask = isRelease ? 0 : VkFlags{VK_ACCESS_TRANSFER_READ_BIT},
                                  .oldLayout = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
                                  .newLayout = VK_IMAGE_LAYOUT_GENERAL,
                                  .srcQueueFamilyIndex = kTransferFamily,
                                  .dstQueueFamilyIndex = Gpu::kQueueFamily,
                                  .image = image,
                                  .subresourceRange = kColorRange};
  vkCmdPipelineBarrier(commands, kAllCommands, kAllCommands, 0, 0, nullptr, 0, nullptr, 1, &half);
}

// In the last round the work that waits for the upload is submitted first. That upload goes to a buffer which the
// families share, because an acquire may not be submitted before its release.
void uploadOnTransferFamily() {
  const Gpu gpu;
  Screen screen(gpu);
  VkQueue transferQueue = VK_NULL_HANDLE;
  vkGetDeviceQueue(gpu, kTransferFamily, 0, &transferQueue);
  require(transferQueue != gpu.queue(), "a transfer family");
  const Owned<VkSemaphore> binary = createSemaphore(gpu);
  Timeline timeline(gpu);
  const uint32_t families[] = {Gpu::kQueueFamily, kTransferFamily};
  VkBufferCreateInfo sharedInfo = bufferInfo(kDeviceWrites);
  sharedInfo.sharingMode = VK_SHARING_MODE_CONCURRENT;
  sharedInfo.queueFamilyIndexCount = 2;
  sharedInfo.pQueueFamilyIndices = families;
  const Memory memory(gpu, kSheetBytes);
  const Owned<VkBuffer> shared = memory.bindBuffer(sharedInfo, 0);
  for (uint32_t round = 1; round <= 3; ++round) {
    const Image image(gpu, imageInfo());
    const Buffer staging(gpu, kDeviceReads, noise(round));
    const auto record = [&](VkCommandBuffer commands) {
      if (round == 3) return copyBuffer(commands, staging, shared);
      const VkBufferImageCopy all{.imageSubresource = kColorLayers, .imageExtent = {kSheetSide, kSheetSide, 1}};
      transition(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
      vkCmdCopyBufferToImage(commands, staging, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &all);
      handOver(commands, image, true);
    };
    const CommandBuffer upload(gpu, record, VK_COMMAND_BUFFER_LEVEL_PRIMARY, 0, nullptr, kTransferFamily);
    const auto submitUpload = [&](VkSubmitInfo info) {
      info.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO;
      info.commandBufferCount = 1;
      info.pCommandBuffers = upload.pointer();
      check(vkQueueSubmit(transferQueue, 1, &info, VK_NULL_HANDLE));
    };
    const auto receive = [&](VkCommandBuffer commands) {
      if (round == 3) return copyBuffer(commands, shared, screen.sheet());
      handOver(commands, image, false);
      copyFromImage(commands, image, screen.sheet());
    };
    if (round < 3) {
      submitUpload({.signalSemaphoreCount = 1, .pSignalSemaphores = binary.pointer()});
      run(gpu, receive,
          {.waitSemaphoreCount = 1, .pWaitSemaphores = binary.pointer(), .pWaitDstStageMask = &kAllCommands});
    } else {
      const Submission early(gpu, receive, timeline.waitingFor(1));
      submitUpload(timeline.signalling(1));
    }
    check(vkQueueWaitIdle(transferQueue));
    screen.present(noise(round), barrier);
  }
}

// It names what it enabled in a buffer's usage, in a barrier and in a structure of defaults, as translation layers do.
void enableAndNeverUse(bool enablesRobustness) {
  VkPhysicalDeviceRobustness2FeaturesEXT robustness{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_EXT,
                                                    nullptr, VK_FALSE, enablesRobustness, VK_TRUE};
  VkPhysicalDeviceTransformFeedbackFeaturesEXT feedback{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_FEATURES_EXT, &robustness, VK_TRUE, VK_TRUE};
  VkPhysicalDeviceMeshShaderFeaturesEXT mesh{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MESH_SHADER_FEATURES_EXT, &feedback,
                                             VK_TRUE, VK_TRUE};
  const Gpu gpu({.extensions = {VK_EXT_TRANSFORM_FEEDBACK_EXTENSION_NAME, VK_EXT_MESH_SHADER_EXTENSION_NAME,
                                VK_EXT_ROBUSTNESS_2_EXTENSION_NAME},
                 .features = &mesh,
                 .deviceAddresses = true,
                 .coreFeatures = {
                     .geometryShader = VK_TRUE, .logicOp = VK_TRUE, .wideLines = VK_TRUE, .shaderFloat64 = VK_TRUE}});
  Canvas canvas(gpu);
  const Buffer buffer(gpu, kDeviceReads | VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT, noise(1));
  canvas.screen.present(noise(1), [&](VkCommandBuffer commands) {
    const VkMemoryBarrier any{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, VK_ACCESS_TRANSFORM_FEEDBACK_WRITE_BIT_EXT,
                              VK_ACCESS_MEMORY_READ_BIT};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFORM_FEEDBACK_BIT_EXT,
                         VK_PIPELINE_STAGE_GEOMETRY_SHADER_BIT | VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 1, &any, 0, nullptr,
                         0, nullptr);
    copyBuffer(commands, buffer, canvas.screen.sheet());
  });
  GraphicsState state(gpu, canvas.layout);
  const VkPipelineRasterizationStateStreamCreateInfoEXT firstStream{
      VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_STREAM_CREATE_INFO_EXT};
  state.rasterization.pNext = &firstStream;
  canvas.presentCells(state.create());
}

// Each image is painted only once, so what a frame shows depends on which one the swapchain hands out. Reports how many
// it has.
void paintEachImageOnce() {
  const Gpu gpu;
  const Owned<VkSurfaceKHR> surface = createHeadlessSurface(gpu.instance());
  const Swapchain swapchain(gpu, swapchainInfo(gpu, surface, VK_IMAGE_USAGE_TRANSFER_DST_BIT));
  std::vector<VkImage> painted;
  for (uint32_t frame = 0; frame < 8; ++frame) {
    const Buffer picture(gpu, kDeviceReads, noise(painted.size()));
    size_t seed = 0;
    swapchain.presentFrame([&](VkCommandBuffer commands, VkImage image) {
      seed = std::ranges::find(painted, image) - painted.begin();
      if (seed < painted.size()) return transition(commands, image, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
      painted.push_back(image);
      copyToImage(commands, picture, image);
    });
    reportFrame(noise(seed));
    if (frame % 3 == 2) check(vkDeviceWaitIdle(gpu));
  }
  reportCount(swapchain.images().size());
}

// As with a warm cache, the device makes the pipeline although it may not compile.
void forbidCompiling() {
  const Gpu gpu;
  Canvas canvas(gpu);
  GraphicsState state(gpu, canvas.layout);
  state.info.flags = VK_PIPELINE_CREATE_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT;
  canvas.presentCells(state.create());
}

// The pool is for one set of another type. The program takes forty, frees some, resets it and takes forty again.
void overdrawPool() {
  constexpr VkDescriptorSetLayoutBinding kBinding = {0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1,
                                                     VK_SHADER_STAGE_COMPUTE_BIT};
  constexpr VkDescriptorPoolSize kSize = {VK_DESCRIPTOR_TYPE_SAMPLER, 1};
  const Gpu gpu;
  Screen screen(gpu);
  const Owned<VkDescriptorSetLayout> setLayout = createSetLayout(gpu, {kBinding});
  const Owned<VkPipelineLayout> layout =
      createPipelineLayout(gpu, {setLayout}, {VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof(Scrambler::Selection)});
  const Owned<VkPipeline> pipeline = createComputePipeline(gpu, "scramble.comp", layout);
  const Owned<VkDescriptorPool> pool = gpu.create(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                                                  {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr,
                                                   VK_DESCRIPTOR_POOL_CREATE_FREE_DESCRIPTOR_SET_BIT, 1, 1, &kSize});
  const VkDescriptorSetAllocateInfo one{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1,
                                        setLayout.pointer()};
  for (uint32_t round = 0; round < 2; ++round) {
    Words expected = noise(round);
    const Buffer target(gpu, kDeviceWrites, expected);
    for (uint32_t key = 0; key < 40; key += 2) Scrambler::predict(expected, {.key = key});
    screen.present(expected, [&](VkCommandBuffer commands) {
      for (uint32_t key = 0; key < 40; ++key) {
        VkDescriptorSet set = VK_NULL_HANDLE;
        check(vkAllocateDescriptorSets(gpu, &one, &set));
        if (key % 2 != 0) {
          check(vkFreeDescriptorSets(gpu, pool, 1, &set));
          continue;
        }
        const VkDescriptorBufferInfo whole{target, 0, VK_WHOLE_SIZE};
        const VkWriteDescriptorSet write{
            VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set, 0, 0, 1, kBinding.descriptorType, nullptr, &whole};
        vkUpdateDescriptorSets(gpu, 1, &write, 0, nullptr);
        const Scrambler::Selection selection{.key = key};
        vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &set, 0, nullptr);
        vkCmdPushConstants(commands, layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof selection, &selection);
        dispatchSheet(commands, pipeline);
        barrier(commands);
      }
      copyBuffer(commands, target, screen.sheet());
    });
    check(vkResetDescriptorPool(gpu, pool, 0));
  }
}

const Scenarios kOtherDevices("portable", {{"d4_transfer_family", uploadOnTransferFamily},
                                           {"d5_unused", [] { enableAndNeverUse(false); }},
                                           {"d5_robust", [] { enableAndNeverUse(true); }},
                                           {"d6_swapchain", paintEachImageOnce},
                                           {"d8_no_compiling", forbidCompiling},
                                           {"d8_small_pool", overdrawPool}});

}  // namespace
}  // namespace vkreel::programs
