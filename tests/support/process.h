// Runs other programs and collects what they print.
#pragma once

#include <sys/types.h>

#include <chrono>
#include <filesystem>
#include <iosfwd>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace vkreel::test {

// Changes to this process's environment; std::nullopt removes a variable.
using Environment = std::map<std::string, std::optional<std::string>>;

struct Command {
  std::vector<std::string> argv;  // argv[0] is looked up in PATH
  Environment environment;
  std::filesystem::path workingFolder;  // empty: this process's
  std::chrono::milliseconds timeout = std::chrono::seconds(120);
};

struct ProcessResult {
  int status = 0;  // as a shell reports it: the exit code, or 128 plus the signal
  int signal = 0;  // the signal that ended the process, if any
  bool timedOut = false;
  std::string out;
  std::string err;
};

// Prints the status and both outputs, for failure messages.
std::ostream& operator<<(std::ostream& stream, const ProcessResult& result);

// A child in a process group of its own. The destructor kills that group, so a failed test leaves nothing running.
class Process {
 public:
  explicit Process(const Command& command);  // throws if the program cannot be started
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  pid_t pid() const { return pid_; }
  void sendSignal(int signal) const;

  // What the process has printed so far.
  std::string out() const;
  std::string err() const;

  // Whether `text` appeared on stdout before the process ended or its time ran out.
  bool waitForOutput(std::string_view text) const;

  // Waits for the end of the process, and kills it when its time runs out. Call it once.
  ProcessResult wait();

 private:
  using Clock = std::chrono::steady_clock;

  bool hasEnded() const;

  // Outputs go to files in memory: unlike pipes, they never block the child while nobody reads.
  int outFile_ = -1;
  int errFile_ = -1;
  pid_t pid_ = 0;
  bool reaped_ = false;
  Clock::time_point deadline_;
};

ProcessResult runProcess(const Command& command);

}  // namespace vkreel::test
