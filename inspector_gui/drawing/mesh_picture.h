// The picture of a stage's primitives, which a worker draws.
#pragma once

#include <functional>

#include "inspector_gui/drawing/canvas.h"

namespace vkreel::inspector {

enum class Coloring : uint8_t { kWireframe, kSolid, kFate, kInstance, kOrigin };

// It never changes, so both threads may read it.
struct Mesh {
  Mesh(std::shared_ptr<const analysis::DrawDetails> draw, size_t stageIndex, size_t variable);

  const analysis::StageDetails& primitives() const { return details->stages[stage]; }
  // Nothing if it has no place.
  std::optional<Point> pointAt(uint32_t primitive, uint32_t corner) const;

  std::shared_ptr<const analysis::DrawDetails> details;
  size_t stage;
  analysis::Shape shape;
  Sphere bounds;
};

struct MeshStyle {
  Coloring coloring = Coloring::kFate;
  std::optional<analysis::Fate> onlyFate;
  QRgb background = 0;
  QRgb ink = 0;
};

struct Quality {
  uint32_t step = 1;  // from one primitive that is drawn to the next
  int scale = 1;      // of the canvas, against the view
};

// Gives null once `isWanted` says no.
std::shared_ptr<const Canvas> drawMesh(const Mesh& mesh, const MeshStyle& style, const Camera& camera, QSize size,
                                       Quality quality, const std::function<bool()>& isWanted);

}  // namespace vkreel::inspector
