// The commands, apart from the parsing of their arguments. Each returns the exit status, or throws Error.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "format/frame_range.h"
#include "replayer/playback/replay.h"
#include "replayer/text/value_writer.h"

namespace vkreel {

enum ExitStatus : int { kFine = 0, kFindings = 1, kFailed = 2 };

// What is empty was not given.
struct CaptureOptions {
  std::string output;
  std::string screenshotFolder;
  std::string screenshotFrames;
  std::string tracking;
  std::string frames;
  bool waitsForTrigger = false;
  bool requiresTrace = false;
  std::string hotkey;
  std::vector<std::string> program;  // with its arguments
};

struct AnalysisOptions {
  std::optional<uint64_t> frame;
  std::optional<uint64_t> draw;
  std::string stage;
  std::string exportPath;
  bool showsState = false;
  bool showsEvents = false;
  std::string otherTrace;
  std::string attachment;
  uint32_t layer = 0;
  uint32_t x = 0;
  uint32_t y = 0;
};

// These two return the program's status. If a signal ended the program, it ends this process too.
int runCapture(const CaptureOptions& options);
int runOnSoftDevice(const std::vector<std::string>& program);

int runTrigger(int processId, uint64_t frames);
int runInfo(const std::string& tracePath, Notation notation);
int runDump(const std::string& tracePath, FrameRange frames, Notation notation);
int runReplay(const std::string& tracePath, ReplayOptions options, Notation notation);
int runCheck(const std::string& tracePath, FrameRange frames, bool usesLayer, Notation notation);
int runDevices(Notation notation);
int runDraws(const std::string& tracePath, const AnalysisOptions& options, Notation notation);
int runPixel(const std::string& tracePath, const AnalysisOptions& options, Notation notation);
// Replaces this process.
int runInspect(const std::string& tracePath, const AnalysisOptions& options);

}  // namespace vkreel
