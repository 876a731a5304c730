// The one description that every draw command reduces to. It lives until the pass that holds it has been rendered.
#pragma once

#include <atomic>
#include <cstring>

#include "softdevice/geometry/topology.h"
#include "softdevice/geometry/vertex_routine.h"
#include "softdevice/raster/fragment_state.h"
#include "softdevice/raster/raster_state.h"

namespace vkreel::soft {

// The vertex numbers of a draw: from an index buffer, or counting up.
struct IndexStream {
  const uint8_t* data = nullptr;
  uint64_t available = 0;   // indices in the buffer; any beyond read zero
  uint32_t indexBytes = 0;  // 0 without an index buffer

  uint32_t operator[](uint64_t position) const {
    if (indexBytes == 0) return position;
    if (position >= available) return 0;
    uint32_t word = 0;
    std::memcpy(&word, data + position * indexBytes, sizeof word);  // device memory ends in padding
    return word & restartValue();
  }
  uint32_t restartValue() const { return ~0U >> (32 - 8 * indexBytes); }
};

// The arguments of one direct draw, or of one element of an indirect draw.
struct DrawRange {
  uint32_t count = 0;
  uint32_t instanceCount = 0;
  uint32_t first = 0;
  int32_t vertexOffset = 0;
  uint32_t firstInstance = 0;
};

struct Draw {
  DrawRange range;
  IndexStream indices;
  const Topology* topology = nullptr;
  bool restartsPrimitives = false;
  bool writesMemory = false;

  jit::Routine* vertexRoutine = nullptr;
  VertexConstants vertex;
  const VertexLayout* layout = nullptr;

  RasterState raster;
  jit::Routine* fragmentRoutine = nullptr;  // null if rasterisation is off
  FragmentConstants fragment;
  uint32_t writtenTargets = 0;                     // a bit for each target of the pass
  std::atomic<uint64_t>* samplesPassed = nullptr;  // of the open occlusion query
};

}  // namespace vkreel::soft
