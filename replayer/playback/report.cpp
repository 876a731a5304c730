#include "replayer/playback/report.h"

#include <fmt/core.h>

namespace vkreel::playback {

void Report::warn(const std::string& text) {
  const std::scoped_lock lock(mutex_);
  if (topics_.insert(text).second && options_.onWarning) options_.onWarning(text);
}

void Report::warnHere(const std::string& topic, const std::string& text) {
  const std::scoped_lock lock(mutex_);
  if (topics_.insert(topic).second && options_.onWarning) options_.onWarning(describe(position()) + ": " + text);
}

void Report::validation(std::string id, std::string text, bool isError) {
  const std::scoped_lock lock(mutex_);
  if (!isMuted_ && options_.onValidation) options_.onValidation({position(), std::move(id), std::move(text), isError});
}

void Report::frameDone(uint64_t frame, uint64_t lastFrame) {
  const std::scoped_lock lock(mutex_);
  if (options_.onFrame) options_.onFrame(frame, lastFrame);
}

std::string describe(const TracePosition& position) {
  return fmt::format("frame {}, call {} ({})", position.frame, position.call, position.command);
}

}  // namespace vkreel::playback
