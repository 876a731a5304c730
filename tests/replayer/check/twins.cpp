#include "tests/replayer/check/twins.h"

#include <fstream>
#include <sstream>

#include "tests/softdevice/device/harness/swapchain.h"
#include "tests/support/paths.h"

namespace vkreel::test {
namespace {

bool isInSpecification(const std::string& id) {
  static const std::string kRules = (std::ostringstream() << std::ifstream(VKREEL_VALID_USAGE).rdbuf()).str();
  return kRules.find('"' + id + '"') != std::string::npos;
}

}  // namespace

GpuOptions strictMock() {
  GpuOptions options = withEverything(referenceDriver(Driver::kMock));
  options.isStrict = true;
  return options;
}

Json CheckTest::checked(int status, const Arguments& more, const Environment& environment) const {
  Arguments arguments = {"check", "t", "--json"};
  arguments.insert(arguments.end(), more.begin(), more.end());
  const ProcessResult result = vkreel(arguments, environment);
  if (result.status != status) throw std::runtime_error("the check gave " + testing::PrintToString(result));
  return Json::parse(result.out);
}

// Each faulty program comes first, so its twin also shows that the check went on.
void CheckTest::expectOnlyTheFaulty(const std::vector<Twins>& all, const std::function<void(Gpu&)>& first) {
  capture(
      [&](Gpu& gpu) {
        if (first) first(gpu);
        for (const Twins& twins : all) {
          for (const uint32_t excess : {1, 0}) twins.program(gpu, excess);
        }
      },
      strictMock());
  const Json result = checked(1);
  EXPECT_EQ(result["frames"], 2 * all.size());
  EXPECT_EQ(result["warnings"], Json::array());
  std::vector<Json> found(2 * all.size() + 1, Json::array());
  for (const Json& finding : result["findings"]) {
    found.at(finding["frame"]).push_back(finding);
    EXPECT_EQ(finding["lastFrame"], finding["frame"]) << finding;
  }
  for (size_t i = 0; i < all.size(); ++i) {
    const std::string id = all[i].finding["id"];
    const Json& faulty = found[2 * i + 1];
    SCOPED_TRACE("twins " + std::to_string(i) + ", " + id);
    EXPECT_TRUE(id.starts_with("vkreel-") || isInSpecification(id));
    EXPECT_EQ(faulty.size(), 1) << faulty;
    EXPECT_EQ(faulty.empty() ? Json() : partOf(faulty[0], all[i].finding), all[i].finding);
    EXPECT_EQ(found[2 * i + 2], Json::array());
  }
}

Json partOf(const Json& finding, const Json& model) {
  Json part = Json::object();
  for (const auto& member : model.items()) part[member.key()] = finding.value(member.key(), Json("absent"));
  return part;
}

void drawFrame(Gpu& gpu, const std::function<void(const Pass&)>& draw, const PipelineState& state,
               const Descriptors& descriptors) {
  render(gpu,
         {.state = state, .vertices = corner(3, 3, 9), .descriptors = [&](Gpu&) { return descriptors; }, .draw = draw});
}

void endFrame(Gpu& gpu) { Swapchain(gpu, makeHeadlessSurface(gpu), {4, 4}).present(makeBuffer(gpu, 64)); }

void bindIndices(const Pass& pass, const std::vector<uint16_t>& indices, VkDeviceSize offset) {
  vkCmdBindIndexBuffer(pass.commands, makeBuffer(pass.gpu, indices).handle, offset, VK_INDEX_TYPE_UINT16);
}

PipelineState meshState(const std::string& mesh, const std::string& task) {
  const bool isNv = (mesh + task).find("NV") != std::string::npos;
  const std::string head = std::string("#extension GL_") + (isNv ? "NV" : "EXT") + R"(_mesh_shader : require
      layout(local_size_x = 1) in;
      layout(push_constant) uniform Pushed { uvec3 pushed; };
      )";
  PipelineState state = {.vertex = "", .fragment = ""};
  state.addStage(VK_SHADER_STAGE_MESH_BIT_EXT,
                 head + "layout(points, max_vertices = 3, max_primitives = 2) out; void main() { " + mesh + " }");
  if (!task.empty()) state.addStage(VK_SHADER_STAGE_TASK_BIT_EXT, head + "void main() { " + task + " }");
  return state;
}

}  // namespace vkreel::test
