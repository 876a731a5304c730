#include "replayer/trim/selection.h"

#include <fmt/format.h>

#include <algorithm>

#include "format/device/device_calls.h"
#include "format/error.h"
#include "replayer/trim/command_edits.h"

namespace vkreel::trim {
namespace {

using Role = RecordedCommand::Role;
using Scope = RecordedCommand::Scope;
using Handles = std::set<uint64_t>;

std::string drawsText(uint64_t first, uint64_t last) {
  return first == last ? fmt::format("draw {}", first) : fmt::format("draws {} to {}", first, last);
}

bool isDepth(Object& object) {
  return aspectsOf(object.facts<ResourceFacts>().image.format)[0] &
         (VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT);
}

bool touches(const RecordedCommand& command, const Handles& handles) {
  return std::ranges::any_of(command.accesses,
                             [&](const Access& each) { return handles.contains(each.object->handle); });
}

class Selector {
 public:
  Selector(const FrameWork& work, const DrawChoice& choice) : work_(work), wanted_(choice.wanted) {
    result_.isKept.resize(work.steps.size());
    locate(choice);
    findPasses();
    keepSection();
    keepTail();
    keepScopes();
    keepState();
  }

  Selection take() { return std::move(result_); }

 private:
  const RecordedCommand& at(size_t step) const { return *work_.steps[step]; }
  size_t size() const { return work_.steps.size(); }

  void locate(const DrawChoice& choice) {
    std::map<std::pair<uint64_t, uint32_t>, const DrawingCommand*> commands;
    for (const DrawingCommand& command : choice.commands) commands[{command.call, command.execution}] = &command;
    std::map<uint64_t, uint32_t> executions;
    first_ = last_ = size();
    for (size_t step = 0; step < size(); ++step) {
      const auto found = commands.find({at(step).call, executions[at(step).call]++});
      if (found == commands.end()) continue;
      const DrawingCommand& command = *(drawing_[step] = found->second);
      const FrameRange draws{command.firstDraw, command.lastDraw()};
      if (draws.contains(wanted_.first)) first_ = step;
      if (draws.contains(wanted_.last)) last_ = step;
    }
    if (last_ == size() || first_ > last_) {
      throw Error("the draws cannot be cut out, since they were submitted before their frame or run out of order");
    }
  }

  void findPasses() {
    const auto beginOf = [&](size_t step) {
      while (step != 0 && at(step).role != Role::BeginPass) --step;
      return step;
    };
    size_t& split = result_.split;
    for (split = beginOf(first_); split != 0 && at(split).resumes;) split = beginOf(split - 1);
    lastPass_ = beginOf(last_);
    size_t& tail = result_.tail;
    for (tail = last_; tail < size();) {
      if (at(tail).role == Role::BeginPass) lastPass_ = tail;
      if (at(tail++).role == Role::EndPass && !at(lastPass_).suspends) break;
    }
  }

  // A pass cannot be taken apart, so what the first draw may read from within it has to be drawn again.
  size_t lastDependency() const {
    for (size_t step = first_; step > result_.split; --step) {
      const Role role = at(step).role;
      if (role == Role::Barrier || role == Role::WaitEvents) return step;
      if (role == Role::NextSubpass && at(result_.split).feedsItself) return step;
    }
    return result_.split;
  }

  void keepSection() {
    dependency_ = lastDependency();
    for (size_t step = result_.split; step < result_.tail; ++step) {
      const Role role = at(step).role;
      if (role == Role::State || role == Role::Open || role == Role::Close) continue;
      const bool isDropped = role == Role::Draw ? (step > dependency_ && step < first_) || step > last_
                                                : role == Role::Other && step > last_;
      result_.isKept[step] = !isDropped;
      if (!isDropped && drawing_.contains(step)) keepDraws(step, *drawing_.at(step));
      if (step == dependency_ && !result_.draws.empty()) {
        result_.notes.push_back(fmt::format("{} had to stay too, as draw {} may read the result within the same pass",
                                            drawsText(result_.draws.front(), result_.draws.back()), wanted_.first));
      }
    }
  }

  void keepDraws(size_t step, const DrawingCommand& command) {
    const FrameRange all{command.firstDraw, command.lastDraw()};
    FrameRange kept = step < first_ ? all : wanted_.within(all.first, all.last);
    if (kept.count() != all.count() && !canNarrow(*at(step).command)) {
      result_.notes.push_back(fmt::format("{} stay together, as {} cannot be split", drawsText(all.first, all.last),
                                          at(step).command->name));
      kept = all;
    }
    if (kept.first != all.first && command.readsDrawIndex) {
      result_.notes.push_back(fmt::format("{} had to stay too, as the shaders of draw {} read its index within {}",
                                          drawsText(all.first, kept.first - 1), kept.first, at(step).command->name));
      kept.first = all.first;
    }
    if (kept.count() != all.count()) {
      const uint32_t first = kept.first == all.first ? 0 : command.drawIndices[kept.first - all.first];
      result_.spans[step] = {first, command.drawIndices[kept.last - all.first] + 1 - first};
    }
    for (uint64_t draw = kept.first; draw <= kept.last; ++draw) result_.draws.push_back(draw);
  }

