#pragma once

#include "tests/end_to_end/capture_fixture.h"
#include "tests/support/paths.h"

namespace vkreel::test {

// For tests/programs/long_run.cpp, which prints the checksum of each frame as its CPU computes it.
class LongRunFixture : public CaptureFixture {
 protected:
  static Strings longRun(const std::string& mode) {
    return {builtFile("tests/programs/vkreel_long_run"), "run." + mode};
  }

  // `vkreel capture` of that mode. `wrapper` is a command that starts the program.
  Command launcher(const Strings& options, const std::string& mode, const Environment& environment = {},
                   const Strings& wrapper = {}) const {
    Strings argv = {vkreelCommand(), "capture", "-o", trace_};
    for (const Strings& words : {options, Strings{"--"}, wrapper, longRun(mode)})
      argv.insert(argv.end(), words.begin(), words.end());
    return onLavapipe(argv, environment);
  }

  static Strings framesOf(const ProcessResult& run, size_t first, size_t count) {
    const Strings all = presentedFrames(run);
    Strings frames;
    for (size_t frame = first; frame < first + count; ++frame) frames.push_back(all.at(frame - 1));
    return frames;
  }
};

}  // namespace vkreel::test
