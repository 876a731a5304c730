// A logged draw again, with routines that report.
#pragma once

#include "softdevice/observation/judge.h"
#include "softdevice/observation/work_log.h"

namespace vkreel::soft {

class ObservedDraw {
 public:
  // The draw must have a view. With `keepsOutputs`, stages store even what nothing reads. Routines start to compile.
  ObservedDraw(const LoggedDraw& logged, bool keepsOutputs);
  ObservedDraw(const ObservedDraw&) = delete;
  ObservedDraw& operator=(const ObservedDraw&) = delete;

  const Draw& firstView() const { return views_.front(); }
  // One that assembles in the specification's order and only fetches. Null without `keepsOutputs` or a vertex shader.
  const Draw* inputs() const { return inputs_ ? &*inputs_ : nullptr; }
  // Gives every view to the renderer, and flushes it.
  void run(Renderer& renderer, Judge& judge);

 private:
  void keepOutputs(const LoggedDraw& logged, const Linkage& linkage, Draw& draw);
  void describeInputs(const LoggedDraw& logged);

  std::vector<Draw> views_;
  std::optional<Linkage> linkage_;
  std::deque<OptionalStages> stages_;
  std::optional<Linkage> inputLinkage_;
  std::optional<Draw> inputs_;
};

}  // namespace vkreel::soft
