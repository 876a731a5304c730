#include "softdevice/observation/revisit.h"

#include "softdevice/observation/collector.h"
#include "softdevice/observation/images.h"
#include "softdevice/observation/observed_draw.h"
#include "softdevice/observation/pixel_watch.h"

namespace vkreel::soft {
namespace {

using observer::PixelEvent;

constexpr size_t kMaxCheckpoints = 8;
// After a long way there is a checkpoint this many items before the goal, so that the next steps back are short.
constexpr size_t kRunUp = 24;

bool reaches(const Clear& clear, const WatchedPixel& pixel) {
  return (clear.target == pixel.target || clear.target >= kDepthTarget) &&
         pixel.layer - clear.firstLayer < clear.layerCount && !(clear.area & pixel.rect()).empty();
}

}  // namespace

Revisit::Revisit(const WorkLog& log, Journal& journal, Executor& executor, ImageRoutines& routines)
    : log_(log), journal_(journal), routines_(routines), renderer_(executor.threads(), executor.watchdog()) {}

void Revisit::addCheckpoint(size_t items) {
  journal_.endTrial();
  checkpoints_.push_back(items);
  if (checkpoints_.size() <= kMaxCheckpoints) return;
  journal_.mergeOldestTrials();
  checkpoints_.erase(checkpoints_.begin());
}

void Revisit::runUntil(size_t items) {
  const size_t done = checkpoints_.empty() ? 0 : checkpoints_.back();
  if (items <= done) return;
  for (const Batch::Item& item : std::span(batch_->items).subspan(done, items - done))
    item.draw != nullptr ? renderer_.draw(*item.draw) : renderer_.clear(item.clear);
  renderer_.flush();
  addCheckpoint(items);
}

void Revisit::seek(const Moment& moment) {
  if (moment.batch == nullptr || moment.batch != batch_) {
    checkpoints_.clear();
    journal_.moveTo(moment.step);
    batch_ = moment.batch;
  }
  if (batch_ == nullptr) return;
  for (; !checkpoints_.empty() && checkpoints_.back() > moment.items; checkpoints_.pop_back()) journal_.undoTrial();
  renderer_.setTargets(batch_->targets);
  if (moment.items > (checkpoints_.empty() ? 0 : checkpoints_.back()) + 2 * kRunUp) runUntil(moment.items - kRunUp);
  runUntil(moment.items);
}

observer::DrawResult Revisit::observe(size_t event, std::optional<uint32_t> layer) {
  const LoggedDraw& logged = log_.drawAt(event);
  if (logged.views == 0) {
    seek(event);
    return {};
  }
  ObservedDraw draw(logged, layer.has_value());
  seek(logged.start);
  const Rect& area = batch_->targets.area;
  const std::unique_ptr<Judge> judge =
      layer ? std::make_unique<Collector>(area, *layer, draw.firstView(), draw.inputs(), shadersOf(logged.stages))
            : std::make_unique<Judge>(area);
  draw.run(renderer_, *judge);
  addCheckpoint(logged.start.items + logged.views);
  return std::move(judge->result);
}

std::optional<WatchedPixel> Revisit::findPixel(const Batch& batch, const TexelBox& slice, int32_t x, int32_t y) {
  if ((batch.targets.area & Rect{x, y, x + 1, y + 1}).empty()) return std::nullopt;
  const observer::Pass& pass = log_.passes.at(batch.pass);
  for (uint32_t target = 0; target < kTargetCount; ++target) {
    for (const observer::Image* image : {&pass.attachments[target], &pass.resolveAttachments[target]}) {
      if (!image->exists() || image->extent.width != slice.width || !pass.attachments[target].exists()) continue;
      for (uint32_t layer = 0; layer < std::min(batch.targets.layers, image->layers); ++layer) {
        if (sliceOf(*image, {.layer = layer}).data == slice.data)
          return WatchedPixel{batch.targets, routines_, target, layer, x, y};
      }
    }
  }
  return std::nullopt;
}

// Only the pixel is drawn, unless a shader writes memory, which a later fragment of the pixel might read.
void Revisit::watch(const Batch& batch, const WatchedPixel& pixel, std::vector<PixelEvent>& history) {
  RenderTargets targets = batch.targets;
  if (std::ranges::none_of(batch.items, [](const Batch::Item& item) { return item.draw && item.draw->writesMemory; }))
    targets.area = pixel.rect();
  renderer_.setTargets(targets);
  for (size_t i = 0; i < batch.items.size();) {
    const Batch::Item& item = batch.items[i];
    if (item.draw != nullptr) {
      const LoggedDraw& logged = log_.drawAt(item.event);
      PixelWatch watch(pixel, targets.area, item.event);
      ObservedDraw(logged, false).run(renderer_, watch);
      std::ranges::stable_sort(watch.fragments, {}, &PixelEvent::primitive);
      history.insert(history.end(), watch.fragments.begin(), watch.fragments.end());
      i += logged.views;
      continue;
    }
    const observer::SampleValues before = pixel.samples()[0];
    renderer_.clear(item.clear);
    renderer_.flush();
    ++i;
    if (!reaches(item.clear, pixel)) continue;
    // One command clears several attachments.
    if (history.empty() || history.back().event != item.event)
      history.push_back({PixelEvent::kClear, item.event, before});
    history.back().after = pixel.samples()[0];
  }
  journal_.endTrial();
}

std::vector<PixelEvent> Revisit::history(const observer::Image& image, const observer::Subresource& subresource,
                                         uint32_t x, uint32_t y) {
  const TexelBox slice = sliceOf(image, {subresource.level, subresource.layer});
  const auto stored = [&] {
    PackedTexel texel = {};
    std::memcpy(texel.data(), slice.at(x, y, 0), slice.format->bytes);
    return texel;
  };
  std::vector<PixelEvent> history;
  auto batch = log_.batches.begin();
  rewind();
  for (size_t step = 0; step < journal_.steps(); ++step) {
    const PackedTexel before = stored();
    bool isExplained = false;
    if (batch != log_.batches.end() && batch->step == step) {
      const std::optional<WatchedPixel> pixel = findPixel(*batch, slice, int32_t(x), int32_t(y));
      if (pixel) watch(*batch, *pixel, history);
      isExplained = pixel.has_value();
      ++batch;
    }
    journal_.moveTo(step + 1);
    if (isExplained || stored() == before) continue;
    history.push_back({PixelEvent::kWrite,
                       log_.authors[step],
                       {unpack(routines_, *slice.format, before)},
                       {unpack(routines_, *slice.format, stored())}});
  }
  return history;
}

}  // namespace vkreel::soft
