#include "softdevice/raster/fragment_report.h"

#include <cmath>

namespace vkreel::soft {

using namespace jit;
using observer::Fate;

namespace {

template <class Member>
Pointer rowOf(Pointer report, Member FragmentReport::* member, size_t row) {
  return address(report, member) + static_cast<int32_t>(row * kBlockPixels * 4);
}

Int codeOf(Fate fate) { return static_cast<int32_t>(fate); }

}  // namespace

FragmentReporter::FragmentReporter(const FragmentState& state, Pointer constants) : isOn_(state.isObserved) {
  if (!isOn_) return;
  listener_ = read(constants, &FragmentConstants::listener);
  report_ = stackBytes(sizeof(FragmentReport));
}

void FragmentReporter::begin(std::span<const Bool> coverage) const {
  if (!isOn_) return;
  for (size_t i = 0; i < coverage.size(); ++i) {
    store(rowOf(report_, &FragmentReport::fates, i),
          spread(select<Int>(coverage[i], codeOf(Fate::kDrawn), FragmentReport::kUncovered)));
    store(rowOf(report_, &FragmentReport::depths, i), spread(Float(NAN)));
  }
  store(address(report_, &FragmentReport::writtenOutputs), Int(0));
  store(address(report_, &FragmentReport::lanes), Int(lanes()));
  store(address(report_, &FragmentReport::samples), Int(static_cast<int32_t>(coverage.size())));
}

void FragmentReporter::reject(size_t sample, Bool lanes, Fate fate) const {
  if (!isOn_) return;
  const Pointer fates = rowOf(report_, &FragmentReport::fates, sample);
  const Int before(load(varying(kInt), fates));
  store(fates, select<Int>(lanes & (before == codeOf(Fate::kDrawn)), codeOf(fate), before));
}

void FragmentReporter::tested(size_t sample, const DepthStencil::Outcome& outcome, Float depth) const {
  if (!isOn_) return;
  store(rowOf(report_, &FragmentReport::depths, sample), spread(depth));
  reject(sample, !outcome.isInBounds, Fate::kFailedDepthBounds);
  reject(sample, !outcome.passesStencil, Fate::kFailedStencil);
  reject(sample, !outcome.passesDepth, Fate::kFailedDepth);
}

void FragmentReporter::output(uint32_t target, std::span<const Value, 4> color) const {
  if (!isOn_) return;
  for (size_t c = 0; c < 4; ++c) store(rowOf(report_, &FragmentReport::outputs, target * 4 + c), spread(color[c]));
  const Pointer written = address(report_, &FragmentReport::writtenOutputs);
  store(written, Int(load(kInt, written)) | 1U << target);
}

void FragmentReporter::send(Pointer primitive, Pointer tile, Int x, Int y, Int indexInTile, Int firstSample) const {
  if (!isOn_) return;
  store(address(report_, &FragmentReport::x), spread(x));
  store(address(report_, &FragmentReport::y), spread(y));
  store(address(report_, &FragmentReport::indexInTile), indexInTile);
  store(address(report_, &FragmentReport::firstSample), firstSample);
  call(read(listener_, &FragmentListener::report),
       {read(listener_, &FragmentListener::context), primitive, tile, report_});
}

Bool FragmentReporter::toShade(Bool alive, Bool covered) const {
  return isOn_ ? alive | (covered & (read(listener_, &FragmentListener::wantsAllOutputs) != 0)) : alive;
}

}  // namespace vkreel::soft
