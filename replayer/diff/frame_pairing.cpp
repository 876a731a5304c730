#include "replayer/diff/frame_pairing.h"

#include <fmt/format.h>

#include "format/error.h"

namespace vkreel::diff {
namespace {

struct Held {
  FrameRange frames;
  bool isCut = false;
  bool isTruncated = false;
};

Held framesOf(const TraceReader& reader) {
  return {{reader.firstFrame(), reader.lastFrame()},
          reader.firstFrame() > 1 || reader.header().hasSnapshot,
          reader.index().truncated};
}

// One may be the longer, which is a difference.
FramePairing pairWholeRuns(const Options& options, const Both<Held>& held) {
  FramePairing pairing;
  for (const size_t side : kSides) {
    const uint64_t last = held[side].frames.last;
    if (last < options.frames.first) {
      throw Error(fmt::format("there is no frame {}: {} has {}{}", options.frames.first, options.traces[side], last,
                              held[side].isTruncated ? ", and is cut off" : ""));
    }
    pairing.frames[side] = options.frames.within(1, last);
  }
  options.frames.checkAgainst(1, std::max(held[0].frames.last, held[1].frames.last));
  return pairing;
}

}  // namespace

FramePairing pairFrames(const Options& options, const TraceReader& first, const TraceReader& second) {
  const Both<Held> held = {framesOf(first), framesOf(second)};
  if (!held[0].isCut && !held[1].isCut) return pairWholeRuns(options, held);

  const FrameRange a = held[0].frames;
  const FrameRange b = held[1].frames;
  const std::string holdings = fmt::format("A has {} and B has {}", a.text(), b.text());
  FrameRange ofA = a.within(b.first, b.last);
  const bool isLinedUp = ofA.count() == 0 && held[0].isCut && held[1].isCut;
  if (isLinedUp) ofA = {a.first, a.first + std::min(a.count(), b.count()) - 1};
  if (ofA.count() == 0) throw Error("the traces have no frame in common: " + holdings);

  const FrameRange& wanted = options.frames;
  for (const uint64_t frame : {wanted.first, wanted.last}) {
    if (wanted.isEverything() || frame == FrameRange::kOpen || ofA.contains(frame)) continue;
    throw Error(fmt::format("frame {} cannot be compared: {}{}", frame, holdings,
                            isLinedUp ? fmt::format(", so --frames may name A's {}", ofA.text()) : ""));
  }
  ofA = wanted.within(ofA.first, ofA.last);
  if (isLinedUp) {
    const FrameRange ofB = {ofA.first - a.first + b.first, ofA.last - a.first + b.first};
    return {{ofA, ofB}, holdings + "; with no frame in common, they are lined up from their first frames"};
  }
  const bool isPlain = !wanted.isEverything() || (a.first == b.first && a.last == b.last);
  return {{ofA, ofA}, isPlain ? "" : fmt::format("{}, so the comparison covers {}", holdings, ofA.text())};
}

FrameRange framesToCompare(const std::string& trace, FrameRange wanted) {
  const TraceReader reader(trace);
  if (reader.index().frames() == 0) throw Error(trace + " has no frames");
  wanted.checkAgainst(reader.firstFrame(), reader.lastFrame());
  return wanted.within(reader.firstFrame(), reader.lastFrame());
}

}  // namespace vkreel::diff
