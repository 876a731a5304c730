// Whether a device can replay a trace.
#pragma once

#include "replayer/requirements/offer.h"
#include "replayer/requirements/survey.h"

namespace vkreel::requirements {

struct Verdict {
  // `enabled` is what the program enabled on the device in question. The capturing driver has all formats that worked
  // at capture, even where it does not own up to them.
  Verdict(const Survey& survey, const Names& enabled, const Offer& offer, bool isCapturingDriver);

  // What the program enabled, the device lacks, and a replay cannot simply do without. While there is none, no Survey
  // is needed.
  static Names lacking(const Names& enabled, const Offer& offer);

  // Why the device cannot, each starting with a verb: "lacks geometryShader".
  std::vector<std::string> lacks;
  // What the device lacks, where the trace does not show whether it is used.
  std::vector<std::string> untold;
  // What has to be enabled in place of something else, such as an extension for a version of Vulkan.
  Names substitutes;
};

}  // namespace vkreel::requirements
