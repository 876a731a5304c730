#pragma once

#include <atomic>
#include <shared_mutex>

#include "capture_layer/cut/backlog.h"
#include "capture_layer/cut/frame_count.h"
#include "capture_layer/cut/schedule.h"
#include "capture_layer/output.h"
#include "format/container/trace_writer.h"
#include "format/snapshot/live_state.h"

namespace vkreel::layer {

struct Device;

// Takes the place of the trace in a process that captures only some of its frames. It follows all records to know the
// program's state, and writes a file for each cut: a snapshot, and then the records of its frames.
class Cutter {
 public:
  // While it lasts, a snapshot waits. It is for the calls that use a queue, or an image from the host.
  class QueueUse {
   public:
    explicit QueueUse(Cutter& cutter) : cutter_(cutter), lock_(cutter.gate_) {}
    QueueUse(const QueueUse&) = delete;
    QueueUse& operator=(const QueueUse&) = delete;
    // Begins a cut, if one is due.
    ~QueueUse();

   private:
    Cutter& cutter_;
    std::shared_lock<std::shared_timed_mutex> lock_;
  };

  static bool needsQueueUse(const Command& command);

  explicit Cutter(const OutputRequest& request)
      : request_(request), schedule_(request.frames), frameCount_(request.traceList) {}

  // The record must name no blob.
  void append(const Record& record);
  // Whether memory writes need their data. It turns true only while memory is frozen.
  bool isWriting() const { return isWriting_; }
  void makeDurable();
  // Empty unless the frame is in the latest cut.
  std::string screenshotFolder(uint64_t frame);

  void request(CutRequest request);
  // A device is added before its creation is recorded, and removed under a QueueUse.
  void addDevice(Device& device, const CapturedDevice& description);
  void removeDevice(Device& device);
  // The program has a swapchain, so its frames are going to end at presents.
  void expectPresents();

  // Makes the open cut a complete file, for now.
  void seal();
  // Ends the open cut, and answers all requests. `reason` says why no more frames come.
  void close(const std::string& reason);
  // See TraceWriter::abandon().
  void abandon();

 private:
  struct OpenCut : Schedule::Cut {
    std::string path;
    std::unique_ptr<TraceWriter> writer;
    std::shared_ptr<std::atomic<int>> error;
    uint64_t frames = 0;
    bool isLeadingIn = false;
  };

  void beginIfDue();
  void open(OpenCut& cut, snapshot::Source& source);
  void improveBasis(uint32_t boundaries);
  void follow(const Record& record);
  void endFrame();
  void write(Record record);
  void finish();
  static void fail(OpenCut& cut, const std::string& reason);
  bool isAtBoundary() const { return !hasSubmitted_; }

  const OutputRequest& request_;
  // Locks are taken in this order: the gate, the devices' memory, the mutex.
  std::shared_timed_mutex gate_;
  std::timed_mutex mutex_;
  std::atomic<bool> isWriting_ = false;
  snapshot::LiveState state_;
  Backlog backlog_;  // of state_
  Schedule schedule_;
  FrameCount frameCount_;
  std::vector<Device*> devices_;
  std::vector<CapturedDevice> descriptions_;
  std::unique_ptr<OpenCut> cut_;
  // A finished range whose frames did not end at presents. Its file stays locked, as it is wrong if any come.
  std::unique_ptr<OpenCut> tentative_;
  FrameRange shownFrames_{1, 0};
  std::string screenshotFolder_;
  bool hasSubmitted_ = false;  // in this frame
  bool isClosed_ = false;
};

}  // namespace vkreel::layer
