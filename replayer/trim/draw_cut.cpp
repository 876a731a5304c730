#include "replayer/trim/draw_cut.h"

#include "replayer/trim/cut.h"
#include "replayer/trim/nameless_file.h"
#include "replayer/trim/prune.h"
#include "replayer/trim/split_trace.h"

namespace vkreel {

KeptDraws cutDraws(const std::string& input, const std::string& output, const ReplayOptions& options,
                   FrameRange draws) {
  using namespace trim;
  const File frame = makeNameless([&](const std::string& path) { cutTrace(input, path, options); });
  const DrawChoice choice = DrawChoice::of(pathOf(frame), options, draws);
  const FrameWork work = FrameWork::of(pathOf(frame));
  const Selection selection = Selection::of(work, choice);
  uint64_t firstCall = 0;
  const File split =
      makeNameless([&](const std::string& path) { firstCall = writeSplitTrace(pathOf(frame), path, work, selection); });
  cutTrace(pathOf(split), output, options, firstCall);
  pruneInPlace(output, PruneScope::Everything);

  KeptDraws kept{selection.draws, selection.notes};
  if (!selection.reachesPresent) {
    kept.notes.push_back(std::string("no copy or resolve takes the result to the screen, so the frame ") +
                         (selection.picture ? "presents the last pass's attachment instead" : "is black"));
  }
  return kept;
}

}  // namespace vkreel
