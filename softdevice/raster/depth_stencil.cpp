#include "softdevice/raster/depth_stencil.h"

#include "softdevice/raster/primitive.h"
#include "softdevice/raster/tile.h"
#include "softdevice/shader/jit/math.h"

namespace vkreel::soft {

using namespace jit;

namespace {

// A comparison without its "greater" bit lets only nearer or equal depths through, and the other way round.
bool neverPassesFarther(VkCompareOp op) { return (op & VK_COMPARE_OP_GREATER) == 0; }
bool neverPassesNearer(VkCompareOp op) { return (op & VK_COMPARE_OP_LESS) == 0; }

}  // namespace

DepthStencil::DepthStencil(const FragmentState& state, Pointer constants, Pointer primitive)
    : state_(state),
      format_(formatInfo(state.formats[kDepthTarget])),
      constants_(constants),
      isBackFacing_(read(primitive, &Primitive::isBackFacing) != 0) {
  const Pointer viewport = read(constants, &FragmentConstants::viewports) +
                           resize(read(primitive, &Primitive::viewport), 32) * int{sizeof(Viewport)};
  depthRange_ = {read(viewport, &Viewport::depthRange, 0), read(viewport, &Viewport::depthRange, 1)};
  const Int face = resize(isBackFacing_, 32);
  reference_ = read(constants, &FragmentConstants::stencilReference, face) & 255;
  compareMask_ = read(constants, &FragmentConstants::stencilCompareMask, face);
  writeMask_ = read(constants, &FragmentConstants::stencilWriteMask, face) & 255;
}

Float DepthStencil::clampDepth(Float depth) const { return clamp(depth, depthRange_[0], depthRange_[1]); }

Int DepthStencil::encode(Float depth) const { return encodeChannel(format_.numeric, format_.channels[0].bits, depth); }

// Leaves out the unused byte of 24-bit depth, and the sign of a -0 that was copied in.
Int DepthStencil::loadDepth(Pointer address, int count) const {
  return Int(load(kInt.withLanes(count), address)) & (channelBits(format_, 0, VK_COLOR_COMPONENT_R_BIT) & INT32_MAX);
}

DepthStencil::Outcome DepthStencil::test(const Place& place, Float depth) const {
  Outcome outcome = {place};
  if (format_.bytes != 0) {
    outcome.depth = encode(clampDepth(depth));
    outcome.oldDepth = loadDepth(place.depth, lanes());
    outcome.passesDepth = compare(state_.depthCompare, outcome.depth, outcome.oldDepth);
    const auto bound = [&](int index) { return encode(read(constants_, &FragmentConstants::depthBounds, index)); };
    if (state_.testsDepthBounds) outcome.isInBounds = (outcome.oldDepth >= bound(0)) & (outcome.oldDepth <= bound(1));
  }
  if (state_.formats[kStencilTarget] != VK_FORMAT_UNDEFINED) {
    outcome.oldStencil = Int(load(varying(kInt), place.stencil));
    const auto passes = [&](int face) {
      return compare(state_.stencil[face].compare, reference_ & compareMask_, outcome.oldStencil & compareMask_);
    };
    outcome.passesStencil = select(isBackFacing_, passes(1), passes(0));
  }
  return outcome;
}

Int DepthStencil::applyStencilOp(VkStencilOp StencilOps::* which, Int old) const {
  // In the order of VkStencilOp. The write mask cuts off what wraps.
  const Int results[] = {old, 0, reference_, min(old + 1, 255), max(old - 1, 0), ~old, old + 1, old - 1};
  return select(isBackFacing_, results[state_.stencil[1].*which & 7], results[state_.stencil[0].*which & 7]);
}

void DepthStencil::write(const Outcome& outcome, Bool covered) const {
  if (state_.writesDepth)
    store(outcome.place.depth, select(covered & outcome.passes(), outcome.depth, outcome.oldDepth));
  if (!state_.writesStencil()) return;
  const Int old = outcome.oldStencil;
  const Int afterDepth =
      select(outcome.passesDepth, applyStencilOp(&StencilOps::pass, old), applyStencilOp(&StencilOps::depthFail, old));
  const Int updated = select(outcome.passesStencil, afterDepth, applyStencilOp(&StencilOps::fail, old));
  store(outcome.place.stencil, select(covered & outcome.isInBounds, old ^ ((old ^ updated) & writeMask_), old));
}

Bool DepthStencil::mayPass(Pointer tile, const BlockGroup& blocks, Float least, Float greatest) const {
  if (format_.bytes == 0 || state_.samples > 1 || state_.writesStencilOnFailure()) return true;
  const auto bounds = [&](auto member) {
    const auto row = [&](int index) {
      return load(kInt.withLanes(blocks.columns), address(tile, member) + (blocks.first + index * kBlocksPerRow) * 4);
    };
    if (blocks.columns == kGroupBlocks) return Int(row(0));
    return Int(concatenate(concatenate(row(0), row(1)), concatenate(row(2), row(3))));
  };
  Bool result = true;
  if (neverPassesFarther(state_.depthCompare)) result = encode(clampDepth(least)) <= bounds(&Tile::farthest);
  if (neverPassesNearer(state_.depthCompare))
    result = result & (encode(clampDepth(greatest)) >= bounds(&Tile::nearest));
  return result;
}

// Only the bound that this comparison can use is worth keeping tight, and only where it is likely to have moved.
void DepthStencil::updateBounds(Pointer tile, Int block, Pointer depths, Bool isWhollyCovered) const {
  if (!state_.writesDepth || state_.samples > 1) return;
  const Pointer farthest = address(tile, &Tile::farthest) + block * 4;
  const Pointer nearest = address(tile, &Tile::nearest) + block * 4;
  if (!neverPassesFarther(state_.depthCompare)) store(farthest, Int(INT32_MAX));
  if (!neverPassesNearer(state_.depthCompare)) store(nearest, Int(INT32_MIN));
  when(isWhollyCovered, [&] {
    const Int values = loadDepth(depths, kBlockPixels);
    if (neverPassesFarther(state_.depthCompare)) store(farthest, reduceMax(values));
    if (neverPassesNearer(state_.depthCompare)) store(nearest, reduceMin(values));
  });
}

}  // namespace vkreel::soft