  // Follows the result through a command, if that is kept. A pass that shares only depth with it shows none of it.
  static bool spread(const RecordedCommand& command, Handles& holders) {
    const bool isPass = command.role == Role::BeginPass;
    const bool passesOn = std::ranges::any_of(command.accesses, [&](const Access& access) {
      return access.kind == Access::Kind::Read && holders.contains(access.object->handle) &&
             !(isPass && isDepth(*access.object));
    });
    for (const Access& access : command.accesses) {
      if (passesOn && access.kind != Access::Kind::Read) holders.insert(access.object->handle);
      if (!passesOn && isPass && access.kind == Access::Kind::Overwrite) holders.erase(access.object->handle);
    }
    return passesOn;
  }

  // Keeps the copies that take the result further, and gives all that holds it in the end.
  Handles keepCopies() {
    Handles holders;
    for (size_t step = result_.split; step < size(); ++step) {
      const RecordedCommand& command = at(step);
      if (command.role == Role::BeginPass && step < result_.tail) {
        for (const Access& access : command.accesses) holders.insert(access.object->handle);
      } else if (command.role == Role::BeginPass || command.role == Role::Transfer) {
        if (spread(command, holders) && command.role == Role::Transfer) result_.isKept[step] = true;
      } else if (command.role == Role::ClearImage && step >= result_.tail) {
        result_.isKept[step] = !touches(command, holders);
      }
    }
    return holders;
  }

  // Later passes lose their draws. They stay if they resolve a carrier, or change its layout.
  void findCarriers() {
    Handles& carriers = result_.carriers;
    for (size_t known = SIZE_MAX; std::exchange(known, carriers.size()) != carriers.size();) {
      for (size_t step = result_.tail; step < size(); ++step) {
        const RecordedCommand& command = at(step);
        carriers.insert(command.awaited.begin(), command.awaited.end());
        if (command.role == Role::BeginPass ? !touches(command, carriers)
                                            : command.role != Role::Transfer || !result_.isKept[step])
          continue;
        for (const Access& access : command.accesses) carriers.insert(access.object->handle);
      }
    }
  }

  void keepTail() {
    result_.carriers = keepCopies();
    const auto isReached = [&](const ObjectPtr& image) { return result_.carriers.contains(image->handle); };
    result_.reachesPresent = work_.presented.empty() || std::ranges::any_of(work_.presented, isReached);
    result_.picture = at(lastPass_).picture;
    for (const ObjectPtr& image : work_.presented) result_.carriers.insert(image->handle);
    findCarriers();
    const RecordedCommand* pass = nullptr;
    for (size_t step = result_.tail; step < size(); ++step) {
      const Role role = at(step).role;
      if (role == Role::BeginPass) pass = &at(step);
      bool isKept = !pass && (role == Role::Barrier || role == Role::WaitEvents || result_.isKept[step]);
      if (role == Role::ClearImage) isKept = isKept && touches(at(step), result_.carriers);
      if (pass && (role == Role::BeginPass || role == Role::NextSubpass || role == Role::EndPass)) {
        isKept = touches(*pass, result_.carriers);
      }
      // The host may look at an event.
      result_.isKept[step] = (isKept && result_.reachesPresent) || role == Role::SetEvent;
      if (role == Role::EndPass) pass = nullptr;
    }
  }

  void keepScope(size_t open, size_t close) {
    const Scope::Kind kind = at(open).scope.kind;
    const bool isOpenAtSplit = open < result_.split && close > result_.split;
    if (isOpenAtSplit && kind != Scope::kLabel && close != size()) result_.closers.push_back(close);
    const bool holdsKept = (open < last_ && close > first_) || (open < dependency_ && close > result_.split);
    // A query cannot begin a second time without a reset.
    if (!holdsKept || (isOpenAtSplit && kind == Scope::kQuery)) return;
    result_.isKept[open] = true;
    if (close != size()) result_.isKept[close] = true;
  }

  void keepScopes() {
    std::map<Scope, std::vector<size_t>> open;
    for (size_t step = 0; step < size(); ++step) {
      if (at(step).role == Role::Open) open[at(step).scope].push_back(step);
      if (at(step).role != Role::Close || open[at(step).scope].empty()) continue;
      keepScope(open[at(step).scope].back(), step);
      open[at(step).scope].pop_back();
    }
    for (const auto& [scope, steps] : open) {
      for (const size_t step : steps) keepScope(step, size());
    }
  }

  void keepState() {
    for (const FrameWork::Primary& primary : work_.primaries) {
      BoundState state;
      for (size_t step = primary.firstStep; step < primary.endStep; ++step) {
        const RecordedCommand& command = at(step);
        state.set(command.change, step);
        const bool usesState = command.role == Role::Draw || command.role == Role::Dispatch ||
                               (command.role == Role::Open && command.scope.kind == Scope::kFeedback);
        if (!usesState || !result_.isKept[step]) continue;
        for (const size_t setter : state.settersFor(*command.command)) result_.isKept[setter] = true;
      }
    }
  }

  const FrameWork& work_;
  const FrameRange wanted_;
  Selection result_;
  std::map<size_t, const DrawingCommand*> drawing_;
  size_t first_ = 0;  // the steps of the first and the last wanted draw
  size_t last_ = 0;
  size_t dependency_ = 0;
  size_t lastPass_ = 0;
};

}  // namespace

Selection Selection::of(const FrameWork& work, const DrawChoice& choice) { return Selector(work, choice).take(); }

}  // namespace vkreel::trim
