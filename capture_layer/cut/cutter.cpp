#include "capture_layer/cut/cutter.h"

#include <unistd.h>

#include <algorithm>
#include <bitset>

#include "capture_layer/cut/device_source.h"
#include "capture_layer/message.h"
#include "format/container/record_copy.h"
#include "format/numbers.h"

namespace vkreel::layer {
namespace {

using namespace std::chrono_literals;

// Another thread may wait for its queue to become idle, and that for a signal from this one.
constexpr auto kGatePatience = 2s;
// exit() may run in a signal handler that interrupted the holder of the mutex.
constexpr auto kClosingPatience = 2s;

}  // namespace

Cutter::QueueUse::~QueueUse() {
  lock_.unlock();
  cutter_.beginIfDue();
}

bool Cutter::needsQueueUse(const Command& command) {
  static constexpr TypeId kOthers[] = {
      TypeId::vkDeviceWaitIdle,        TypeId::vkSignalSemaphore,   TypeId::vkSetEvent,
      TypeId::vkCreateSwapchainKHR,    TypeId::vkCreateDevice,      TypeId::vkDestroyDevice,
      TypeId::vkTransitionImageLayout, TypeId::vkCopyMemoryToImage, TypeId::vkCopyImageToImage,
      TypeId::vkCopyImageToMemory};
  static const auto kNeeded = [] {
    std::bitset<kTypeCount> needed;
    for (const Command& any : commands()) {
      const Field& first = typeOf(any.parameters).fields[0];
      needed[static_cast<size_t>(any.parameters)] =
          (first.kind == Kind::Handle && first.target == VK_OBJECT_TYPE_QUEUE) ||
          std::ranges::count(kOthers, any.parameters) != 0;
    }
    return needed;
  }();
  return kNeeded[static_cast<size_t>(command.parameters)];
}

void Cutter::append(const Record& record) {
  const std::scoped_lock lock(mutex_);
  if (isClosed_) return;
  improveBasis(record.boundaries);
  if (cut_ || schedule_.isNear() || !backlog_.add(record)) {
    backlog_.drain([&](const Record& earlier) { follow(earlier); });
    follow(record);
  }
  hasSubmitted_ = hasSubmitted_ || record.boundaries != 0;
  if (cut_) write(record);
  if (record.boundaries & schedule_.basis()) endFrame();
}

void Cutter::follow(const Record& record) {
  state_.apply(record);
  if (record.boundaries & schedule_.basis()) schedule_.noteLastBoundary(state_.isWorkHeldBack());
}

void Cutter::write(Record record) {
  if (cut_->isLeadingIn) record.boundaries = 0;
  // Before the record, which may be the cut's last.
  for (const std::string& text : state_.takeWarnings()) {
    say("warning: " + text);
    cut_->writer->append({.event = Event::Warning, .body = asBytes(text)});
  }
  appendSharingBlobs(*cut_->writer, record);
}

void Cutter::endFrame() {
  schedule_.endFrame();
  hasSubmitted_ = false;
  if (schedule_.range() && !schedule_.hasRangeBegun()) frameCount_.set(schedule_.framesDone());
  if (!cut_) return;
  if (std::exchange(cut_->isLeadingIn, false)) return cut_->writer->append({.event = Event::SnapshotEnd, .value = 1});
  if (++cut_->frames == cut_->request.frames || *cut_->error != 0) finish();
}

void Cutter::improveBasis(uint32_t boundaries) {
  if (!schedule_.improveBasis(boundaries)) return;
  if (tentative_) ::unlink(tentative_->path.c_str());
  tentative_.reset();
  // What was submitted so far has become part of the first frame, and a snapshot can stand for it.
  hasSubmitted_ = false;
  if (!cut_) return;
  if (cut_->isRange && cut_->firstFrame == 1) {
    schedule_.begin(true);
    cut_->frames = 0;
    return;
  }
  ::unlink(cut_->path.c_str());
  if (!cut_->isRange) schedule_.add(std::move(cut_->request));
  cut_.reset();
  isWriting_ = false;
}

void Cutter::beginIfDue() {
  const auto canBegin = [&] {
    return !cut_ && !isClosed_ && !devices_.empty() && backlog_.isEmpty() && schedule_.isDue(isAtBoundary()) &&
           !state_.isWorkHeldBack();
  };
  std::unique_lock lock(mutex_);
  if (!canBegin()) return;
  lock.unlock();
  const std::unique_lock gate(gate_, kGatePatience);
  lock.lock();
  if (!gate || !canBegin()) return;
  DeviceSource source(devices_);
  lock.unlock();
  std::string problem;
  try {
    if (!source.waitUntilIdle()) problem = "the device's work does not end";
  } catch (const std::exception& error) {
    problem = error.what();
  }
  source.freezeMemory();
  lock.lock();
  if (!canBegin()) return;
  OpenCut cut{schedule_.begin(isAtBoundary())};
  cut.isLeadingIn = !isAtBoundary();
  try {
    if (!problem.empty()) throw Error(problem);
    open(cut, source);
  } catch (const std::exception& error) {
    return fail(cut, error.what());
  }
  cut_ = std::make_unique<OpenCut>(std::move(cut));
  isWriting_ = true;
}

void Cutter::open(OpenCut& cut, snapshot::Source& source) {
  Output output = Output::claim(request_);
  cut.path = output.path;
  cut.error = std::make_shared<std::atomic<int>>(0);
  Header header = Header::forProgram(programName());
  header.devices = descriptions_;
  header.framesBefore = cut.firstFrame - 1;
  header.hasSnapshot = true;
  cut.writer = std::make_unique<TraceWriter>(std::move(output.file), header,
                                             [stored = cut.error](int error) { *stored = error; });
  const auto sink = [&](const Record& record) {
    if (record.event == Event::Warning) say("warning: " + std::string(asText(record.body)));
    appendSharingBlobs(*cut.writer, record);
  };
  state_.writeSnapshot(source, sink);
  if (const uint64_t wanted = schedule_.range().value_or(FrameRange()).first; cut.isRange && cut.firstFrame != wanted) {
    const std::string text = "the capture starts with frame " + std::to_string(cut.firstFrame) +
                             ", because before frame " + std::to_string(wanted) +
                             " the device's work was waiting for the program";
    sink({.event = Event::Warning, .body = asBytes(text)});
  }
  if (!cut.isLeadingIn) sink({.event = Event::SnapshotEnd, .value = 1});
  cut.writer->makeDurable();
  if (*cut.error != 0) throw Error("cannot write " + cut.path + ": " + errorText(*cut.error));
  screenshotFolder_ = output.screenshotFolder;
  shownFrames_ = {cut.firstFrame,
                  cut.firstFrame - 1 + std::min(cut.request.frames, FrameRange::kOpen - cut.firstFrame)};
}

void Cutter::fail(OpenCut& cut, const std::string& reason) {
  if (!cut.path.empty()) ::unlink(cut.path.c_str());
  cut.writer.reset();
  const std::string text = "frame " + std::to_string(cut.firstFrame) + " was not captured: " + reason;
  say(text);
  if (cut.request.onDone) cut.request.onDone({.error = text});
}

void Cutter::finish() {
  OpenCut cut = std::move(*cut_);
  cut_.reset();
  isWriting_ = false;
  cut.writer->close();
  // What was written before the failure is a valid trace.
  if (*cut.error != 0) say("cannot write " + cut.path + ": " + errorText(*cut.error) + "; the program runs on");
  if (cut.isRange && schedule_.basis() != kPresent && !isClosed_) {
    tentative_ = std::make_unique<OpenCut>(std::move(cut));
    return;
  }
  cut.writer.reset();
  if (cut.request.onDone) cut.request.onDone({cut.path, cut.firstFrame, cut.frames});
}

void Cutter::makeDurable() {
  if (!isWriting_) return;
  const std::scoped_lock lock(mutex_);
  if (cut_) cut_->writer->makeDurable();
}

std::string Cutter::screenshotFolder(uint64_t frame) {
  const std::scoped_lock lock(mutex_);
  return shownFrames_.contains(frame) ? screenshotFolder_ : "";
}

void Cutter::request(CutRequest request) {
  const std::scoped_lock lock(mutex_);
  if (!isClosed_) return schedule_.add(std::move(request));
  if (request.onDone) request.onDone({.error = "the program's layer has stopped capturing"});
}

void Cutter::addDevice(Device& device, const CapturedDevice& description) {
  const std::scoped_lock lock(mutex_);
  devices_.push_back(&device);
  if (std::ranges::count(descriptions_, description) == 0) descriptions_.push_back(description);
  if (cut_) cut_->writer->addDevice(description);
}

void Cutter::removeDevice(Device& device) {
  const std::scoped_lock lock(mutex_);
  std::erase(devices_, &device);
}

void Cutter::expectPresents() {
  const std::scoped_lock lock(mutex_);
  improveBasis(kPresent);
}

void Cutter::seal() {
  const std::scoped_lock lock(mutex_);
  if (cut_) cut_->writer->seal();
}

void Cutter::close(const std::string& reason) {
  const std::unique_lock lock(mutex_, kClosingPatience);
  if (!lock || std::exchange(isClosed_, true) || descriptions_.empty()) return;
  const std::string end = reason + " after " + countText(schedule_.framesDone(), "frame");
  const std::optional<FrameRange>& range = schedule_.range();
  if (cut_ && cut_->frames == 0 && cut_->firstFrame != 1) {
    fail(*cut_, end);
    cut_.reset();
  } else if (cut_) {
    if (!cut_->isRange || range.value_or(FrameRange()).last != FrameRange::kOpen) say("the capture is short: " + end);
    finish();
  }
  if (range && !schedule_.hasRangeBegun()) say("frame " + std::to_string(range->first) + " was not captured: " + end);
  tentative_.reset();
  for (const CutRequest& request : schedule_.takeRequests()) {
    if (request.onDone) request.onDone({.error = end});
  }
}

void Cutter::abandon() {
  for (const OpenCut* cut : {cut_.get(), tentative_.get()}) {
    if (cut && cut->writer) cut->writer->abandon();
  }
}

}  // namespace vkreel::layer
