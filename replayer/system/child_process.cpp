#include "replayer/system/child_process.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <sstream>

#include "format/error.h"

namespace vkreel {

ChildProcess::ChildProcess(const std::function<int()>& work) {
  // Where SIGCHLD is ignored, the system throws the child's status away.
  if (struct sigaction action{}; ::sigaction(SIGCHLD, nullptr, &action) == 0 && action.sa_handler == SIG_IGN)
    std::signal(SIGCHLD, SIG_DFL);
  const pid_t parent = ::getpid();
  process_ = ::fork();
  if (process_ < 0) throw Error("cannot start a process: " + errorText(errno));
  if (process_ > 0) return;
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  // An exception must not unwind into the parent's code.
  [&]() noexcept { ::_exit(::getppid() == parent ? work() : EXIT_FAILURE); }();
}

ChildProcess::~ChildProcess() {
  if (!status_) ::kill(process_, SIGKILL);
  wait();
}

void ChildProcess::reap(int options) {
  if (status_) return;
  int status = W_EXITCODE(EXIT_FAILURE, 0);  // if another has taken it
  const pid_t ended = ::waitpid(process_, &status, options);
  if (ended > 0 || (ended < 0 && errno != EINTR)) status_ = status;
}

int ChildProcess::wait() {
  while (!status_) reap(0);
  return *status_;
}

std::optional<int> ChildProcess::poll() {
  reap(WNOHANG);
  return status_;
}

File makeOutputFile() {
  // If one of our own streams is closed, a new file takes its number, which the child needs for another.
  const File lowest(::memfd_create("vkreel-output", MFD_CLOEXEC));
  File file(lowest.isOpen() ? ::fcntl(lowest.descriptor(), F_DUPFD_CLOEXEC, STDERR_FILENO + 1) : -1);
  if (!file.isOpen()) throw Error("cannot collect a process's output: " + errorText(errno));
  return file;
}

std::string textIn(const File& file, uint64_t offset, uint64_t mostBytes) {
  const uint64_t size = file.size();
  std::string text(std::min(mostBytes, size - std::min(offset, size)), '\0');
  text.resize(file.readAt(offset, text.data(), text.size()));
  return text;
}

// Drivers write to stderr as well, so the last line that is ours comes first, and only then the last of any. One of
// ours just before it is the software device's, and says why a call failed.
std::string lastWords(const std::string& errors) {
  constexpr std::string_view kOwnLine = "vkreel: ";
  constexpr std::string_view kWarning = "warning: ";
  std::istringstream lines(errors);
  std::string ours;
  std::string any;
  std::string reason;
  for (std::string line; std::getline(lines, line);) {
    const bool isOurs = line.starts_with(kOwnLine);
    const std::string text = line.substr(isOurs ? kOwnLine.size() : 0);
    const bool counts = !text.empty() && !text.starts_with(kWarning);
    if (counts) (isOurs ? ours : any) = reason.empty() ? text : std::string(text).append(", after: ").append(reason);
    reason = counts && isOurs ? text : "";
  }
  return ours.empty() ? any : ours;
}

std::string signalText(int status) {
  return "signal " + std::to_string(WTERMSIG(status)) + " (" + ::strsignal(WTERMSIG(status)) + ')';
}

std::vector<char*> argumentPointers(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  return pointers;
}

}  // namespace vkreel
