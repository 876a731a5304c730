#include "tests/replayer/analysis/captured_scenes.h"

#include "tests/support/paths.h"

namespace vkreel::test {

void CapturedScenes::capture(const std::function<void(Gpu&)>& program, GpuOptions options) {
  if (isBeingCaptured()) {
    options.instanceExtensions.push_back(VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
    {
      Gpu gpu(options);
      program(gpu);
    }
    std::filesystem::remove_all(folder_.path());
    std::exit(0);
  }
  const testing::TestInfo& test = *testing::UnitTest::GetInstance()->current_test_info();
  captureProgram({std::filesystem::read_symlink("/proc/self/exe"),
                  std::string("--gtest_filter=") + test.test_suite_name() + "." + test.name()});
}

void CapturedScenes::capture(const std::vector<Scene>& scenes) {
  capture([&](Gpu& gpu) {
    for (const Scene& scene : scenes) render(gpu, scene);
  });
}

void CapturedScenes::captureProgram(const Arguments& program) {
  Arguments arguments = {"capture", "-o", "t", "--screenshots", "shown", "--"};
  arguments.insert(arguments.end(), program.begin(), program.end());
  const ProcessResult result = vkreel(arguments);
  if (result.status != 0) throw std::runtime_error("the capture failed: " + testing::PrintToString(result));
}

ProcessResult CapturedScenes::vkreel(Arguments arguments, const Environment& environment) const {
  arguments.insert(arguments.begin(), vkreelCommand());
  Environment all = environment;
  all.emplace("VKREEL_SOFT_CACHE", folder_ / "cache");
  return runProcess({arguments, all, folder_.path()});
}

Json CapturedScenes::json(Arguments arguments) const {
  arguments.emplace_back("--json");
  const ProcessResult result = vkreel(arguments);
  if (result.status != 0)
    throw std::runtime_error(testing::PrintToString(arguments) + " failed: " + testing::PrintToString(result));
  return Json::parse(result.out);
}

Json CapturedScenes::draw(size_t frame, size_t number, const Arguments& more) const {
  Arguments arguments = {"draws", "t", "--frame", std::to_string(frame), "--draw", std::to_string(number)};
  arguments.insert(arguments.end(), more.begin(), more.end());
  return json(arguments)["draws"].at(0);
}

Json CapturedScenes::pixel(size_t frame, int x, int y, const Arguments& more) const {
  Arguments arguments = {"pixel", "t", "--frame", std::to_string(frame), std::to_string(x), std::to_string(y)};
  arguments.insert(arguments.end(), more.begin(), more.end());
  return json(arguments);
}

Json each(const Json& list, const std::string& key) {
  Json values = Json::array();
  for (const Json& element : list) values.push_back(element.value(key, Json()));
  return values;
}

std::vector<Vertex> corner(double x, double y, double side, const Vec4& color, float depth) {
  return {vertexAt(x, y, color, depth), vertexAt(x + side, y, color, depth), vertexAt(x, y + side, color, depth)};
}

}  // namespace vkreel::test
