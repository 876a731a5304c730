// The depth bounds, stencil and depth tests, in JIT code, and the bounds on each block's depth that spare most of them.
#pragma once

#include "softdevice/raster/fragment_state.h"

namespace vkreel::soft {

inline constexpr int kGroupBlocks = 16;

// A rectangle of kGroupBlocks blocks, which a vector holds in the order of rows.
struct BlockGroup {
  jit::Int first;
  int columns;
};

class DepthStencil {
 public:
  // Where one sample of a vector of pixels lies in the tile.
  struct Place {
    jit::Pointer depth;
    jit::Pointer stencil;
  };
  struct Outcome {
    Place place;
    jit::Int depth;
    jit::Int oldDepth;
    jit::Int oldStencil;
    jit::Bool isInBounds = true;
    jit::Bool passesStencil = true;
    jit::Bool passesDepth = true;

    jit::Bool passes() const { return isInBounds & passesStencil & passesDepth; }
  };

  // Emits all that is the same across the primitive.
  DepthStencil(const FragmentState& state, jit::Pointer constants, jit::Pointer primitive);

  jit::Float clampDepth(jit::Float depth) const;
  // Testing and writing are apart so that the shader, which may discard, can run between them.
  Outcome test(const Place& place, jit::Float depth) const;
  void write(const Outcome& outcome, jit::Bool covered) const;

  // For some blocks, given a primitive's least and greatest depth in each: those where it might pass.
  jit::Bool mayPass(jit::Pointer tile, const BlockGroup& blocks, jit::Float least, jit::Float greatest) const;
  // To follow any write() in a block, whose depths are at `depths`.
  void updateBounds(jit::Pointer tile, jit::Int block, jit::Pointer depths, jit::Bool isWhollyCovered) const;

 private:
  jit::Int encode(jit::Float depth) const;
  jit::Int loadDepth(jit::Pointer address, int count) const;
  jit::Int applyStencilOp(VkStencilOp StencilOps::* which, jit::Int old) const;

  const FragmentState& state_;
  const FormatInfo& format_;
  jit::Pointer constants_;
  jit::Bool isBackFacing_;
  std::array<jit::Float, 2> depthRange_;
  jit::Int reference_;
  jit::Int compareMask_;
  jit::Int writeMask_;
};

}  // namespace vkreel::soft
