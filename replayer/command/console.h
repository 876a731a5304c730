// All that the command prints: results on stdout; progress, warnings and errors on stderr.
// It writes to the descriptors directly, so that the two streams keep their order and no failure hides in a buffer.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>

namespace vkreel::console {

// How the user started the command, for the suggestions.
void setCommandName(std::string name);

// `text` must already be fit for a terminal. False once stdout has failed or nobody reads it any more.
// It never throws, so a callback from a driver may use it.
bool printResult(std::string_view text);
// Throws Error if a result was lost, other than to a reader that had seen enough.
void checkResults();

// Each is one line on stderr, and takes any bytes.
void note(std::string_view text);
void warn(std::string_view text);

// Prints "Next: vkreel WORDS...", quoted for a shell, unless the results went nowhere.
void suggest(std::initializer_list<std::string_view> words);
// A path as a word for suggest(): relative if it is below the current folder, and never like a flag.
std::string pathWord(const std::string& path);

// A bar on stderr, if that is a terminal. Other output wipes it, and it returns with the next update.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  void showFrame(uint64_t frame, uint64_t lastFrame);

 private:
  uint64_t framesBefore_ = UINT64_MAX;  // the first that it was told of
};

}  // namespace vkreel::console
