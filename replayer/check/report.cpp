#include "replayer/check/report.h"

#include <fmt/format.h>

#include <algorithm>

#include "replayer/text/text.h"
#include "replayer/text/value_writer.h"

namespace vkreel::checking {
namespace {

// One bug may show in every pipeline of a game.
constexpr size_t kMaxShownOfRule = 5;

std::string findingText(const Finding& finding) {
  std::string place = fmt::format("frame {}", finding.frame);
  if (finding.draw) place += fmt::format(", draw {}", *finding.draw);
  place += fmt::format(", call {} ({})", finding.call, finding.command);
  if (finding.sequence) place += fmt::format(", sequence {}", *finding.sequence);
  if (!finding.pipeline.empty()) place += ", pipeline " + finding.pipeline;
  std::string text =
      fmt::format("{}{}{}\n  {}\n  {}\n", finding.isError ? "" : "warning: ", printable(finding.id),
                  finding.isFromLayer ? " (Khronos layer)" : "", printable(place), printable(finding.text));
  if (finding.count > 1) {
    text += fmt::format("  {} times, {} frame {}\n", finding.count,
                        finding.lastFrame == finding.frame ? "all in" : "up to", finding.lastFrame);
  }
  return text + '\n';
}

template <class Number>
void writeOptional(ValueWriter& out, std::string_view key, const std::optional<Number>& number) {
  if (number) out.key(key).signedNumber(static_cast<int64_t>(*number));
}

void writeFinding(ValueWriter& out, const Finding& finding) {
  out.key("id").text(finding.id);
  out.key("source").name(finding.isFromLayer ? "layer" : "vkreel");
  out.key("frame").number(finding.frame);
  finding.draw ? out.key("draw").number(*finding.draw) : out.key("draw").null();
  out.key("call").number(finding.call);
  out.key("command").text(finding.command);
  writeOptional(out, "sequence", finding.sequence);
  if (!finding.pipeline.empty()) out.key("pipeline").text(finding.pipeline);
  if (!finding.stage.empty()) out.key("stage").text(finding.stage);
  writeOptional(out, "set", finding.set);
  writeOptional(out, "binding", finding.binding);
  writeOptional(out, "element", finding.element);
  writeOptional(out, "location", finding.location);
  writeOptional(out, "value", finding.value);
  writeOptional(out, "limit", finding.limit);
  out.key("text").text(finding.text);
  out.key("count").number(finding.count);
  out.key("lastFrame").number(finding.lastFrame);
}

}  // namespace

std::string reportText(const CheckResult& result, const std::vector<Finding>& findings) {
  std::string text;
  std::map<std::string_view, size_t> ofRule;
  for (const Finding& finding : findings) {
    if (++ofRule[finding.id] <= kMaxShownOfRule) text += findingText(finding);
  }
  for (const auto& [id, count] : ofRule) {
    if (count > kMaxShownOfRule)
      text += fmt::format("{} has {} more, which --json lists\n\n", printable(id), count - kMaxShownOfRule);
  }
  const auto errors = static_cast<size_t>(std::ranges::count_if(findings, &Finding::isError));
  text += fmt::format("Checked {} and {}{}: {}", countText(result.frames, "frame"), countText(result.draws, "draw"),
                      result.failure.empty() ? "" : " before the replay stopped",
                      errors == 0 ? "no findings" : countText(errors, "finding"));
  if (errors < findings.size()) text += ", " + countText(findings.size() - errors, "warning");
  return text + '\n';
}

std::string reportJson(const CheckResult& result, const std::vector<Finding>& findings, LayerState layer) {
  constexpr const char* kLayerStates[] = {"off", "missing", "stopped", "finished"};
  return jsonLine([&](ValueWriter& out) {
    out.key("frames").number(result.frames);
    out.key("draws").number(result.draws);
    out.key("layer").name(kLayerStates[static_cast<size_t>(layer)]);
    result.failure.empty() ? out.key("error").null() : out.key("error").text(result.failure);
    for (const bool isError : {true, false}) {
      out.key(isError ? "findings" : "warnings").list([&] {
        for (const Finding& finding : findings) {
          if (finding.isError == isError) out.object([&] { writeFinding(out, finding); });
        }
      });
    }
  });
}

}  // namespace vkreel::checking
