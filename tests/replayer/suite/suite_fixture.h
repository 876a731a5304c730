#pragma once

#include "format/screenshot/png.h"
#include "tests/replayer/command/command_fixture.h"
#include "tests/support/screenshots.h"

namespace vkreel::test {

// The suite is the folder s.
class SuiteTest : public CommandTest {
 protected:
  SuiteTest() {
    std::filesystem::create_directory(folder_ / "s");
    std::filesystem::create_directory(folder_ / "tmp");
    environment_["TMPDIR"] = folder_ / "tmp";
  }

  void TearDown() override { EXPECT_TRUE(std::filesystem::is_empty(folder_ / "tmp")); }

  // Each is three frames of 64 x 48. The folder `shown` has what vkcube presented on lavapipe.
  void addTraces(const Words& names) const {
    const ProcessResult result =
        captureCube(3, {"-o", "cube", "--screenshots", "shown"}, {"--width", "64", "--height", "48"});
    if (result.status != 0) throw std::runtime_error("the capture failed: " + result.err);
    for (const std::string& name : names) {
      const std::filesystem::path path = folder_ / "s" / (name + ".vkreel");
      std::filesystem::create_directories(path.parent_path());
      std::filesystem::copy_file(folder_ / "cube", path);
    }
  }

  // Gives the traces of the JSON, having checked the status.
  Json test(int status, Words arguments = {}) const {
    arguments.insert(arguments.begin(), {"test", "s", "--json"});
    const ProcessResult result = vkreel(arguments);
    if (result.status != status) throw std::runtime_error(testing::PrintToString(result));
    return Json::parse(result.out)["traces"];
  }

  // Moves one channel of one pixel by some steps.
  void spoil(const std::string& file, uint32_t x, uint32_t y, int steps) const {
    Picture picture = readPng(folder_ / file);
    uint8_t& value = picture.rgb[3 * (y * picture.width + x)];
    value += value < 128 ? steps : -steps;
    writePng(folder_ / file, picture.width, picture.height, picture.rgb);
  }

  // As libxml2 reads the file.
  std::string xpath(const std::string& file, const std::string& query) const {
    const ProcessResult result = runProcess(command({"xmllint", "--xpath", query, file}));
    EXPECT_EQ(result.status, 0) << result;
    return result.out.substr(0, result.out.rfind('\n'));
  }
};

// For each trace, the kinds of its failures; or its status, if it has none.
inline Words outcomesOf(const Json& traces) {
  Words outcomes;
  for (const Json& trace : traces) {
    std::string kinds;
    for (const Json& failure : trace["failures"])
      kinds += (kinds.empty() ? "" : " ") + failure["kind"].get<std::string>();
    outcomes.push_back(kinds.empty() ? trace["status"].get<std::string>() : kinds);
  }
  return outcomes;
}

inline std::string messageOf(const Json& trace) { return trace["failures"].at(0)["message"]; }

}  // namespace vkreel::test
