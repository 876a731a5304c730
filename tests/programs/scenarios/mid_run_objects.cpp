// Hazards S2, S5 and S6: objects, recordings and descriptors that were set up in earlier frames.
#include "tests/programs/framework/canvas.h"
#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/scrambler.h"

namespace vkreel::programs {
namespace {

constexpr uint32_t kObjectFrames = 4;
constexpr VkShaderStageFlags kCompute = VK_SHADER_STAGE_COMPUTE_BIT;
constexpr VkDescriptorType kStorage = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
constexpr VkPushConstantRange kSelection = {kCompute, 0, sizeof(Scrambler::Selection)};

void submitAndWait(const Gpu& gpu, const VkCommandBuffer* commands) {
  gpu.submit({.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = commands},
             VK_NULL_HANDLE);
  check(vkQueueWaitIdle(gpu.queue()));
}

void describe(const Gpu& gpu, VkDescriptorSet set, uint32_t binding, const std::vector<VkBuffer>& buffers) {
  std::vector<VkDescriptorBufferInfo> infos;
  infos.reserve(buffers.size());
  for (VkBuffer buffer : buffers) infos.push_back({buffer, 0, VK_WHOLE_SIZE});
  const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                   .dstSet = set,
                                   .dstBinding = binding,
                                   .descriptorCount = static_cast<uint32_t>(infos.size()),
                                   .descriptorType = kStorage,
                                   .pBufferInfo = infos.data()};
  vkUpdateDescriptorSets(gpu, 1, &write, 0, nullptr);
}

void scramble(VkCommandBuffer commands, const DescriptorSet& set, VkPipelineLayout layout, VkPipeline pipeline) {
  const Scrambler::Selection selection;
  set.bindForCompute(commands, layout);
  vkCmdPushConstants(commands, layout, kCompute, 0, sizeof selection, &selection);
  dispatchSheet(commands, pipeline);
  barrier(commands);
}

// Enough objects come and go that the driver gives out old handles again, and that the layer tidies up.
void churn(const Gpu& gpu) {
  for (uint32_t i = 0; i < 300; ++i) {
    const Owned<VkDescriptorSetLayout> set = createSetLayout(gpu, {{i % 5, VK_DESCRIPTOR_TYPE_SAMPLER, 1, kCompute}});
    createPipelineLayout(gpu, {set});
    createRenderPass(gpu, VK_ATTACHMENT_LOAD_OP_DONT_CARE);
  }
}

// lavapipe 25 cannot run a command buffer twice once its pipeline layout is gone.
void destroyedModulesAndLayouts(bool destroysRecordedLayout) {
  const Gpu gpu;
  Screen screen(gpu);
  Words words = noise(1);
  const Buffer target(gpu, kDeviceWrites, words);
  const Bindings bindings = {{0, kStorage, 1, kCompute}};
  Owned<VkDescriptorSetLayout> setLayout = createSetLayout(gpu, bindings);
  const DescriptorSet set(gpu, setLayout, bindings);
  describe(gpu, set, 0, {target});
  const Owned<VkPipeline> pipeline =
      createComputePipeline(gpu, "scramble.comp", createPipelineLayout(gpu, {setLayout}, kSelection));
  // Only the recording is made from this layout.
  Owned<VkPipelineLayout> layout = createPipelineLayout(gpu, {setLayout}, kSelection);
  const CommandBuffer commands(gpu, [&](VkCommandBuffer into) { scramble(into, set, layout, pipeline); });
  if (destroysRecordedLayout) layout.reset();
  setLayout.reset();
  const Owned<VkPipelineLayout> successor = createPipelineLayout(gpu, {});
  for (uint32_t frame = 1; frame <= kObjectFrames; ++frame) {
    churn(gpu);
    submitAndWait(gpu, commands.pointer());
    Scrambler::predict(words, {});
    screen.show(words, target);
  }
}

void destroyedRenderPassAndSwapchain() {
  const Gpu gpu;
  Canvas canvas(gpu);
  Owned<VkRenderPass> original = createRenderPass(gpu, VK_ATTACHMENT_LOAD_OP_LOAD);
  const Owned<VkPipeline> pipeline = [&] {
    GraphicsState state(gpu, canvas.layout);
    state.useRenderPass(original);
    return state.create();
  }();
  const Owned<VkFramebuffer> framebuffer =
      gpu.create(vkCreateFramebuffer, vkDestroyFramebuffer, framebufferInfo(original, canvas.view.pointer()));
  original.reset();
  const Owned<VkRenderPass> compatible = createRenderPass(gpu, VK_ATTACHMENT_LOAD_OP_CLEAR);
  for (uint32_t frame = 1; frame <= kObjectFrames; ++frame) {
    churn(gpu);
    canvas.screen.recreateSwapchain([](VkSwapchainCreateInfoKHR&) {});
    canvas.presentRenderPass(renderPassBeginInfo(compatible, framebuffer), pipeline);
  }
}

void recordedOnce() {
  const Gpu gpu;
  Screen screen(gpu);
  Words words = noise(2);
  const Buffer target(gpu, kDeviceWrites, words);
  const Scrambler scrambler(gpu, target);
  const VkCommandBufferInheritanceInfo inheritance{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO};
  const CommandBuffer secondary(
      gpu, [&](VkCommandBuffer commands) { scrambler.record(commands, {.key = 7}); }, VK_COMMAND_BUFFER_LEVEL_SECONDARY,
      0, &inheritance);
  const CommandBuffer primary(gpu, [&](VkCommandBuffer commands) {
    scrambler.record(commands, {.key = 9});
    vkCmdExecuteCommands(commands, 1, secondary.pointer());
  });
  // This one is invalid from the start, since its buffer is gone at once.
  const CommandBuffer stale = [&] {
    const Buffer gone(gpu, kDeviceWrites);
    return CommandBuffer(gpu, [&](VkCommandBuffer commands) { copyBuffer(commands, gone, target); });
  }();
  for (uint32_t frame = 1; frame <= kObjectFrames; ++frame) {
    submitAndWait(gpu, primary.pointer());
    Scrambler::predict(words, {.key = 9});
    Scrambler::predict(words, {.key = 7});
    screen.show(words, target);
  }
}

// Each present comes in the middle of a recording. Every other one is long enough to have entered the trace in part.
void halfRecorded() {
  const Gpu gpu;
  Screen screen(gpu);
  Words words = noise(3);
  const Buffer target(gpu, kDeviceWrites, words);
  const Scrambler scrambler(gpu, target);
  for (uint32_t frame = 1; frame <= kObjectFrames; ++frame) {
    const CommandBuffer commands(gpu, [&](VkCommandBuffer into) {
      scrambler.record(into, {.key = frame});
      for (uint32_t i = 0; i < frame % 2 * 20'000; ++i) vkCmdSetLineWidth(into, 1);
      screen.show(words, target);
      scrambler.record(into, {.key = 100 + frame});
    });
    submitAndWait(gpu, commands.pointer());
    Scrambler::predict(words, {.key = frame});
    Scrambler::predict(words, {.key = 100 + frame});
  }
}

// The shader reads only the first binding, which gets its descriptor by a copy.
void danglingDescriptors() {
  const Gpu gpu;
  Screen screen(gpu);
  Words words = noise(4);
  const Buffer target(gpu, kDeviceWrites, words);
  const Bindings bindings = {{0, kStorage, 1, kCompute}, {1, kStorage, 2, kCompute}, {3, kStorage, 2, kCompute}};
  const Owned<VkDescriptorSetLayout> setLayout = createSetLayout(gpu, bindings);
  const Owned<VkPipelineLayout> layout = createPipelineLayout(gpu, {setLayout}, kSelection);
  const Owned<VkPipeline> pipeline = createComputePipeline(gpu, "scramble.comp", layout);
  const DescriptorSet set(gpu, setLayout, bindings);
  Owned<VkBuffer> withoutMemory;
  {
    const DescriptorSet source(gpu, setLayout, bindings);
    const Buffer gone(gpu, kDeviceWrites);
    const Memory freed(gpu, kSheetBytes);
    withoutMemory = freed.bindBuffer(kDeviceWrites);
    // The write runs on into the next binding.
    describe(gpu, source, 0, {gone, gone, target});
    describe(gpu, set, 1, {gone, withoutMemory});
    describe(gpu, set, 3, {target, gone});
    const VkCopyDescriptorSet copy{VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET, nullptr, source, 1, 1, set, 0, 0, 1};
    vkUpdateDescriptorSets(gpu, 0, nullptr, 1, &copy);
  }
  // It may have the handle of the buffer that is gone, and could not be in a storage descriptor.
  const Buffer successor(gpu, kDeviceReads);
  for (uint32_t frame = 1; frame <= kObjectFrames; ++frame) {
    run(gpu, [&](VkCommandBuffer commands) { scramble(commands, set, layout, pipeline); });
    Scrambler::predict(words, {});
    screen.show(words, target);
  }
}

const Scenarios kMidRunObjects("midrun", {{"s2_modules_and_layouts", [] { destroyedModulesAndLayouts(false); }},
                                          {"s2_render_pass_and_swapchain", destroyedRenderPassAndSwapchain},
                                          {"s5_recorded_once", recordedOnce},
                                          {"s5_half_recorded", halfRecorded},
                                          {"s6_dangling_descriptors", danglingDescriptors}});
const Scenarios kSpecialObjects("midrun_special", {{"recorded_layout", [] { destroyedModulesAndLayouts(true); }}});

}  // namespace
}  // namespace vkreel::programs
