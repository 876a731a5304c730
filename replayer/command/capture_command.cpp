// vkreel capture.

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "format/container/trace_reader.h"
#include "format/error.h"
#include "replayer/command/commands.h"
#include "replayer/command/console.h"
#include "replayer/command/layer_environment.h"
#include "replayer/command/program_runner.h"
#include "replayer/listing/text.h"

namespace vkreel {
namespace {

namespace fs = std::filesystem;

// The private file in which each capturing process notes its trace.
class TraceList {
 public:
  TraceList() {
    std::error_code error;
    const fs::path folder = fs::temp_directory_path(error);
    path_ = fs::absolute(error ? "/tmp" : folder) / "vkreel-traces-XXXXXX";
    if (!File(::mkstemp(path_.data())).isOpen()) throw Error("cannot create " + path_ + ": " + errorText(errno));
  }
  TraceList(const TraceList&) = delete;
  TraceList& operator=(const TraceList&) = delete;
  ~TraceList() { ::unlink(path_.c_str()); }

  const std::string& path() const { return path_; }

  std::vector<std::string> read() const {
    std::vector<std::string> traces;
    std::ifstream file(path_);
    for (std::string trace; std::getline(file, trace, '\0');) {
      if (!trace.empty() && std::ranges::find(traces, trace) == traces.end()) traces.push_back(trace);
    }
    return traces;
  }

 private:
  std::string path_;
};

// Finishes a trace and says what it holds. Returns its number of frames, or nothing if it cannot be used.
std::optional<uint64_t> finishTrace(const std::string& path) {
  const std::string name = console::pathWord(path);
  // The layer could not write, and has said so.
  if (std::error_code error; fs::file_size(path, error) == 0) return std::nullopt;
  try {
    if (!TraceReader::repair(path)) {
      console::note(name + " is still being written, by a process that the program left running");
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

void finishTraces(const std::vector<std::string>& traces, const std::string& program) {
  if (traces.empty()) console::note("no trace was written: " + program + " created no Vulkan device under the layer");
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
}

int captureWith(const ProgramRunner& runner, const CaptureOptions& options) {
  const TraceList traces;
  setLayerEnvironment(options, traces.path());
  const int waitStatus = runner.run(options.program);
  finishTraces(traces.read(), options.program[0]);
  return waitStatus;
}

}  // namespace

int runCapture(const CaptureOptions& options) {
  // The trace list must be gone before adoptEnd(), which may not return.
  return ProgramRunner::adoptEnd(captureWith(ProgramRunner(), options));
}

}  // namespace vkreel
