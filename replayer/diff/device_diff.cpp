// One trace on two devices: the first pass or dispatch that is beyond the tolerance, and then the draw within it.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "format/error.h"
#include "replayer/diff/draw_portrait.h"
#include "replayer/diff/frame_pairing.h"
#include "replayer/diff/probe/child_replay.h"
#include "replayer/text/without_repeats.h"

namespace vkreel::diff {
namespace {

struct Verdict {
  Both<Output> outputs;
  Mismatch mismatch;
};

Cause worstTexel(const Verdict& verdict) {
  const auto& [a, b] = verdict.mismatch.figure.pictures;
  if (verdict.mismatch.measures.pixels == 0) return {"size", verdict.mismatch.measures.failure};
  const std::vector<float> steps = differences(a, b, verdict.mismatch.figure.tolerance);
  const auto worst = static_cast<uint32_t>(std::ranges::max_element(steps) - steps.begin());
  Cause cause = {"device"};
  const bool isBuffer = verdict.outputs[0].format == VK_FORMAT_UNDEFINED;
  cause.name = isBuffer ? fmt::format("the word at byte {}", 4 * worst)
                        : fmt::format("the worst texel ({}, {})", worst % a.width, worst / a.width);
  for (const size_t side : kSides) {
    cause.values[side] =
        isBuffer
            ? wordText(verdict.outputs[side].bytes, size_t{4} * worst)
            : fmt::format("{:.7g}",
                          fmt::join(verdict.mismatch.figure.pictures[side].at(worst % a.width, worst / a.width), ", "));
  }
  return cause;
}

class DeviceComparison {
 public:
  explicit DeviceComparison(Options options) : options_(std::move(options)) {
    options_.traces[1] = options_.traces[0];
    // Each probe replays the trace again.
    options_.onWarning = withoutRepeats(options_.onWarning);
    const bool isSoft = options_.devices == Both<std::string>{"soft", "soft"};
    difference_ = {options_.traces, {}, isSoft ? options_.tolerance : options_.tolerance.orUsual()};
  }

  Difference run() {
    std::optional<Verdict> verdict = findFrame();
    if (!verdict) return difference_;
    if (verdict->outputs[1].call == 0) {
      difference_.causes = {
          {"device", "every pass and dispatch is within the tolerance, so look at the copies and blits"},
          worstTexel(*verdict)};
      return difference_;
    }
    const uint64_t frame = difference_.frames[0];
    Place place = {frame, verdict->outputs[1].call, 0, verdict->outputs[1].command};
    if (const uint64_t call = findDraw(*verdict)) place = {frame, call, 0, "a draw"};
    Blame& blame = difference_.blames.emplace_back(Blame{{place, place}, verdict->mismatch.name});
    blame.causes = {{"device", "after it, " + verdict->mismatch.measures.text()}, worstTexel(*verdict)};
    if (verdict->outputs[0].format != VK_FORMAT_UNDEFINED) {
      blame.figure = verdict->mismatch.figure;
      blame.figure->title = blame.output + " just after it";
    }
    try {
      portray(options_, verdict->outputs, blame);
    } catch (const Error& error) {
      difference_.notes.push_back(std::string("the draw has no number, since ") + error.what());
    }
    if (!options_.wantsFigures) blame.figure.reset();
    return difference_;
  }

 private:
  std::optional<Verdict> findFrame() {
    const auto [first, last] = framesToCompare(options_.traces[0], options_.frames);
    Both<probe::ChildReplay> children = {probe::ChildReplay(options_, 0, {}), probe::ChildReplay(options_, 1, {})};
    for (uint64_t frame = first; frame <= last; ++frame) {
      Both<Shot> shots = {children[0].next(), children[1].next()};
      difference_.devices = {children[0].device(), children[1].device()};
      ++difference_.framesCompared;
      options_.onFrame(frame, last);
      std::optional<Mismatch> mismatch = compareShots(shots[0], shots[1], difference_.tolerance);
      if (!mismatch) continue;
      difference_.frames = {frame, frame};
      describeFrame(shots, *mismatch);
      for (Shot& shot : shots) shot.outputs.resize(mismatch->output + 1);
      return Verdict{{std::move(shots[0].outputs.back()), std::move(shots[1].outputs.back())}, std::move(*mismatch)};
    }
    return std::nullopt;
  }

  // By what it presents, even if that is within the tolerance.
  void describeFrame(const Both<Shot>& shots, const Mismatch& mismatch) {
    difference_.output = mismatch.name;
    difference_.measures = mismatch.measures;
    const auto a = std::ranges::find_if(shots[0].outputs, &Output::isPresented);
    const auto b = std::ranges::find_if(shots[1].outputs, &Output::isPresented);
    if (a == shots[0].outputs.end() || b == shots[1].outputs.end()) return;
    compare::Figure figure = {b->name, {"A", "B"}, picturesOf(*a, *b), difference_.tolerance};
    difference_.output = figure.title;
    difference_.measures = measure(figure.pictures[0], figure.pictures[1], figure.tolerance);
    if (options_.wantsFigures) difference_.figure = std::move(figure);
  }

  // With the pass's later draws left out.
  std::optional<Verdict> tryFirstDraws(size_t count, const Output& whole, const compare::Tolerance& tolerance) {
    Options options = options_;
    options.frames = {difference_.frames[0], difference_.frames[0]};
    probe::Request request = {
        true, whole.call, {whole.draws.begin() + static_cast<ptrdiff_t>(count), whole.draws.end()}};
    // A secondary command buffer's draw may run twice.
    for (const uint64_t kept : std::span(whole.draws).first(count)) request.skippedCalls.erase(kept);
    Both<probe::ChildReplay> children = {probe::ChildReplay(options, 0, request),
                                         probe::ChildReplay(options, 1, request)};
    const Both<Shot> shots = {children[0].next(), children[1].next()};
    for (size_t i = 0; i < std::min(shots[0].outputs.size(), shots[1].outputs.size()); ++i) {
      if (auto mismatch = compareOutputs(shots[0].outputs[i], shots[1].outputs[i], tolerance))
        return Verdict{{shots[0].outputs[i], shots[1].outputs[i]}, std::move(*mismatch)};
    }
    return std::nullopt;
  }

  // Gives its call, or 0 if the pass differs before its first draw.
  uint64_t findDraw(Verdict& verdict) {
    const Output whole = verdict.outputs[1];
    const compare::Tolerance tolerance = verdict.mismatch.figure.tolerance;
    size_t fewest = 0;  // that might differ
    size_t differing = whole.draws.size();
    const auto rounds = static_cast<uint64_t>(std::bit_width(differing));
    for (uint64_t round = 0; fewest < differing; ++round) {
      options_.onFrame(round, rounds);
      const size_t count = (fewest + differing) / 2;
      if (std::optional<Verdict> found = tryFirstDraws(count, whole, tolerance)) {
        verdict = std::move(*found);
        differing = count;
      } else {
        fewest = count + 1;
      }
    }
    return differing > 0 ? whole.draws[differing - 1] : 0;
  }

  Options options_;
  Difference difference_;
};

}  // namespace

Difference diffDevices(const Options& options) { return DeviceComparison(options).run(); }

}  // namespace vkreel::diff
