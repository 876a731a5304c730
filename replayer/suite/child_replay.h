// Runs `vkreel replay` as a process of its own, so that a crash or a hang costs one trace.
#pragma once

#include <atomic>

#include "replayer/suite/plan.h"

namespace vkreel::suite {

// A replay that finds this variable set ends with that status if --device is at fault, and not the trace.
inline constexpr const char* kInSuiteVariable = "VKREEL_INTERNAL_IN_SUITE";
inline constexpr int kDeviceRefused = 3;

struct ChildReplay {
  std::optional<Failure> failure;
  std::string device;
  uint64_t firstFrame = 1;
  std::vector<double> frameTimesMs;
  std::vector<std::string> warnings;
  double seconds = 0;  // that the process took
};

// Ends the whole run, and not just one trace.
struct Stopped : std::runtime_error {
  explicit Stopped(const std::string& cause = "the run was interrupted") : std::runtime_error(cause) {}
};

// What follows "vkreel" to replay a case.
std::vector<std::string> replayWords(const Case& each, const std::string& device);

// `screenshots` may be empty for none. Throws Stopped if `stop` is set meanwhile, or if the device does not exist.
ChildReplay replayInChild(const Case& each, const std::string& device, const std::filesystem::path& screenshots,
                          const std::atomic<bool>& stop);

}  // namespace vkreel::suite
