#pragma once

#include "replayer/compare/report.h"

namespace vkreel::compare {

// Saves the figure's pictures in `folder`, under names that start with `stem`, and gives the HTML that shows them.
std::string saveFigure(const Figure& figure, const std::string& folder, const std::string& stem);

}  // namespace vkreel::compare
