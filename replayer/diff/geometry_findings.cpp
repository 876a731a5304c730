// Differences in what two draws assembled, which the software device reports as it really fetched it.
#include <fmt/format.h>

#include <algorithm>

#include "format/registry/formats.h"
#include "format/registry/registry.h"
#include "replayer/diff/findings.h"

namespace vkreel::diff {
namespace {

using namespace analysis;

struct CornerMismatch {
  uint32_t primitive = 0;
  uint32_t corner = 0;
  Both<const Variable*> variables = {};
};

bool areEqual(const Both<const StageDetails*>& stages, const CornerMismatch& at) {
  Both<uint32_t> vertices = {};
  for (const size_t side : kSides) {
    vertices[side] = at.variables[side]->isPerPrimitive ? stages[side]->ownValues[at.primitive]
                                                        : stages[side]->cornersOf(at.primitive)[at.corner];
    if (vertices[side] == kNone) return true;
  }
  return std::ranges::equal(at.variables[0]->columns, at.variables[1]->columns, [&](uint32_t a, uint32_t b) {
    return stages[0]->word(vertices[0], a) == stages[1]->word(vertices[1], b);
  });
}

// At the input VertexIndex and InstanceIndex are left out, since they follow where the program put its data.
std::optional<CornerMismatch> firstMismatch(const StageDetails& a, const StageDetails& b) {
  std::vector<Both<const Variable*>> pairs;
  for (const Variable& variable : a.variables) {
    const auto other = std::ranges::find(b.variables, variable.name, &Variable::name);
    if (other != b.variables.end() && (a.stage != observer::Stage::kInput || variable.location != kNone))
      pairs.push_back({&variable, &*other});
  }
  for (uint32_t primitive = 0; primitive < std::min(a.count(), b.count()) && a.size == b.size; ++primitive) {
    for (uint32_t corner = 0; corner < a.size; ++corner) {
      for (const Both<const Variable*>& pair : pairs) {
        if (const CornerMismatch at = {primitive, corner, pair}; !areEqual({&a, &b}, at)) return at;
      }
    }
  }
  return std::nullopt;
}

observer::Bytes within(observer::Bytes bytes, uint64_t offset, uint64_t size) {
  return offset + size <= bytes.size() ? bytes.subspan(offset, size) : observer::Bytes();
}

class GeometryComparison {
 public:
  GeometryComparison(Sides& sides, const Both<DrawDetails>& draws, Findings& findings)
      : sides_(sides), draws_(draws), findings_(findings) {
    for (const size_t side : kSides)
      states_[side] = sides[side].device(draws[side].info.before.device).state(draws[side].info.before.event);
  }

  void run() {
    const size_t before = findings_.all.size();
    compareArguments();
    if (findings_.all.size() > before) addSourceOfArguments(findings_.all[before]);
    if (draws_[0].stages.empty() || draws_[1].stages.empty() || draws_[0].info.isMesh() || draws_[1].info.isMesh())
      return;
    const std::optional<CornerMismatch> mismatch = firstMismatch(draws_[0].stages[0], draws_[1].stages[0]);
    if (arguments(0).topology != arguments(1).topology) return;
    if (compareIndices(mismatch) || !mismatch) return;
    // With the same data in both buffers, it is the draw that reads from another place.
    if (compareAttribute(*mismatch)) return;
    for (size_t i = before; i < findings_.all.size(); ++i) findings_.all[i].isWeak = false;
  }

 private:
  const observer::DrawArguments& arguments(size_t side) const { return draws_[side].info.arguments; }
  Both<Instant> instants() const { return {draws_[0].info.before, draws_[1].info.before}; }

  void compareArguments() {
    const auto &a = arguments(0), &b = arguments(1);
    const auto compare = [&](const char* name, int64_t inA, int64_t inB, bool isWeak = false) {
      if (inA != inB)
        findings_.all.push_back({{"argument", name, {fmt::to_string(inA), fmt::to_string(inB)}}, {}, isWeak});
    };
    const auto condition = [](bool isSkipped) { return isSkipped ? "skipped by conditional rendering" : "executed"; };
    findings_.compare("argument", "the draw", {condition(a.isSkipped), condition(b.isSkipped)});
    if (a.kind != b.kind)
      return findings_.add({"argument", "the command", {draws_[0].info.command, draws_[1].info.command}});
    compare(a.kind == a.kIndexed ? "indexCount" : "vertexCount", a.count, b.count);
    compare("instanceCount", a.instanceCount, b.instanceCount);
    compare(a.kind == a.kMeshNv ? "taskCount" : "groupCountX", a.groups[0], b.groups[0]);
    compare("groupCountY", a.groups[1], b.groups[1]);
    compare("groupCountZ", a.groups[2], b.groups[2]);
    compare(a.kind == a.kIndexed  ? "firstIndex"
            : a.kind == a.kMeshNv ? "firstTask"
                                  : "firstVertex",
            a.first, b.first, true);
    compare("vertexOffset", a.vertexOffset, b.vertexOffset, true);
    compare("firstInstance", a.firstInstance, b.firstInstance, true);
    compare("DrawIndex", a.drawIndex, b.drawIndex, true);
  }

