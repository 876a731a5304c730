// vkreel capture.

#include <fmt/format.h>
#include <sys/wait.h>

#include <filesystem>

#include "format/capture_settings.h"
#include "format/container/trace_reader.h"
#include "format/error.h"
#include "replayer/command/commands.h"
#include "replayer/command/console.h"
#include "replayer/command/cut_finisher.h"
#include "replayer/command/layer_environment.h"
#include "replayer/command/program_runner.h"
#include "replayer/text/text.h"

namespace vkreel {
namespace {

namespace fs = std::filesystem;

void noteStillWritten(const std::string& trace) {
  console::note(console::pathWord(trace) + " is still being written, by a process that the program left running");
}

// Finishes a trace and says what it holds. Returns its number of frames, or nothing if it cannot be used.
std::optional<uint64_t> finishTrace(const std::string& path) {
  const std::string name = console::pathWord(path);
  // The layer could not write, and has said so.
  if (std::error_code error; fs::file_size(path, error) == 0) return std::nullopt;
  try {
    if (!TraceReader::repair(path)) {
      noteStillWritten(path);
      return 0;
    }
    const TraceReader reader(path);
    const Index& index = reader.index();
    console::note(fmt::format("captured {} to {} ({}{})", countText(index.frames(), "frame"), name,
                              sizeText(reader.fileSize()), index.truncated ? ", cut off" : ""));
    return index.frames();
  } catch (const Error& error) {
    // The other traces, and the program's status, still count.
    console::note(error.what());
    return std::nullopt;
  }
}

void noteNoTrace(const std::string& reason, const CaptureOptions& options) {
  std::error_code ignored;
  const bool hasOldFile = !options.output.empty() && fs::exists(options.output, ignored);
  console::note("no trace was written" + (hasOldFile ? ", so " + options.output + " is still the old file" : "") +
                ": " + reason + (has32BitLayer() ? "" : "; this vkreel has no layer for 32-bit programs"));
}

std::string whyNoDevice(int waitStatus) {
  if (WIFEXITED(waitStatus) && WEXITSTATUS(waitStatus) != 0)
    return fmt::format(" exited with status {} before it created a Vulkan device", WEXITSTATUS(waitStatus));
  return " created no Vulkan device; for OpenGL, see vkreel capture --help";
}

// This and summarizeCuts() return whether there is a trace.
bool finishTraces(const std::vector<std::string>& traces, const CaptureOptions& options, int waitStatus) {
  if (traces.empty()) noteNoTrace(options.program[0] + whyNoDevice(waitStatus), options);
  // Launchers and probes leave short traces beside the one that the user wants.
  const std::string* longest = nullptr;
  uint64_t mostFrames = 0;
  for (const std::string& trace : traces) {
    const std::optional<uint64_t> frames = finishTrace(trace);
    if (!frames || (longest && *frames <= mostFrames)) continue;
    longest = &trace;
    mostFrames = *frames;
  }
  if (longest) console::suggest({mostFrames > 0 ? "replay" : "info", console::pathWord(*longest)});
  return longest != nullptr;
}

// The user may have set these without a flag.
std::string setting(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

bool summarizeCuts(const TraceList& list, const CaptureOptions& options) {
  std::string latest;
  bool hasTrace = false;
  for (const std::string& trace : list.traces()) {
    const bool isFinal = list.stateOf(trace).has_value();
    if (!isFinal && stateOfFile(trace) == FileState::kEmptyOrGone) continue;
    hasTrace = true;
    isFinal ? void(latest = trace) : noteStillWritten(trace);
  }
  // A replay of a frame or two is over before one has seen it.
  if (!latest.empty()) console::suggest({"inspect", console::pathWord(latest)});
  if (hasTrace) return true;
  const std::string frames = setting(settings::kFrames);
  const std::string missed = frames.empty() ? "any frame" : "frame " + frames.substr(0, frames.find('-'));
  const std::string count = frames.empty() ? "" : ", after " + countText(list.mostFrames(), "frame");
  noteNoTrace(options.program[0] + " ended before " + missed + " was captured" + count, options);
  return false;
}

int statusAfter(int waitStatus, bool hasTrace, const CaptureOptions& options) {
  return waitStatus == 0 && !hasTrace && options.requiresTrace ? W_EXITCODE(kFailed, 0) : waitStatus;
}

int captureWith(const ProgramRunner& runner, const CaptureOptions& options) {
  const TraceList list;
  setLayerEnvironment(options, list.path());
  if (setting(settings::kFrames).empty() && setting(settings::kTrigger).empty()) {
    const int waitStatus = runner.run(options.program);
    return statusAfter(waitStatus, finishTraces(list.traces(), options, waitStatus), options);
  }
  CutFinisher finisher(list);
  const int waitStatus = runner.run(options.program, [&] { finisher.advance(); });
  finisher.finish();
  return statusAfter(waitStatus, summarizeCuts(list, options), options);
}

}  // namespace

int runCapture(const CaptureOptions& options) {
  // The trace list must be gone before adoptEnd(), which may not return.
  return ProgramRunner::adoptEnd(captureWith(ProgramRunner(), options));
}

}  // namespace vkreel
