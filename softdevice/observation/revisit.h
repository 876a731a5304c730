// Goes back into logged work: the journal gives the start of a batch, and the renderer the rest of the way.
#pragma once

#include "softdevice/observation/work_log.h"

namespace vkreel::soft {

struct WatchedPixel;

class Revisit {
 public:
  Revisit(const WorkLog& log, Journal& journal, Executor& executor, ImageRoutines& routines);

  void seek(size_t event) { seek(log_.moments.at(event)); }
  void rewind() { seek(Moment{}); }
  observer::DrawResult observe(size_t event, std::optional<uint32_t> layer);
  std::vector<observer::PixelEvent> history(const observer::Image& image, const observer::Subresource& subresource,
                                            uint32_t x, uint32_t y);

 private:
  void seek(const Moment& moment);
  void runUntil(size_t items);
  void addCheckpoint(size_t items);
  std::optional<WatchedPixel> findPixel(const Batch& batch, const TexelBox& slice, int32_t x, int32_t y);
  void watch(const Batch& batch, const WatchedPixel& pixel, std::vector<observer::PixelEvent>& history);

  const WorkLog& log_;
  Journal& journal_;
  ImageRoutines& routines_;
  Renderer renderer_;
  const Batch* batch_ = nullptr;
  std::vector<size_t> checkpoints_;  // how many of its items had run at the end of each of the journal's trials
};

}  // namespace vkreel::soft
