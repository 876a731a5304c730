// What the device offers beyond the fixed pipeline of Vulkan 1.0.
#include "tests/softdevice/device/harness/scene.h"

namespace vkreel::test {
namespace {

GpuOptions with(GpuOptions options, std::vector<const char*> extensions, const void* features) {
  options.deviceExtensions = std::move(extensions);
  options.extensionFeatures = features;
  return options;
}

TEST(Extensions, CountedDrawsWithByteIndicesSeeTheirParameters) {
  VkPhysicalDeviceIndexTypeUint8FeaturesEXT bytes{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_INDEX_TYPE_UINT8_FEATURES_EXT,
                                                  nullptr, VK_TRUE};
  const VkPhysicalDeviceShaderDrawParametersFeatures features{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_DRAW_PARAMETERS_FEATURES, &bytes, VK_TRUE};
  const std::vector extensions = {VK_KHR_DRAW_INDIRECT_COUNT_EXTENSION_NAME, VK_EXT_INDEX_TYPE_UINT8_EXTENSION_NAME};
  Gpu ours(with(driverUnderTest(), extensions, &features));
  Gpu reference(with(lavapipe(), extensions, &features));

  Random random(1);
  Scene scene{.vertices = randomTriangles(random, 12)};
  scene.state.assembly = {.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, .primitiveRestartEnable = VK_TRUE};
  scene.state.vertex =
      vertexShader("shade = vec4(gl_DrawIDARB + 1, gl_BaseVertexARB + 4, gl_BaseInstanceARB, gl_VertexIndex) / 51;",
                   "#extension GL_ARB_shader_draw_parameters : require\n");
  scene.state.shadeFlat();
  scene.draw = [](const Pass& pass) {
    vkCmdBindIndexBuffer(pass.commands, makeBuffer(pass.gpu, Bytes{0, 3, 4, 5, 255, 6, 7, 8, 9, 0, 0, 0}).handle, 1,
                         VK_INDEX_TYPE_UINT8_EXT);
    const Buffer draws =
        makeBuffer(pass.gpu, std::vector<VkDrawIndexedIndirectCommand>{
                                 {8, 1, 0, -3, 2}, {4, 1, 4, 9, 7}, {8, 1, 0, 18, 0}, {3, 1, 0, 30, 1}});
    const Buffer counts = makeBuffer(pass.gpu, Words{100, 2});
    // The buffer's count limits the first, and the argument the second.
    const auto drawCounted = VKREEL_CALL(pass.gpu, vkCmdDrawIndexedIndirectCountKHR);
    drawCounted(pass.commands, draws.handle, 0, counts.handle, 4, 4, 20);
    drawCounted(pass.commands, draws.handle, 40, counts.handle, 0, 1, 20);
    vkCmdDraw(pass.commands, 3, 1, 27, 5);
  };
  EXPECT_TRUE(rendersAlike(ours, reference, scene, {}));
}

TEST(Extensions, ADemotedInvocationOnlyHelps) {
  const VkPhysicalDeviceShaderDemoteToHelperInvocationFeatures features{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_DEMOTE_TO_HELPER_INVOCATION_FEATURES, nullptr, VK_TRUE};
  Gpu gpu(with(driverUnderTest(), {VK_EXT_SHADER_DEMOTE_TO_HELPER_INVOCATION_EXTENSION_NAME}, &features));
  const Buffer counter = makeBuffer(gpu, 4);
  Scene scene{.colorFormats = {kRgba32f}, .vertices = wholeTarget(), .descriptors = [&](Gpu&) {
                return Descriptors{storage(counter)};
              }};
  scene.state.fragment = fragmentShader(
      R"(
      if (int(gl_FragCoord.x) % 2 == 1) demote;
      atomicAdd(count, 1);
      result = vec4(dFdxFine(gl_FragCoord.x * 3), dFdxFine(float(helperInvocationEXT())), 0, 1);)",
      "#extension GL_EXT_demote_to_helper_invocation : require\nlayout(binding = 0) buffer Counter { uint count; };");
  EXPECT_TRUE(
      follows(render(gpu, scene).colors[0], [](uint32_t x, uint32_t) { return x % 2 ? Color{} : Color{3, 1, 0, 1}; }));
  EXPECT_EQ(counter.words()[0], kWidth / 2 * kHeight);
}

TEST(Extensions, MultiviewClearsAndDrawsTheLayersOfItsMask) {
  const VkPhysicalDeviceMultiviewFeatures features{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTIVIEW_FEATURES, nullptr,
                                                   VK_TRUE};
  Gpu gpu(with(driverUnderTest(), {}, &features));
  const Image image = makeRandomImage(gpu,
                                      {.extent = {kWidth, kHeight, 1},
                                       .type = VK_IMAGE_VIEW_TYPE_2D_ARRAY,
                                       .layers = 4,
                                       .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT},
                                      1);
  const Texels before = download(gpu, image);
  constexpr uint32_t kViews = 0b1101;
  const VkRenderPassMultiviewCreateInfo views{VK_STRUCTURE_TYPE_RENDER_PASS_MULTIVIEW_CREATE_INFO, nullptr, 1, &kViews};
  const VkAttachmentDescription attachment = describeAttachment(image, VK_ATTACHMENT_LOAD_OP_CLEAR);
  const VkAttachmentReference color{0, kGeneral};
  const VkSubpassDescription subpass{.colorAttachmentCount = 1, .pColorAttachments = &color};
  VkRenderPass renderPass = gpu.create(VkRenderPassCreateInfo{
      .pNext = &views, .attachmentCount = 1, .pAttachments = &attachment, .subpassCount = 1, .pSubpasses = &subpass});
  gpu.run([&](VkCommandBuffer commands) {
    beginPass(gpu, commands, renderPass, {image}, {{}});
    const Pass pass{gpu, commands, renderPass, makeBindings(gpu, {})};
    const std::string extension = "#extension GL_EXT_multiview : require\n";
    pass.use({vertexShader("gl_Position.x += gl_ViewIndex * 0.4;", extension),
              fragmentShader("result = vec4(gl_ViewIndex / 5.0, 0, 0, 1);", extension)});
    pass.draw(wholeTarget());
    vkCmdEndRenderPass(commands);
  });
  const auto expected = [&](uint32_t x, uint32_t row) {
    const uint32_t view = row / kHeight;
    if (!(kViews >> view & 1)) return before.at(x, row);
    return x < 30 * view ? Color{} : Color{view / 5.0, 0, 0, 1};
  };
  EXPECT_TRUE(follows(download(gpu, image), expected, 1e-6));
}

TEST(Extensions, ATimelineSemaphoreMayBeWaitedForBeforeItIsSignalled) {
  const VkPhysicalDeviceTimelineSemaphoreFeatures features{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TIMELINE_SEMAPHORE_FEATURES, nullptr, VK_TRUE};
  Gpu gpu(with(driverUnderTest(), {VK_KHR_TIMELINE_SEMAPHORE_EXTENSION_NAME}, &features));
  const VkSemaphoreTypeCreateInfo type{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr,
                                       VK_SEMAPHORE_TYPE_TIMELINE, 1};
  VkSemaphore semaphore = gpu.create(VkSemaphoreCreateInfo{.pNext = &type});
  const Buffer buffer = makeBuffer(gpu, 4);
  VkCommandBuffer fill =
      gpu.record([&](VkCommandBuffer commands) { vkCmdFillBuffer(commands, buffer.handle, 0, 4, 9); });
  const uint64_t start = 5;
  const uint64_t end = uint64_t{1} << 30;
  const VkPipelineStageFlags stages = VK_PIPELINE_STAGE_TRANSFER_BIT;
  const VkTimelineSemaphoreSubmitInfo values{
      VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO, nullptr, 1, &start, 1, &end};
  const VkSubmitInfo submit{VK_STRUCTURE_TYPE_SUBMIT_INFO, &values, 1, &semaphore, &stages, 1, &fill, 1, &semaphore};
  check(vkQueueSubmit(gpu.queue(), 1, &submit, VK_NULL_HANDLE));

  const auto waitForEnd = [&](uint64_t nanoseconds) {
    const VkSemaphoreWaitInfo info{VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO, nullptr, 0, 1, &semaphore, &end};
    return VKREEL_CALL(gpu, vkWaitSemaphoresKHR)(gpu.device(), &info, nanoseconds);
  };
  for (const uint64_t value : {start - 1, start + 1}) {
    EXPECT_EQ(waitForEnd(20'000'000), VK_TIMEOUT);
    EXPECT_EQ(buffer.words()[0], 0u);
    const VkSemaphoreSignalInfo signal{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, semaphore, value};
    check(VKREEL_CALL(gpu, vkSignalSemaphoreKHR)(gpu.device(), &signal));
  }
  EXPECT_EQ(waitForEnd(UINT64_MAX), VK_SUCCESS);
  EXPECT_EQ(buffer.words()[0], 9u);
}

}  // namespace
}  // namespace vkreel::test
