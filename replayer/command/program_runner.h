#pragma once

#include <csignal>
#include <functional>
#include <string>
#include <vector>

namespace vkreel {

// Runs a program in this process's place, as far as its caller can tell: with the same descriptors, process group,
// signal mask and dispositions, with the signals that are sent to us, and with the same end.
//
// From its construction on, signals no longer end this process, so that it can tidy up after the program. It must
// have no other thread.
class ProgramRunner {
 public:
  ProgramRunner();

  // Looks for the program in PATH, and returns its wait status. Throws Error if it cannot be started.
  // Meanwhile it calls `onTick`, if there is one, many times a second and whenever another child ends.
  int run(std::vector<std::string> arguments, const std::function<void()>& onTick = {}) const;

  // The exit status for a wait status. If a signal ended the program, the same one ends this process instead.
  static int adoptEnd(int waitStatus);

 private:
  pid_t start(std::vector<std::string>& arguments) const;

  sigset_t relayed_{};
  sigset_t originalMask_{};
  struct sigaction originalChildAction_{};
};

}  // namespace vkreel
