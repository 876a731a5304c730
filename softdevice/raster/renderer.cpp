#include "softdevice/raster/renderer.h"

namespace vkreel::soft {
namespace {

// These bound the memory of a pass. Beyond them it is rendered in parts.
constexpr size_t kMaxChunks = 512;
constexpr size_t kMaxDraws = 16384;
constexpr size_t kMaxBytesOfThread = size_t{128} << 20;  // since shaders may make any number of primitives
constexpr size_t kMaxChunksAtOnce = 16;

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
  if (listener != nullptr) listener->drawn(draw, work_.targets);
  // The stipple counter runs through a whole strip.
  const bool isUncut =
      draw.raster.stipple.pattern != LineStipple::kSolid && !draw.topology.isList() && draw.stages == nullptr;
  const uint32_t limit = isUncut ? kMaxChunks * kMaxSegmentPrimitives : kMaxSegmentPrimitives / draw.linkage->weight;
  forEachSegment(draw, limit, [&](const Segment& segment) { addSegment(segment); }, [&] { watchdog_.check(); });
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
    noteRoutines(draw);
    work_.writtenTargets |= draw.writtenTargets;
    writesMemory_ |= draw.writesMemory;
    shadesInOrder_ |= draw.feedback != nullptr || draw.observer != nullptr;
    amplifies_ |= draw.stages != nullptr;
  }
  segments_.push_back(segment);
  primitivesInChunk_ += segment.primitiveCount * draw.linkage->weight;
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
  if (!segments_.empty()) flush();
  if (listener != nullptr) listener->cleared(clear, work_.targets);
  work_.clears.push_back(clear);
}

void Renderer::flush(uint32_t discarded) {
  if (!segments_.empty() || !work_.clears.empty()) render(discarded);
  listener != nullptr ? listener->flushed() : memory_.reset();
  drawCount_ = 0;
}

void Renderer::shadeChunk(uint32_t chunk, Worker& worker) {
  watchdog_.check();
  worker.binner.setChunk(chunk);
  const size_t end = chunk + 1 < chunkStarts_.size() ? chunkStarts_[chunk + 1] : segments_.size();
  for (size_t first = chunkStarts_[chunk], last = first; first < end; first = last) {
    while (last < end && segments_[last].draw == segments_[first].draw) ++last;
    worker.geometry.run(std::span(segments_).subspan(first, last - first), worker.vertices, worker.binner);
  }
}

// Goes on until a thread's memory is full, and returns the first chunk that is left. Threads take several chunks at
// once while many are left, so that they seldom meet at the counter and yet end together.
size_t Renderer::shadeChunks(size_t first) {
  const size_t end = chunkStarts_.size();
  const bool isSerial = writesMemory_ || shadesInOrder_;
  const size_t threads = std::min(end - first, isSerial ? 1 : workers_.size());
  const size_t mostAtOnce = isSerial || amplifies_ ? 1 : kMaxChunksAtOnce;
  work_.binners.resize(threads);
  for (size_t i = 0; i < threads; ++i) work_.binners[i] = &workers_[i]->binner;
  struct alignas(kCacheLineBytes) {
    std::atomic<size_t> next;
    std::atomic<bool> isFull;
  } progress = {first, false};
  threads_.forEach(threads, 1, [&](uint32_t number) {
    Worker& worker = *workers_[number];
    worker.vertices.reset();
    worker.binner.begin(work_.grid);
    for (size_t chunk = first; chunk < end && !progress.isFull;) {
      const size_t count = std::clamp<size_t>((end - chunk) / (4 * threads), 1, mostAtOnce);
      chunk = progress.next.fetch_add(count);
      for (const size_t stop = std::min(chunk + count, end); chunk < stop; ++chunk) shadeChunk(chunk, worker);
      if (worker.vertices.bytesUsed() + worker.binner.bytesUsed() > kMaxBytesOfThread) progress.isFull = true;
    }
  });
  return std::min<size_t>(progress.next, end);
}

void Renderer::render(uint32_t discarded) {
  if (!routines_.empty()) {
    // From the far end, since the background compiler is working from the near one.
    watchdog_.excuse([&] {
      threads_.forEach(routines_.size(), 1, [&](uint32_t i) { routines_[routines_.size() - 1 - i]->finish(); });
    });
  }
  size_t next = 0;
  do {
    next = shadeChunks(next);
    work_.discardedTargets = next == chunkStarts_.size() ? discarded : 0;
    listJobs(work_, jobs_);
    // Shaders that write memory can see each other's order, so they get only one: that of a single thread.
    threads_.forEach(jobs_.size(), writesMemory_ ? UINT32_MAX : 1, [&](uint32_t job) {
      watchdog_.check();
      workers_[ThreadPool::currentThread()]->tiles.render(work_, jobs_[job]);
    });
    work_.clears.clear();
  } while (next < chunkStarts_.size());
  segments_.clear();
  chunkStarts_.clear();
  routines_.clear();
  work_.writtenTargets = 0;
  writesMemory_ = shadesInOrder_ = amplifies_ = false;
}

}  // namespace vkreel::soft
