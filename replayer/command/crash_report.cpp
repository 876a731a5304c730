#include "replayer/command/crash_report.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>

#include "replayer/command/commands.h"

namespace vkreel {
namespace {

struct Crash {
  int signal;
  const char* name;
};

constexpr Crash kCrashes[] = {
    {SIGSEGV, "SIGSEGV"}, {SIGBUS, "SIGBUS"}, {SIGABRT, "SIGABRT"}, {SIGFPE, "SIGFPE"}, {SIGILL, "SIGILL"}};

std::atomic_flag isReporting;
const char* lineStart = "";

// The heap may be damaged or locked, so nothing here allocates.
void report(int signal) {
  // A software driver's threads often crash together. The first one ends the process.
  while (isReporting.test_and_set()) ::pause();
  const TracePosition at = currentReplayPosition();
  char place[256] = "before the first call";
  if (at.call != 0) {
    *fmt::format_to_n(place, sizeof place - 1, "in frame {}, at call {} ({})", at.frame, at.call, at.command).out = 0;
  }
  char line[512];
  const char* end = fmt::format_to_n(line, sizeof line,
                                     "{}vkreel: the replay crashed with {} {}, most likely inside the driver; "
                                     "--validate may show why\n",
                                     lineStart, std::ranges::find(kCrashes, signal, &Crash::signal)->name, place)
                        .out;
  [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, line, static_cast<size_t>(end - line));
  ::_exit(kFailed);
}

}  // namespace

void reportReplayCrashes() {
  // The sentence is longer than any progress bar, and so covers it.
  if (::isatty(STDERR_FILENO)) lineStart = "\r";

  // A stack of its own lets the handler run when a shader compiler has overflowed this thread's.
  static char stack[256 << 10];
  const stack_t alternate{.ss_sp = stack, .ss_flags = 0, .ss_size = sizeof stack};
  ::sigaltstack(&alternate, nullptr);

  struct sigaction action{};
  action.sa_handler = report;
  action.sa_flags = SA_ONSTACK;
  sigfillset(&action.sa_mask);
  for (const Crash& crash : kCrashes) ::sigaction(crash.signal, &action, nullptr);
}

}  // namespace vkreel
