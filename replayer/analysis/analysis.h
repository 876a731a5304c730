// Answers questions about one frame of a trace at a time, by replaying it on the software device.
//
// The Vulkan loader must offer that device and no layers: see useOnlySoftDevice() and useNoLayers(). Everything throws
// Error, and must be called from one thread at a time, except for cancel().
#pragma once

#include <map>
#include <mutex>

#include "replayer/analysis/pipeline_view.h"
#include "replayer/playback/replay.h"

namespace vkreel::analysis {

struct ObservedDevice;

struct PixelHistory {
  struct Entry : observer::PixelEvent {
    uint32_t node = 0;  // of the frame
  };

  NamedImage image;
  observer::Subresource subresource;
  uint32_t x = 0;
  uint32_t y = 0;
  uint32_t channels = 4;
  bool isSrgb = false;
  observer::Value first = {};  // at the start of the frame, in sample 0
  observer::Value last = {};
  std::vector<Entry> entries;
};

class Analysis {
 public:
  // It uses the options' onFrame, which is told the frame to reach, and onWarning.
  Analysis(std::string path, ReplayOptions options);
  ~Analysis();

  // Goes on from the frame that is open, or for an earlier one starts again. The rest concern that frame.
  // It asks `isWanted` between the frames on its way, and gives null once that says no.
  std::shared_ptr<const Frame> open(uint64_t frame, const std::function<bool()>& isWanted = {});
  // Plays on to the end of a frame without recording it, which is much faster, and gives what it presented.
  std::vector<NamedImage> pass(uint64_t frame);
  // Null before open(), after pass(), and after a failure of the device or cancel(). Images and buffers of any other
  // are stale.
  const Frame* current() const { return frame_.get(); }

  DrawSummary summarize(uint64_t draw);
  DrawDetails inspect(uint64_t draw, uint32_t layer = 0);
  PipelineView pipeline(uint64_t draw) { return pipelineAt(frame().draw(draw).before); }
  // Of a draw or a dispatch.
  PipelineView pipelineAt(Instant instant);
  PixelHistory history(const NamedImage& image, const observer::Subresource& subresource, uint32_t x, uint32_t y);
  observer::Texels read(Instant instant, const NamedImage& image, const observer::Subresource& subresource);
  std::vector<uint8_t> read(Instant instant, const NamedBuffer& buffer);

  // Begins to compile for every draw of the frame, for a caller that will look at many of them.
  void prepare();
  ObservedDevice& deviceAt(uint32_t index);

  // Makes what is running throw, even if that is a shader which never ends.
  void cancel();

 private:
  const Frame& frame() const;
  Reflections reflections();
  void close();
  // Makes sure of a replay that has not begun the frame.
  void approach(uint64_t frame);
  template <class Work>
  auto closingOnFailure(Work work);

  std::string path_;
  ReplayOptions options_;
  FrameRange frames_;
  uint64_t goal_ = 0;
  std::mutex mutex_;  // for changes to the next, against cancel()
  std::unique_ptr<ObservedReplay> replay_;
  std::shared_ptr<const Frame> frame_;
  std::map<const uint32_t*, Reflection> reflections_;
};

}  // namespace vkreel::analysis
