// What the stages tell of a draw that is being observed. Its geometry runs on one thread, so the calls come in order.
#pragma once

#include "softdevice/geometry/assembly.h"
#include "softdevice/observer.h"
#include "softdevice/raster/screen_vertex.h"

namespace vkreel::soft {

using observer::Fate;

class DrawObserver {
 public:
  // Each list comes from the one before it.
  virtual void assembled(std::span<const Segment> segments, const PrimitiveList& shaded) = 0;
  virtual void leveled(const TessellationLevels& levels) = 0;
  virtual void tessellated(const PrimitiveList& primitives) = 0;
  virtual void beginMeshlet(const Workgroup* task, const Workgroup& mesh) = 0;
  virtual void finished(const Draw& draw, const PrimitiveList& primitives, uint32_t stream) = 0;

  // Says which primitive of the finished list the next calls are about, and gives its number in the draw.
  virtual uint32_t select(uint32_t primitive) = 0;
  virtual void reject(Fate fate) = 0;
  virtual void faced(std::span<const ScreenVertex> polygon, int64_t area, bool isBackFacing) = 0;
  // A clockwise part of it, before the scissor.
  virtual void setUp(const std::array<ScreenVertex, 3>& triangle, uint32_t viewport, const Rect& visible) = 0;

  Rect region;  // no fragment outside it is wanted

 protected:
  ~DrawObserver() = default;
};

}  // namespace vkreel::soft
