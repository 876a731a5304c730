#include "replayer/command/program_runner.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "format/container/file.h"
#include "format/error.h"
#include "replayer/system/child_process.h"

namespace vkreel {
namespace {

// A terminal signals its whole foreground group, except that a hang-up goes to the session's leader alone.
bool cameToWholeGroup(const siginfo_t& signal) {
  if (signal.si_code != SI_KERNEL) return false;
  if (signal.si_signo == SIGHUP) return ::getsid(0) != ::getpid();
  return signal.si_signo == SIGINT || signal.si_signo == SIGQUIT || signal.si_signo == SIGTSTP ||
         signal.si_signo == SIGWINCH;
}

void relay(const siginfo_t& signal, pid_t program) {
  const bool hasItAlready = cameToWholeGroup(signal) && ::getpgid(program) == ::getpgrp();
  const bool isItsOwn = signal.si_code <= 0 && signal.si_pid == program;
  if (hasItAlready || isItsOwn) return;
  if (signal.si_code == SI_QUEUE) {
    ::sigqueue(program, signal.si_signo, signal.si_value);
  } else {
    ::kill(program, signal.si_signo);
  }
}

// Lets a blocked signal have its effect on this process, once.
void receive(int signal) {
  sigset_t only;
  sigemptyset(&only);
  sigaddset(&only, signal);
  ::raise(signal);
  ::sigprocmask(SIG_UNBLOCK, &only, nullptr);
  ::sigprocmask(SIG_BLOCK, &only, nullptr);
}

}  // namespace

ProgramRunner::ProgramRunner() {
  // Signals are blocked and waited for, not handled, so the program inherits the dispositions as we found them.
  sigfillset(&relayed_);
  // These two must go on stopping a background job as a whole.
  sigdelset(&relayed_, SIGTTIN);
  sigdelset(&relayed_, SIGTTOU);
  ::sigprocmask(SIG_BLOCK, &relayed_, &originalMask_);
  // Where SIGCHLD is ignored, the system throws the program's status away.
  struct sigaction byDefault{};
  byDefault.sa_handler = SIG_DFL;
  ::sigaction(SIGCHLD, &byDefault, &originalChildAction_);
}

pid_t ProgramRunner::start(std::vector<std::string>& arguments) const {
  const auto failure = [&](int error) {
    const bool wasSearched = error == ENOENT && arguments[0].find('/') == std::string::npos;
    return Error("cannot start " + arguments[0] + ": " +
                 (wasSearched ? "there is no such program in PATH" : errorText(error)));
  };
  const std::vector<char*> argv = argumentPointers(arguments);

  // A successful exec closes the pipe; a failed one leaves its errno there.
  int ends[2];
  if (::pipe2(ends, O_CLOEXEC) != 0) throw failure(errno);
  const File readEnd(ends[0]);
  File writeEnd(ends[1]);
  const pid_t program = ::fork();
  if (program < 0) throw failure(errno);
  int error = 0;
  if (program == 0) {
    // This is the only way to pass on SIGKILL.
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    ::sigaction(SIGCHLD, &originalChildAction_, nullptr);
    ::sigprocmask(SIG_SETMASK, &originalMask_, nullptr);
    ::execvp(argv[0], argv.data());
    error = errno;
    [[maybe_unused]] const ssize_t written = ::write(writeEnd.descriptor(), &error, sizeof error);
    ::_exit(EXIT_FAILURE);
  }
  writeEnd.close();
  if (::read(readEnd.descriptor(), &error, sizeof error) <= 0) return program;
  ::waitpid(program, nullptr, 0);
  throw failure(error);
}

int ProgramRunner::run(std::vector<std::string> arguments, const std::function<void()>& onTick) const {
  constexpr timespec kTick = {.tv_nsec = 50'000'000};
  const pid_t program = start(arguments);
  for (;;) {
    if (onTick) onTick();
    siginfo_t signal{};
    if (::sigtimedwait(&relayed_, &signal, onTick ? &kTick : nullptr) < 0) continue;
    if (signal.si_signo == SIGCHLD) {
      int status = 0;
      if (::waitpid(program, &status, WNOHANG) == program) return status;
      continue;
    }
    relay(signal, program);
    // The shell watches this process to learn that the job has stopped.
    if (signal.si_signo == SIGTSTP) receive(SIGTSTP);
  }
}

int ProgramRunner::adoptEnd(int waitStatus) {
  if (!WIFSIGNALED(waitStatus)) return WEXITSTATUS(waitStatus);
  const int signal = WTERMSIG(waitStatus);
  // Our core dump would replace the program's. RLIMIT_CORE does not stop one that is piped to a collector; this does.
  ::prctl(PR_SET_DUMPABLE, 0);
  std::signal(signal, SIG_DFL);
  receive(signal);
  // The first process of a container cannot kill itself, so it says what a shell would.
  return 128 + signal;
}

}  // namespace vkreel
