// Finds the step at which two contents began to differ for good.
#pragma once

#include "replayer/diff/alignment.h"

namespace vkreel::diff {

struct Culprit {
  enum Kind : uint8_t { kStep, kHost, kEarlierFrame };

  Kind kind = kEarlierFrame;
  size_t step = 0;
  std::vector<uint32_t> elements;  // those of the lead that it is to blame for
};

// The lead holds just before the step `until`. A difference that goes away again, as when two draws change places, is
// nobody's fault. Of those that stay, this gives the earliest. It moves the devices' memory.
Culprit findCulprit(Sides& sides, std::span<const Step> steps, size_t until, const Lead& lead);

}  // namespace vkreel::diff
