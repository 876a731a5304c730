// Gives each primitive of an observed draw its fate.
#pragma once

#include "softdevice/geometry/draw_observer.h"
#include "softdevice/raster/fragment_report.h"

namespace vkreel::soft {

class Judge : public DrawObserver {
 public:
  explicit Judge(const Rect& area) { region = area; }
  Judge(const Judge&) = delete;
  Judge& operator=(const Judge&) = delete;
  virtual ~Judge() = default;

  void assembled(std::span<const Segment> segments, const PrimitiveList& shaded) override;
  void leveled(const TessellationLevels&) override {}
  void tessellated(const PrimitiveList&) override {}
  void beginMeshlet(const Workgroup*, const Workgroup&) override {}
  void finished(const Draw& draw, const PrimitiveList& primitives, uint32_t stream) override;

  uint32_t select(uint32_t primitive) override;
  void reject(Fate fate) override { current().fates |= 1U << static_cast<int>(fate); }
  void faced(std::span<const ScreenVertex> polygon, int64_t area, bool isBackFacing) override;
  void setUp(const std::array<ScreenVertex, 3>& triangle, uint32_t viewport, const Rect& visible) override;

  // Once the draw has been rendered.
  void conclude(bool writesAttachments);

  FragmentListener listener = {hear, this};
  observer::DrawResult result;

 protected:
  // On the thread of the tile.
  virtual void rasterized(const Primitive& primitive, const Tile& tile, const FragmentReport& report);

  observer::Verdict& verdict(uint32_t number) {
    return number < result.verdicts.size() ? result.verdicts[number] : spare_;
  }
  observer::Verdict& current() { return verdict(selected_); }
  // Whether the triangle covers a sample inside `area`, which is in pixels.
  bool covers(const std::array<ScreenVertex, 3>& triangle, const Rect& area) const;

  const Draw* draw_ = nullptr;  // of the view
  const PrimitiveList* primitives_ = nullptr;
  uint32_t first_ = 0;  // the number of that list's first primitive
  uint32_t selected_ = 0;

 private:
  static void hear(void* judge, const Primitive* primitive, const Tile* tile, const FragmentReport* report);
  bool isFlat(std::span<const ScreenVertex> polygon) const;

  uint32_t next_ = 0;
  observer::Verdict spare_;  // for all that are beyond the limit
};

}  // namespace vkreel::soft
