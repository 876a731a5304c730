#include "replayer/analysis/summary.h"

#include <fmt/format.h>

#include <algorithm>

#include "replayer/analysis/property.h"
#include "replayer/text/text.h"

namespace vkreel::analysis {
namespace {

// The commonest first.
std::vector<Fate> fatesOf(const DrawSummary& summary) {
  std::vector<Fate> fates;
  for (size_t i = summary.fates.size(); i-- > 0;) {
    if (summary.fates[i] != 0) fates.push_back(static_cast<Fate>(i));
  }
  std::ranges::stable_sort(fates, std::greater(), [&](Fate fate) { return summary.countOf(fate); });
  return fates;
}

bool hasStage(const observer::DrawState& state, VkShaderStageFlagBits stage) {
  return std::ranges::count(state.shaders, stage, &observer::BoundShader::stage) != 0;
}

std::string whyNoPrimitive(const observer::DrawArguments& a, const observer::DrawState& state, uint64_t inputs) {
  if (a.isSkipped) return "Conditional rendering skipped it.";
  if (a.kind > a.kIndexed) {
    if (std::ranges::count(a.groups, 0) != 0) return "It has no workgroups.";
    return hasStage(state, VK_SHADER_STAGE_TASK_BIT_EXT) ? "Its task and mesh shaders emitted no primitive."
                                                         : "Its mesh shader emitted no primitive.";
  }
  const char* noun = a.kind == a.kIndexed ? "index" : "vertex";
  if (a.count == 0) return fmt::format("Its {} count is 0.", noun);
  if (a.instanceCount == 0) return "Its instance count is 0.";
  if (inputs == 0) return fmt::format("Its {} count of {} gives no whole primitive.", noun, a.count);
  if (!hasStage(state, VK_SHADER_STAGE_GEOMETRY_BIT))
    return "Every patch had an outer tessellation level that is not positive.";
  return hasStage(state, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT)
             ? "Tessellation and its geometry shader emitted no primitive."
             : "Its geometry shader emitted no primitive.";
}

std::string clauseFor(Fate fate, const observer::DrawState& state, bool writesAttachments) {
  if (fate == Fate::kMaskedOut && !writesAttachments) return "had no attachment to write to, under the write masks";
  const FateInfo& info = infoOf(fate);
  const auto field = std::ranges::find(state.fields, info.stateField, &observer::StateField::name);
  if (field == state.fields.end()) return info.predicate;
  return fmt::format("{} ({} is {})", info.predicate, field->name, toProperty(*field).valueText());
}

std::string whyNoPixel(const DrawSummary& summary, const observer::DrawState& state, bool writesAttachments) {
  const std::vector<Fate> fates = fatesOf(summary);
  if (fates.size() == 1) {
    return fmt::format(
        "{} {}.", summary.primitives == 1 ? "Its one primitive" : fmt::format("All {} primitives", summary.primitives),
        clauseFor(fates[0], state, writesAttachments));
  }
  std::string sentence = fmt::format("Of {} primitives, ", summary.primitives);
  for (size_t i = 0; i < fates.size(); ++i) {
    sentence += fmt::format("{}{} {}",
                            i == 0                  ? ""
                            : i + 1 == fates.size() ? " and "
                                                    : ", ",
                            summary.countOf(fates[i]), clauseFor(fates[i], state, writesAttachments));
  }
  return sentence + ".";
}

}  // namespace

DrawSummary summarize(const observer::DrawArguments& arguments, const observer::DrawState& state,
                      const observer::DrawResult& result) {
  DrawSummary summary = {result.verdicts.size(), result.samplesPassed, {}, result.isTruncated};
  for (const observer::Verdict& verdict : result.verdicts) ++summary.fates.at(static_cast<size_t>(verdict.fate()));
  if (summary.primitives == 0) {
    summary.whyEmpty = whyNoPrimitive(arguments, state, result.inputPrimitives);
  } else if (summary.samples == 0 || !result.writesAttachments) {
    summary.whyEmpty = whyNoPixel(summary, state, result.writesAttachments);
  }
  return summary;
}

std::string outcomeText(const DrawSummary& summary) {
  return summary.whyEmpty.empty() ? summaryText(summary) : "No pixel. " + summary.whyEmpty;
}

std::string summaryText(const DrawSummary& summary) {
  std::string text = (summary.isTruncated ? "the first " : "") + countText(summary.primitives, "primitive");
  const char* separator = ": ";
  for (const Fate fate : fatesOf(summary)) {
    std::string title = infoOf(fate).title;
    if (fate != Fate::kNanPosition) title[0] = static_cast<char>(std::tolower(title[0]));
    text += fmt::format("{}{} {}", separator, summary.countOf(fate), title);
    separator = ", ";
  }
  return text + "; " + countText(summary.samples, "sample");
}

}  // namespace vkreel::analysis
