#include "capture_layer/recorder.h"

#include <unistd.h>

#include <filesystem>

#include "capture_layer/cut/cutter.h"
#include "capture_layer/message.h"
#include "capture_layer/trigger/triggers.h"
#include "format/error.h"

namespace vkreel::layer {
namespace {

constexpr size_t kMaxWaitingBytes = 16 << 20;

// Never destroyed: the program's own destructors and other threads make calls while the process exits.
constinit std::atomic<Recorder*> current = nullptr;
constinit std::mutex currentMutex;

uint32_t threadNumber() {
  static constinit std::atomic<uint32_t> threads = 0;
  static constinit thread_local uint32_t number = 0;
  if (number == 0) number = ++threads;
  return number;
}

}  // namespace

Recorder::Recorder()
    : request_(OutputRequest::fromEnvironment()), process_(::getpid()), start_(std::chrono::steady_clock::now()) {
  if (!request_.frames && !request_.waitsForTriggers) return;
  cutter_ = new Cutter(request_);
  state_ = State::Cutting;
}

Recorder& Recorder::ofThisProcess() {
  const std::scoped_lock lock(currentMutex);
  if (!current) current = new Recorder;
  return *current;
}

void Recorder::append(Record record) {
  // The poller is none of the program's threads, and must not shift their numbers.
  if (record.event != Event::PolledDevice) record.thread = threadNumber();
  if (record.boundaries != 0) {
    record.time = static_cast<uint64_t>(std::chrono::nanoseconds(std::chrono::steady_clock::now() - start_).count());
  }
  if (state_ == State::Waiting) {
    const std::scoped_lock lock(mutex_);
    if (state_ == State::Waiting) {
      waiting_.emplace_back(record, std::vector(record.body.begin(), record.body.end()));
      waitingBytes_ += sizeof record + record.body.size();
      if (waitingBytes_ > kMaxWaitingBytes) open({});
      return;
    }
  }
  if (TraceWriter* trace = writer()) return trace->append(record);
  if (cutter()) return cutter_->append(record);
  State inherited = State::Inherited;
  if (state_ == inherited && state_.compare_exchange_strong(inherited, State::Stopped)) {
    say("calls that a forked child makes on its parent's instance are not captured");
  }
}

void Recorder::open(std::vector<CapturedDevice> devices) {
  constexpr const char* kCarriesOn = "; the program runs on without capture";
  try {
    Output output = Output::claim(request_);
    screenshotFolder_ = output.screenshotFolder;
    Header header = Header::forProgram(programName());
    header.devices = std::move(devices);
    writer_ = std::make_unique<TraceWriter>(std::move(output.file), header, [path = output.path](int error) {
      say("cannot write " + path + ": " + errorText(error) + kCarriesOn);
    });
    for (auto& [record, body] : waiting_) {
      record.body = body;
      writer_->append(record);
    }
    state_ = State::Writing;
  } catch (const std::exception& problem) {
    say(problem.what() + std::string(kCarriesOn));
    state_ = State::Stopped;
  }
  waiting_ = {};
}

uint64_t Recorder::storeBlob(Bytes payload) {
  TraceWriter* trace = writer();
  return trace ? trace->storeBlob(payload) : 0;
}

bool Recorder::wantsData() const { return !cutter_ || cutter_->isWriting(); }

void Recorder::makeDurable() {
  if (cutter()) cutter_->makeDurable();
  if (TraceWriter* trace = writer()) trace->makeDurable();
}

void Recorder::warn(const std::string& text) {
  if (state_ >= State::Stopped) return;
  {
    const std::scoped_lock lock(mutex_);
    if (!warnings_.insert(text).second) return;
  }
  say("warning: " + text);
  append({.event = Event::Warning, .body = asBytes(text)});
}

void Recorder::giveUp(const std::string& reason) {
  warn("the capture ends here: " + reason);
  makeDurable();
  if (cutter()) cutter_->close("the layer failed");
  state_ = State::Stopped;
}

void Recorder::addInstance() { ++instances_; }

void Recorder::removeInstance() {
  // A program may now leave through _exit() or exec(), or make another instance.
  TraceWriter* trace = writer();
  if (--instances_ != 0) return;
  if (trace) trace->seal();
  if (cutter()) cutter_->seal();
}

void Recorder::addDevice(const CapturedDevice& description) {
  if (cutter() && request_.waitsForTriggers) std::call_once(triggersStarted_, startTriggers);
  if (state_ == State::Waiting) {
    const std::scoped_lock lock(mutex_);
    if (state_ == State::Waiting) open({description});
  }
  if (TraceWriter* trace = writer()) trace->addDevice(description);
}

uint64_t Recorder::appendPresent(const Record& record) {
  const std::scoped_lock lock(presentMutex_);
  append(record);
  return ++presents_;
}

std::string Recorder::screenshotFolder(uint64_t frame) {
  if (!takesScreenshots() || !request_.screenshotFrames.contains(frame)) return {};
  std::string folder = cutter() ? cutter_->screenshotFolder(frame) : writer() ? screenshotFolder_ : "";
  std::error_code ignored;  // saving the screenshot reports it
  if (!folder.empty()) std::filesystem::create_directories(folder, ignored);
  return folder;
}

void Recorder::closeAtExit() {
  const Recorder* recorder = current;
  // A child that was made without fork()'s handlers still sees its parent's recorder.
  if (!recorder || recorder->process_ != ::getpid()) return;
  if (recorder->writer()) recorder->writer_->closeAtExit();
  if (recorder->cutter()) recorder->cutter_->close("the program ended");
}

std::mutex& Recorder::creationMutex() { return currentMutex; }

void Recorder::leaveToParent() {
  if (Recorder* recorder = current.exchange(nullptr)) {
    if (recorder->writer_) recorder->writer_->abandon();
    if (recorder->cutter_) recorder->cutter_->abandon();
    recorder->state_ = State::Inherited;
  }
}

bool requestCut(CutRequest request) {
  const Recorder* recorder = current;
  if (!recorder || !recorder->cutter() || !recorder->request_.waitsForTriggers) return false;
  recorder->cutter_->request(std::move(request));
  return true;
}

}  // namespace vkreel::layer
