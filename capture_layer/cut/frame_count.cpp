#include "capture_layer/cut/frame_count.h"

#include <fcntl.h>
#include <sys/file.h>

#include <tuple>

#include "format/capture_settings.h"

namespace vkreel::layer {

FrameCount::FrameCount(const std::string& traceList) {
  if (!traceList.empty()) file_ = File(traceList + settings::kFrameCountsSuffix, O_WRONLY | O_NOFOLLOW | O_NONBLOCK);
}

void FrameCount::set(uint64_t frames) {
  if (!file_.isOpen()) return;
  const bool isFirst = !place_;
  if (!place_) {
    ::flock(file_.descriptor(), LOCK_EX);
    place_ = file_.size();
  }
  std::ignore = file_.writeAt(*place_, {reinterpret_cast<const uint8_t*>(&frames), sizeof frames});
  if (isFirst) ::flock(file_.descriptor(), LOCK_UN);
}

}  // namespace vkreel::layer
