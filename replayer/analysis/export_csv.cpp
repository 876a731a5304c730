#include <fmt/format.h>

#include "replayer/analysis/export.h"
#include "replayer/text/text.h"

namespace vkreel::analysis {
namespace {

// A spreadsheet would run a name that looks like a formula.
std::string cell(const std::string& name) {
  std::string text = name.find_first_of("=+-@") == 0 ? "\"'" : "\"";
  for (const char c : printable(name)) text.append(c == '"' ? 2 : 1, c);
  return text + '"';
}

std::string header(const DrawDetails& details, size_t stage) {
  std::string row = "primitive,corner,view,instance,";
  row += details.isAssembled(stage) ? "position" : details.info.isMesh() ? "meshlet" : "origin";
  row += ",vertex,provoking,fate,samples";
  for (const Variable& variable : details.stages[stage].variables) {
    for (uint32_t c = 0; c < variable.components(); ++c) {
      const std::string suffix = variable.components() == 1   ? ""
                                 : variable.components() <= 4 ? fmt::format(".{}", "xyzw"[c])
                                                              : fmt::format("[{}]", c);
      row += "," + cell(variable.name + suffix);
    }
  }
  return row + "\r\n";
}

}  // namespace

std::string toCsv(const DrawDetails& details, size_t stage) {
  const StageDetails& primitives = details.stages[stage];
  std::string text = header(details, stage);
  for (uint32_t i = 0; i < primitives.count(); ++i) {
    for (uint32_t corner = 0; corner < primitives.size; ++corner) {
      const uint32_t source = details.isAssembled(stage) ? details.positionsOf(i)[corner] : primitives.origins[i];
      const bool provokes = !primitives.provoking.empty() && primitives.provoking[i] == corner;
      fmt::format_to(std::back_inserter(text), "{},{},{},{},{},{},{:d},{},{}", i, corner, primitives.views[i],
                     details.instanceOf(stage, i), source, details.vertexName(stage, i, corner), provokes,
                     infoOf(primitives.outcomes[i].fate).name, primitives.outcomes[i].samples);
      for (const Variable& variable : primitives.variables) {
        const auto values = primitives.valuesAt(variable, i, corner);
        for (uint32_t c = 0; c < variable.components(); ++c) text += values ? "," + numberText((*values)[c]) : ",";
      }
      text += "\r\n";
    }
  }
  return text;
}

}  // namespace vkreel::analysis
