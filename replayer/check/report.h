// What `vkreel check` prints.
#pragma once

#include "replayer/check/checked_replay.h"

namespace vkreel::checking {

// What became of the replay under the Khronos validation layer.
enum class LayerState : uint8_t { kOff, kMissing, kStopped, kFinished };

// `findings` is the result's list.
std::string reportText(const CheckResult& result, const std::vector<Finding>& findings);
std::string reportJson(const CheckResult& result, const std::vector<Finding>& findings, LayerState layer);

}  // namespace vkreel::checking
