#include "softdevice/raster/renderer.h"

namespace vkreel::soft {
namespace {

// These bound the memory of a pass. Beyond them it is rendered in parts.
constexpr size_t kMaxChunks = 512;
constexpr size_t kMaxDraws = 16384;

}  // namespace

Renderer::Renderer(ThreadPool& threads, Watchdog& watchdog) : threads_(threads), watchdog_(watchdog) {
  for (uint32_t i = 0; i < threads.size(); ++i) {
    workers_.push_back(std::make_unique<Worker>());
    work_.binners.push_back(&workers_.back()->binner);
  }
}

void Renderer::setTargets(const RenderTargets& targets) {
  work_.targets = targets;
  const auto tiles = [](int32_t end) { return static_cast<uint32_t>(divideRoundingUp(std::max(end, 0), kTileSize)); };
  work_.grid = {tiles(targets.area.right), tiles(targets.area.bottom), targets.layers};
}

void Renderer::draw(const Draw& draw) {
  ++drawCount_;
  forEachSegment(draw, [&](const Segment& segment) { addSegment(segment); }, [&] { watchdog_.check(); });
}

bool Renderer::isCrowded() const { return drawCount_ >= kMaxDraws; }

void Renderer::addSegment(const Segment& segment) {
  if (chunkStarts_.empty() || primitivesInChunk_ >= kMaxSegmentPrimitives) {
    if (chunkStarts_.size() == kMaxChunks) render(0);
    chunkStarts_.push_back(segments_.size());
    primitivesInChunk_ = 0;
  }
  const Draw& draw = *segment.draw;
  if (segments_.empty() || segments_.back().draw != &draw) {
    for (jit::Routine* routine : {draw.vertexRoutine, draw.fragmentRoutine}) {
      if (routine != nullptr && !routine->isFinished() && std::ranges::count(routines_, routine) == 0)
        routines_.push_back(routine);
    }
    work_.writtenTargets |= draw.writtenTargets;
    writesMemory_ |= draw.writesMemory;
  }
  segments_.push_back(segment);
  primitivesInChunk_ += segment.primitiveCount;
}

void Renderer::clear(const Clear& clear) {
  if (!segments_.empty()) flush();
  work_.clears.push_back(clear);
}

void Renderer::flush(uint32_t discarded) {
  if (!segments_.empty() || !work_.clears.empty()) render(discarded);
  memory_.reset();
  drawCount_ = 0;
}

void Renderer::shadeChunk(uint32_t chunk) {
  watchdog_.check();
  Worker& worker = *workers_[ThreadPool::currentThread()];
  worker.binner.setChunk(chunk);
  const size_t end = chunk + 1 < chunkStarts_.size() ? chunkStarts_[chunk + 1] : segments_.size();
  for (size_t first = chunkStarts_[chunk], last = first; first < end; first = last) {
    while (last < end && segments_[last].draw == segments_[first].draw) ++last;
    worker.assembler.run(std::span(segments_).subspan(first, last - first), worker.vertices, worker.binner);
  }
}

void Renderer::render(uint32_t discarded) {
  if (!routines_.empty()) {
    // From the far end, since the background compiler is working from the near one.
    watchdog_.excuse([&] {
      threads_.forEach(routines_.size(), 1, [&](uint32_t i) { routines_[routines_.size() - 1 - i]->finish(); });
    });
  }
  for (const auto& worker : workers_) {
    worker->vertices.reset();
    worker->binner.begin(work_.grid);
  }
  // Shaders that write memory can see each other's order, so they get only one: that of a single thread.
  const uint32_t grain = writesMemory_ ? UINT32_MAX : 1;
  work_.discardedTargets = discarded;
  threads_.forEach(chunkStarts_.size(), grain, [&](uint32_t chunk) { shadeChunk(chunk); });
  threads_.forEach(work_.grid.count(), grain, [&](uint32_t tile) {
    watchdog_.check();
    workers_[ThreadPool::currentThread()]->tiles.render(work_, tile);
  });
  segments_.clear();
  chunkStarts_.clear();
  routines_.clear();
  work_.clears.clear();
  work_.writtenTargets = 0;
  writesMemory_ = false;
}

}  // namespace vkreel::soft
