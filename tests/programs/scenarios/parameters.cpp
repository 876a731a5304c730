// Ignored garbage, legal nulls and unknown extensions outside descriptors and pipelines, and awkward sizes and handles.
#include "tests/programs/framework/canvas.h"
#include "tests/programs/framework/report.h"
#include "tests/programs/framework/scenario.h"
#include "tests/programs/framework/traps.h"
#include "tests/programs/quirks_layer/quirks.h"

namespace vkreel::programs {
namespace {

// Shows noise that `transfer` has moved from a buffer to the screen's sheet.
void showTransferred(const Gpu& gpu, const std::function<void(const Recorder&)>& transfer) {
  Screen screen(gpu);
  const Buffer source(gpu, kDeviceReads, noise(1));
  transfer([&](VkCommandBuffer commands) { copyBuffer(commands, source, screen.sheet()); });
  screen.present(noise(1), [](VkCommandBuffer) {});
}

// The submit also has garbage behind its zero counts.
void primaryInheritance() {
  const Gpu gpu;
  showTransferred(gpu, [&](const Recorder& copy) {
    const CommandBuffer primary(gpu, copy, VK_COMMAND_BUFFER_LEVEL_PRIMARY, 0, kGarbage);
    gpu.submit({VK_STRUCTURE_TYPE_SUBMIT_INFO, nullptr, 0, kGarbage, kGarbage, 1, primary.pointer(), 0, kGarbage}, {});
    check(vkQueueWaitIdle(gpu.queue()));
  });
}

void inheritanceOutsideRenderPass() {
  const Gpu gpu;
  showTransferred(gpu, [&](const Recorder& copy) {
    const VkCommandBufferInheritanceInfo inheritance{
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO, .renderPass = kGarbage, .framebuffer = kGarbage};
    const CommandBuffer secondary(gpu, copy, VK_COMMAND_BUFFER_LEVEL_SECONDARY, 0, &inheritance);
    run(gpu, [&](VkCommandBuffer commands) { vkCmdExecuteCommands(commands, 1, secondary.pointer()); });
  });
}

void exclusiveSharing() {
  const auto spoiled = [](auto info) {
    info.queueFamilyIndexCount = 3;
    info.pQueueFamilyIndices = kGarbage;
    return info;
  };
  const Gpu gpu;
  Screen screen(gpu);
  screen.recreateSwapchain([&](VkSwapchainCreateInfoKHR& info) { info = spoiled(info); });
  Memory memory(gpu, kSheetBytes);
  const Owned<VkBuffer> buffer = memory.bindBuffer(spoiled(bufferInfo(kDeviceReads)), 0);
  const Image image(gpu, spoiled(imageInfo()));
  store(memory.words(), noise(1));
  screen.present(noise(1), [&](VkCommandBuffer commands) {
    copyToImage(commands, buffer, image);
    copyFromImage(commands, image, screen.sheet());
  });
}

// The attachment is loaded, not cleared, and the framebuffer is imageless.
void clearValuesAndAttachments() {
  const Gpu gpu;
  Canvas canvas(gpu);
  const Owned<VkRenderPass> renderPass = createRenderPass(gpu, VK_ATTACHMENT_LOAD_OP_LOAD);
  const VkFramebufferAttachmentImageInfo image{.sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_ATTACHMENT_IMAGE_INFO,
                                               .usage = Canvas::kUsage,
                                               .width = kSheetSide,
                                               .height = kSheetSide,
                                               .layerCount = 1,
                                               .viewFormatCount = 1,
                                               .pViewFormats = &kColorFormat};
  const VkFramebufferAttachmentsCreateInfo images{VK_STRUCTURE_TYPE_FRAMEBUFFER_ATTACHMENTS_CREATE_INFO, nullptr, 1,
                                                  &image};
  VkFramebufferCreateInfo info = framebufferInfo(renderPass, kGarbage);
  info.pNext = &images;
  info.flags = VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT;
  const Owned<VkFramebuffer> framebuffer = gpu.create(vkCreateFramebuffer, vkDestroyFramebuffer, info);
  GraphicsState state(gpu, canvas.layout);
  state.useRenderPass(renderPass);
  const Owned<VkPipeline> pipeline = state.create();

  const VkRenderPassAttachmentBeginInfo views{VK_STRUCTURE_TYPE_RENDER_PASS_ATTACHMENT_BEGIN_INFO, nullptr, 1,
                                              canvas.view.pointer()};
  VkRenderPassBeginInfo begin = renderPassBeginInfo(renderPass, framebuffer);
  begin.pNext = &views;
  const VkClearValue notNumbers{.color = {.uint32 = {0xffffffff, 0x7fa00000, 0xff800000, 0x7fc00001}}};
  begin.pClearValues = &notNumbers;
  canvas.presentRenderPass(begin, pipeline);
  begin.clearValueCount = 0;
  begin.pClearValues = kGarbage;
  canvas.presentRenderPass(begin, pipeline);
}

// Null buffers read as zeros. Real ones are bound first, so that dropping the null bindings shows.
void nullIndexAndVertexBuffers() {
  VkPhysicalDeviceRobustness2FeaturesEXT robustness{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ROBUSTNESS_2_FEATURES_EXT, .nullDescriptor = VK_TRUE};
  VkPhysicalDeviceMaintenance6Features features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MAINTENANCE_6_FEATURES, &robustness,
                                                VK_TRUE};
  const Gpu gpu(
      {.extensions = {VK_EXT_ROBUSTNESS_2_EXTENSION_NAME, VK_KHR_MAINTENANCE_6_EXTENSION_NAME}, .features = &features});
  Canvas canvas(gpu);
  GraphicsState state(gpu, canvas.layout, {"point.vert", "flat.frag"});
  state.usePointsOfWords();
  const Owned<VkPipeline> pipeline = state.create();
  const Buffer sevens(gpu, VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, Words(kSheetWords, 7));
  canvas.present([&](VkCommandBuffer commands) {
    const Brush brush{.color = 0x808080};
    const VkDeviceSize offset = 0;
    bindGraphics(commands, pipeline);
    canvas.pushBrush(commands, brush);
    for (VkBuffer buffer : {VkBuffer{sevens}, VkBuffer{}}) {
      vkCmdBindIndexBuffer(commands, buffer, 0, VK_INDEX_TYPE_UINT32);
      vkCmdBindVertexBuffers(commands, 0, 1, &buffer, &offset);
      const uint32_t read = buffer != VK_NULL_HANDLE ? 7 : 0;
      for (int32_t vertexOffset = 0; vertexOffset < 4000; vertexOffset += 100) {
        vkCmdDrawIndexed(commands, 1, 1, 0, vertexOffset, 0);
        canvas.expected[vertexOffset + read] = shade(brush, vertexOffset + read) + read;
      }
    }
  });
}

// The structure's size cannot be known, and the ones behind it in the chain matter.
void unknownStructure() {
  const Gpu gpu;
  const FencedBytes unknown(sizeof(VkBaseInStructure));
  const auto before = [&](const void* next) {
    const VkBaseInStructure header{static_cast<VkStructureType>(1'000'999'000),
                                   static_cast<const VkBaseInStructure*>(next)};
    unknown.put(0, &header, sizeof(header));
    return unknown.data();
  };
  showTransferred(gpu, [&](const Recorder& copy) {
    const Buffer buffer(gpu, kDeviceReads, kSheetBytes, before(nullptr));
    Timeline done(gpu);
    VkSubmitInfo info = done.signalling(5);
    info.pNext = before(info.pNext);
    const Submission copying(gpu, copy, info);
    done.wait(5);
  });
}

void unknownExtension() {
  const Gpu gpu({.extensions = {quirks::kUnknownExtension}, .quirk = quirks::kExtraExtensions});
  Screen screen(gpu);
  screen.showNoise(1);
  const auto weigh = reinterpret_cast<quirks::WeighArguments>(gpu.function(quirks::kUnknownFunction));
  require(weigh(gpu, 1, 1, 1, 1, 1, 10, 100, 0.5) == 1 + 2 + 3 + 4 + 5 + 60 + 700 + 4, "every argument to arrive");
  screen.showNoise(2);
}

void recreateSwapchain(const char* quirk) {
  const Gpu gpu({.quirk = quirk});
  Screen screen(gpu);
  uint32_t seed = 0;
  uint32_t repeats = 0;
  for (const VkExtent2D extent : {VkExtent2D{32, 20}, VkExtent2D{51, 64}, VkExtent2D{17, 9}}) {
    const std::vector<VkImage> oldImages = screen.swapchain().images();
    screen.recreateSwapchain([&](VkSwapchainCreateInfoKHR& info) { info.imageExtent = extent; });
    if (screen.swapchain().images() == oldImages) ++repeats;
    for (int frame = 0; frame < 3; ++frame) screen.showNoise(++seed);
  }
  reportCount(repeats);
}

// The draws combine by exclusive or, so the picture depends on every one of them.
void longCommandBuffer() {
  constexpr uint32_t kDraws = 100'000;
  const Gpu gpu;
  Canvas canvas(gpu);
  GraphicsState state(gpu, canvas.layout, {"point.vert", "flat.frag"});
  state.usePointsOfWords();
  state.colorBlend.logicOpEnable = VK_TRUE;
  state.colorBlend.logicOp = VK_LOGIC_OP_XOR;
  const Owned<VkPipeline> pipeline = state.create();
  const Buffer noTints(gpu, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, Words(kSheetWords));
  canvas.present([&](VkCommandBuffer commands) {
    const VkDeviceSize offset = 0;
    bindGraphics(commands, pipeline);
    vkCmdBindVertexBuffers(commands, 0, 1, noTints.pointer(), &offset);
    for (const uint32_t color : noise(1, kDraws)) {
      const uint32_t point = color >> 20;
      canvas.pushBrush(commands, {.color = color});
      vkCmdDraw(commands, 1, 1, point, 0);
      canvas.expected[point] ^= shade({.color = color}, point);
    }
  });
}

const Scenarios kParameters("parameters",
                            {{"p1_primary_inheritance", primaryInheritance},
                             {"p1_exclusive_sharing", exclusiveSharing},
                             {"p1_clear_values_and_attachments", clearValuesAndAttachments},
                             {"p2_inheritance_outside_render_pass", inheritanceOutsideRenderPass},

                             {"p3_null_index_and_vertex_buffers", nullIndexAndVertexBuffers},
                             {"p5_unknown_structure", unknownStructure},
                             {"p5_unknown_extension", unknownExtension},
                             {"p7_recreated_swapchain", [] { recreateSwapchain(nullptr); }},
                             {"p7_same_swapchain_images", [] { recreateSwapchain(quirks::kSameSwapchainImages); }},
                             {"long_command_buffer", longCommandBuffer}});

}  // namespace
}  // namespace vkreel::programs
