#include "replayer/trim/cut.h"

#include "format/container/record_copy.h"
#include "replayer/playback/patience.h"
#include "replayer/playback/player.h"
#include "replayer/trim/new_trace.h"
#include "replayer/trim/replay_source.h"

namespace vkreel {
namespace {

// Reads a trace, and keeps the state that its records have made.
class Follower {
 public:
  explicit Follower(const std::string& path, const Index* known = nullptr) : reader_(path, known) { advance(); }

  const TraceReader& reader() const { return reader_; }
  snapshot::LiveState& state() { return state_; }
  bool hasRecord() const { return hasRecord_; }
  const Record& record() const { return record_; }
  // The latest call before which no work was held back.
  uint64_t lastCalmCall() const { return lastCalmCall_; }

  // Stops at the first record with calls that is in the frame, and at or after the call.
  void skipTo(uint64_t frame, uint64_t call) {
    ByteBuffer storage;  // which may grow large, and is gone before the replay needs room
    for (; hasRecord_; advance()) {
      if (record_.calls != 0 && !state_.isWorkHeldBack()) lastCalmCall_ = reader_.firstCall();
      if (record_.calls != 0 && reader_.frame() >= frame && reader_.firstCall() >= call) return;
      // The state needs the data of nothing but calls.
      apply(record_.event == Event::Call ? withoutBlobs(reader_, record_, storage) : record_);
    }
  }

  // Gives the record with its blobs' bytes, and has the state follow it.
  Record take() {
    const Record whole = withoutBlobs(reader_, record_, storage_);
    apply(whole);
    return whole;
  }

  void advance() {
    do {
      hasRecord_ = reader_.next(record_);
    } while (hasRecord_ && (record_.event == Event::Blob || record_.event == Event::End));
    if (hasRecord_ && record_.event > Event::Restore && record_.event != Event::SnapshotEnd) {
      throw Error("this vkreel cannot cut records of the kind " +
                  reader_.fieldName("Record", static_cast<uint32_t>(record_.event)));
    }
  }

 private:
  void apply(const Record& record) {
    try {
      state_.apply(record);
    } catch (const Error& problem) {
      throw Error("frame " + std::to_string(reader_.frame()) + ", call " + std::to_string(reader_.firstCall()) + ": " +
                  problem.what());
    }
  }

  TraceReader reader_;
  snapshot::LiveState state_;
  Record record_;
  bool hasRecord_ = false;
  ByteBuffer storage_;
  uint64_t lastCalmCall_ = 1;
};

void writeSnapshot(Follower& follower, ReplayOptions options, uint64_t firstFrame, NewTrace& output) {
  TraceReader reader(follower.reader().path(), &follower.reader().index());
  options.makesReadable = true;
  options.frames = {firstFrame, firstFrame};
  playback::Player player(reader, options);
  player.playUpToCall(follower.reader().firstCall());
  player.settle();
  for (const auto& [handle, device] : player.session().devices) {
    if (!device->waitForQueues(playback::kPatience)) playback::throwTimeout();
  }
  ReplaySource source(player.session());
  follower.state().writeSnapshot(source, [&](const Record& record) {
    if (record.event == Event::Warning && options.onWarning) options.onWarning(std::string(asText(record.body)));
    output.append(record);
  });
}

}  // namespace

void cutTrace(const std::string& input, const std::string& output, const ReplayOptions& options, uint64_t firstCall) {
  auto follower = std::make_unique<Follower>(input);
  FrameRange frames = options.frames;
  frames.checkAgainst(follower->reader().firstFrame(), follower->reader().lastFrame());
  frames.first = std::max(frames.first, follower->reader().firstFrame());
  const bool needsSnapshot = frames.first > follower->reader().firstFrame() || firstCall != 0;
  Header header = follower->reader().header();
  header.framesBefore = frames.first - 1;
  header.hasSnapshot = true;
  NewTrace trace(output, header);

  // A cut from the start of a run has an empty snapshot.
  if (!needsSnapshot && !follower->reader().header().hasSnapshot)
    trace.append({.event = Event::SnapshotEnd, .value = 1});
  uint64_t rangeStart = 0;
  if (needsSnapshot) {
    follower->skipTo(frames.first, firstCall);
    rangeStart = follower->reader().firstCall();
    // Work that waits for a later call cannot be snapshotted, so the calls from before it on are kept as they are.
    if (const uint64_t calm = follower->lastCalmCall(); calm != rangeStart) {
      follower = std::make_unique<Follower>(input, &follower->reader().index());
      follower->skipTo(0, calm);
    }
    writeSnapshot(*follower, options, frames.first, trace);
  }

  for (; follower->hasRecord() && follower->reader().frame() <= frames.last; follower->advance()) {
    const TraceReader& reader = follower->reader();
    if (rangeStart != 0 && follower->record().calls != 0 && reader.firstCall() >= rangeStart) {
      trace.append({.event = Event::SnapshotEnd, .value = 1});
      rangeStart = 0;
    }
    Record record = follower->take();
    if (rangeStart != 0) record.boundaries = 0;
    if (record.event != Event::SnapshotEnd || !needsSnapshot) trace.append(record);
    for (const std::string& text : follower->state().takeWarnings()) {
      if (options.onWarning) options.onWarning(text);
      trace.append({.event = Event::Warning, .body = asBytes(text)});
    }
  }
  trace.commit();
}

}  // namespace vkreel
