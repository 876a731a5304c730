#include "tests/replayer/command/command_fixture.h"

#include <fstream>
#include <sstream>

#include "tests/support/display_server.h"
#include "tests/support/paths.h"

namespace vkreel::test {

CommandTest::CommandTest()
    : environment_{{"PATH", vkreelCommand().parent_path().string() + ":" + std::getenv("PATH")},
                   {"TERM", "xterm"},
                   {"XDG_RUNTIME_DIR", folder_.path()},
                   {"VK_ICD_FILENAMES", driverManifest(Driver::kLavapipe25)}} {
  for (const char* name :
       {"DISPLAY", "WAYLAND_DISPLAY", "VK_DRIVER_FILES", "VK_LAYER_PATH", "VK_ADD_LAYER_PATH", "VK_INSTANCE_LAYERS"}) {
    environment_[name] = std::nullopt;
  }
}

ProcessResult CommandTest::vkreel(Words arguments) const {
  // posix_spawnp() would search the test's own PATH.
  arguments.insert(arguments.begin(), {"env", "vkreel"});
  return runProcess(command(std::move(arguments)));
}

ProcessResult CommandTest::shell(const std::string& script) const {
  return runProcess(command({"bash", "-c", script}));
}

Json CommandTest::vkreelJson(Words arguments) const {
  arguments.emplace_back("--json");
  const ProcessResult result = vkreel(std::move(arguments));
  EXPECT_EQ(result.status, 0) << result;
  EXPECT_EQ(result.err, "");
  return Json::parse(result.out);
}

ProcessResult CommandTest::captureCube(int frames, Words options, const Words& more) const {
  const DisplayServer display(DisplayServer::Kind::kXvfb);
  options.insert(options.begin(), {"env", "vkreel", "capture"});
  options.insert(options.end(), {"--", "vkcube", "--c", std::to_string(frames)});
  options.insert(options.end(), more.begin(), more.end());
  Command capture = command(std::move(options));
  for (const auto& [name, value] : display.environment()) capture.environment[name] = value;
  return runProcess(capture);
}

std::string CommandTest::read(const std::string& name) const {
  std::ostringstream content;
  content << std::ifstream(folder_ / name).rdbuf();
  return content.str();
}

void CommandTest::write(const std::string& name, std::string_view content) const {
  std::ofstream(folder_ / name) << content;
}

Words linesOf(const std::string& text) {
  Words lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

std::vector<Json> jsonLinesOf(const std::string& text) {
  std::vector<Json> values;
  for (const std::string& line : linesOf(text)) values.push_back(Json::parse(line));
  return values;
}

std::string lastLineOf(const std::string& text) { return text.empty() ? "" : linesOf(text).back(); }

testing::AssertionResult failsSaying(const ProcessResult& result, std::string_view words) {
  const bool isOneSentence = linesOf(result.err).size() == 1 && result.err.starts_with("vkreel: ");
  if (result.status == 2 && isOneSentence && result.err.find(words) != std::string::npos) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "expected status 2 and \"" << words << "\", but got " << result;
}

}  // namespace vkreel::test
