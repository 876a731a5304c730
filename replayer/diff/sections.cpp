// A difference as the sections that the HTML page and the inspector show.
#include <fmt/format.h>

#include <algorithm>

#include "replayer/diff/phrases.h"
#include "replayer/diff/reports.h"
#include "replayer/text/text.h"

namespace vkreel::diff {
namespace {

std::string capitalized(std::string text) {
  text[0] = static_cast<char>(std::toupper(text[0]));
  return text;
}

compare::Table tableOf(const Difference& difference, std::span<const Cause> causes) {
  compare::Table table = {"What differs", {"Kind", "What", "In A", "In B", "Origin"}};
  for (const Cause& cause : causes) {
    const auto [a, b] = shortValues(cause);
    table.rows.push_back(
        {cause.kind, cause.name, a, b, cause.madeBy ? difference.blames[*cause.madeBy].place().text() : cause.origin});
  }
  return table;
}

}  // namespace

compare::Section summaryOf(const Difference& difference) {
  compare::Section section = {difference.isSame() ? "A and B are the same" : "A and B differ",
                              difference.isSame() ? compare::Verdict::kPassed : compare::Verdict::kFailed,
                              {headline(difference) + '.'}};
  if (!difference.blames.empty()) {
    section.paragraphs.push_back("The first to differ is " + titleOf(difference.blames[difference.first]) + '.');
    section.paragraphs.push_back("Its first cause: " + firstCauses(difference)[0].text() + '.');
  }
  for (const std::string& note : difference.notes) section.paragraphs.push_back(capitalized(note) + '.');
  compare::Table& facts = section.tables.emplace_back();
  for (const size_t side : kSides)
    facts.rows.push_back({kLetters[side], difference.traces[side] + " on " + difference.devices[side]});
  facts.rows.push_back({"Tolerance", difference.tolerance.text()});
  facts.rows.push_back({"Frames compared", fmt::to_string(difference.framesCompared)});
  if (!difference.causes.empty()) section.tables.push_back(tableOf(difference, difference.causes));
  if (difference.figure) section.figures.push_back(*difference.figure);
  return section;
}

std::vector<size_t> readingOrder(const Difference& difference) {
  if (difference.blames.empty()) return {};
  const std::vector<size_t> way = wayToOutput(difference);
  std::vector<size_t> order = {difference.first};
  for (size_t i = 0; i < difference.blames.size(); ++i) {
    if (i != difference.first && std::ranges::count(way, i) == 0) order.push_back(i);
  }
  order.insert(order.end(), way.begin(), way.end());
  return order;
}

compare::Section sectionOf(const Difference& difference, size_t index) {
  const Blame& blame = difference.blames[index];
  const char* role = index == difference.first                                 ? "First to differ"
                     : std::ranges::count(wayToOutput(difference), index) != 0 ? "Shows through"
                                                                               : "Made an input";
  compare::Section section = {
      fmt::format("{}: {}", role, Place{blame.place().frame, blame.place().call, blame.place().draw}.text()),
      index == difference.first ? compare::Verdict::kFailed : compare::Verdict::kNone,
      {capitalized(titleOf(blame)) + " writes " + blame.output + '.'},
      {tableOf(difference, blame.causes)}};
  if (!blame.stage.empty()) section.paragraphs.push_back(capitalized(stageText(blame)) + '.');
  if (blame.figure) section.figures.push_back(*blame.figure);
  for (const size_t side : kSides) {
    const Place& place = blame.places[side];
    if (place.call == 0 || (side == 1 && difference.traces[0] == difference.traces[1])) continue;
    const std::string& trace = difference.traces[side];
    section.commands.push_back(fmt::format("vkreel inspect {} --frame {}{}", shellQuoted(unlikeOption(trace)),
                                           place.frame, place.draw != 0 ? fmt::format(" --draw {}", place.draw) : ""));
  }
  return section;
}

}  // namespace vkreel::diff
