// Two traces: their frames are walked on the chosen devices, and a difference is explained on the software device.
#include <fmt/format.h>

#include <algorithm>
#include <future>
#include <set>

#include "format/error.h"
#include "format/registry/registry.h"
#include "replayer/diff/frame_pairing.h"
#include "replayer/diff/frame_walk.h"
#include "replayer/diff/harvest.h"
#include "replayer/diff/inquiry.h"
#include "replayer/diff/probe/child_replay.h"
#include "replayer/environment/soft_environment.h"

namespace vkreel::diff {
namespace {

using namespace analysis;

constexpr size_t kMostOldLeads = 2;  // each costs a replay

// Loading and compiling keep a replay on one core for much of its time.
void onBothSides(const std::function<void(size_t)>& work) {
  std::future<void> second = std::async(std::launch::async, work, 1);
  work(0);
  second.get();
}

size_t earliestOf(const std::vector<Blame>& blames) {
  const auto order = [](const Blame& blame) {
    return std::tuple(blame.place().draw == 0, blame.place().frame, blame.place().draw, blame.place().call);
  };
  return std::ranges::min_element(blames, {}, order) - blames.begin();
}

class TraceComparison {
 public:
  explicit TraceComparison(const Options& options)
      : options_(options),
        sides_{Side(options, 0), Side(options, 1)},
        pairing_(pairFrames(options, sides_[0].reader(), sides_[1].reader())) {
    for (const size_t side : kSides) {
      next_[side] = pairing_.frames[side].first;
      if (options.devices == Both<std::string>{"soft", "soft"}) continue;
      Options own = options;
      own.frames = pairing_.frames[side];
      children_.push_back(std::make_unique<probe::ChildReplay>(own, side, probe::Request{.readsPasses = false}));
    }
  }

  Difference run() {
    useOnlySoftDevice();
    useNoLayers();
    const compare::Tolerance tolerance = children_.empty() ? options_.tolerance : options_.tolerance.orUsual();
    Difference difference = FrameWalk{std::bind_front(&TraceComparison::next, this),
                                      std::bind_front(&TraceComparison::explain, this), tolerance}
                                .run();
    for (size_t i = 0; i < std::min(oldLeads_.size(), kMostOldLeads); ++i)
      followIntoThePast(OldLead(oldLeads_[i]), difference);
    difference.traces = options_.traces;
    if (!pairing_.note.empty()) difference.notes.insert(difference.notes.begin(), pairing_.note);
    for (const size_t side : kSides)
      difference.devices[side] = children_.empty() ? "the software device" : children_[side]->device();
    difference.tolerance = tolerance;
    if (difference.blames.empty()) return difference;
    difference.first = earliestOf(difference.blames);
    difference.causes.clear();
    return difference;
  }

 private:
  Both<std::optional<Shot>> next(Both<bool> isWanted) {
    Both<std::optional<Shot>> shots;
    onBothSides([&](size_t side) {
      if (!isWanted[side] || next_[side] > pairing_.frames[side].last) return;
      const uint64_t frame = next_[side]++;
      if (!children_.empty()) {
        shots[side] = children_[side]->next();
      } else if (sides_[side].presents()) {
        // Recording every frame would cost more than playing up to one of them again.
        shots[side] = sides_[side].shoot(frame);
      } else {
        sides_[side].open(frame);
        shots[side] = Harvest(sides_[side]).shot;
      }
    });
    options_.onFrame(next_[0] - 1, pairing_.frames[0].last);
    return shots;
  }

  Difference explain(const Both<const Shot*>& shots, Mismatch mismatch) {
    Difference difference = {
        .frames = {shots[0]->frame, shots[1]->frame}, .output = mismatch.name, .measures = mismatch.measures};
    try {
      inquire(difference, mismatch);
    } catch (const Error& error) {
      if (children_.empty()) throw;
      difference.causes = {{"unknown", std::string("the software device cannot say why: ") + error.what()}};
    }
    if (options_.wantsFigures) difference.figure = std::move(mismatch.figure);
    return difference;
  }

  void inquire(Difference& difference, const Mismatch& mismatch) {
    if (mismatch.measures.pixels == 0) {
      difference.notes.emplace_back("no draws were compared; capture both at one size");
      return difference.causes.push_back({"size", mismatch.measures.failure});
    }
    onBothSides([&](size_t side) { sides_[side].open(difference.frames[side]); });
    const Both<Harvest> harvests = {Harvest(sides_[0]), Harvest(sides_[1])};
    const Both<const Output*> outputs = {&harvests[0].shot.outputs.at(mismatch.output),
                                         &harvests[1].shot.outputs.at(mismatch.output)};
    if (outputs[0]->format != outputs[1]->format)
      return difference.causes.push_back(
          {"attachment", "the format", {nameOf(outputs[0]->format), nameOf(outputs[1]->format)}});
    Lead lead = leadOf({harvests[0].contents[mismatch.output], harvests[1].contents[mismatch.output]});
    const compare::Figure& figure = mismatch.figure;
    const std::vector<float> steps = differences(figure.pictures[0], figure.pictures[1], figure.tolerance);
    std::erase_if(lead.elements,
                  [&](uint32_t element) { return steps.at(element) <= figure.tolerance.stepsAllowed(); });
    if (lead.elements.empty())
      return difference.causes.push_back({"device", "the software device draws those pixels alike in both traces"});
    difference.causes.push_back({"output", mismatch.name + " differs"});
    Inquiry inquiry(sides_, difference, options_.wantsFigures);
    inquiry.follow(lead, std::nullopt, 0);
    oldLeads_ = std::move(inquiry.oldLeads);
  }

  // Each side is played again, up to the first frame that leaves the content as it was found.
  void followIntoThePast(const OldLead& lead, Difference& difference) {
    Both<bool> isFound = {};
    onBothSides([&](size_t side) {
      for (uint64_t frame = sides_[side].firstFrame(); frame < difference.frames[side] && !isFound[side]; ++frame) {
        sides_[side].open(frame);
        isFound[side] = lead.isReached(sides_[side], side);
      }
    });
    if (!isFound[0] || !isFound[1]) return;
    // One side may have had its value all along, as when the other began to write there.
    if (difference.frames[0] == difference.frames[1]) {
      const uint64_t later = std::max(sides_[0].frame().number, sides_[1].frame().number);
      for (const size_t side : kSides) {
        sides_[side].open(later);
        if (!lead.isReached(sides_[side], side)) return;
      }
    }
    Inquiry inquiry(sides_, difference, options_.wantsFigures);
    inquiry.follow(lead.reopen(sides_), lead.blame, lead.cause);
    oldLeads_.insert(oldLeads_.end(), inquiry.oldLeads.begin(), inquiry.oldLeads.end());
  }

  const Options& options_;
  Sides sides_;
  FramePairing pairing_;
  std::vector<std::unique_ptr<probe::ChildReplay>> children_;  // none on the software device
  Both<uint64_t> next_ = {};
  std::vector<OldLead> oldLeads_;
};

}  // namespace

Difference diffTraces(const Options& options) { return TraceComparison(options).run(); }

}  // namespace vkreel::diff
