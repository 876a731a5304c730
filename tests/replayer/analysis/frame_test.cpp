// Going back into a frame: its events, and memory, descriptors and objects as each draw had them.
#include <thread>

#include "format/error.h"
#include "replayer/analysis/analysis.h"
#include "replayer/environment/soft_environment.h"
#include "tests/replayer/analysis/captured_scenes.h"
#include "tests/support/paths.h"

namespace vkreel::test {
namespace {

using testing::HasSubstr;

class Frames : public CapturedScenes {
 protected:
  analysis::Analysis openTrace() const {
    useOnlySoftDevice();
    useNoLayers();
    ::setenv("VKREEL_SOFT_CACHE", "off", 1);
    return {folder_ / "t", {}};
  }
};

void beginLabel(Gpu& gpu, VkCommandBuffer commands, const char* text) {
  const VkDebugUtilsLabelEXT label{VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, nullptr, text};
  VKREEL_CALL(gpu, vkCmdBeginDebugUtilsLabelEXT)(commands, &label);
}

TEST_F(Frames, LabelsAndNamesStayText) {
  constexpr const char* kName = "tank\x1b[2J\n<b>";
  capture([&](Gpu& gpu) {
    Scene scene{.vertices = corner(10, 10, 8)};
    scene.beforePass = [&](VkCommandBuffer commands) { beginLabel(gpu, commands, "world"); };
    scene.draw = [&](const Pass& pass) {
      VkPipeline pipeline = pass.create(scene.state);
      const VkDebugUtilsObjectNameInfoEXT name{VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, nullptr,
                                               VK_OBJECT_TYPE_PIPELINE, reinterpret_cast<uint64_t>(pipeline), kName};
      check(VKREEL_CALL(gpu, vkSetDebugUtilsObjectNameEXT)(gpu.device(), &name));
      vkCmdBindPipeline(pass.commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
      beginLabel(gpu, pass.commands, kName);
      vkCmdDraw(pass.commands, 3, 1, 0, 0);
      VKREEL_CALL(gpu, vkCmdEndDebugUtilsLabelEXT)(pass.commands);
      vkCmdDraw(pass.commands, 3, 1, 0, 0);
    };
    render(gpu, scene);
  });
  const Json found = draws(1);
  EXPECT_EQ(each(found, "labels"), Json::array({Json::array({"world", kName}), Json::array({"world"})}));
  EXPECT_EQ(found[0]["pipeline"], kName);
  // The outer label is never ended, so it goes on around the submit that presents.
  const std::string tree = vkreel({"draws", "t", "--frame", "1", "--events"}).out;
  EXPECT_THAT(tree, testing::ContainsRegex(
                        "\n      world\n        Pass 1: 150 x 101 to VkImage 0x[0-9a-f]+\n          tank.x1b.2J.n<b>\n"
                        "            1. vkCmdDraw: 3 vertices\n          2. vkCmdDraw: 3 vertices\n"));
  EXPECT_THAT(tree, HasSubstr("\n  world: continued\n    Submit"));
  EXPECT_THAT(tree + vkreel({"draws", "t", "--frame", "1"}).out, testing::Not(HasSubstr("\x1b")));
}

// One vertex buffer and one descriptor set serve three submits of one frame. Between them the program rewrites its
// vertices, points the set at another buffer, and destroys the buffer before.
void reuseEverything(Gpu& gpu) {
  const Image target = makeImage(
      gpu, {.format = kRgba32f, .extent = {kWidth, kHeight, 1}, .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT});
  const VkRenderingAttachmentInfo color{
      .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO, .imageView = target.view, .imageLayout = kGeneral};
  const VkPipelineRenderingCreateInfo formats{VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO, nullptr, 0, 1,
                                              &kRgba32f};
  const PipelineState state{.fragment = fragmentShader("result = vec4(amount);",
                                                       "layout(binding = 0) readonly buffer Added { float amount; };"),
                            .attachments = {kAdd},
                            .next = &formats};
  const VkRenderingInfo info{VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, state.scissor, 1, 0, 1, &color};
  const Bindings bindings = makeBindings(gpu, {storage(makeBuffer(gpu, 4))});
  const Buffer vertices = makeBuffer(gpu, corner(0, 0, 1));
  for (int round = 1; round <= 3; ++round) {
    std::memcpy(vertices.mapped, corner(10, 10, 4 * round).data(), vertices.size);
    const VkBufferCreateInfo create{.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = 4, .usage = kEveryCoreUsage};
    VkDescriptorBufferInfo amount{VK_NULL_HANDLE, 0, 4};
    check(vkCreateBuffer(gpu.device(), &create, nullptr, &amount.buffer));
    const VkMemoryAllocateInfo allocation{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, 64};
    VkDeviceMemory memory = VK_NULL_HANDLE;
    check(vkAllocateMemory(gpu.device(), &allocation, nullptr, &memory));
    check(vkBindBufferMemory(gpu.device(), amount.buffer, memory, 0));
    const VkWriteDescriptorSet write{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, bindings.set, 0, 0, 1,
                                     VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,      nullptr, &amount};
    vkUpdateDescriptorSets(gpu.device(), 1, &write, 0, nullptr);
    gpu.run([&](VkCommandBuffer commands) {
      vkCmdFillBuffer(commands, amount.buffer, 0, 4, std::bit_cast<uint32_t>(std::pow(10.0F, float(round))));
      fullBarrier(commands);
      vkCmdBeginRendering(commands, &info);
      const Pass pass{gpu, commands, VK_NULL_HANDLE, bindings};
      pass.use(state);
      pass.bindVertices(vertices);
      vkCmdDraw(commands, 3, 1, 0, 0);
      vkCmdEndRendering(commands);
    });
    vkDestroyBuffer(gpu.device(), amount.buffer, nullptr);
    vkFreeMemory(gpu.device(), memory, nullptr);
  }
  render(gpu, {.vertices = corner(0, 0, 2)});
}

TEST_F(Frames, EachDrawHasWhatWasThereWhenItRan) {
  capture(reuseEverything);
  EXPECT_EQ(each(draws(1), "samples"), Json({6, 28, 66, 1}));
  EXPECT_EQ(each(each(pixel(1, 10, 10)["history"], "after"), "value"),
            Json::parse("[[10, 10, 10, 10], [110, 110, 110, 110], [1110, 1110, 1110, 1110]]"));
  const Json resource = draw(1, 2, {"--state"})["shaders"][1]["resources"][0];
  EXPECT_EQ(resource["members"][0]["value"], 100);
  EXPECT_THAT(resource["buffer"]["object"].get<std::string>(), testing::StartsWith("VkBuffer 0x"));
}

// Each of 200 draws adds 1, and a clear in the middle starts again.
TEST_F(Frames, AnyOrderOfVisitsGivesTheSameImages) {
  Scene scene{.colorFormats = {kRgba32f}, .vertices = corner(0, 0, 90)};
  scene.state.attachments = {kAdd};
  scene.state.shadeFlat();
  scene.draw = [](const Pass& pass) {
    const VkClearAttachment clear{VK_IMAGE_ASPECT_COLOR_BIT};
    const VkClearRect all{{{0, 0}, {kWidth, kHeight}}, 0, 1};
    for (int i = 0; i < 200; ++i) {
      if (i == 120) vkCmdClearAttachments(pass.commands, 1, &clear, 1, &all);
      vkCmdDraw(pass.commands, 3, 1, 0, 0);
    }
  };
  capture({scene, scene, scene});
  analysis::Analysis analysis = openTrace();
  Random random(1);
  // The second is reached from the first, and the third by starting again.
  for (const uint64_t number : {2, 3, 1}) {
    const auto frame = analysis.open(number);
    for (uint32_t visit = 0, draw = 0; visit < 150; ++visit) {
      draw = visit % 30 == 0 ? random.below(200) : (draw + 198 + random.below(5)) % 200;
      const analysis::DrawInfo& info = frame->draw(draw + 1);
      const analysis::NamedImage& image = frame->passes[info.pass].attachments[0];
      if (visit % 3 == 0) {
        ASSERT_EQ(analysis.inspect(draw + 1).summary.samples, 90U * 89 / 2);
      }
      if (visit % 50 == 0) {
        ASSERT_EQ(analysis.history(image, {}, 70, 5).entries.size(), 202U);
      }
      ASSERT_EQ(analysis.read(info.after(), image, {}).at(70, 5)[0], draw % 120 + 1) << draw;
      if (visit % 2 == 0) {
        ASSERT_EQ(analysis.read(info.before, image, {}).at(70, 5)[0], draw % 120) << draw;
      }
    }
  }
}

TEST_F(Frames, AShaderThatNeverEndsIsCancelledOrTimesOut) {
  captureProgram({builtFile("tests/replayer/analysis/vkreel_showcase"), "endless"});
  const ProcessResult result = vkreel({"draws", "t", "--frame", "2"}, {{"VKREEL_SOFT_TIMEOUT", "0.2"}});
  EXPECT_EQ(result.status, 2);
  EXPECT_THAT(result.err, HasSubstr("a shader may never end"));

  ::setenv("VKREEL_SOFT_TIMEOUT", "0", 1);
  analysis::Analysis analysis = openTrace();
  analysis.open(1);
  std::jthread canceller([&] {
    std::this_thread::sleep_for(std::chrono::seconds(1));
    analysis.cancel();
  });
  EXPECT_THAT([&] { analysis.open(2); }, testing::ThrowsMessage<Error>(HasSubstr("cancelled")));
  canceller.join();
  EXPECT_EQ(analysis.current(), nullptr);
  EXPECT_EQ(analysis.open(1)->draws.size(), 1U);
}

}  // namespace
}  // namespace vkreel::test
