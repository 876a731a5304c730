// The path from segments of a draw to binned primitives:
//
//   assembly, vertex shader -> [tessellation] -> [geometry shader] --+--> transform feedback -> clipping -> setup
//                                          [task shader] -> mesh shader --+
#pragma once

#include "softdevice/geometry/assembly.h"
#include "softdevice/geometry/clipper.h"
#include "softdevice/geometry/geometry_shading.h"
#include "softdevice/geometry/mesh_shading.h"
#include "softdevice/geometry/tessellation.h"

namespace vkreel::soft {

// Holds the scratch memory of one thread.
class GeometryStages {
 public:
  // The segments are of one draw. Its vertices stay in `arena`.
  void run(std::span<const Segment> segments, Arena& arena, Binner& binner);

 private:
  void rasterize(const Draw& draw, const PrimitiveList& primitives, Binner& binner);

  Assembler assembler_;
  Tessellation tessellation_;
  GeometryShading geometry_;
  MeshShading mesh_;
  std::vector<ClassifiedVertex> classified_;
};

}  // namespace vkreel::soft
