#include "replayer/analysis/draw_details.h"

#include <algorithm>

namespace vkreel::analysis {
namespace {

// By observer::Stage.
constexpr VkShaderStageFlagBits kShaderOfStage[] = {VK_SHADER_STAGE_VERTEX_BIT, VK_SHADER_STAGE_VERTEX_BIT,
                                                    VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT,
                                                    VK_SHADER_STAGE_GEOMETRY_BIT, VK_SHADER_STAGE_MESH_BIT_EXT};

double wideValue(NumberType type, uint64_t bits) {
  if (type == NumberType::kDouble) return std::bit_cast<double>(bits);
  return type == NumberType::kSigned64 ? static_cast<double>(static_cast<int64_t>(bits)) : static_cast<double>(bits);
}

void passOnOutcomes(DrawDetails& details) {
  for (size_t s = details.stages.size(); s-- > 0;) {
    StageDetails& stage = details.stages[s];
    stage.outcomes.resize(stage.count());
    if (s + 1 == details.stages.size()) {
      for (uint32_t i = 0; i < std::min<size_t>(stage.count(), details.result.verdicts.size()); ++i)
        stage.outcomes[i] = {details.result.verdicts[i].fate(), details.result.verdicts[i].samplesPassed};
      continue;
    }
    const std::vector<Outcome>& later = details.stages[s + 1].outcomes;
    for (uint32_t i = 0; i < later.size(); ++i) {
      Outcome& outcome = stage.outcomes.at(details.ancestorOf(s + 1, i, s));
      outcome = {std::max(outcome.fate, later[i].fate), outcome.samples + later[i].samples};
    }
  }
}

}  // namespace

std::vector<double> StageDetails::values(const Variable& variable, uint32_t vertex) const {
  std::vector<double> numbers(variable.components());
  for (size_t c = 0; c < numbers.size(); ++c) {
    const auto part = [&](size_t i) { return word(vertex, variable.columns[c * variable.wordsEach() + i]); };
    numbers[c] = variable.wordsEach() == 1 ? toNumber(part(0), static_cast<observer::ScalarType>(variable.type))
                                           : wideValue(variable.type, part(0) | uint64_t{part(1)} << 32);
  }
  return numbers;
}

std::optional<std::vector<double>> StageDetails::valuesAt(const Variable& variable, uint32_t primitive,
                                                          uint32_t corner) const {
  const uint32_t vertex = variable.isPerPrimitive ? ownValues.at(primitive) : cornersOf(primitive)[corner];
  return vertex != kNone ? std::optional(values(variable, vertex)) : std::nullopt;
}

std::vector<uint32_t> StageDetails::ownCorners() const {
  if (hasAdjacency) return size == 4 ? std::vector<uint32_t>{1, 2} : std::vector<uint32_t>{0, 2, 4};
  std::vector<uint32_t> all(size);
  for (uint32_t i = 0; i < size; ++i) all[i] = i;
  return all;
}

const observer::Verdict* DrawDetails::verdictOf(size_t stage, uint32_t primitive) const {
  const bool isLast = stage + 1 == stages.size() || isAssembled(stages.size() - 1);
  return isLast && primitive < result.verdicts.size() ? &result.verdicts[primitive] : nullptr;
}

uint32_t DrawDetails::ancestorOf(size_t stage, uint32_t primitive, size_t earlier) const {
  for (; stage > earlier && !isAssembled(stage); --stage) primitive = stages[stage].origins[primitive];
  return primitive;
}

std::vector<uint32_t> DrawDetails::descendantsOf(size_t stage, uint32_t primitive, size_t later) const {
  if (later == stage || isAssembled(later)) return {primitive};
  std::vector<uint32_t> found;
  for (uint32_t i = 0; i < stages[later].count(); ++i) {
    if (ancestorOf(later, i, stage) == primitive) found.push_back(i);
  }
  return found;
}

int32_t DrawDetails::instanceOf(size_t stage, uint32_t primitive) const {
  if (info.isMesh()) return 0;
  return static_cast<int32_t>(stages[0].word(stages[0].cornersOf(ancestorOf(stage, primitive, 0))[0], 1));
}

int64_t DrawDetails::vertexName(size_t stage, uint32_t primitive, uint32_t corner) const {
  if (isAssembled(stage)) return static_cast<int32_t>(stages[0].word(stages[0].cornersOf(primitive)[corner], 0));
  const uint32_t vertex = stages[stage].cornersOf(primitive)[corner];
  return info.isMesh() ? vertex - result.meshlets[stages[stage].origins[primitive]].firstVertex : vertex;
}

// A fan's primitives all reach back to the start of their run, so it goes by the last position of each.
const observer::RunEnd* DrawDetails::restartBefore(uint32_t primitive) const {
  const auto lastPosition = [&](uint32_t of) { return std::ranges::max(positionsOf(of)); };
  const auto after = std::ranges::upper_bound(result.runEnds, lastPosition(primitive), {}, &observer::RunEnd::position);
  if (after == result.runEnds.begin()) return nullptr;
  const bool continuesRun = primitive > 0 && lastPosition(primitive - 1) > after[-1].position &&
                            lastPosition(primitive - 1) < lastPosition(primitive);
  return continuesRun ? nullptr : &after[-1];
}

DrawDetails describeDraw(const DrawInfo& info, const observer::DrawState& state, observer::DrawResult result,
                         const Reflections& reflect) {
  DrawDetails details = {info, summarize(info.arguments, state, result)};
  const VkPrimitiveTopology topology = info.arguments.topology;
  for (observer::Primitives& primitives : result.stages) {
    StageDetails& stage = details.stages.emplace_back(StageDetails{std::move(primitives)});
    const auto shader = std::ranges::find(state.shaders, kShaderOfStage[static_cast<size_t>(stage.stage)],
                                          &observer::BoundShader::stage);
    stage.variables = reflect(*shader).variables(stage.columns);
    if (stage.stage > observer::Stage::kVertex) continue;
    stage.hasPatches = topology == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
    stage.hasAdjacency = topology >= VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY && !stage.hasPatches;
  }
  result.stages.clear();
  details.result = std::move(result);
  passOnOutcomes(details);
  return details;
}

}  // namespace vkreel::analysis
