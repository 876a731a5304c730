// The other half of `vkreel check`: a replay under the Khronos validation layer.
//
// It runs in a child, because the layer wraps the handles that the checker gives straight to the driver, and because
// an unchecked device may crash on what the trace does wrong. Each message is passed on at once, so none is lost then.
#pragma once

#include "replayer/check/report.h"
#include "replayer/system/child_process.h"

namespace vkreel {

class LayerReplay {
 public:
  // Starts the replay. This process must have no other thread, and no Vulkan instance.
  LayerReplay(const std::string& tracePath, FrameRange frames);

  // Waits for its end and adds its messages. Says on stderr if the layer is missing, or the replay stopped early.
  checking::LayerState finish(checking::Findings& findings);

 private:
  File messages_;
  File errors_;  // the child's stderr
  ChildProcess child_;
};

}  // namespace vkreel
