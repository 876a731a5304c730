// Collects the draws of a pass and renders them together: all geometry in parallel, then all tiles in parallel.
//
// The work is cut into chunks and tiles in a way that does not depend on the number of threads, and each tile takes
// its primitives in their original order. So the image does not depend on the number of threads either.
#pragma once

#include <memory>

#include "softdevice/geometry/stages.h"
#include "softdevice/queue/execution_listener.h"
#include "softdevice/queue/thread_pool.h"
#include "softdevice/queue/watchdog.h"
#include "softdevice/raster/chunk_list.h"
#include "softdevice/raster/tile_renderer.h"

namespace vkreel::soft {

class Renderer {
 public:
  Renderer(ThreadPool& threads, Watchdog& watchdog);

  // Nothing may be pending.
  void setTargets(const RenderTargets& targets);
  const RenderTargets& targets() const { return work_.targets; }

  // For a Draw and all that it points to. It lasts until flush().
  Arena& memory() { return memory_; }
  void draw(const Draw& draw);
  // Has other threads start on the geometry of the draws so far, while this one goes on. Until the next flush(), an
  // error must be followed by abandon().
  void shadeAhead();
  void abandon();
  // Deferred until each tile is loaded.
  void clear(const Clear& clear);
  // Renders all that is pending. `discarded` has a bit for each target whose contents need not be kept.
  void flush(uint32_t discarded = 0);
  bool isCrowded() const;
  bool hasDraws() const { return drawCount_ != 0; }
  bool writesMemory() const { return writesMemory_; }
  bool hasClears() const { return !work_.clears.empty(); }

  ExecutionListener* listener = nullptr;  // while there is one, memory() keeps all that it holds

 private:
  struct Worker {
    GeometryStages geometry;
    Arena vertices;
    Binner binner;
    TileRenderer tiles;
    uint64_t round = 0;  // that its vertices and bins belong to
  };

  void addSegment(const Segment& segment);
  void render(uint32_t discarded);
  void noteRoutines(const Draw& draw);
  void shadeRest();
  void shadeChunks(uint32_t thread);
  void shadeChunk(uint32_t chunk, Worker& worker);

  ThreadPool& threads_;
  Watchdog& watchdog_;
  std::vector<std::unique_ptr<Worker>> workers_;
  const std::function<void(uint32_t)> shadeChunks_ = [this](uint32_t thread) { shadeChunks(thread); };
  // A round shades chunks until a thread's memory is full or none is left, and then draws the tiles.
  uint64_t round_ = 1;
  std::atomic<bool> isRoundFull_ = false;
  TileWork work_;
  ChunkList chunks_;
  // No other thread reads the rest while draws are being added.
  Arena memory_;
  TileJobs jobs_;
  size_t drawCount_ = 0;
  uint32_t writtenTargets_ = 0;
  std::vector<jit::Routine*> routines_;
  bool writesMemory_ = false;
  bool shadesInOrder_ = false;
};

}  // namespace vkreel::soft
