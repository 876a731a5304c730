// The device behind softdevice/observer.h.
#pragma once

#include "softdevice/checking/checker.h"
#include "softdevice/observation/revisit.h"

namespace vkreel::soft {

struct Queue;

class DeviceObserver final : public observer::Device {
 public:
  DeviceObserver(Queue& queue, ImageRoutines& routines) : queue_(queue), routines_(routines) {}
  DeviceObserver(const DeviceObserver&) = delete;
  DeviceObserver& operator=(const DeviceObserver&) = delete;
  // The queue's thread must have ended.
  ~DeviceObserver() {
    journal.stop();
    forget();
  }

  // Runs now, or when the logged work no longer needs the object.
  void destroy(std::function<void()> destruction, uint32_t serial);
  Checker* checker() const { return checker_.get(); }

  void mark(VkCommandBuffer commands, observer::Tag tag) override;
  void mark(observer::Tag tag) override;
  void check(const observer::Rules& rules) override;
  std::vector<observer::Stretch> takeAudit() override;
  void start() override;
  void stop() override;
  void resume() override;
  void restart() override;

  const std::vector<observer::Event>& events() const override { return log().events; }
  const std::vector<observer::Pass>& passes() const override { return log().passes; }
  observer::DrawState state(size_t event) const override;
  observer::Descriptor descriptor(size_t event, VkShaderStageFlagBits stage, size_t binding,
                                  uint32_t element) const override;
  void seek(size_t event) override;
  void rewind() override;
  std::vector<size_t> writersOf(observer::Bytes bytes) const override;
  void prepare() override;
  observer::DrawResult observe(size_t event, std::optional<uint32_t> layer) override;
  std::vector<observer::PixelEvent> history(const observer::Image& image, const observer::Subresource& subresource,
                                            uint32_t x, uint32_t y) override;

  observer::Texels read(const observer::Image& image, const observer::Subresource& subresource, uint32_t step) override;
  observer::Image colorOf(VkImage image) const override;
  observer::Bytes bytesOf(const observer::Image& image, const observer::Subresource& subresource) const override;
  observer::Bytes bytesAt(VkDeviceAddress address) const override;
  observer::Bytes bytesOf(VkImage image) const override;
  observer::Bytes bytesOf(VkBuffer buffer) const override;
  std::string lastMessage() const override;
  void cancel() override;

  Journal journal;

 private:
  const WorkLog& log() const;
  void revisit(const std::function<void(Revisit&)>& work);
  void forget();

  Queue& queue_;
  ImageRoutines& routines_;
  std::unique_ptr<WorkLog> log_;
  std::unique_ptr<Revisit> revisit_;
  std::vector<std::function<void()>> destructions_;
  std::unique_ptr<Checker> checker_;
};

}  // namespace vkreel::soft
