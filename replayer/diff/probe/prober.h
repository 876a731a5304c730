// Follows a replay on any driver, and adds commands that copy out what each pass and dispatch wrote.
#pragma once

#include "replayer/diff/probe/attachments.h"
#include "replayer/diff/probe/request.h"
#include "replayer/diff/probe/storage.h"

namespace vkreel::diff::probe {

class Prober final : public playback::Listener {
 public:
  Prober(Request request, FrameRange frames) : request_(std::move(request)), frames_(frames) {}

  // Since the last call.
  std::vector<Output> take() { return std::exchange(outputs_, {}); }
  const std::string& device() const { return deviceName_; }

 private:
  struct Recording {
    bool isProbed = false;
    bool isForOneSubmit = false;
    std::vector<std::shared_ptr<const Copy>> copies;
    std::vector<uint64_t> draws;  // since the pass began, or else since the command buffer did
    TracePosition passStart;
  };
  struct DeviceState {
    Resources resources;
    Attachments attachments{resources};
    Storage storage{resources};
    std::map<VkCommandBuffer, Recording> recordings;
  };

  void beforeCall(const playback::Step& step, const TracePosition& position) override;
  void afterCall(const playback::Step& step, const TracePosition& position) override;
  bool skips(const TracePosition& position) const override { return request_.skippedCalls.contains(position.call); }
  void created(playback::Device& device) override;
  void retire(std::unique_ptr<playback::Device> device) override { devices_.erase(device.get()); }
  void presenting(playback::Device& device, const PresentedImage& image) override;

  void afterCommand(const playback::Step& step, DeviceState& state);
  void collect(const playback::Step& step, DeviceState& state, std::span<const VkCommandBuffer> submitted);

  Request request_;
  FrameRange frames_;
  TracePosition position_;
  std::string deviceName_;
  std::map<const playback::Device*, DeviceState> devices_;
  std::vector<std::shared_ptr<Copy>> beforeDispatch_;
  std::vector<Output> outputs_;
};

}  // namespace vkreel::diff::probe
