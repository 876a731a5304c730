// Walks through the frames of two traces together, past frames that only one of them has.
#pragma once

#include "replayer/diff/shot.h"

namespace vkreel::diff {

struct FrameWalk {
  // Gives the next frame of each side that is wanted, or nothing at its end.
  std::function<Both<std::optional<Shot>>(Both<bool> isWanted)> next;
  // For the first pair that differs.
  std::function<Difference(const Both<const Shot*>& shots, Mismatch mismatch)> explain;
  compare::Tolerance tolerance;

  Difference run() const;
};

}  // namespace vkreel::diff
