// Every primitive of one draw at every stage, with names and fates. It is plain data, which any thread may read.
#pragma once

#include <functional>

#include "replayer/analysis/frame.h"
#include "replayer/analysis/reflection.h"
#include "replayer/analysis/summary.h"

namespace vkreel::analysis {

// A primitive that became several has the fate of the one that got furthest, and the samples of them all.
struct Outcome {
  Fate fate = Fate::kNoOutput;
  uint32_t samples = 0;
};

struct StageDetails : observer::Primitives {
  std::vector<double> values(const Variable& variable, uint32_t vertex) const;
  // Nothing for an adjacent vertex that nothing shaded.
  std::optional<std::vector<double>> valuesAt(const Variable& variable, uint32_t primitive, uint32_t corner) const;
  // The corners of the point, line or triangle itself, or all those of a patch.
  std::vector<uint32_t> ownCorners() const;

  std::vector<Variable> variables;
  std::vector<Outcome> outcomes;
  bool hasAdjacency = false;
  bool hasPatches = false;
};

struct DrawDetails {
  // Whether its primitives are those of input assembly.
  bool isAssembled(size_t stage) const { return stages[stage].stage <= observer::Stage::kVertex; }
  // Null unless the primitive is one that left the last shader.
  const observer::Verdict* verdictOf(size_t stage, uint32_t primitive) const;
  // The primitive of the same or an earlier stage that it came from.
  uint32_t ancestorOf(size_t stage, uint32_t primitive, size_t earlier) const;
  // Those of a later stage that came from it.
  std::vector<uint32_t> descendantsOf(size_t stage, uint32_t primitive, size_t later) const;
  int32_t instanceOf(size_t stage, uint32_t primitive) const;
  // VertexIndex where primitives are assembled, the place in its meshlet for a mesh shader's, and else a serial number.
  int64_t vertexName(size_t stage, uint32_t primitive, uint32_t corner) const;
  // Where the corners of an assembled primitive lie among the draw's indices or vertices.
  std::span<const uint32_t> positionsOf(uint32_t primitive) const {
    return std::span(result.positions).subspan(size_t{primitive} * stages[0].size, stages[0].size);
  }
  // The restart just before a primitive of the input, if there is one.
  const observer::RunEnd* restartBefore(uint32_t primitive) const;

  DrawInfo info;
  DrawSummary summary;
  observer::DrawResult result;  // without its stages
  std::vector<StageDetails> stages;
  uint32_t layer = 0;  // of result.pixels
};

using Reflections = std::function<const Reflection&(const observer::BoundShader&)>;

DrawDetails describeDraw(const DrawInfo& info, const observer::DrawState& state, observer::DrawResult result,
                         const Reflections& reflect);

}  // namespace vkreel::analysis
