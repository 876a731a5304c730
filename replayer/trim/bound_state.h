// Which of a command buffer's earlier commands set the state that a draw or a dispatch works with.
#pragma once

#include <array>

#include "replayer/trim/object_table.h"

namespace vkreel::trim {

// What a graphics pipeline can reach.
struct Reach {
  uint32_t sets = UINT32_MAX;
  uint64_t vertexBindings = UINT64_MAX;  // a bit for each
};

// A piece of state. A command that sets it makes the earlier ones needless, as far as this piece goes.
struct Slot {
  enum Kind : uint8_t { kPipeline, kSet, kPushedSet, kVertices, kIndices, kOther };
  static constexpr uint32_t kAnyPoint = UINT32_MAX;

  Kind kind = kOther;
  uint32_t bindPoint = kAnyPoint;
  uint32_t index = 0;  // of a set or a vertex binding
  std::array<uint64_t, 4> rest{};
  auto operator<=>(const Slot&) const = default;
};

struct StateChange {
  std::vector<Slot> slots;  // none if the command sets no state
  Reach reach;              // if it binds a pipeline
};

// Takes the facts from a call that makes a pipeline or a layout.
void describePipelines(const Call& call);
StateChange stateChangeOf(const Call& command);

class BoundState {
 public:
  void set(const StateChange& change, size_t step);
  // The steps that a command depends on.
  std::vector<size_t> settersFor(const Command& command) const;

 private:
  std::map<Slot, size_t> setters_;
  Reach reach_;
};

}  // namespace vkreel::trim
