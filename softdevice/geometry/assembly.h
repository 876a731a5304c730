// Input assembly. A draw is cut into segments that any thread can then assemble and shade by itself.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "softdevice/common/arena.h"
#include "softdevice/geometry/clipper.h"
#include "softdevice/geometry/draw.h"

namespace vkreel::soft {

inline constexpr uint32_t kMaxSegmentPrimitives = 512;

// Consecutive primitives of one instance, with no restart among them.
struct Segment {
  const Draw* draw = nullptr;
  uint32_t instanceIndex = 0;
  uint64_t runStart = 0;        // the position in the index stream after the last restart
  uint32_t firstPrimitive = 0;  // within the run
  uint32_t primitiveCount = 0;
  uint32_t firstPrimitiveId = 0;
};

// In primitive order. `poll` is called now and then even if no segment comes, and may throw.
void forEachSegment(const Draw& draw, const std::function<void(const Segment&)>& visit,
                    const std::function<void()>& poll);

// Holds the scratch memory of one thread.
class Assembler {
 public:
  // Shades the vertices of some segments of one draw into `arena`, and passes their primitives on.
  void run(std::span<const Segment> segments, Arena& arena, Binner& binner);

 private:
  struct Assembled {
    std::array<uint32_t, 3> slots;
    uint32_t primitiveId;
  };
  void assemble(const Segment& segment);

  std::vector<uint32_t> vertexIndices_;
  std::vector<uint32_t> instanceIndices_;
  std::vector<Assembled> primitives_;
  std::vector<ClassifiedVertex> vertices_;
  std::array<uint32_t, 1024> recentSlots_ = {};  // by the low bits of the vertex index
};

}  // namespace vkreel::soft
