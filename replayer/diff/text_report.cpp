// A difference as lines for a terminal.
#include "replayer/diff/phrases.h"
#include "replayer/diff/reports.h"
#include "replayer/text/text.h"

namespace vkreel::diff {
namespace {

void addCauses(std::string& text, const Difference& difference, std::span<const Cause> causes, size_t depth,
               std::vector<bool>& isTold) {
  for (const Cause& cause : causes) {
    if (cause.text() == difference.measures.failure) continue;  // the headline has it
    addLine(text, depth, "- " + cause.text());
    if (!cause.madeBy || isTold[*cause.madeBy]) continue;
    isTold[*cause.madeBy] = true;
    addLine(text, depth + 1, "made by " + titleOf(difference.blames[*cause.madeBy]));
    addCauses(text, difference, difference.blames[*cause.madeBy].causes, depth + 1, isTold);
  }
}

}  // namespace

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

}  // namespace vkreel::diff
