// One of the two replays on the software device, in the frame that it has open.
#pragma once

#include "replayer/analysis/analysis.h"
#include "replayer/analysis/objects.h"
#include "replayer/diff/shot.h"
#include "replayer/listing/call_list.h"

namespace vkreel::diff {

// A range of a buffer, or one slice of an image.
struct Content {
  std::string name;
  uint32_t device = 0;
  observer::Bytes bytes;
  uint32_t elementBytes = 1;
};

// Contents of equal shape, and the elements in which they differ.
struct Lead {
  Both<Content> contents;
  std::vector<uint32_t> elements;
};

// As the devices' memory is now.
Lead leadOf(Both<Content> contents);

// The slices of an image, from the first level on.
std::vector<observer::Subresource> slicesOf(const observer::Image& image);

// Everything throws Error, which names the side.
class Side {
 public:
  Side(const Options& options, size_t index);

  const TraceReader& reader() const { return calls_.reader(); }
  uint64_t firstFrame() const { return reader().firstFrame(); }
  bool presents() const { return reader().index().totals.presents != 0; }
  // What a frame presents. It leaves no frame open.
  Shot shoot(uint64_t number);
  void open(uint64_t number);
  const analysis::Frame& frame() const { return *frame_; }
  observer::Device& device(uint32_t index);
  const analysis::Objects& objects(uint32_t device);
  const observer::Event& eventAt(analysis::Instant instant) {
    return device(instant.device).events().at(instant.event);
  }
  void seek(analysis::Instant instant) { device(instant.device).seek(instant.event); }

  Place placeOf(uint32_t node) const;
  // The call's arguments, as JSON.
  std::string argumentsOf(uint32_t node);
  Content contentOf(const analysis::NamedImage& image, const observer::Subresource& slice);
  Content contentOf(uint32_t device, observer::Bytes bytes);
  Output outputOf(const analysis::NamedImage& image, const observer::Subresource& slice);
  // As in "0.25, 0.5, 0, 1".
  std::string texelText(const analysis::NamedImage& image, const observer::Subresource& slice, uint32_t element);

 private:
  void replaying(const std::function<void()>& work) const;

  std::string name_;
  CallList calls_;
  std::shared_ptr<const analysis::Frame> frame_;

 public:
  analysis::Analysis analysis;

 private:
  std::stop_token stop_;
  std::stop_callback<std::function<void()>> cancel_;
};

using Sides = Both<Side>;

}  // namespace vkreel::diff
