// A difference as JSON.
#include <fmt/format.h>

#include "replayer/diff/phrases.h"
#include "replayer/diff/reports.h"

namespace vkreel::diff {
namespace {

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

}  // namespace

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

}  // namespace vkreel::diff
