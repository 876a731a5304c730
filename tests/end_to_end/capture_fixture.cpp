#include "tests/end_to_end/capture_fixture.h"

#include <algorithm>

#include "tests/support/paths.h"
#include "tests/support/screenshots.h"

namespace vkreel::test {

namespace fs = std::filesystem;

Command CaptureFixture::captureCommand(const Strings& argv, const Environment& environment) const {
  Strings arguments = {vkreelCommand(), "capture", "-o", trace_, "--screenshots", captureShots_, "--"};
  arguments.insert(arguments.end(), argv.begin(), argv.end());
  return onLavapipe(arguments, environment);
}

ProcessResult CaptureFixture::captureScenario(const std::string& scenario, const Environment& environment) const {
  ProcessResult run = runProcess(captureCommand(scenarioArgv(scenario), environment));
  if (run.status != 0) throw std::runtime_error(scenario + " under capture: " + testing::PrintToString(run));
  return run;
}

ProcessResult CaptureFixture::replay(const fs::path& trace, const Strings& options, Environment environment) const {
  Strings arguments = {"replay", trace, "--json"};
  arguments.insert(arguments.end(), options.begin(), options.end());
  environment["LVP_POISON_MEMORY"] = "true";
  return runVkreel(arguments, environment);
}

Strings CaptureFixture::replayedFrames(const fs::path& trace) const {
  const fs::path shots = folder_ / "replayed" / trace.stem();
  const ProcessResult replayed = replay(trace, {"--screenshots", shots});
  EXPECT_EQ(replayed.status, 0) << "replay: " << replayed;
  return screenshotFrames(shots);
}

void CaptureFixture::expectRoundTrip(const Strings& argv, const Environment& environment) const {
  const ProcessResult alone = runProcess(onLavapipe(argv, environment));
  ASSERT_EQ(alone.status, 0) << "alone: " << alone;
  const Strings frames = presentedFrames(alone);
  ASSERT_THAT(frames, testing::Not(testing::IsEmpty()));

  const ProcessResult captured = runProcess(captureCommand(argv, environment));
  ASSERT_EQ(captured.status, 0) << "under capture: " << captured;
  EXPECT_EQ(captured.out, alone.out);
  EXPECT_EQ(screenshotFrames(captureShots_), frames) << "at capture";
  ASSERT_THAT(traceNames(), testing::ElementsAre(trace_.filename())) << captured;

  const Json info = traceInfo(trace_);
  EXPECT_EQ(info.at("frames"), frames.size());
  EXPECT_EQ(info.at("frameBasis"), "present");
  EXPECT_EQ(info.at("truncated"), false);
  EXPECT_EQ(replayedFrames(trace_), frames) << compareScreenshots(captureShots_, folder_ / "replayed" / trace_.stem());
}

Strings CaptureFixture::traceNames() const {
  Strings names;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_.path())) {
    if (entry.path().extension() == ".vkreel") names.push_back(entry.path().filename());
  }
  std::ranges::sort(names);
  return names;
}

Environment soft(const std::string& profile) {
  return {{"VK_ICD_FILENAMES", builtFile("share/vkreel/vkreel_icd.json")}, {"VKREEL_SOFT_PROFILE", profile}};
}

std::string testNameOf(std::string scenario) {
  std::ranges::replace(scenario, '.', '_');
  return scenario;
}

}  // namespace vkreel::test
