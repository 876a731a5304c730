#include "replayer/suite/child_replay.h"

#include <fmt/format.h>
#include <sys/wait.h>
#include <unistd.h>

#include <nlohmann/json.hpp>
#include <thread>

#include "format/error.h"
#include "replayer/suite/text_file.h"
#include "replayer/system/child_process.h"
#include "replayer/text/text.h"

namespace vkreel::suite {
namespace {

using Clock = std::chrono::steady_clock;
using Words = std::vector<std::string>;

constexpr double kUsualTimeoutSeconds = 600;
constexpr auto kPollInterval = std::chrono::milliseconds(5);
constexpr int kCannotStart = 127;

struct Ending {
  std::optional<int> status;  // nothing if the child had to be killed
  std::string out;
  std::string err;
};

Ending runVkreel(Words words, const std::function<bool()>& givesUp) try {
  words.insert(words.begin(), "vkreel");
  const std::vector<char*> argv = argumentPointers(words);
  const std::string program = std::filesystem::read_symlink("/proc/self/exe");
  const File out = makeOutputFile();
  const File err = makeOutputFile();
  ChildProcess child([&] {
    if (::dup2(out.descriptor(), STDOUT_FILENO) >= 0 && ::dup2(err.descriptor(), STDERR_FILENO) >= 0)
      ::execv(program.c_str(), argv.data());
    return kCannotStart;
  });
  while (!child.poll()) {
    if (givesUp()) return {};
    std::this_thread::sleep_for(kPollInterval);
  }
  return {child.wait(), textIn(out), textIn(err)};
} catch (const Error& problem) {
  throw Stopped(problem.what());
}

Failure failureOf(int status, const std::string& err) {
  const std::string words = lastWords(err);
  if (WIFEXITED(status) && WEXITSTATUS(status) == kDeviceRefused) throw Stopped(words);
  if (WIFEXITED(status) && WEXITSTATUS(status) == 2 && !words.empty()) return {"replay", words};
  const std::string end = WIFSIGNALED(status) ? "was ended by " + signalText(status)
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

Words replayWords(const Case& each, const std::string& device) {
  Words words = {"replay", unlikeOption(each.trace), "--device", device};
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

  const auto [status, out, err] =
      runVkreel(std::move(words), [&] { return stop || (timeout > 0 && elapsed() > timeout); });
  if (stop) throw Stopped();
  ChildReplay replay{.seconds = elapsed()};
  if (!status) {
    replay.failure = {"timeout", fmt::format("the replay did not end within its timeout of {} s", timeout)};
  } else if (*status != 0 || !readResult(out, replay)) {
    replay.failure = failureOf(*status, err);
  }
  return replay;
}

}  // namespace vkreel::suite
