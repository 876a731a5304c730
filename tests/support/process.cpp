#include "tests/support/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <ostream>
#include <system_error>
#include <thread>

namespace vkreel::test {
namespace {

constexpr std::chrono::milliseconds kPollInterval(2);

int createOutputFile() {
  const int file = memfd_create("output", MFD_CLOEXEC);
  if (file < 0) throw std::system_error(errno, std::generic_category(), "memfd_create");
  fcntl(file, F_SETFL, O_APPEND);
  return file;
}

std::string contentOf(int file) {
  std::string content;
  std::array<char, 65536> block;
  ssize_t count = 0;
  while ((count = pread(file, block.data(), block.size(), static_cast<off_t>(content.size()))) > 0) {
    content.append(block.data(), count);
  }
  return content;
}

std::vector<std::string> environmentWith(const Environment& changes) {
  std::vector<std::string> entries;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    if (!changes.contains(std::string(text.substr(0, text.find('='))))) entries.emplace_back(text);
  }
  for (const auto& [name, value] : changes) {
    if (value) entries.push_back(name + "=" + *value);
  }
  return entries;
}

std::vector<char*> pointersTo(const std::vector<std::string>& strings) {
  std::vector<char*> pointers;
  pointers.reserve(strings.size() + 1);
  for (const std::string& string : strings) pointers.push_back(const_cast<char*>(string.c_str()));
  pointers.push_back(nullptr);
  return pointers;
}

}  // namespace

std::ostream& operator<<(std::ostream& stream, const ProcessResult& result) {
  constexpr size_t kMostShown = 8000;
  return stream << "status " << result.status << (result.timedOut ? " (timed out)" : "") << "\n--- stdout\n"
                << result.out.substr(0, kMostShown) << "--- stderr\n"
                << result.err.substr(0, kMostShown);
}

Process::Process(const Command& command)
    : outFile_(createOutputFile()), errFile_(createOutputFile()), deadline_(Clock::now() + command.timeout) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, outFile_, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, errFile_, STDERR_FILENO);
  if (!command.workingFolder.empty()) posix_spawn_file_actions_addchdir_np(&actions, command.workingFolder.c_str());

  // A shell that runs the tests in the background ignores SIGINT, and children would inherit that.
  sigset_t allSignals;
  sigfillset(&allSignals);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigdefault(&attributes, &allSignals);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF);

  const std::vector<std::string> environment = environmentWith(command.environment);
  const int error = posix_spawnp(&pid_, command.argv.at(0).c_str(), &actions, &attributes,
                                 pointersTo(command.argv).data(), pointersTo(environment).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) {
    close(outFile_);
    close(errFile_);
    throw std::system_error(error, std::generic_category(), "cannot start " + command.argv[0]);
  }
}

Process::~Process() {
  if (!reaped_) {
    kill(-pid_, SIGKILL);
    waitpid(pid_, nullptr, 0);
  }
  close(outFile_);
  close(errFile_);
}

void Process::sendSignal(int signal) const {
  if (!reaped_) kill(pid_, signal);
}

std::string Process::out() const { return contentOf(outFile_); }

std::string Process::err() const { return contentOf(errFile_); }

// Leaves the child a zombie, so that its id cannot pass to a stranger while we may still signal it.
bool Process::hasEnded() const {
  siginfo_t info{};
  return waitid(P_PID, pid_, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0;
}

bool Process::waitForOutput(std::string_view text) const {
  for (;;) {
    const bool isLastLook = hasEnded() || Clock::now() > deadline_;
    if (out().find(text) != std::string::npos) return true;
    if (isLastLook) return false;
    std::this_thread::sleep_for(kPollInterval);
  }
}

ProcessResult Process::wait() {
  ProcessResult result;
  while (!hasEnded() && Clock::now() < deadline_) std::this_thread::sleep_for(kPollInterval);
  result.timedOut = !hasEnded();
  if (result.timedOut) kill(-pid_, SIGKILL);

  int status = 0;
  waitpid(pid_, &status, 0);
  reaped_ = true;
  result.signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
  result.status = WIFSIGNALED(status) ? 128 + result.signal : WEXITSTATUS(status);
  result.out = out();
  result.err = err();
  return result;
}

ProcessResult runProcess(const Command& command) { return Process(command).wait(); }

}  // namespace vkreel::test
