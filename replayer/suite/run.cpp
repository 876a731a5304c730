#include "replayer/suite/run.h"

#include <fmt/format.h>
#include <sched.h>

#include <cstdlib>
#include <mutex>
#include <thread>

#include "replayer/suite/trace_check.h"

namespace vkreel::suite {
namespace {

namespace fs = std::filesystem;

// A batch system gives a job some of the machine's cores.
uint32_t usableCores() {
  cpu_set_t cores;
  if (::sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
  return std::max(1U, std::thread::hardware_concurrency());
}

fs::path makeScratchFolder() {
  const char* given = std::getenv("TMPDIR");
  const fs::path parent = fs::absolute(given && *given ? given : "/tmp");
  std::string name = parent / "vkreel-suite-XXXXXX";
  if (!::mkdtemp(name.data()))
    throw Error(fmt::format("cannot create a folder for screenshots in {}: {}", parent.string(), errorText(errno)));
  return name;
}

}  // namespace

Run::Run(const Options& options, std::atomic<bool>& stop)
    : options_(options), stop_(stop), plan_(makePlan(options)), scratch_(makeScratchFolder()) {
  ::setenv(kInSuiteVariable, "1", 1);
}

Run::~Run() {
  std::error_code ignored;
  fs::remove_all(scratch_, ignored);
}

void Run::inParallel(size_t count, const std::function<void(size_t)>& work) {
  std::atomic<size_t> next = 0;
  std::exception_ptr cause;
  const auto takeWork = [&] {
    try {
      for (size_t i = next++; i < count && !stop_; i = next++) work(i);
    } catch (...) {
      if (!stop_.exchange(true)) cause = std::current_exception();
    }
  };
  std::vector<std::jthread> threads(std::min<size_t>(options_.jobs == 0 ? usableCores() : options_.jobs, count));
  for (std::jthread& thread : threads) thread = std::jthread(takeWork);
  threads.clear();
  if (cause) std::rethrow_exception(cause);
  if (stop_) throw Stopped();
}

Results Run::execute(const std::function<void(std::string_view)>& progress) {
  Results results{plan_.fingerprint, options_.shard, plan_.total, options_.updates};
  if (plan_.total == 0) {
    const std::string message = fmt::format("there is no file named *{} in or below this folder", kTraceExtension);
    results.traces.push_back({options_.folder, {{"empty-suite", message}}});
    return results;
  }
  if (plan_.cases.empty()) progress("this shard is empty, because the suite has fewer traces than shards");

  std::vector<TraceCheck> checks;
  checks.reserve(plan_.cases.size());
  for (const Case& each : plan_.cases)
    checks.emplace_back(each, options_, scratch_ / std::to_string(checks.size()), stop_);
  std::mutex mutex;
  size_t done = 0;
  const auto tell = [&](const TraceResult& result) {
    const std::scoped_lock lock(mutex);
    progress(fmt::format("[{}/{}] {} {} in {:.1f} s", ++done, checks.size(), result.name,
                         result.status(options_.updates), result.seconds));
  };
  inParallel(checks.size(), [&](size_t i) {
    checks[i].checkPictures();
    if (!checks[i].needsTiming()) tell(checks[i].result());
  });
  // A trace that is timed has the machine to itself.
  for (TraceCheck& check : checks) {
    if (check.needsTiming()) {
      check.checkBudgets();
      tell(check.result());
    }
    results.traces.push_back(check.result());
  }
  return results;
}

}  // namespace vkreel::suite
