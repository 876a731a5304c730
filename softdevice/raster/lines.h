// "Line Segments": each mode of line as parallelograms, which cover the same fragments as its rules.
#pragma once

#include <functional>

#include "softdevice/raster/raster_state.h"
#include "softdevice/raster/screen_vertex.h"

namespace vkreel::soft {

// How far from its middle, in pixels, the coverage of a smooth line has fallen to 0. A line has no third vertex, so the
// plane of that vertex's weight carries this distance.
float smoothLineReach(float lineWidth);

// Gives the whole line, or each of its dashes, and moves on the stipple counter.
void forEachLinePart(const RasterState& state, const ScreenVertex& from, const ScreenVertex& to, double& stippleCounter,
                     const std::function<void(std::span<const ScreenVertex>)>& visit);

}  // namespace vkreel::soft
