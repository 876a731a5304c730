// vkreel test.
#include "replayer/command/test_command.h"

#include <algorithm>
#include <csignal>

#include "format/error.h"
#include "replayer/command/commands.h"
#include "replayer/command/console.h"
#include "replayer/suite/run.h"
#include "replayer/suite/shards.h"
#include "replayer/system/files.h"

namespace vkreel {
namespace {

std::atomic<bool> stop = false;
std::atomic<int> stoppingSignal = 0;

// While it lasts, a signal to end only asks for that, so that the replays are ended and their screenshots removed.
class DeferredSignals {
 public:
  DeferredSignals() {
    const auto ask = [](int signal) {
      stoppingSignal = signal;
      stop = true;
    };
    for (const int signal : {SIGHUP, SIGINT, SIGTERM}) {
      if (std::signal(signal, ask) == SIG_IGN) std::signal(signal, SIG_IGN);
    }
  }
  DeferredSignals(const DeferredSignals&) = delete;
  DeferredSignals& operator=(const DeferredSignals&) = delete;
  ~DeferredSignals() {
    if (stoppingSignal == 0) return;
    std::signal(stoppingSignal, SIG_DFL);
    std::raise(stoppingSignal);
  }
};

bool hasChangedPixels(const suite::Results& results) {
  return std::ranges::any_of(results.traces, [](const suite::TraceResult& trace) {
    return std::ranges::count(trace.failures, "pixels", &suite::Failure::kind) != 0;
  });
}

// The files that were asked for. It is made before the run, so that a bad path does not cost the run.
class Outputs {
 public:
  Outputs(const TestOptions& options, Notation notation) : options_(options), notation_(notation) {
    if (!options.junitPath.empty()) {
      if (std::filesystem::is_directory(options.junitPath))
        throw Error("--junit needs a file, and " + options.junitPath + " is a folder");
      createFolder(std::filesystem::absolute(options.junitPath).parent_path());
    }
    if (!options.reportFolder.empty()) report_.emplace(options.reportFolder);
  }

  int tell(const suite::Results& results) {
    console::printResult(notation_ == Notation::Json ? toJson(results) : toText(results));
    if (!options_.resultsFolder.empty()) saveResults(options_.resultsFolder, results);
    if (!options_.junitPath.empty()) writeFile(options_.junitPath, toJunit(results));
    if (report_) console::note("the report is " + writeReport(results, *report_));
    if (hasChangedPixels(results) && notation_ == Notation::Text) {
      console::note("if you have captured anew, `vkreel diff OLD.vkreel NEW.vkreel` names the draw that changed");
    }
    return results.failed() > 0 ? kFindings : kFine;
  }

 private:
  const TestOptions& options_;
  Notation notation_;
  std::optional<compare::Report> report_;
};

}  // namespace

int runTest(const TestOptions& options, Notation notation) {
  if (!options.merged.empty()) {
    const suite::Results results = suite::mergeResults(options.merged);
    return Outputs(options, notation).tell(results);
  }
  if (options.suite.folder.empty()) throw Error("test needs a folder of traces, or --merge (see vkreel test --help)");
  if (!options.resultsFolder.empty()) removeResults(options.resultsFolder, options.suite.shard);
  const DeferredSignals signals;
  suite::Run run(options.suite, stop);
  Outputs outputs(options, notation);
  return outputs.tell(run.execute(console::note));
}

}  // namespace vkreel
