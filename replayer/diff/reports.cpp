#include "replayer/diff/reports.h"

#include <fmt/format.h>

#include <algorithm>

#include "replayer/listing/text.h"

namespace vkreel::diff {
namespace {

std::string capitalized(std::string text) {
  text[0] = static_cast<char>(std::toupper(text[0]));
  return text;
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

// From the first blame to the one that made the output.
std::vector<size_t> wayToOutput(const Difference& difference) {
  std::vector<size_t> way = {difference.first};
  for (size_t i = difference.first; i-- > 0;) {
    if (std::ranges::count(difference.blames[i].causes, std::optional(way.back()), &Cause::madeBy) != 0)
      way.push_back(i);
  }
  return {way.begin() + 1, way.end()};
}

void addLine(std::string& text, size_t depth, const std::string& line) {
  text += std::string(2 * depth, ' ') + printable(line) + '\n';
}

void addCauses(std::string& text, const Difference& difference, std::span<const Cause> causes, size_t depth,
               std::vector<bool>& isTold) {
  for (const Cause& cause : causes) {
    addLine(text, depth, "- " + cause.text());
    if (!cause.madeBy || isTold[*cause.madeBy]) continue;
    isTold[*cause.madeBy] = true;
    addLine(text, depth + 1, "made by " + titleOf(difference.blames[*cause.madeBy]));
    addCauses(text, difference, difference.blames[*cause.madeBy].causes, depth + 1, isTold);
  }
}

// Each whole in itself, with all that it leads back to.
void flatten(const Difference& difference, std::span<const Cause> causes, const std::string& prefix,
             std::vector<std::string>& texts, std::vector<bool>& isTold) {
  for (const Cause& cause : causes) {
    texts.push_back(prefix + cause.text());
    if (!cause.madeBy || isTold[*cause.madeBy]) continue;
    isTold[*cause.madeBy] = true;
    const Blame& maker = difference.blames[*cause.madeBy];
    flatten(difference, maker.causes, fmt::format("made by {}: ", maker.place().text()), texts, isTold);
  }
}

std::span<const Cause> firstCauses(const Difference& difference) {
  return difference.blames.empty() ? difference.causes : difference.blames[difference.first].causes;
}

void writePlace(ValueWriter& out, const Place& place) {
  out.key("frame").number(place.frame);
  place.draw != 0 ? out.key("draw").number(place.draw) : out.key("draw").null();
  place.call != 0 ? out.key("call").number(place.call) : out.key("call").null();
  place.call != 0 ? out.key("command").text(place.command) : out.key("command").null();
}

void writeCause(ValueWriter& out, const Cause& cause) {
  out.object([&] {
    out.key("kind").name(cause.kind);
    out.key("name").text(cause.name);
    if (cause.values != Both<std::string>()) {
      out.key("a").text(cause.values[0]);
      out.key("b").text(cause.values[1]);
    }
    if (!cause.origin.empty()) out.key("origin").text(cause.origin);
    if (cause.madeBy) out.key("madeBy").number(*cause.madeBy);
  });
}

void writeBlame(ValueWriter& out, const Blame& blame) {
  out.object([&] {
    for (const size_t side : kSides) {
      out.key(side == 0 ? "a" : "b");
      blame.places[side].call != 0 ? out.object([&] { writePlace(out, blame.places[side]); }) : out.null();
    }
    out.key("output").text(blame.output);
    blame.stage.empty() ? out.key("stage").null() : out.key("stage").name(blame.stage);
    out.key("causes").list([&] {
      for (const Cause& cause : blame.causes) writeCause(out, cause);
    });
  });
}

compare::Table tableOf(const Difference& difference, std::span<const Cause> causes) {
  compare::Table table = {"What differs", {"Kind", "What", "In A", "In B", "Origin"}};
  for (const Cause& cause : causes)
    table.rows.push_back({cause.kind, cause.name, cause.values[0], cause.values[1],
                          cause.madeBy ? difference.blames[*cause.madeBy].place().text() : cause.origin});
  return table;
}

}  // namespace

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
  const std::string whole = values == Both<std::string>()
                                ? name
                                : fmt::format("{}{} is {} in A and {} in B", hasKind ? kind + " " : "", name,
                                              shown(values[0]), shown(values[1]));
  return origin.empty() ? whole : whole + "; " + origin;
}

std::string textOf(const Difference& difference) {
  std::string text;
  addLine(text, 0, headline(difference));
  std::vector<bool> isTold(difference.blames.size());
  if (!difference.blames.empty()) {
    const Blame& first = difference.blames[difference.first];
    isTold[difference.first] = true;
    addLine(text, 0, "The first to differ is " + titleOf(first));
    addLine(text, 1, "It writes " + first.output + (first.stage.empty() ? "" : "; " + stageText(first)));
  }
  addCauses(text, difference, firstCauses(difference), 1, isTold);
  for (const size_t later : difference.blames.empty() ? std::vector<size_t>() : wayToOutput(difference)) {
    isTold[later] = true;
    addLine(text, 0, "It shows through " + titleOf(difference.blames[later]));
    addCauses(text, difference, difference.blames[later].causes, 1, isTold);
  }
  for (const std::string& note : difference.notes) addLine(text, 0, "Note: " + note);
  return text;
}

void write(ValueWriter& out, const Difference& difference) {
  out.key("same").boolean(difference.isSame());
  out.key("first");
  if (difference.isSame()) {
    out.null();
  } else {
    out.object([&] {
      const Blame* first = difference.blames.empty() ? nullptr : &difference.blames[difference.first];
      writePlace(
          out, first ? first->place() : Place{difference.frames[1] != 0 ? difference.frames[1] : difference.frames[0]});
      std::vector<std::string> causes;
      std::vector<bool> isTold(difference.blames.size());
      flatten(difference, firstCauses(difference), "", causes, isTold);
      out.key("causes").texts(causes);
      first && !first->stage.empty() ? out.key("stage").name(first->stage) : out.key("stage").null();
      first ? out.key("index").number(difference.first) : out.key("index").null();
    });
    out.key("seen").object([&] {
      for (const size_t side : kSides) {
        out.key(side == 0 ? "frameA" : "frameB");
        difference.frames[side] != 0 ? out.number(difference.frames[side]) : out.null();
      }
      if (difference.output.empty()) return;
      out.key("output").text(difference.output);
      difference.measures.write(out);
    });
  }
  out.key("chain").list([&] {
    for (const Blame& blame : difference.blames) writeBlame(out, blame);
  });
  out.key("framesCompared").number(difference.framesCompared);
  out.key("devices").texts(difference.devices);
  out.key("tolerance").text(difference.tolerance.text());
  out.key("notes").texts(difference.notes);
}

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
    section.commands.push_back(fmt::format("vkreel inspect {} --frame {}{}",
                                           shellQuoted(trace.starts_with('-') ? "./" + trace : trace), place.frame,
                                           place.draw != 0 ? fmt::format(" --draw {}", place.draw) : ""));
  }
  return section;
}

}  // namespace vkreel::diff
