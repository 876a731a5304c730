#pragma once

#include <atomic>
#include <chrono>
#include <set>

#include "capture_layer/cut/requests.h"
#include "capture_layer/output.h"
#include "format/container/trace_writer.h"

namespace vkreel::layer {

class Cutter;

// One process's trace. All instances and devices share it, and it lasts until the process ends.
//
// The file is created with the first device, so that a launcher that only looks at the GPUs does not take the name
// that was meant for the game. Earlier records wait in memory. If only some frames are wanted, all records go to a
// Cutter instead.
class Recorder {
 public:
  static Recorder& ofThisProcess();

  // Adds the thread, and for a boundary the time.
  void append(Record record);
  uint64_t storeBlob(Bytes payload);
  // Whether a memory write needs more than its ranges.
  bool wantsData() const;
  void makeDurable();
  // Records, and prints, something that the trace lacks. Each text appears once.
  void warn(const std::string& text);
  // Ends the capture after a failure of the layer's own. The program carries on.
  void giveUp(const std::string& reason);

  void addInstance();
  void removeInstance();
  void addDevice(const CapturedDevice& description);

  // Whether buffers and images need the usage for a snapshot. That stays so after a failure, so that they all match.
  bool takesSnapshots() const { return cutter_ != nullptr; }
  // Null unless it is at work.
  Cutter* cutter() const { return state_ == State::Cutting ? cutter_ : nullptr; }

  // Appends a present and gives its frame's number.
  uint64_t appendPresent(const Record& record);

  bool takesScreenshots() const { return !request_.screenshotFolder.empty(); }
  // Where this frame's screenshots go, which is created; empty if none are wanted.
  std::string screenshotFolder(uint64_t frame);

  // For the process's exit, and for fork().
  static void closeAtExit();
  static std::mutex& creationMutex();
  static void leaveToParent();

 private:
  friend bool requestCut(CutRequest request);

  enum class State : uint8_t { Waiting, Writing, Cutting, Stopped, Inherited };

  Recorder();
  void open(std::vector<CapturedDevice> devices);
  TraceWriter* writer() const { return state_ == State::Writing ? writer_.get() : nullptr; }

  const OutputRequest request_;
  const pid_t process_;
  const std::chrono::steady_clock::time_point start_;
  std::atomic<State> state_ = State::Waiting;
  std::unique_ptr<TraceWriter> writer_;
  Cutter* cutter_ = nullptr;  // lasts as long as the process
  std::once_flag triggersStarted_;
  std::string screenshotFolder_;
  std::atomic<int> instances_ = 0;

  std::mutex mutex_;  // for opening, and for what follows
  std::vector<std::pair<Record, std::vector<uint8_t>>> waiting_;
  size_t waitingBytes_ = 0;
  std::set<std::string> warnings_;

  std::mutex presentMutex_;
  uint64_t presents_ = 0;
};

}  // namespace vkreel::layer
