// Every draw command, opened into its draws. The programs are the software device's own suites for these commands,
// which hold each picture against the specification's equations.
#include <set>

#include "tests/replayer/analysis/captured_scenes.h"
#include "tests/softdevice/device/harness/parameters.h"
#include "tests/support/paths.h"
#include "tests/support/screenshots.h"

namespace vkreel::test {
namespace {

using Pixels = std::set<std::pair<int, int>>;

class DrawCommandsOpened : public CapturedScenes {
 protected:
  // The draws of each frame.
  std::vector<Json> captureSuite(const std::string& filter) {
    captureProgram({builtFile("bin/vkreel_device_test"), "--gtest_filter=" + filter});
    std::vector<Json> frames(screenshotNames(folder_ / "shown").size());
    for (size_t i = 0; i < frames.size(); ++i) frames[i] = draws(i + 1);
    return frames;
  }

  Pixels litPixels(size_t frame) const {
    const Picture picture = readPng(folder_ / "shown" / screenshotNames(folder_ / "shown").at(frame - 1));
    Pixels lit;
    for (size_t i = 0; i < picture.rgb.size(); ++i) {
      if (picture.rgb[i] != 0) lit.emplace(i / 3 % picture.width, i / 3 / picture.width);
    }
    return lit;
  }

  // `placeOf` gives the pixel of a primitive, without the band of its draw.
  void expectDots(const std::vector<Json>& frames,
                  const std::function<std::pair<int, int>(const Json& draw, const Json& primitive)>& placeOf) const {
    for (size_t frame = 1; frame <= frames.size(); ++frame) {
      Pixels dots;
      for (size_t number = 1; number <= frames[frame - 1].size(); ++number) {
        const Json details = draw(frame, number);
        for (const Json& primitive : details["primitives"]) {
          const auto [x, y] = placeOf(details, primitive);
          dots.emplace(x, y + kBand * details["drawIndex"].get<int>());
          EXPECT_EQ(primitive["samples"], 1);
        }
      }
      EXPECT_EQ(dots, litPixels(frame)) << "frame " << frame;
    }
  }

  static std::pair<int, int> vertexAndInstance(const Json&, const Json& primitive) {
    return {primitive["vertices"][0], primitive["instance"]};
  }

