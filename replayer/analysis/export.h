// A draw's primitives as the content of files for other tools.
#pragma once

#include "replayer/analysis/draw_details.h"

namespace vkreel::analysis {

// One row for each corner of each primitive of a stage.
std::string toCsv(const DrawDetails& details, size_t stage);
// Binary glTF 2.0, coloured by fate. Primitives without a finite place are left out. Throws Error if that is all.
std::string toGlb(const DrawDetails& details, size_t stage);

// Throws Error unless the path ends in .csv or .glb.
void checkExportPath(const std::string& path);
// An existing file is replaced only by a whole new one.
void exportStage(const DrawDetails& details, size_t stage, const std::string& path);

}  // namespace vkreel::analysis
