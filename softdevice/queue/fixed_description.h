// The part of a Draw that follows from the shaders and the fixed-function state. It costs most of describing a draw,
// and serves the next ones for as long as only their arguments, buffers, descriptors and push constants change.
#pragma once

#include <cstring>

#include "softdevice/queue/graphics_state.h"
#include "softdevice/shader/stage.h"

namespace vkreel::soft {

struct FixedDescription {
  // All else that it depends on, within one pass.
  struct Circumstances {
    bool operator==(const Circumstances&) const = default;

    std::array<Stage*, kStageCount> stages = {};
    const Linkage* linkage = nullptr;
    TargetFormats targets;
    bool isMesh = false;
    bool countsSamples = false;
    bool countsInvocations = false;
  };

  // By its bytes, so that no command has to say what it changes. Padding can only make equal states differ.
  bool isOf(const GraphicsState& state, const Circumstances& circumstances) const {
    return circumstances == circumstances_ && std::memcmp(static_cast<const void*>(&state), state_, sizeof state_) == 0;
  }
  void reset(const GraphicsState& state, const Circumstances& circumstances) {
    std::memcpy(state_, &state, sizeof state_);
    circumstances_ = circumstances;
  }

  Draw draw;  // its routines are null until a draw has looked them up
  VertexState vertex;
  FragmentState fragment;

 private:
  std::byte state_[sizeof(GraphicsState)] = {};
  Circumstances circumstances_;
};

}  // namespace vkreel::soft
