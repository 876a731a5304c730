// What the two tables of the primitive panel hold.
#pragma once

#include "inspector_gui/widgets/parts.h"
#include "replayer/analysis/draw_details.h"

namespace vkreel::inspector {

// A row for each of these primitives.
void listPrimitives(LazyTable& table, const std::shared_ptr<const analysis::DrawDetails>& details, size_t stage,
                    const std::shared_ptr<const std::vector<uint32_t>>& rows);
// A row for each corner of one. After the vertex shader, the attributes that went in follow the outputs.
void listCorners(LazyTable& table, const std::shared_ptr<const analysis::DrawDetails>& details, size_t stage,
                 uint32_t primitive);

}  // namespace vkreel::inspector
