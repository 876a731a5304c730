// What `vkreel draws` and `vkreel pixel` print. docs/analysis.md has the JSON.
#pragma once

#include "replayer/analysis/analysis.h"

namespace vkreel::analysis {

// Each writes members into an object that is open. `flush` is called between elements of long lists.
void writeDraw(ValueWriter& out, const Frame& frame, const DrawInfo& draw, const DrawSummary& summary);
void writePrimitives(ValueWriter& out, const DrawDetails& details, const std::function<void()>& flush);
void writePipeline(ValueWriter& out, const PipelineView& pipeline);
void writeEvents(ValueWriter& out, const Frame& frame);
void writeImage(ValueWriter& out, const NamedImage& image);
void writeHistory(ValueWriter& out, const Frame& frame, const PixelHistory& history);

// As in "vkCmdDraw, TRIANGLE_LIST, 36 vertices".
std::string commandText(const DrawInfo& draw);
// Whole lines that are fit for a terminal.
std::string drawText(const Frame& frame, const DrawInfo& draw, const DrawSummary& summary);
void printPrimitives(const DrawDetails& details, size_t stage, const std::function<void(const std::string&)>& print);
std::string pipelineText(const PipelineView& pipeline);
std::string eventsText(const Frame& frame);
std::string historyText(const Frame& frame, const PixelHistory& history);

// As in "task 1, 0, 0; workgroup 3, 0, 0".
std::string meshletText(const observer::Meshlet& meshlet);
// As in "restart at 7, dropping 2 vertices".
std::string runEndText(const observer::RunEnd& end);

}  // namespace vkreel::analysis