  static std::set<std::string> commandsOf(const std::vector<Json>& frames) {
    std::set<std::string> commands;
    for (const Json& frame : frames) {
      for (const Json& each : frame) commands.insert(each["command"].get<std::string>());
    }
    return commands;
  }
};

TEST_F(DrawCommandsOpened, OfVertices) {
  const std::vector<Json> frames = captureSuite("DrawCommands.Draw*");
  EXPECT_THAT(
      commandsOf(frames),
      testing::UnorderedElementsAre("vkCmdDraw", "vkCmdDrawIndexed", "vkCmdDrawIndirect", "vkCmdDrawIndexedIndirect",
                                    "vkCmdDrawIndirectCount", "vkCmdDrawIndirectCountKHR", "vkCmdDrawIndirectCountAMD",
                                    "vkCmdDrawIndexedIndirectCount", "vkCmdDrawIndexedIndirectCountKHR",
                                    "vkCmdDrawIndexedIndirectCountAMD", "vkCmdDrawMultiEXT", "vkCmdDrawMultiIndexedEXT",
                                    "vkCmdDrawIndirectByteCountEXT"));
  expectDots(frames, vertexAndInstance);

  const Json& indirect = *std::ranges::find(frames, "vkCmdDrawIndexedIndirect",
                                            [](const Json& frame) { return frame[0]["command"].get<std::string>(); });
  ASSERT_EQ(indirect.size(), kIndexedDraws.size());
  for (size_t i = 0; i < kIndexedDraws.size(); ++i) {
    const auto& [count, instances, first, offset, firstInstance] = kIndexedDraws[i];
    EXPECT_EQ(indirect[i]["arguments"], Json({{"indexCount", count},
                                              {"instanceCount", instances},
                                              {"firstIndex", first},
                                              {"vertexOffset", offset},
                                              {"firstInstance", firstInstance}}));
    EXPECT_EQ(indirect[i]["draw"], i + 1);
    EXPECT_EQ(indirect[i]["call"], indirect[0]["call"]);
  }
  EXPECT_EQ(indirect[1]["whyEmpty"], "Its instance count is 0.");
}

TEST_F(DrawCommandsOpened, OfMeshes) {
  const std::vector<Json> frames = captureSuite("MeshDraws.DrawMeshTasks*");
  EXPECT_THAT(commandsOf(frames),
              testing::UnorderedElementsAre("vkCmdDrawMeshTasksEXT", "vkCmdDrawMeshTasksIndirectEXT",
                                            "vkCmdDrawMeshTasksIndirectCountEXT", "vkCmdDrawMeshTasksNV",
                                            "vkCmdDrawMeshTasksIndirectNV", "vkCmdDrawMeshTasksIndirectCountNV"));
  expectDots(frames, [](const Json& draw, const Json& primitive) {
    const std::vector<int> id = draw["meshlets"][primitive["meshlet"].get<size_t>()]["workgroup"];
    return std::pair(id[0] + 10 * id[1], id[2]);
  });
  EXPECT_EQ(frames[1][1]["arguments"], Json({{"groupCountX", 5}, {"groupCountY", 0}, {"groupCountZ", 1}}));
  EXPECT_EQ(frames[1][1]["whyEmpty"], "It has no workgroups.");
  EXPECT_EQ(frames[3][0]["arguments"], Json({{"taskCount", 4}, {"firstTask", 3}}));
}

TEST_F(DrawCommandsOpened, OfGeneratedSequences) {
  const std::vector<Json> frames = captureSuite("GeneratedCommands.*");
  EXPECT_THAT(commandsOf(frames), testing::ElementsAre("vkCmdExecuteGeneratedCommandsEXT"));
  expectDots(frames, vertexAndInstance);
  // The count buffer ends the first after two of its three sequences, and maxDrawCount cuts the second's first short.
  EXPECT_EQ(each(frames[0], "sequence"), Json({0, 1}));
  EXPECT_EQ(each(frames[1], "sequence"), Json({0, 0, 0, 1}));
  EXPECT_NE(frames[1][0]["pipeline"], frames[1][3]["pipeline"]);
}

// Each of these tests renders its clusters, and the ordinary draws that they stand for.
TEST_F(DrawCommandsOpened, OfClusters) {
  for (const std::string test : {"DrawCluster", "DrawClusterIndirect"}) {
    std::vector<Json> frames = captureSuite("ClusterDraws." + test);
    ASSERT_EQ(frames.size(), 2U);
    if (frames[0][0]["command"] != "vkCmd" + test + "HUAWEI") std::swap(frames[0], frames[1]);
    EXPECT_THAT(commandsOf({frames[0]}), testing::ElementsAre("vkCmd" + test + "HUAWEI"));
    EXPECT_GT(frames[0].size(), 20U);
    for (const char* key : {"arguments", "fates", "samples"})
      EXPECT_EQ(each(frames[0], key), each(frames[1], key)) << key;
  }
}

TEST_F(DrawCommandsOpened, SkippedByConditionalRendering) {
  Scene scene{.vertices = corner(10, 10, 8)};
  scene.draw = [](const Pass& pass) {
    const Buffer zero = makeBuffer(pass.gpu, Words{0}, VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT);
    for (const VkConditionalRenderingFlagsEXT flags : {0U, 1U}) {
      const VkConditionalRenderingBeginInfoEXT info{VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT, nullptr,
                                                    zero.handle, 0, flags};
      VKREEL_CALL(pass.gpu, vkCmdBeginConditionalRenderingEXT)(pass.commands, &info);
      vkCmdDraw(pass.commands, 3, 1, 0, 0);
      VKREEL_CALL(pass.gpu, vkCmdEndConditionalRenderingEXT)(pass.commands);
    }
  };
  capture({scene});
  const Json found = draws(1);
  EXPECT_EQ(each(found, "skipped"), Json({true, false}));
  EXPECT_EQ(each(found, "samples"), Json({0, 28}));
  EXPECT_EQ(found[0]["whyEmpty"], "Conditional rendering skipped it.");
  EXPECT_EQ(draw(1, 1)["primitives"], Json::array());
}

}  // namespace
}  // namespace vkreel::test
