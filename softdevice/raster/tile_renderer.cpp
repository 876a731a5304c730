#include "softdevice/raster/tile_renderer.h"

#include "softdevice/common/rounding.h"
#include "softdevice/geometry/draw.h"
#include "softdevice/texture/transfer.h"

namespace vkreel::soft {
namespace {

// The part of `area` that a clear affects.
Rect clearedPart(const Clear& clear, uint32_t layer, const Rect& area) {
  return layer - clear.firstLayer < clear.layerCount ? clear.area & area : Rect();
}

template <class T>
void prefetchStart(const std::vector<T>& list) {
  prefetchToRead(list.data(), std::min(std::span(list).size_bytes(), 4 * kCacheLineBytes));
}

// The fragment routine looks ahead by itself, but only within a run.
void prefetchRun(const Bin& bin, const Bin::Run& run) {
  constexpr size_t kPrimitives = 4;
  prefetchToRead(&run.draw->fragment, sizeof(FragmentConstants));
  for (size_t i = run.first; i < std::min(run.first + kPrimitives, bin.primitives.size()); ++i)
    prefetchToRead(bin.primitives[i], sizeof(Primitive));
}

// Where nothing is drawn, clears go straight to the images.
void clearInPlace(const TileWork& work, uint32_t layer, const Rect& area) {
  for (const Clear& clear : work.clears) {
    const Rect part = clearedPart(clear, layer, area);
    if (part.empty() || (work.discardedTargets >> clear.target & 1) != 0) continue;
    const TexelBox& image = work.targets.images[clear.target];
    for (uint32_t slice = layer * work.targets.samples; slice < (layer + 1) * work.targets.samples; ++slice) {
      fillTexels(image.at(part.left, part.top, slice), part.right - part.left, image.format->bytes, clear.texel,
                 part.bottom - part.top, image.rowPitch());
    }
  }
}

}  // namespace

// Returns whether it was cleared.
bool TileRenderer::prepareTarget(const TileWork& work, uint32_t target, const Rect& area) {
  const TexelBox& image = work.targets.images[target];
  tile_.planes[target] = planes_.allocate<uint32_t>(size_t{tile_.samples} * image.format->words() * kPlaneWords);
  bool isCleared = false;
  for (const Clear& clear : work.clears) {
    const Rect part = clearedPart(clear, tile_.layer, area);
    if (clear.target != target || part.empty()) continue;
    if (!isCleared && part != area) tile_.load(target, image, area);
    tile_.fill(target, *image.format, part == area ? tile_.bounds() : part, clear.texel);
    isCleared = true;
  }
  if (!isCleared) tile_.load(target, image, area);
  return isCleared;
}

// Each thread's bin is in order already, so merging them is a matter of taking the earliest chunk.
void TileRenderer::drawBins() {
  while (!bins_.empty()) {
    const auto rest = std::ranges::min_element(bins_, {}, [](const Rest& each) { return each.run->chunk; });
    const Bin& bin = *rest->bin;
    const Bin::Run& run = *rest->run++;
    const bool isLast = &run == &bin.runs.back();
    if (!isLast) prefetchRun(bin, *rest->run);
    const Draw& draw = *run.draw;
    draw.fragmentRoutine->entry()(&draw.fragment, &tile_, bin.primitives.data() + run.first,
                                  bin.primitives.data() + (isLast ? bin.primitives.size() : rest->run->first));
    if (draw.samplesPassed != nullptr) *draw.samplesPassed += tile_.samplesPassed;
    draw.count(kFragmentInvocations, tile_.invocations);
    if (isLast) bins_.erase(rest);
  }
}

void listJobs(const TileWork& work, uint32_t threads, TileJobs& list) {
  list.jobs.clear();
  list.shareEnds.clear();
  for (uint32_t tile = 0, thread = 0; thread < threads; ++thread) {
    const auto end = divideRoundingUp<uint64_t>(uint64_t{work.grid.count()} * (thread + 1), threads);
    for (bool followsEmpty = false; tile < end; ++tile) {
      const bool isEmpty = std::ranges::none_of(work.binners, [&](const Binner* each) { return each->bin(tile); });
      if (isEmpty && work.clears.empty()) continue;
      if (std::exchange(followsEmpty, isEmpty) && isEmpty && tile % work.grid.columns != 0) {
        ++list.jobs.back().count;
      } else {
        list.jobs.push_back({tile});
      }
    }
    list.shareEnds.push_back(list.jobs.size());
  }
}

void TileRenderer::render(const TileWork& work, TileJob job) {
  const uint32_t index = job.first;
  tile_.x = static_cast<int32_t>(index % work.grid.columns * kTileSize);
  tile_.y = static_cast<int32_t>(index / work.grid.columns % work.grid.rows * kTileSize);
  tile_.layer = index / work.grid.columns / work.grid.rows;
  tile_.samples = work.targets.samples;
  const Rect area = Rect{tile_.x, tile_.y, tile_.x + static_cast<int32_t>(job.count) * kTileSize, tile_.y + kTileSize} &
                    work.targets.area;
  for (const Binner* binner : work.binners) {
    if (const Bin* bin = binner->bin(index)) bins_.push_back({bin, bin->runs.data()});
  }
  if (bins_.empty()) return clearInPlace(work, tile_.layer, area);

  // Another thread may have filled a bin. Its lists come while the targets are prepared, and then its first primitives.
  for (const Rest& rest : bins_) {
    prefetchStart(rest.bin->runs);
    prefetchStart(rest.bin->primitives);
  }
  planes_.reset();
  uint32_t changed = 0;
  for (uint32_t target = 0; target < kTargetCount; ++target) {
    if (work.targets.images[target].format == nullptr) continue;
    changed |= (prepareTarget(work, target, area) ? ~0U : work.writtenTargets) & 1U << target;
  }
  for (const Rest& rest : bins_) prefetchRun(*rest.bin, *rest.run);
  for (uint32_t target = 0; target < kTargetCount; ++target) {
    if (((changed & ~work.discardedTargets) >> target & 1) != 0) tile_.prefetch(work.targets.images[target], area);
  }
  drawBins();
  for (uint32_t target = 0; target < kTargetCount; ++target) {
    if (((changed & ~work.discardedTargets) >> target & 1) != 0) tile_.store(target, work.targets.images[target], area);
  }
}

}  // namespace vkreel::soft
