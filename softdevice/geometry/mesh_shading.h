// "Mesh Shading", for both the EXT and the NV execution models. A task's mesh workgroups run on its thread.
#pragma once

#include "softdevice/geometry/assembly.h"

namespace vkreel::soft {

// The number of workgroups in a grid. Throws an Error if it is beyond the limits.
uint32_t countMeshWorkgroups(const GroupCount& grid);

// Holds the scratch memory of one thread.
class MeshShading {
 public:
  // Each primitive of the segment is one workgroup of the draw.
  void run(const Segment& segment, Arena& arena, const PrimitiveSink& sink);

 private:
  GroupCount runTask(const Draw& draw, Workgroup& workgroup);
  void runMesh(const Draw& draw, const Dispatch& dispatch, Workgroup& workgroup);
  void findPrimitives(const Draw& draw, const Workgroup& workgroup);
  void copyOutputs(const Draw& draw, Arena& arena);

  std::vector<uint8_t> payload_;
  std::vector<uint32_t> outputs_;
  std::vector<const InterfaceSlot*> sources_;  // of each component of the layout
  PrimitiveList primitives_;
};

}  // namespace vkreel::soft