  void addSourceOfArguments(Findings::Finding& finding) {
    Both<Instant> commands = instants();
    for (const size_t side : kSides) {
      while (commands[side].event > 0 && !sides_[side].eventAt(commands[side]).tag) --commands[side].event;
    }
    if (const auto source = compareSources(sides_, commands)) finding.lead = source->lead;
  }

  // Indices may differ and yet name equal vertices. That counts only for a shader which looks at VertexIndex.
  bool compareIndices(const std::optional<CornerMismatch>& mismatch) {
    if (states_[0].indexBytes == 0 || states_[1].indexBytes == 0) return false;
    const uint64_t end = !mismatch
                             ? std::min(arguments(0).count, arguments(1).count)
                             : draws_[0].positionsOf(mismatch->primitive)[mismatch->corner] - arguments(0).first + 1;
    for (uint64_t i = 0; i < end; ++i) {
      Both<observer::Bytes> bytes;
      Both<uint32_t> indices = {};
      for (const size_t side : kSides) {
        const uint32_t size = states_[side].indexBytes;
        bytes[side] = within(states_[side].indices, (arguments(side).first + i) * size, size);
        std::ranges::copy(bytes[side], reinterpret_cast<uint8_t*>(&indices[side]));
      }
      if (indices[0] == indices[1]) continue;
      findings_.all.push_back(
          {{"index", fmt::format("index {} of the draw", i), {fmt::to_string(indices[0]), fmt::to_string(indices[1])}},
           leadOf(contentsOf(sides_, instants(), bytes)),
           !mismatch});
      return mismatch.has_value() && arguments(0).first == arguments(1).first;
    }
    return false;
  }

  // False if the two buffers are equal at the place where A read.
  bool compareAttribute(const CornerMismatch& at) {
    Both<std::string> layouts;
    Both<std::string> values;
    Both<observer::Bytes> bytes;
    observer::Bytes samePlaceInB;
    uint64_t offsetInA = 0;
    for (const size_t side : kSides) {
      const DrawDetails& draw = draws_[side];
      const auto attribute = std::ranges::find(states_[side].attributes, at.variables[side]->location,
                                               &observer::VertexAttribute::location);
      if (attribute == states_[side].attributes.end()) return false;
      layouts[side] = fmt::format("{} at offset {}, stride {}", vkreel::nameOf(attribute->format), attribute->offset,
                                  attribute->stride);
      auto element = static_cast<uint32_t>(draw.vertexName(0, at.primitive, at.corner));
      if (const std::optional<uint32_t> divisor = attribute->divisor) {
        layouts[side] += fmt::format(", divisor {}", *divisor);
        const uint32_t first = arguments(side).firstInstance;
        element = first + (*divisor == 0 ? 0 : (draw.instanceOf(0, at.primitive) - first) / *divisor);
      }
      const uint64_t offset = attribute->offset + uint64_t{element} * attribute->stride;
      const uint32_t size = texelBlock(attribute->format, VK_IMAGE_ASPECT_COLOR_BIT).bytes;
      bytes[side] = within(attribute->buffer, offset, size);
      side == 0 ? void(offsetInA = offset) : void(samePlaceInB = within(attribute->buffer, offsetInA, size));
      values[side] = numbersText(
          draw.stages[0].valuesAt(*at.variables[side], at.primitive, at.corner).value_or(std::vector<double>()));
    }
    const std::string& name = at.variables[1]->name;
    findings_.compare("state", "the attribute " + name, layouts);
    if (layouts[0] != layouts[1]) return true;
    if (samePlaceInB.data() != bytes[1].data() && std::ranges::equal(samePlaceInB, bytes[0])) return false;
    findings_.add(
        {"vertex", fmt::format("{} of vertex {}", name, draws_[1].vertexName(0, at.primitive, at.corner)), values},
        leadOf(contentsOf(sides_, instants(), bytes)));
    return true;
  }

  Sides& sides_;
  const Both<DrawDetails>& draws_;
  Findings& findings_;
  Both<observer::DrawState> states_;
};

}  // namespace

void compareGeometry(Sides& sides, const Both<DrawDetails>& draws, Findings& findings) {
  GeometryComparison(sides, draws, findings).run();
}

std::string firstDifferingStage(const Both<DrawDetails>& draws) {
  const auto& [a, b] = draws;
  for (size_t i = 0; i < std::max(a.stages.size(), b.stages.size()); ++i) {
    if (i >= a.stages.size() || i >= b.stages.size()) return nameOf((i < a.stages.size() ? a : b).stages[i].stage);
    const StageDetails& stage = a.stages[i];
    const StageDetails& other = b.stages[i];
    if (stage.stage != other.stage || stage.count() != other.count() || stage.size != other.size ||
        firstMismatch(stage, other))
      return nameOf(std::min(stage.stage, other.stage));
  }
  const auto coversAlike = [](const observer::Verdict& one, const observer::Verdict& other) {
    return one.samplesCovered == other.samplesCovered && one.isBackFacing == other.isBackFacing;
  };
  const bool isAlike = std::ranges::equal(a.result.verdicts, b.result.verdicts, coversAlike) &&
                       std::ranges::equal(a.result.pixels, b.result.pixels, {}, &observer::CoveredPixel::fragments,
                                          &observer::CoveredPixel::fragments);
  return isAlike ? "fragment" : "rasterization";
}

}  // namespace vkreel::diff
