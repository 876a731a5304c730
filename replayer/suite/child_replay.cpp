#include "replayer/suite/child_replay.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstring>
#include <nlohmann/json.hpp>
#include <thread>

#include "format/container/file.h"
#include "format/error.h"
#include "replayer/suite/text_file.h"

namespace vkreel::suite {
namespace {

using Clock = std::chrono::steady_clock;
using Words = std::vector<std::string>;

constexpr double kUsualTimeoutSeconds = 600;
constexpr auto kPollInterval = std::chrono::milliseconds(5);
constexpr int kCannotStart = 127;
constexpr std::string_view kOwnLine = "vkreel: ";
constexpr std::string_view kWarning = "warning: ";
// How chooseDevice() and offerDriversFor() refuse. That is no fault of a trace, and would be the same for all.
constexpr std::string_view kDeviceRefusals[] = {"no device matches", "several devices match", "no Vulkan device",
                                                "there is no driver manifest"};

// Unlike a pipe, it never blocks the child while nobody reads.
class Output {
 public:
  Output() {
    // If one of our own streams is closed, a new file takes its number, which the child needs for another.
    const File lowest(::memfd_create("output", MFD_CLOEXEC));
    if (lowest.isOpen()) file_ = File(::fcntl(lowest.descriptor(), F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
    if (!file_.isOpen()) throw Stopped("cannot collect a replay's output: " + errorText(errno));
  }

  int descriptor() const { return file_.descriptor(); }

  std::string text() const {
    std::string text(file_.size(), 0);
    text.resize(file_.readAt(0, text.data(), text.size()));
    return text;
  }

 private:
  File file_;
};

pid_t start(Words words, const Output& out, const Output& err) {
  words.insert(words.begin(), "vkreel");
  std::vector<char*> argv(words.size() + 1);
  std::ranges::transform(words, argv.begin(), [](std::string& word) { return word.data(); });
  const std::string program = std::filesystem::read_symlink("/proc/self/exe");
  const pid_t parent = ::getpid();
  const pid_t child = ::fork();
  if (child < 0) throw Stopped("cannot start a replay: " + errorText(errno));
  if (child > 0) return child;
  // Other threads may have held locks, so from here on there are only system calls.
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (::getppid() == parent && ::dup2(out.descriptor(), STDOUT_FILENO) >= 0 &&
      ::dup2(err.descriptor(), STDERR_FILENO) >= 0) {
    ::execv(program.c_str(), argv.data());
  }
  ::_exit(kCannotStart);
}

// The wait status, or nothing if the child had to be killed.
template <class GivesUp>
std::optional<int> await(pid_t child, GivesUp givesUp) {
  int status = 0;
  while (::waitpid(child, &status, WNOHANG) != child) {
    if (givesUp()) {
      ::kill(child, SIGKILL);
      ::waitpid(child, nullptr, 0);
      return std::nullopt;
    }
    std::this_thread::sleep_for(kPollInterval);
  }
  return status;
}

// Drivers write to stderr as well, so the last line that is ours comes first, and only then the last of any.
std::string lastWords(const std::string& err) {
  std::string ours;
  std::string any;
  for (const std::string& line : linesOf(err)) {
    const std::string_view text = std::string_view(line).substr(line.starts_with(kOwnLine) ? kOwnLine.size() : 0);
    if (!text.empty() && !text.starts_with(kWarning)) (line.starts_with(kOwnLine) ? ours : any) = text;
  }
  return ours.empty() ? any : ours;
}

Failure failureOf(int status, const std::string& err) {
  const std::string words = lastWords(err);
  if (std::ranges::any_of(kDeviceRefusals, [&](std::string_view start) { return words.starts_with(start); }))
    throw Stopped(words);
  if (WIFEXITED(status) && WEXITSTATUS(status) == 2 && !words.empty()) return {"replay", words};
  const std::string end =
      WIFSIGNALED(status) ? fmt::format("was ended by signal {} ({})", WTERMSIG(status), ::strsignal(WTERMSIG(status)))
                          : fmt::format("ended with status {} and no result", WEXITSTATUS(status));
  return {"replay", "the replay " + end + (words.empty() ? "" : ": " + words)};
}

// A driver may have printed to stdout too.
bool readResult(const std::string& out, ChildReplay& replay) {
  for (const std::string& line : linesOf(out)) {
    const auto json = nlohmann::json::parse(line.substr(std::min(line.find('{'), line.size())), nullptr, false);
    if (!json.contains("frameTimesMs")) continue;
    json.at("device").get_to(replay.device);
    json.at("firstFrame").get_to(replay.firstFrame);
    json.at("frameTimesMs").get_to(replay.frameTimesMs);
    json.at("warnings").get_to(replay.warnings);
    return true;
  }
  return false;
}

}  // namespace

std::string pathWord(const std::filesystem::path& path) {
  return (path.string().starts_with('-') ? "./" : "") + path.string();
}

Words replayWords(const Case& each, const std::string& device) {
  Words words = {"replay", pathWord(each.trace), "--device", device};
  if (const std::optional<FrameRange>& frames = each.settings.frames) {
    const std::string last = frames->last == FrameRange::kOpen ? "" : fmt::to_string(frames->last);
    words.insert(words.end(), {"--frames", fmt::format("{}-{}", frames->first, last)});
  }
  return words;
}

ChildReplay replayInChild(const Case& each, const std::string& device, const std::filesystem::path& screenshots,
                          const std::atomic<bool>& stop) {
  Words words = replayWords(each, device);
  words.emplace_back("--json");
  if (!screenshots.empty()) words.insert(words.end(), {"--screenshots", screenshots});
  const double timeout = each.settings.timeoutSeconds.value_or(kUsualTimeoutSeconds);
  const auto elapsed = [started = Clock::now()] {
    return std::chrono::duration<double>(Clock::now() - started).count();
  };

  const Output out;
  const Output err;
  const std::optional<int> status =
      await(start(std::move(words), out, err), [&] { return stop || (timeout > 0 && elapsed() > timeout); });
  if (stop) throw Stopped();
  ChildReplay replay{.seconds = elapsed()};
  if (!status) {
    replay.failure = {"timeout", fmt::format("the replay did not end within its timeout of {} s", timeout)};
  } else if (*status != 0 || !readResult(out.text(), replay)) {
    replay.failure = failureOf(*status, err.text());
  }
  return replay;
}

}  // namespace vkreel::suite
