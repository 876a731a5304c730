#include "softdevice/observation/device_observer.h"

#include <xmmintrin.h>

#include <utility>

#include "softdevice/api/resources.h"
#include "softdevice/common/error.h"
#include "softdevice/observation/draw_state.h"
#include "softdevice/observation/images.h"
#include "softdevice/observation/observed_draw.h"
#include "softdevice/queue/queue.h"

namespace vkreel::soft {
namespace {

Command reaching(observer::Tag tag) {
  return [tag = std::move(tag)](Executor& executor) {
    if (executor.listener() != nullptr) executor.listener()->reached(tag);
    if (executor.checker != nullptr) executor.checker->reached(tag);
  };
}

// Lets the caller's thread stand in for the queue's.
class AsQueueThread {
 public:
  explicit AsQueueThread(Watchdog& watchdog) : watchdog_(watchdog) {
    watchdog.check();
    watchdog.start();
    useDeviceArithmetic();
  }
  AsQueueThread(const AsQueueThread&) = delete;
  AsQueueThread& operator=(const AsQueueThread&) = delete;
  ~AsQueueThread() {
    _mm_setcsr(arithmetic_);
    watchdog_.stop();
  }

 private:
  Watchdog& watchdog_;
  unsigned arithmetic_ = _mm_getcsr();
};

}  // namespace

void DeviceObserver::destroy(std::function<void()> destruction, uint32_t serial) {
  if (checker_) return checker_->lifetimes.destroy(serial, std::move(destruction));
  log_ ? destructions_.push_back(std::move(destruction)) : destruction();
}

void DeviceObserver::mark(VkCommandBuffer commands, observer::Tag tag) { record(commands, reaching(std::move(tag))); }

void DeviceObserver::mark(observer::Tag tag) {
  if (!checker_) return queue_.add(reaching(std::move(tag)));
  queue_.add([tag = std::move(tag)](Executor& executor) { executor.checker->beginStretch(tag); });
}

void DeviceObserver::check(const observer::Rules& rules) {
  require(!log_, "the device is being observed");
  if (checker_) return queue_.add([rules](Executor& executor) { executor.checker->setRules(rules); });
  checker_ = std::make_unique<Checker>(queue_, rules);
  queue_.executor().checker = checker_.get();
}

std::vector<observer::Stretch> DeviceObserver::takeAudit() {
  require(checker_ != nullptr, "the device is not being checked");
  return checker_->takeAudit();
}

void DeviceObserver::start() {
  require(!log_ && !checker_, "the device is being observed already");
  log_ = std::make_unique<WorkLog>(queue_.executor(), journal);
  journal.start();
  queue_.executor().setListener(log_.get());
}

void DeviceObserver::stop() {
  require(log_ && !revisit_, "the device is not being observed");
  log_->finish();
  revisit_ = std::make_unique<Revisit>(*log_, journal, queue_.executor(), routines_);
}

void DeviceObserver::prepare() {
  for (size_t event = 0; event < log().events.size(); ++event) {
    if (!log_->events[event].tag && log_->drawAt(event).views != 0) ObservedDraw(log_->drawAt(event), true);
  }
}

void DeviceObserver::resume() {
  seek(events().size());
  queue_.executor().setListener(nullptr);
  journal.stop();
  forget();
}

void DeviceObserver::restart() {
  seek(events().size());
  journal.forget();
  forget();
  log_ = std::make_unique<WorkLog>(queue_.executor(), journal);
  queue_.executor().setListener(log_.get());
}

void DeviceObserver::forget() {
  revisit_.reset();
  log_.reset();
  for (const auto& destruction : std::exchange(destructions_, {})) destruction();
}

const WorkLog& DeviceObserver::log() const {
  require(revisit_ != nullptr, "the device has no work to go back into");
  return *log_;
}

// A failure leaves the renderer and the journal in the middle of something.
void DeviceObserver::revisit(const std::function<void(Revisit&)>& work) {
  log();
  Watchdog& watchdog = queue_.executor().watchdog();
  const AsQueueThread standIn(watchdog);
  try {
    work(*revisit_);
    watchdog.check();
  } catch (...) {
    cancel();
    throw;
  }
}

observer::DrawState DeviceObserver::state(size_t event) const {
  if (events().at(event).dispatch) return describeState(log().dispatchAt(event));
  return describeState(log().drawAt(event), events().at(event).draw);
}

observer::Descriptor DeviceObserver::descriptor(size_t event, VkShaderStageFlagBits stage, size_t binding,
                                                uint32_t element) const {
  if (events().at(event).dispatch) return describeDescriptor(log().dispatchAt(event), binding, element);
  return describeDescriptor(log().drawAt(event), stageIndex(stage), binding, element);
}

void DeviceObserver::seek(size_t event) {
  require(event <= events().size(), "there is no such event");
  revisit([&](Revisit& back) { back.seek(event); });
}

void DeviceObserver::rewind() {
  revisit([](Revisit& back) { back.rewind(); });
}

std::vector<size_t> DeviceObserver::writersOf(observer::Bytes bytes) const { return log().writersOf(bytes); }

observer::DrawResult DeviceObserver::observe(size_t event, std::optional<uint32_t> layer) {
  log().drawAt(event);
  observer::DrawResult result;
  revisit([&](Revisit& back) { result = back.observe(event, layer); });
  return result;
}

std::vector<observer::PixelEvent> DeviceObserver::history(const observer::Image& image,
                                                          const observer::Subresource& subresource, uint32_t x,
                                                          uint32_t y) {
  const TexelBox slice = sliceOf(image, subresource);
  require(x < slice.width && y < slice.height, "the pixel is outside the image");
  std::vector<observer::PixelEvent> result;
  revisit([&](Revisit& back) { result = back.history(image, subresource, x, y); });
  return result;
}

observer::Texels DeviceObserver::read(const observer::Image& image, const observer::Subresource& subresource,
                                      uint32_t step) {
  return readTexels(routines_, queue_.executor().threads(), image, subresource, step);
}

observer::Image DeviceObserver::colorOf(VkImage image) const {
  const ImageLayout& layout = object(image)->layout;
  constexpr VkImageSubresourceRange kAll = {VK_IMAGE_ASPECT_COLOR_BIT, 0, VK_REMAINING_MIP_LEVELS, 0,
                                            VK_REMAINING_ARRAY_LAYERS};
  return publish(layout.describe(layout.format().format, layout.resolve(kAll)));
}

observer::Bytes DeviceObserver::bytesOf(const observer::Image& image, const observer::Subresource& subresource) const {
  const TexelBox slice = sliceOf(image, subresource);
  return {slice.data, slice.slicePitch()};
}

observer::Bytes DeviceObserver::bytesAt(VkDeviceAddress address) const { return queue_.executor().bytesAt(address); }
observer::Bytes DeviceObserver::bytesOf(VkImage image) const { return object(image)->layout.bytes(); }
observer::Bytes DeviceObserver::bytesOf(VkBuffer buffer) const { return soft::bytesOf(buffer); }
std::string DeviceObserver::lastMessage() const { return lastReport(); }

void DeviceObserver::cancel() { queue_.executor().watchdog().cancel(); }

}  // namespace vkreel::soft
