// Work in a process of its own, so that a crash or a hang in a driver does not take the command along.
#pragma once

#include <sys/types.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "format/container/file.h"

namespace vkreel {

// It is killed with this object, and with the thread that made it.
class ChildProcess {
 public:
  // Forks, and ends the child with the status that `work` returns. If other threads are running they may hold locks, so
  // `work` may then make only system calls. Throws Error.
  explicit ChildProcess(const std::function<int()>& work);
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  // Both give a status as waitpid() does.
  int wait();
  std::optional<int> poll();

 private:
  void reap(int options);

  pid_t process_;
  std::optional<int> status_;
};

// A file in memory for what a child writes. Unlike a pipe, it never blocks the child while nobody reads. Throws Error.
File makeOutputFile();
std::string textIn(const File& file, uint64_t offset = 0, uint64_t mostBytes = UINT64_MAX);

// From what a vkreel that failed has written to stderr: why it did, without the name of the command.
std::string lastWords(const std::string& errors);
// As in "signal 9 (Killed)", for a status that tells of one.
std::string signalText(int status);

// For execv(). They point into `words`.
std::vector<char*> argumentPointers(std::vector<std::string>& words);

}  // namespace vkreel
