#include "replayer/diff/phrases.h"

#include <fmt/format.h>

#include <algorithm>

#include "replayer/text/text.h"

namespace vkreel::diff {

// A shader compiler's output can have lines of thousands of characters.
Both<std::string> shortValues(const Cause& cause) {
  constexpr size_t kLongest = 160;
  constexpr size_t kLead = 40;
  Both<std::string> values = cause.values;
  const size_t equal = std::ranges::mismatch(values[0], values[1]).in1 - values[0].begin();
  for (std::string& value : values) {
    if (value.size() <= kLongest) continue;
    const auto atCharacter = [&](size_t at) {
      while (at < value.size() && (value[at] & 0xC0) == 0x80) ++at;
      return std::min(at, value.size());
    };
    const size_t start = atCharacter(equal - std::min(equal, kLead));
    const size_t end = atCharacter(start + kLongest);
    const char* quote = value.starts_with('`') ? "`" : "";
    value = fmt::format("{}{}{}{}{}", start > 0 ? quote : "", start > 0 ? "..." : "", value.substr(start, end - start),
                        end < value.size() ? "..." : "", end < value.size() ? quote : "");
  }
  return values;
}

std::string Place::text() const {
  std::string text = draw != 0 ? fmt::format("draw {} of frame {} (call {}", draw, frame, call)
                               : fmt::format("call {} of frame {} (", call, frame);
  for (const std::string& part : {command, context}) text += (part.empty() || text.ends_with('(') ? "" : ", ") + part;
  return text.ends_with('(') ? text.substr(0, text.size() - 2) : text + ')';
}

std::string Cause::text() const {
  const auto shown = [](const std::string& value) {
    return value.find(", ") != std::string::npos && !value.starts_with('`') && !value.starts_with('[')
               ? "(" + value + ")"
               : value;
  };
  const bool hasKind = kind == "uniform" || kind == "push-constant" || kind == "specialization" || kind == "sampler";
  const auto [a, b] = shortValues(*this);
  const std::string whole =
      values == Both<std::string>()
          ? name
          : fmt::format("{}{} is {} in A and {} in B", hasKind ? kind + " " : "", name, shown(a), shown(b));
  return origin.empty() ? whole : whole + "; " + origin;
}

std::string headline(const Difference& difference) {
  const auto [a, b] = difference.frames;
  if (difference.isSame())
    return fmt::format("Same in {} ({})", countText(difference.framesCompared, "frame"), difference.tolerance.text());
  if (a == 0 || b == 0) return "The frames do not pair up";
  const std::string frames =
      a == b ? fmt::format("Frame {} differs", a) : fmt::format("Frame {} of A and frame {} of B differ", a, b);
  return fmt::format("{}. In {}, {}", frames, difference.output, difference.measures.text());
}

std::string titleOf(const Blame& blame) {
  const auto& [a, b] = blame.places;
  std::string title = blame.place().text();
  if (a.call == 0 || b.call == 0) return title + (a.call == 0 ? " in B" : " in A");
  if (a.draw != b.draw || a.frame != b.frame)
    title += fmt::format(" in B, which is {} in A", Place{a.frame, a.call, a.draw}.text());
  return title;
}

std::string stageText(const Blame& blame) {
  if (blame.stage == "fragment") return "its primitives are the same and cover the same pixels";
  if (blame.stage == "rasterization") return "its primitives are the same, but are rasterized differently";
  return fmt::format("its primitives first differ at the {} stage", blame.stage);
}

std::vector<size_t> wayToOutput(const Difference& difference) {
  std::vector<size_t> way = {difference.first};
  for (size_t i = difference.first; i-- > 0;) {
    if (std::ranges::count(difference.blames[i].causes, std::optional(way.back()), &Cause::madeBy) != 0)
      way.push_back(i);
  }
  return {way.begin() + 1, way.end()};
}

std::span<const Cause> firstCauses(const Difference& difference) {
  return difference.blames.empty() ? difference.causes : difference.blames[difference.first].causes;
}

}  // namespace vkreel::diff
