// Plays a trace on a Vulkan driver.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "format/frame_range.h"

namespace vkreel {

// A place in a trace. Calls count from 1 through the whole trace, as `vkreel dump` shows them.
struct TracePosition {
  uint64_t frame = 0;
  uint64_t call = 0;
  const char* command = "";  // a string that lasts for ever
};

struct ValidationMessage {
  TracePosition position;
  std::string id;
  std::string text;
  bool isError = false;  // otherwise a warning
};

struct ReplayOptions {
  std::string device;  // see chooseDevice()
  // Playing always starts at the first frame. It stops after the range, and only the range is shown and timed.
  FrameRange frames;
  std::string screenshotFolder;  // created if need be; empty for none
  bool window = false;
  std::string traceName;  // for the window's title, if that is not the path
  // Unless it is 0, the frames are played this often, and the last round gives the result and the screenshots.
  uint32_t rounds = 0;
  bool validate = false;
  bool makesReadable = false;  // gives all buffers and images the usage that copying from them needs

  // All optional, and called one at a time. Their texts can hold anything that was in the trace.
  std::function<void(uint64_t frame, uint64_t lastFrame)> onFrame;  // after each frame
  std::function<void(const std::string& text)> onWarning;           // once for each different text
  std::function<void(const ValidationMessage& message)> onValidation;
};

struct ReplayResult {
  std::string device;
  uint64_t firstFrame = 1;
  uint64_t frames = 0;  // of the range, that were played
  uint64_t calls = 0;
  uint64_t screenshots = 0;
  bool truncated = false;            // the trace is; there was a warning too
  bool windowClosed = false;         // by the user, before the end
  double seconds = 0;                // from the start of the range until the device was idle after it
  std::vector<double> frameTimesMs;  // on the replaying thread, from each frame's end to the next
  std::vector<double> roundSeconds;  // of each round that was played to its end
};

// Throws Error. If a call is the cause, the text names its frame and number and any VkResult.
ReplayResult replay(const std::string& tracePath, const ReplayOptions& options);

// Creates the folder for screenshots, and tries whether a window can be opened. replay() does so too. Throws Error.
void prepareOutputs(const ReplayOptions& options);

// The call that is being replayed. Safe in a signal handler, so that a driver's crash can be placed.
TracePosition currentReplayPosition();

}  // namespace vkreel
