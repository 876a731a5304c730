// The reports on draws and their primitives.
#include <fmt/format.h>

#include "format/registry/registry.h"
#include "replayer/analysis/reports.h"
#include "replayer/text/text.h"

namespace vkreel::analysis {
namespace {

constexpr const char* kNumberTypes[] = {"float", "uint", "int", "double", "uint64", "int64"};

template <class Range>
void writeWhole(ValueWriter& out, const Range& numbers) {
  out.list([&] {
    for (const auto number : numbers) out.signedNumber(number);
  });
}

std::string topologyName(const DrawInfo& draw) {
  return vkreel::nameOf(*findEnumeration("VkPrimitiveTopology"), draw.arguments.topology);
}

void writeArguments(ValueWriter& out, const observer::DrawArguments& a) {
  const bool isIndexed = a.kind == a.kIndexed;
  if (a.kind == a.kVertices || isIndexed) {
    out.key(isIndexed ? "indexCount" : "vertexCount").number(a.count);
    out.key("instanceCount").number(a.instanceCount);
    out.key(isIndexed ? "firstIndex" : "firstVertex").number(a.first);
    if (isIndexed) out.key("vertexOffset").signedNumber(a.vertexOffset);
    out.key("firstInstance").number(a.firstInstance);
  } else if (a.kind == a.kMeshNv) {
    out.key("taskCount").number(a.groups[0]);
    out.key("firstTask").number(a.first);
  } else {
    for (size_t axis = 0; axis < 3; ++axis) out.key(fmt::format("groupCount{}", "XYZ"[axis])).number(a.groups[axis]);
  }
}

std::vector<int64_t> vertexNames(const DrawDetails& details, size_t stage, uint32_t primitive) {
  std::vector<int64_t> names(details.stages[stage].size);
  for (uint32_t corner = 0; corner < names.size(); ++corner)
    names[corner] = details.vertexName(stage, primitive, corner);
  return names;
}

void writeOutcome(ValueWriter& out, const DrawDetails& details, size_t stage, uint32_t primitive) {
  const Outcome outcome = details.stages[stage].outcomes[primitive];
  out.key("fate").name(infoOf(outcome.fate).name);
  out.key("samples").number(outcome.samples);
  const observer::Verdict* verdict = details.verdictOf(stage, primitive);
  if (!verdict) return;
  out.key("samplesCovered").number(verdict->samplesCovered);
  if (verdict->stream != 0) out.key("stream").number(verdict->stream);
  if (!nameOf(verdict->winding)) return;
  out.key("winding").name(nameOf(verdict->winding));
  out.key("facing").name(verdict->isBackFacing ? "back" : "front");
}

// As it was assembled, or as a mesh shader emitted it.
void writeFirstPrimitive(ValueWriter& out, const DrawDetails& details, uint32_t i) {
  const StageDetails& stage = details.stages[0];
  const std::vector<int64_t> vertices = vertexNames(details, 0, i);
  out.key("instance").signedNumber(details.instanceOf(0, i));
  out.key("view").number(stage.views[i]);
  details.info.isMesh() ? out.key("meshlet").number(stage.origins[i])
                        : writeWhole(out.key("positions"), details.positionsOf(i));
  writeWhole(out.key("vertices"), vertices);
  stage.hasPatches ? out.key("provoking").null() : out.key("provoking").signedNumber(vertices[stage.provoking[i]]);
  if (stage.hasAdjacency) {
    writeWhole(out.key("adjacent"), stage.size == 4 ? std::vector{vertices[0], vertices[3]}
                                                    : std::vector{vertices[1], vertices[3], vertices[5]});
  }
  if (i < details.result.tessellationLevels.size()) {
    const auto& levels = details.result.tessellationLevels[i];
    writeNumbers(out.key("tessellationLevels"), std::vector<double>(levels.begin(), levels.end()));
  }
  writeOutcome(out, details, 0, i);
}

template <class Visit>
void writeObjects(ValueWriter& out, const char* key, size_t count, const std::function<void()>& flush, Visit visit) {
  out.key(key).list([&] {
    for (uint32_t i = 0; i < count; ++i) {
      out.object([&] { visit(i); });
      flush();
    }
  });
}

void writeStage(ValueWriter& out, const DrawDetails& details, size_t index, const std::function<void()>& flush) {
  const StageDetails& stage = details.stages[index];
  out.key("stage").name(nameOf(stage.stage));
  writeObjects(out, "variables", stage.variables.size(), flush, [&](uint32_t i) {
    const Variable& variable = stage.variables[i];
    out.key("name").text(variable.name);
    out.key("type").name(kNumberTypes[static_cast<size_t>(variable.type)]);
    out.key("components").number(variable.components());
    if (variable.location != kNone) out.key("location").number(variable.location);
    if (variable.isPerPrimitive) out.key("perPrimitive").boolean(true);
  });
  writeObjects(out, "primitives", stage.count(), flush, [&](uint32_t i) {
    if (!stage.origins.empty()) out.key(details.info.isMesh() ? "meshlet" : "origin").number(stage.origins[i]);
    writeOutcome(out, details, index, i);
    out.key("corners").list([&] {
      for (uint32_t corner = 0; corner < stage.size; ++corner) {
        if (stage.cornersOf(i)[corner] == kNone) {
          out.null();
          continue;
        }
        out.object([&] {
          for (const Variable& variable : stage.variables) {
            if (const auto values = stage.valuesAt(variable, i, corner))
              writeNumbers(out.textKey(variable.name), *values);
          }
        });
      }
    });
  });
}

std::string primitiveLine(const DrawDetails& details, size_t index, uint32_t i) {
  const StageDetails& stage = details.stages[index];
  const std::vector<int64_t> vertices = vertexNames(details, index, i);
  std::string line = fmt::format("primitive {}: ", i);
  if (details.info.isMesh()) {
    line += meshletText(details.result.meshlets[stage.origins[i]]);
  } else {
    line += fmt::format("instance {}; ", details.instanceOf(index, i));
    line += details.isAssembled(index) ? fmt::format("positions {}", fmt::join(details.positionsOf(i), " "))
                                       : fmt::format("from {}", stage.origins[i]);
  }
  if (stage.views.front() != stage.views.back()) line += fmt::format("; view {}", stage.views[i]);
  line += fmt::format("; vertices {}", fmt::join(vertices, " "));
  if (!stage.hasPatches) line += fmt::format("; provoking {}", vertices[stage.provoking[i]]);
  if (const observer::Verdict* verdict = details.verdictOf(index, i); verdict && nameOf(verdict->winding))
    line += fmt::format("; {}", nameOf(verdict->winding));
  line += fmt::format("; {}", infoOf(stage.outcomes[i].fate).name);
  return stage.outcomes[i].samples != 0 ? fmt::format("{}, {}\n", line, countText(stage.outcomes[i].samples, "sample"))
                                        : line + '\n';
}

}  // namespace

void writeDraw(ValueWriter& out, const Frame& frame, const DrawInfo& draw, const DrawSummary& summary) {
  out.key("draw").number(draw.number);
  out.key("call").number(draw.call);
  out.key("command").name(draw.command);
  out.key("topology").name(topologyName(draw));
  out.key("arguments").object([&] { writeArguments(out, draw.arguments); });
  out.key("drawIndex").number(draw.arguments.drawIndex);
  if (draw.arguments.sequence != kNone) out.key("sequence").number(draw.arguments.sequence);
  out.key("skipped").boolean(draw.arguments.isSkipped);
  out.key("pass").number(draw.pass + 1);
  draw.pipeline.empty() ? out.key("pipeline").null() : out.key("pipeline").text(draw.pipeline);
  out.key("labels").texts(frame.labelsOf(draw.node));
  out.key("primitiveCount").number(summary.primitives);
  out.key("truncated").boolean(summary.isTruncated);
  out.key("samples").number(summary.samples);
  out.key("fates").object([&] {
    for (size_t i = summary.fates.size(); i-- > 0;) {
      if (summary.fates[i] != 0) out.key(infoOf(static_cast<Fate>(i)).name).number(summary.fates[i]);
    }
  });
  summary.whyEmpty.empty() ? out.key("whyEmpty").null() : out.key("whyEmpty").text(summary.whyEmpty);
}

void writePrimitives(ValueWriter& out, const DrawDetails& details, const std::function<void()>& flush) {
  const observer::DrawResult& result = details.result;
  writeObjects(out, "primitives", details.stages.empty() ? 0 : details.stages[0].count(), flush,
               [&](uint32_t i) { writeFirstPrimitive(out, details, i); });
  writeObjects(out, "runEnds", result.runEnds.size(), flush, [&](uint32_t i) {
    out.key("position").number(result.runEnds[i].position);
    out.key("restart").boolean(result.runEnds[i].isRestart);
    out.key("dropped").number(result.runEnds[i].dropped);
  });
  writeObjects(out, "meshlets", result.meshlets.size(), flush, [&](uint32_t i) {
    const auto& [task, workgroup, firstVertex] = result.meshlets[i];
    task ? writeWhole(out.key("task"), *task) : out.key("task").null();
    writeWhole(out.key("workgroup"), workgroup);
  });
  writeObjects(out, "stages", details.stages.size(), flush, [&](uint32_t i) { writeStage(out, details, i, flush); });
}

std::string commandText(const DrawInfo& draw) {
  return fmt::format("{}, {}, {}", draw.command,
                     topologyName(draw).substr(std::string_view("VK_PRIMITIVE_TOPOLOGY_").size()),
                     argumentsText(draw.arguments));
}

std::string drawText(const Frame& frame, const DrawInfo& draw, const DrawSummary& summary) {
  std::string place = fmt::format("pass {}", draw.pass + 1);
  for (const std::string& label : frame.labelsOf(draw.node)) place += " > " + label;
  return printable(fmt::format("draw {} (call {}, {}): {}", draw.number, draw.call, place, commandText(draw))) +
         "\n  " + outcomeText(summary) + '\n';
}

void printPrimitives(const DrawDetails& details, size_t index, const std::function<void(const std::string&)>& print) {
  const StageDetails& stage = details.stages[index];
  for (const observer::RunEnd& end : details.result.runEnds) print(runEndText(end) + '\n');
  print(fmt::format("\nAt the {} stage:\n", nameOf(stage.stage)));
  for (uint32_t i = 0; i < stage.count(); ++i) {
    std::string text = primitiveLine(details, index, i);
    for (uint32_t corner = 0; corner < stage.size; ++corner) {
      std::string line = fmt::format("  {}:", details.vertexName(index, i, corner));
      for (const Variable& variable : stage.variables) {
        if (index == 0 && !details.info.isMesh() && variable.location == kNone)
          continue;  // the line above has both indices
        if (const auto values = stage.valuesAt(variable, i, corner))
          line += fmt::format(" {}=({})", variable.name, numbersText(*values));
      }
      if (!line.ends_with(':')) text += printable(line) + '\n';
    }
    print(text);
  }
}

std::string meshletText(const observer::Meshlet& meshlet) {
  const std::string workgroup = fmt::format("workgroup {}", fmt::join(meshlet.workgroup, ", "));
  return meshlet.task ? fmt::format("task {}; {}", fmt::join(*meshlet.task, ", "), workgroup) : workgroup;
}

std::string runEndText(const observer::RunEnd& end) {
  std::string place = fmt::format("{} at {}", end.isRestart ? "restart" : "end", end.position);
  if (end.dropped == 0) return place;
  return fmt::format("{}, dropping {}", place, countText(end.dropped, "vertex", "vertices"));
}

}  // namespace vkreel::analysis
