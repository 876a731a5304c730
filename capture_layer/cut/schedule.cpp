#include "capture_layer/cut/schedule.h"

#include <bit>

namespace vkreel::layer {

bool Schedule::improveBasis(uint32_t boundaries) {
  const auto best = static_cast<Boundary>(std::bit_floor(boundaries & (kSubmit | kMarker | kPresent)));
  if (best <= basis_) return false;
  basis_ = best;
  framesDone_ = 0;
  hasRangeBegun_ = wasHeldBack_ = false;
  return true;
}

bool Schedule::isRangeDue(bool isAtBoundary) const {
  if (!range_ || hasRangeBegun_) return false;
  return framesDone_ + (!isAtBoundary && wasHeldBack_ ? 2 : 1) >= range_->first;
}

bool Schedule::isDue(bool isAtBoundary) const {
  return isRangeDue(isAtBoundary) || (!requests_.empty() && (isAtBoundary || wasHeldBack_));
}

Schedule::Cut Schedule::begin(bool isAtBoundary) {
  Cut cut{.isRange = isRangeDue(isAtBoundary), .firstFrame = framesDone_ + (isAtBoundary ? 1 : 2)};
  if (cut.isRange && range_) {
    hasRangeBegun_ = true;
    cut.request.frames = range_->count();
  } else {
    cut.request = std::move(requests_.front());
    requests_.pop_front();
  }
  return cut;
}

}  // namespace vkreel::layer
