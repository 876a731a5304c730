#include "replayer/analysis/thumbnails.h"

#include "replayer/analysis/observed_replay.h"

namespace vkreel::analysis {

Thumbnails::Thumbnails(const std::string& path)
    : replay_(std::make_unique<ObservedReplay>(path, ReplayOptions(), false)) {}

Thumbnails::~Thumbnails() = default;

std::optional<observer::Texels> Thumbnails::next(uint64_t frame, uint32_t height) {
  replay_->playThrough(frame);
  if (replay_->presented().empty()) return std::nullopt;
  const Presentation& first = replay_->presented().front();
  return first.device->observer.read(first.image, {}, first.image.extent.height / height);
}

void Thumbnails::cancel() { replay_->cancel(); }

}  // namespace vkreel::analysis
