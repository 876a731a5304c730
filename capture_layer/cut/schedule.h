#pragma once

#include <deque>
#include <optional>

#include "capture_layer/cut/requests.h"
#include "format/container/record.h"
#include "format/frame_range.h"

namespace vkreel::layer {

// Counts a program's frames, and knows which of them are wanted. Not thread-safe.
//
// Frames end at presents, else at markers, else at submits. Which of these a program has is known only at its end, so
// the count goes by the best kind so far, and starts again with a better one.
class Schedule {
 public:
  struct Cut {
    CutRequest request;
    bool isRange = false;
    uint64_t firstFrame = 0;
  };

  explicit Schedule(std::optional<FrameRange> range) : range_(range) {}

  const std::optional<FrameRange>& range() const { return range_; }
  Boundary basis() const { return basis_; }
  uint64_t framesDone() const { return framesDone_; }
  bool hasRangeBegun() const { return hasRangeBegun_; }

  // Whether that was better than the basis so far. The range is then still to come.
  bool improveBasis(uint32_t boundaries);
  void endFrame() { ++framesDone_; }
  void noteLastBoundary(bool isWorkHeldBack) { wasHeldBack_ = isWorkHeldBack; }
  void add(CutRequest request) { requests_.push_back(std::move(request)); }
  std::deque<CutRequest> takeRequests() { return std::exchange(requests_, {}); }

  // `isAtBoundary` says that nothing of the next frame has been submitted. Otherwise a cut can only start with the
  // frame after it, which is worth it where work was held back at the last boundary, and will be again.
  bool isDue(bool isAtBoundary) const;
  // Whether a cut can become due before the next frame has ended, without a new request.
  bool isNear() const { return !requests_.empty() || (range_ && !hasRangeBegun_ && framesDone_ + 3 >= range_->first); }
  Cut begin(bool isAtBoundary);

 private:
  bool isRangeDue(bool isAtBoundary) const;

  std::optional<FrameRange> range_;
  std::deque<CutRequest> requests_;
  Boundary basis_ = kSubmit;
  uint64_t framesDone_ = 0;
  bool hasRangeBegun_ = false;
  bool wasHeldBack_ = false;
};

}  // namespace vkreel::layer
