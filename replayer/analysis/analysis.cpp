#include "replayer/analysis/analysis.h"

#include <fmt/format.h>

#include "format/registry/formats.h"
#include "replayer/analysis/observed_replay.h"

namespace vkreel::analysis {

Analysis::Analysis(std::string path, ReplayOptions options) : path_(std::move(path)), options_(std::move(options)) {
  const TraceReader reader(path_);
  frames_ = {reader.firstFrame(), reader.lastFrame()};
  if (!options_.onFrame) return;
  options_.onFrame = [this, report = options_.onFrame](uint64_t frame, uint64_t) { report(frame, goal_); };
}

Analysis::~Analysis() = default;

void Analysis::close() {
  frame_.reset();
  reflections_.clear();
  std::unique_ptr<ObservedReplay> old;
  const std::scoped_lock lock(mutex_);
  old.swap(replay_);
}

template <class Work>
auto Analysis::closingOnFailure(Work work) {
  try {
    return work();
  } catch (const std::exception& failure) {
    const std::string reason = failure.what();
    close();
    throw Error(reason);
  }
}

void Analysis::cancel() {
  const std::scoped_lock lock(mutex_);
  if (replay_) replay_->cancel();
}

void Analysis::approach(uint64_t frame) {
  if (frames_.count() == 0) throw Error("the trace has no frames");
  if (!frames_.contains(frame)) {
    const std::string held = frames_.first == 1 ? fmt::format("frames 1 to {}", frames_.last) : frames_.text();
    throw Error(fmt::format("there is no frame {}: the trace has {}", frame, held));
  }
  if (replay_ && (replay_->isCancelled() || replay_->framesPlayed() >= frame)) close();
  frame_.reset();
  reflections_.clear();
  goal_ = frame;
  if (replay_) return;
  auto replay = std::make_unique<ObservedReplay>(path_, options_, true);
  const std::scoped_lock lock(mutex_);
  replay_ = std::move(replay);
}

std::vector<NamedImage> Analysis::pass(uint64_t frame) {
  approach(frame);
  closingOnFailure([&] { replay_->playThrough(frame); });
  std::vector<NamedImage> images;
  for (const Presentation& each : replay_->presented()) {
    const auto device = std::ranges::find(replay_->devices(), each.device, [](ObservedDevice& one) { return &one; });
    images.push_back(
        {"presented", "", static_cast<uint32_t>(std::distance(replay_->devices().begin(), device)), each.image});
  }
  return images;
}

std::shared_ptr<const Frame> Analysis::open(uint64_t frame, const std::function<bool()>& isWanted) {
  if (frame_ && frame_->number == frame && !replay_->isCancelled()) return frame_;
  approach(frame);
  return closingOnFailure([&]() -> std::shared_ptr<const Frame> {
    while (isWanted && replay_->framesPlayed() + 1 < frame) {
      if (!isWanted()) return nullptr;
      replay_->playThrough(replay_->framesPlayed() + 1);
    }
    replay_->record(frame);
    return frame_ = std::make_shared<const Frame>(describeFrame(*replay_));
  });
}

const Frame& Analysis::frame() const {
  if (!frame_) throw Error("no frame is open");
  return *frame_;
}

void Analysis::prepare() {
  for (uint32_t i = 0; i < frame().nodeOfEvent.size(); ++i) deviceAt(i).observer.prepare();
}

ObservedDevice& Analysis::deviceAt(uint32_t index) {
  if (!replay_ || index >= replay_->devices().size()) throw Error("the frame has no device");
  return *std::next(replay_->devices().begin(), index);
}

Reflections Analysis::reflections() {
  return [this](const observer::BoundShader& shader) -> const Reflection& {
    return reflections_.try_emplace(shader.spirv.data(), shader).first->second;
  };
}

DrawSummary Analysis::summarize(uint64_t draw) {
  const DrawInfo& info = frame().draw(draw);
  observer::Device& device = deviceAt(info.before.device).observer;
  return closingOnFailure([&] {
    return analysis::summarize(info.arguments, device.state(info.before.event),
                               device.observe(info.before.event, std::nullopt));
  });
}

DrawDetails Analysis::inspect(uint64_t draw, uint32_t layer) {
  const DrawInfo& info = frame().draw(draw);
  observer::Device& device = deviceAt(info.before.device).observer;
  return closingOnFailure([&] {
    DrawDetails details =
        describeDraw(info, device.state(info.before.event), device.observe(info.before.event, layer), reflections());
    details.layer = layer;
    return details;
  });
}

PipelineView Analysis::pipelineAt(Instant instant) {
  ObservedDevice& device = deviceAt(instant.device);
  return closingOnFailure([&] {
    device.observer.seek(instant.event);
    return describePipeline(instant, device.observer, device.objects, reflections());
  });
}

PixelHistory Analysis::history(const NamedImage& image, const observer::Subresource& subresource, uint32_t x,
                               uint32_t y) {
  const auto [width, height, depth] = TexelBlock().extentAt(image.image.extent, subresource.level);
  if (x >= width || y >= height)
    throw Error(
        fmt::format("there is no pixel {} {}: x is from 0 to {}, and y from 0 to {}", x, y, width - 1, height - 1));
  if (const uint32_t layers = image.image.layers * depth; subresource.layer >= layers)
    throw Error(fmt::format("there is no layer {}: the image has layers 0 to {}", subresource.layer, layers - 1));
  observer::Device& device = deviceAt(image.device).observer;
  return closingOnFailure([&] {
    PixelHistory history = {image, {subresource.level, subresource.layer}, x, y};
    const auto valueAt = [&](size_t event) {
      device.seek(event);
      const observer::Texels texels = device.read(image.image, history.subresource, 1);
      history.channels = texels.channels;
      history.isSrgb = texels.isSrgb;
      return texels.at(x, y);
    };
    history.first = valueAt(0);
    for (const observer::PixelEvent& event : device.history(image.image, history.subresource, x, y))
      history.entries.push_back({event, frame_->nodeAt({image.device, event.event})});
    history.last = valueAt(device.events().size());
    return history;
  });
}

// Another device's image is read as the frame left it.
observer::Texels Analysis::read(Instant instant, const NamedImage& image, const observer::Subresource& subresource) {
  observer::Device& device = deviceAt(image.device).observer;
  return closingOnFailure([&] {
    device.seek(instant.device == image.device ? instant.event : device.events().size());
    return device.read(image.image, subresource, 1);
  });
}

std::vector<uint8_t> Analysis::read(Instant instant, const NamedBuffer& buffer) {
  observer::Device& device = deviceAt(instant.device).observer;
  return closingOnFailure([&] {
    device.seek(instant.event);
    return std::vector<uint8_t>(buffer.bytes.begin(), buffer.bytes.end());
  });
}

}  // namespace vkreel::analysis
