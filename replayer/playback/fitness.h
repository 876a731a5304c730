// Whether the devices of this machine can replay a trace.
#pragma once

#include <memory>

#include "replayer/playback/devices.h"
#include "replayer/requirements/survey.h"

namespace vkreel {

struct DeviceFitness {
  DeviceInfo device;
  std::vector<std::string> obstacles;  // none if it can
  std::vector<std::string> untold;     // what it lacks, where the trace does not show whether that is used
};

// Empty if there is no driver, or no loader.
std::vector<DeviceFitness> judgeDevices(const requirements::Survey& survey, std::span<const CapturedDevice> capturing);

// Remembers the last one, because an analysis replays a trace many times.
std::shared_ptr<const requirements::Survey> surveyOf(const std::string& tracePath, uint64_t lastFrame);

}  // namespace vkreel
