// The one description that every draw command reduces to. It lives until the pass that holds it has been rendered.
#pragma once

#include <atomic>
#include <cstring>

#include "softdevice/geometry/counters.h"
#include "softdevice/geometry/linkage.h"
#include "softdevice/geometry/vertex_routine.h"
#include "softdevice/raster/fragment_state.h"
#include "softdevice/raster/raster_state.h"
#include "softdevice/shader/workgroup.h"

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

// Laid out as VkDrawIndexedIndirectCommand.
struct DrawRange {
  uint32_t count = 0;
  uint32_t instanceCount = 0;
  uint32_t first = 0;
  int32_t vertexOffset = 0;
  uint32_t firstInstance = 0;
};

// A shader that comes between the vertex and fragment shaders, or in place of the former.
struct StageCall {
  const Shader* shader = nullptr;  // null if the draw has none
  jit::Routine* routine = nullptr;
  Dispatch constants;
};

struct OptionalStages {
  StageCall control;
  StageCall evaluation;
  StageCall geometry;
  StageCall task;
  StageCall mesh;
  bool hasLowerLeftDomain = false;

  auto all() { return std::array{&control, &evaluation, &geometry, &task, &mesh}; }
};

// The transform feedback buffers, and how much of each has been written.
struct FeedbackTargets {
  std::array<std::span<uint8_t>, kMaxFeedbackBuffers> buffers;
  std::array<uint64_t, kMaxFeedbackBuffers> offsets = {};
};

class DrawObserver;

struct Draw {
  void count(uint32_t counter, uint64_t amount) const {
    if (counters != nullptr) (*counters)[counter] += amount;
  }

  DrawRange range;  // with mesh shaders, of workgroups
  IndexStream indices;
  Topology topology;
  bool restartsPrimitives = false;
  bool writesMemory = false;

  const Linkage* linkage = nullptr;
  jit::Routine* vertexRoutine = nullptr;  // null with mesh shaders
  VertexConstants vertex;
  OptionalStages* stages = nullptr;     // null if there is none of them
  FeedbackTargets* feedback = nullptr;  // null unless it is active
  Counters* counters = nullptr;         // null unless a query reads them
  DrawObserver* observer = nullptr;

  RasterState raster;
  jit::Routine* fragmentRoutine = nullptr;  // null if rasterisation is off
  FragmentConstants fragment;
  uint32_t writtenTargets = 0;                     // a bit for each target of the pass
  std::atomic<uint64_t>* samplesPassed = nullptr;  // of the open occlusion query
};

}  // namespace vkreel::soft
