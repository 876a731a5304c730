// Input assembly. A draw is cut into segments that any thread can then assemble and shade by itself.
#pragma once

#include "softdevice/common/arena.h"
#include "softdevice/geometry/draw.h"
#include "softdevice/geometry/primitive_list.h"

namespace vkreel::soft {

// Of ordinary ones. See Linkage::weight.
inline constexpr uint32_t kMaxSegmentPrimitives = 512;

// Consecutive primitives of one instance, with no restart among them.
struct Segment {
  const Draw* draw = nullptr;
  uint32_t instanceIndex = 0;
  uint32_t runPrimitives = 0;   // from the last restart to the next
  uint64_t runStart = 0;        // the position in the index stream after the last restart
  uint32_t firstPrimitive = 0;  // within the run
  uint32_t primitiveCount = 0;
  uint32_t firstPrimitiveId = 0;
};

// The position of the next restart, or of the end of the draw.
uint64_t endOfRun(const Draw& draw, uint64_t start);

// In primitive order, with no more than `limit` primitives in each. `poll` is called now and then even if no segment
// comes, and may throw.
void forEachSegment(const Draw& draw, uint32_t limit, const std::function<void(const Segment&)>& visit,
                    const std::function<void()>& poll);

// Holds the scratch memory of one thread.
class Assembler {
 public:
  // Shades the vertices of some segments of one draw into `arena`. Only a geometry shader gets adjacent vertices.
  const PrimitiveList& run(std::span<const Segment> segments, Arena& arena);

 private:
  static constexpr uint32_t kNoSlot = UINT32_MAX;

  struct Recent {
    uint32_t vertexIndex = 0;
    uint32_t slot = kNoSlot;
  };

  void assemble(const Segment& segment);

  uint32_t vertexCount_ = 0;  // the next two only grow
  std::vector<uint32_t> vertexIndices_;
  std::vector<uint32_t> instanceIndices_;
  PrimitiveList primitives_;
  std::array<Recent, 1024> recent_ = {};  // by the low bits of the vertex index
};

}  // namespace vkreel::soft
