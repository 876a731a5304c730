#include "inspector_gui/primitives/tables.h"

#include "replayer/analysis/reports.h"

namespace vkreel::inspector {
namespace {

using namespace analysis;

struct Columns {
  void add(const QString& header, std::function<QString(uint32_t)> cell) {
    headers << header;
    cells.push_back(std::move(cell));
  }

  QStringList headers;
  std::vector<std::function<QString(uint32_t)>> cells;
};

bool isAdjacent(const StageDetails& stage, uint32_t corner) {
  return std::ranges::count(stage.ownCorners(), corner) == 0;
}

// Adjacent ones are in brackets.
QString joinCorners(const StageDetails& stage, const std::function<int64_t(uint32_t)>& valueOf) {
  QStringList parts;
  for (uint32_t corner = 0; corner < stage.size; ++corner)
    parts << QString(isAdjacent(stage, corner) ? "(%1)" : "%1").arg(valueOf(corner));
  return parts.join(' ');
}

QString windingText(const observer::Verdict* verdict) {
  if (!verdict || verdict->winding == observer::Winding::kUnknown) return "";
  return QString(verdict->winding == observer::Winding::kClockwise ? "CW, " : "CCW, ") +
         (verdict->isBackFacing ? "back" : "front");
}

void addSources(Columns& columns, const DrawDetails& details, size_t index) {
  const StageDetails& stage = details.stages[index];
  if (!stage.views.empty() && stage.views.front() != stage.views.back())
    columns.add("View", [&](uint32_t i) { return QString::number(stage.views[i]); });
  if (details.info.isMesh()) {
    columns.add("Meshlet", [&](uint32_t i) { return plain(meshletText(details.result.meshlets[stage.origins[i]])); });
    return;
  }
  if (details.info.arguments.instanceCount > 1 || details.info.arguments.firstInstance != 0)
    columns.add("Instance", [&details, index](uint32_t i) { return QString::number(details.instanceOf(index, i)); });
  if (!details.isAssembled(index)) {
    columns.add(details.stages[index - 1].hasPatches ? "Patch" : "From",
                [&](uint32_t i) { return QString::number(stage.origins[i]); });
  } else if (details.info.arguments.kind == observer::DrawArguments::kIndexed) {
    columns.add("Positions",
                [&](uint32_t i) { return joinCorners(stage, [&](uint32_t c) { return details.positionsOf(i)[c]; }); });
  }
}

}  // namespace

void listPrimitives(LazyTable& table, const std::shared_ptr<const DrawDetails>& details, size_t index,
                    const std::shared_ptr<const std::vector<uint32_t>>& rows) {
  const DrawDetails& draw = *details;
  const StageDetails& stage = draw.stages[index];
  Columns columns;
  columns.add("Primitive", [](uint32_t i) { return QString::number(i); });
  columns.add("Fate", [&](uint32_t i) { return infoOf(stage.outcomes[i].fate).title; });
  columns.add("Samples", [&](uint32_t i) { return QString::number(stage.outcomes[i].samples); });
  addSources(columns, draw, index);
  columns.add("Vertices", [&, index](uint32_t i) {
    return joinCorners(stage, [&](uint32_t c) { return draw.vertexName(index, i, c); });
  });
  if (stage.hasPatches) {
    columns.add("Outer and inner levels", [&](uint32_t i) {
      const auto& all = draw.result.tessellationLevels;
      return i < all.size() ? shortNumbers(std::vector<double>(all[i].begin(), all[i].end())) : "";
    });
  } else {
    columns.add("Provoking",
                [&, index](uint32_t i) { return QString::number(draw.vertexName(index, i, stage.provoking[i])); });
  }
  if (stage.ownCorners().size() == 3 && draw.verdictOf(index, 0))
    columns.add("Winding", [&, index](uint32_t i) { return windingText(draw.verdictOf(index, i)); });
  if (draw.isAssembled(index) && std::ranges::any_of(draw.result.runEnds, &observer::RunEnd::isRestart))
    columns.add("Follows",
                [&](uint32_t i) { return draw.restartBefore(i) ? plain(runEndText(*draw.restartBefore(i))) : ""; });

  table.reset(columns.headers, rows->size(),
              [details, index, rows, columns](int row, int column, int role) -> QVariant {
                const uint32_t primitive = (*rows)[row];
                if (role == Qt::DecorationRole && column == 1)
                  return swatch(colorOf(details->stages[index].outcomes[primitive].fate));
                return role == Qt::DisplayRole ? columns.cells[column](primitive) : QVariant();
              });
}

void listCorners(LazyTable& table, const std::shared_ptr<const DrawDetails>& details, size_t index,
                 uint32_t primitive) {
  const StageDetails& stage = details->stages[index];
  Columns columns;
  columns.add("Vertex", [&, draw = details.get(), index, primitive](uint32_t corner) {
    const bool provokes = !stage.hasPatches && stage.provoking[primitive] == corner;
    return QString::number(draw->vertexName(index, primitive, corner)) + (provokes                    ? "  provoking"
                                                                          : isAdjacent(stage, corner) ? "  adjacent"
                                                                                                      : "");
  });
  const auto addVariables = [&](const StageDetails& of, const QString& prefix) {
    for (const Variable& variable : of.variables) {
      if (of.stage == observer::Stage::kInput && variable.location == kNone) continue;
      columns.add(prefix + plain(variable.name), [&of, &variable, primitive](uint32_t corner) {
        const auto values = of.valuesAt(variable, primitive, corner);
        return values ? shortNumbers(*values) : "not shaded";
      });
    }
  };
  addVariables(stage, "");
  if (stage.stage == observer::Stage::kVertex) addVariables(details->stages[0], "in: ");
  table.reset(columns.headers, primitive != kNone ? stage.size : 0, [details, columns](int row, int column, int role) {
    return role == Qt::DisplayRole ? columns.cells[column](row) : QVariant();
  });
}

}  // namespace vkreel::inspector
