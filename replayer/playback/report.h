#pragma once

#include <atomic>
#include <mutex>
#include <set>

#include "replayer/playback/replay.h"

namespace vkreel::playback {

// Where the replay is, and its way of telling the caller things. The validation layer calls it from its own threads.
class Report {
 public:
  explicit Report(const ReplayOptions& options) : options_(options) { latest_ = this; }
  ~Report() {
    const Report* self = this;
    latest_.compare_exchange_strong(self, nullptr);
  }

  void moveTo(const TracePosition& position) {
    frame_.store(position.frame, std::memory_order_relaxed);
    call_.store(position.call, std::memory_order_relaxed);
    command_.store(position.command, std::memory_order_relaxed);
  }
  TracePosition position() const { return {frame_, call_, command_}; }
  // Of the replay that began last, if it still runs.
  static TracePosition latestPosition() {
    const Report* report = latest_;
    return report ? report->position() : TracePosition();
  }

  void warn(const std::string& text);
  // Adds the frame and call. Only the first warning with this `topic` is given.
  void warnHere(const std::string& topic, const std::string& text);
  void validation(std::string id, std::string text, bool isError);
  void frameDone(uint64_t frame, uint64_t lastFrame);

  // What is left of a trace that stops early is torn down by us, and the program is not to blame for that.
  void muteValidation(bool isMuted = true) { isMuted_ = isMuted; }

 private:
  static inline std::atomic<const Report*> latest_ = nullptr;

  std::atomic<uint64_t> frame_ = 0;
  std::atomic<uint64_t> call_ = 0;
  std::atomic<const char*> command_ = "";
  const ReplayOptions& options_;
  std::mutex mutex_;
  std::set<std::string> topics_;
  std::atomic<bool> isMuted_ = false;
};

// "frame 3, call 120 (vkCmdDraw)"
std::string describe(const TracePosition& position);

}  // namespace vkreel::playback
