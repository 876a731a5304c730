// Follows a replay from the inside, on the replaying thread. What it throws ends the replay.
#pragma once

#include "replayer/playback/device.h"

namespace vkreel::playback {

struct Step;

class Listener {
 public:
  // The arguments hold the trace's handles before the call, and the driver's after it.
  virtual void beforeCall(const Step& step, const TracePosition& position) = 0;
  virtual void afterCall(const Step& step, const TracePosition& position) = 0;
  // Asked after beforeCall(). A call that is skipped has no afterCall().
  virtual bool skips(const TracePosition&) const { return false; }
  virtual void created(Device& device) = 0;
  // The program has destroyed the device, which is idle.
  virtual void retire(std::unique_ptr<Device> device) = 0;
  virtual void presenting(Device& device, const PresentedImage& image) = 0;

 protected:
  ~Listener() = default;
};

}  // namespace vkreel::playback
