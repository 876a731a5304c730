#include "tests/replayer/trim/trim_fixture.h"

#include <sstream>

#include "tests/support/paths.h"

namespace vkreel::test {

TrimFixture::Cut TrimFixture::trim(size_t frame, const Arguments& more) const {
  Arguments arguments = {"trim", "t", "--frames", std::to_string(frame), "-o", "cut", "--json"};
  arguments.insert(arguments.end(), more.begin(), more.end());
  const ProcessResult run = vkreel(arguments);
  if (run.status != 0) throw std::runtime_error("trim failed: " + testing::PrintToString(run));
  Cut cut = inspect();
  cut.report = Json::parse(run.out);
  cut.notes = run.err;
  return cut;
}

TrimFixture::Cut TrimFixture::inspect() const {
  std::filesystem::remove_all(folder_ / "replayed");
  const ProcessResult replay = vkreel({"replay", "cut", "--device", "soft", "--validate", "--screenshots", "replayed"},
                                      {{"VK_LAYER_PATH", validationLayerFolder()}});
  if (replay.status != 0) throw std::runtime_error("the replay failed: " + testing::PrintToString(replay));
  Cut cut;
  for (const std::string& name : screenshotNames(folder_ / "replayed"))
    cut.picture = readPng(folder_ / "replayed" / name);
  std::istringstream lines(vkreel({"dump", "cut", "--json"}).out);
  bool isInSnapshot = true;
  for (std::string line; std::getline(lines, line);) {
    const Json entry = Json::parse(line);
    const std::string event = entry.value("event", "");
    cut.calls.insert(entry.value("command", ""));
    isInSnapshot = isInSnapshot && event != "snapshotEnd";
    if (isInSnapshot && event == "memoryWrite") cut.memoryBytes += entry["bytes"].get<uint64_t>();
    if (event == "restore" && entry["type"] == "VK_OBJECT_TYPE_IMAGE" && entry.value("count", 0) != 0) {
      cut.filledImages.insert(entry["object"].get<std::string>() + "/" + entry["level"].dump());
    }
  }
  return cut;
}

Picture TrimFixture::shown(size_t frame) const {
  return readPng(folder_ / "shown" / screenshotNames(folder_ / "shown").at(frame - 1));
}

}  // namespace vkreel::test
