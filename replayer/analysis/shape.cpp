#include "replayer/analysis/shape.h"

#include <algorithm>
#include <cmath>

namespace vkreel::analysis {
namespace {

using Clip = std::array<float, 4>;

Clip positionOf(const StageDetails& stage, const Variable& variable, uint32_t vertex) {
  Clip position = {0, 0, 0, 1};
  if (variable.wordsEach() == 1) {
    for (size_t c = 0; c < std::min<size_t>(variable.columns.size(), 4); ++c)
      position[c] =
          float(toNumber(stage.word(vertex, variable.columns[c]), static_cast<observer::ScalarType>(variable.type)));
  } else {
    const std::vector<double> values = stage.values(variable, vertex);
    std::transform(values.begin(), values.begin() + std::min<ptrdiff_t>(std::ssize(values), 4), position.begin(),
                   [](double value) { return float(value); });
  }
  return position;
}

Point finiteOrNan(Point point) { return std::isfinite(point[0] + point[1] + point[2]) ? point : Point{NAN, NAN, NAN}; }

}  // namespace

bool Shape::holds(const StageDetails& stage, uint32_t primitive, std::span<const uint32_t> corners) const {
  return std::ranges::all_of(corners, [&](uint32_t corner) {
    const uint32_t vertex = stage.cornersOf(primitive)[corner];
    return vertex < points.size() && !std::isnan(points[vertex][0]);
  });
}

const Variable* guessPosition(const StageDetails& stage) {
  const auto score = [](const Variable& variable) {
    if (variable.isPosition) return 8;
    if (variable.location == kNone || variable.components() < 2 || variable.isPerPrimitive) return 0;
    std::string name = variable.name;
    std::ranges::transform(name, name.begin(), [](unsigned char c) { return std::tolower(c); });
    const bool isNamed = name.find("pos") != std::string::npos || name.ends_with("vertex");
    return 1 + 4 * isNamed + (variable.type == NumberType::kFloat);
  };
  const auto best = std::ranges::max_element(stage.variables, {}, score);
  return best != stage.variables.end() && score(*best) > 0 ? &*best : nullptr;
}

Shape buildShape(const DrawDetails& details, size_t stage, const Variable& position) {
  const StageDetails& primitives = details.stages[stage];
  const size_t count = primitives.words.size() / primitives.columns.size();
  Shape shape;
  shape.points.resize(count);
  float farthest = 0;
  for (uint32_t v = 0; position.isPosition && v < count; ++v) {
    const float w = positionOf(primitives, position, v)[3];
    if (!std::isfinite(w)) continue;
    shape.isPerspective |= w != 1;
    farthest = std::max(farthest, w);
  }
  const VkViewport viewport = details.result.viewports.empty() ? VkViewport{0, 0, 1, 1} : details.result.viewports[0];
  const float up = viewport.height < 0 ? 1 : -1;
  const float aspect = std::isnormal(viewport.width / viewport.height) ? std::abs(viewport.width / viewport.height) : 1;
  const float spread = shape.isPerspective ? kAssumedSpread : 1;
  const auto place = [&](const Clip& p) -> Point {
    if (!position.isPosition) return {p[0], p[1], p[2]};
    return {p[0] * aspect * spread, p[1] * up * spread, shape.isPerspective ? -p[3] : -p[2] + 0 * p[3]};
  };
  for (uint32_t v = 0; v < count; ++v) shape.points[v] = finiteOrNan(place(positionOf(primitives, position, v)));
  for (int corner = 0; position.isPosition && corner < 8; ++corner) {
    const float z = corner < 4 ? 0 : 1;
    const float w = shape.isPerspective ? z * 1.1F * farthest : 1;
    shape.frustum.push_back(place({((corner + 1) & 2) != 0 ? w : -w, (corner & 2) != 0 ? w : -w, z, w}));
  }
  return shape;
}

}  // namespace vkreel::analysis
