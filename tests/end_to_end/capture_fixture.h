#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/end_to_end/scenario_runs.h"
#include "tests/support/scratch_folder.h"

namespace vkreel::test {

// A scratch folder with room for a trace, the screenshots taken at capture, and those taken at replay.
class CaptureFixture : public testing::Test {
 protected:
  // A program under `vkreel capture`, with screenshots.
  Command captureCommand(const Strings& argv, const Environment& environment = {}) const;
  // Runs a scenario that way. It must succeed; throws otherwise.
  ProcessResult captureScenario(const std::string& scenario, const Environment& environment = {}) const;

  // Replays with --json and `options`. The driver fills new memory with a pattern, so that a replay that relies on
  // fresh memory being zero goes wrong.
  ProcessResult replay(const std::filesystem::path& trace, const Strings& options = {},
                       Environment environment = {}) const;
  // Replays with screenshots, expects success, and returns the frames' checksums.
  Strings replayedFrames(const std::filesystem::path& trace) const;

  // Expects that a program behaves under capture as it does alone, and that the screenshots of the capture and of the
  // replay both show what its CPU computed. The environment is for the program; the replay gets no display.
  void expectRoundTrip(const Strings& argv, const Environment& environment = {}) const;

  // The names of all traces in the scratch folder, sorted.
  Strings traceNames() const;

  ScratchFolder folder_;
  std::filesystem::path trace_ = folder_ / "run.vkreel";
  std::filesystem::path captureShots_ = folder_ / "captured";
};

// For a program that is to run on the software device.
Environment soft(const std::string& profile = "");

// A test name for a scenario.
std::string testNameOf(std::string scenario);
inline std::string scenarioTestName(const testing::TestParamInfo<std::string>& info) { return testNameOf(info.param); }

}  // namespace vkreel::test
