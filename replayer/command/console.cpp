#include "replayer/command/console.h"

#include <fmt/format.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <filesystem>

#include "format/error.h"
#include "replayer/text/text.h"

namespace vkreel::console {
namespace {

using Clock = std::chrono::steady_clock;

constexpr auto kRedrawInterval = std::chrono::milliseconds(100);
constexpr size_t kMaxBarWidth = 40;

std::string commandName;
int resultError = 0;  // an errno value
bool isBarShown = false;
Clock::time_point nextRedraw;

// Returns 0 or an errno value.
int writeAll(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = ::write(descriptor, text.data(), text.size());
    if (written >= 0) {
      text.remove_prefix(static_cast<size_t>(written));
    } else if (errno == EAGAIN) {
      // Whoever shares the descriptor may have made it non-blocking.
      pollfd request{descriptor, POLLOUT, 0};
      ::poll(&request, 1, -1);
    } else if (errno != EINTR) {
      return errno;
    }
  }
  return 0;
}

void wipeBar() {
  if (isBarShown) writeAll(STDERR_FILENO, "\r\x1b[K");
  isBarShown = false;
}

void printLine(const std::string& line) {
  wipeBar();
  writeAll(STDERR_FILENO, line + '\n');
}

// 0 unless stderr is a terminal that can redraw a line.
size_t terminalWidth() {
  const char* type = std::getenv("TERM");
  winsize size{};
  if ((type && std::string_view(type) == "dumb") || ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0) return 0;
  return size.ws_col != 0 ? size.ws_col : 80;
}

}  // namespace

void setCommandName(std::string name) { commandName = std::move(name); }

bool printResult(std::string_view text) {
  if (isBarShown && ::isatty(STDOUT_FILENO)) wipeBar();
  if (resultError == 0) resultError = writeAll(STDOUT_FILENO, text);
  return resultError == 0;
}

void checkResults() {
  if (resultError != 0 && resultError != EPIPE) throw Error("cannot write to stdout: " + errorText(resultError));
}

void note(std::string_view text) { printLine("vkreel: " + printable(text)); }

void warn(std::string_view text) { printLine("vkreel: warning: " + printable(text)); }

void suggest(std::initializer_list<std::string_view> words) {
  if (resultError != 0) return;
  std::string line = "Next: " + shellQuoted(commandName);
  for (const std::string_view word : words) line.append(" ").append(shellQuoted(word));
  printLine(line);
}

std::string pathWord(const std::string& path) {
  std::error_code error;
  const std::string here = std::filesystem::current_path(error).string() + '/';
  const std::string word =
      !error && path.starts_with(here) && path[here.size()] != '/' && path != here ? path.substr(here.size()) : path;
  return unlikeOption(word);
}

ProgressBar::~ProgressBar() { wipeBar(); }

void ProgressBar::showFrame(uint64_t frame, uint64_t lastFrame) {
  const Clock::time_point now = Clock::now();
  frame = std::min(frame, lastFrame);
  framesBefore_ = std::min(framesBefore_, std::max<uint64_t>(frame, 1) - 1);
  if (now < nextRedraw || lastFrame == 0) return;
  nextRedraw = now + kRedrawInterval;
  const std::string label = fmt::format("frame {} of {}", frame, lastFrame);
  // A line that reaches the last column wraps, and could then not be wiped.
  const size_t taken = label.size() + std::string_view("[]  ").size();
  const size_t columns = terminalWidth();
  if (columns <= taken) return;
  const size_t width = std::min(kMaxBarWidth, columns - taken);
  const double done = static_cast<double>(frame - framesBefore_) / static_cast<double>(lastFrame - framesBefore_);
  const std::string filled(static_cast<size_t>(done * static_cast<double>(width)), '#');
  writeAll(STDERR_FILENO, fmt::format("\r[{:.<{}}] {}\x1b[K", filled, width, label));
  isBarShown = true;
}

}  // namespace vkreel::console
