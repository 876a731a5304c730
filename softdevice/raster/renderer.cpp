#include "softdevice/raster/renderer.h"

#include <utility>

#include "softdevice/common/rounding.h"

namespace vkreel::soft {
namespace {

// These and the size of a ChunkList bound the memory of a pass. Beyond them it is rendered in parts.
constexpr size_t kMaxDraws = 16384;
constexpr size_t kMaxBytesOfThread = size_t{128} << 20;  // since shaders may make any number of primitives
// With its bindings and push constants.
constexpr size_t kUsualDrawBytes = sizeof(Draw) + 3 * Arena::kAlignment;

}  // namespace

Renderer::Renderer(ThreadPool& threads, Watchdog& watchdog) : threads_(threads), watchdog_(watchdog) {
  for (uint32_t i = 0; i < threads.size(); ++i) workers_.push_back(std::make_unique<Worker>());
}

void Renderer::setTargets(const RenderTargets& targets) {
  work_.targets = targets;
  const auto tiles = [](int32_t end) { return static_cast<uint32_t>(divideRoundingUp(std::max(end, 0), kTileSize)); };
  work_.grid = {tiles(targets.area.right), tiles(targets.area.bottom), targets.layers};
}

void Renderer::draw(const Draw& draw) {
  ++drawCount_;
  memory_.prefetchAhead(4 * kUsualDrawBytes, kUsualDrawBytes);
  if (listener != nullptr) listener->drawn(draw, work_.targets);
  // The stipple counter runs through a whole strip.
  const bool isUncut =
      draw.raster.stipple.pattern != LineStipple::kSolid && !draw.topology.isList() && draw.stages == nullptr;
  const uint32_t limit =
      isUncut ? ChunkList::kMaxLoads * kMaxSegmentPrimitives : kMaxSegmentPrimitives / draw.linkage->weight;
  forEachSegment(draw, limit, [&](const Segment& segment) { addSegment(segment); }, [&] { watchdog_.check(); });
}

bool Renderer::isCrowded() const { return drawCount_ >= kMaxDraws; }

// The order of chunks does not matter yet, and a routine that is not compiled would need the watchdog's excuse.
void Renderer::shadeAhead() {
  if (!writesMemory_ && !shadesInOrder_ && routines_.empty() && chunks_.release()) threads_.invite(shadeChunks_);
}

void Renderer::abandon() {
  if (!threads_.isInviting()) return;
  watchdog_.cancel();
  threads_.dismiss();
}

void Renderer::addSegment(const Segment& segment) {
  if (chunks_.isFull()) render(0);
  const Draw& draw = *segment.draw;
  if (chunks_.lastDraw() != &draw) {
    noteRoutines(draw);
    writtenTargets_ |= draw.writtenTargets;
    writesMemory_ |= draw.writesMemory;
    shadesInOrder_ |= draw.feedback != nullptr || draw.observer != nullptr;
  }
  chunks_.add(segment);
}

void Renderer::noteRoutines(const Draw& draw) {
  const auto note = [&](jit::Routine* routine) {
    if (routine != nullptr && !routine->isFinished() && std::ranges::count(routines_, routine) == 0)
      routines_.push_back(routine);
  };
  note(draw.vertexRoutine);
  note(draw.fragmentRoutine);
  if (draw.stages == nullptr) return;
  for (const StageCall* stage : draw.stages->all()) note(stage->routine);
}

void Renderer::clear(const Clear& clear) {
  if (chunks_.lastDraw() != nullptr) flush();
  if (listener != nullptr) listener->cleared(clear, work_.targets);
  work_.clears.push_back(clear);
}

void Renderer::flush(uint32_t discarded) {
  if (chunks_.lastDraw() != nullptr || !work_.clears.empty()) render(discarded);
  listener != nullptr ? listener->flushed() : memory_.reset();
  drawCount_ = 0;
}

void Renderer::shadeChunk(uint32_t chunk, Worker& worker) {
  watchdog_.check();
  worker.binner.setChunk(chunk);
  const std::span<const Segment> segments = chunks_[chunk];
  for (size_t first = 0, last = 0; first < segments.size(); first = last) {
    while (last < segments.size() && segments[last].draw == segments[first].draw) ++last;
    // The queue's thread wrote each draw, and what a draw points to lies just before it.
    if (last + 2 < segments.size())
      prefetchToRead(reinterpret_cast<const char*>(segments[last + 2].draw + 1) - kUsualDrawBytes, kUsualDrawBytes);
    worker.geometry.run(segments.subspan(first, last - first), worker.vertices, worker.binner);
  }
}

void Renderer::shadeChunks(uint32_t thread) {
  Worker& worker = *workers_[thread];
  while (!isRoundFull_) {
    const auto [first, end] = chunks_.take(workers_.size());
    if (first == end) return;
    if (std::exchange(worker.round, round_) != round_) {
      worker.vertices.reset();
      worker.binner.begin(work_.grid);
    }
    for (size_t chunk = first; chunk < end; ++chunk) shadeChunk(chunk, worker);
    if (worker.vertices.bytesUsed() + worker.binner.bytesUsed() > kMaxBytesOfThread) isRoundFull_ = true;
  }
}

void Renderer::shadeRest() {
  const bool isSerial = writesMemory_ || shadesInOrder_;
  if (isSerial) threads_.join();
  chunks_.close();
  chunks_.release();
  if (!isSerial && chunks_.left() > 1) threads_.invite(shadeChunks_);
  shadeChunks(0);
  threads_.join();
  work_.binners.clear();
  for (const auto& worker : workers_) {
    if (worker->round == round_) work_.binners.push_back(&worker->binner);
  }
  ++round_;
  isRoundFull_ = false;
}

void Renderer::render(uint32_t discarded) {
  if (!routines_.empty()) {
    // From the far end, since the background compiler is working from the near one.
    watchdog_.excuse([&] {
      threads_.forEach(routines_.size(), 1, [&](uint32_t i) { routines_[routines_.size() - 1 - i]->finish(); });
    });
  }
  work_.writtenTargets = std::exchange(writtenTargets_, 0);
  do {
    shadeRest();
    work_.discardedTargets = chunks_.left() == 0 ? discarded : 0;
    listJobs(work_, threads_.size(), jobs_);
    const auto renderTile = [&](uint32_t job) {
      watchdog_.check();
      workers_[ThreadPool::currentThread()]->tiles.render(work_, jobs_.jobs[job]);
    };
    // Shaders that write memory can see each other's order, so they get only one: that of a single thread.
    writesMemory_ ? threads_.forEach(jobs_.jobs.size(), UINT32_MAX, renderTile)
                  : threads_.forEach(jobs_.shareEnds, renderTile);
    work_.clears.clear();
  } while (chunks_.left() != 0);
  chunks_.clear();
  routines_.clear();
  writesMemory_ = shadesInOrder_ = false;
}

}  // namespace vkreel::soft
