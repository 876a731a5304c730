#include "replayer/diff/frame_walk.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

namespace vkreel::diff {
namespace {

constexpr size_t kLookAhead = 8;
constexpr size_t kMostRepeats = 64;

std::string framesText(uint64_t first, uint64_t count) { return FrameRange{first, first + count - 1}.text(); }

class Walker {
 public:
  explicit Walker(const FrameWalk& walk) : walk_(walk) {}

  Difference run() {
    while (fill(1), !ahead_[0].empty() && !ahead_[1].empty()) {
      std::optional<Mismatch> mismatch = compareShots(ahead_[0][0], ahead_[1][0], walk_.tolerance);
      if (!mismatch) {
        ++compared_;
        for (const size_t side : kSides) drop(side, 1);
        continue;
      }
      if (passExtraFrames()) continue;
      ++compared_;
      return finish(walk_.explain({&ahead_[0][0], &ahead_[1][0]}, std::move(*mismatch)));
    }
    for (const size_t side : kSides) {
      if (!ahead_[side].empty())
        noteExtra(side, fmt::format("{} goes on with frame {} after {} has ended", kLetters[side],
                                    ahead_[side][0].frame, kLetters[1 - side]));
    }
    return finish(std::move(extra_));
  }

 private:
  void fill(size_t count, std::optional<size_t> only = std::nullopt) {
    const auto isShort = [&](size_t side) {
      return only.value_or(side) == side && !hasEnded_[side] && ahead_[side].size() < count;
    };
    while (isShort(0) || isShort(1)) {
      const Both<bool> isWanted = {isShort(0), isShort(1)};
      Both<std::optional<Shot>> shots = walk_.next(isWanted);
      for (const size_t side : kSides) {
        std::optional<Shot>& shot = shots[side];
        shot ? ahead_[side].push_back(std::move(*shot)) : void(hasEnded_[side] |= isWanted[side]);
      }
    }
  }

  void drop(size_t side, size_t count) {
    last_[side] = std::move(ahead_[side][count - 1]);
    ahead_[side].erase(ahead_[side].begin(), ahead_[side].begin() + static_cast<ptrdiff_t>(count));
  }

  bool areAlike(const Shot& a, const Shot& b) const {
    if (walk_.tolerance.hasLimit() || !walk_.tolerance.ignored.empty()) return !compareShots(a, b, walk_.tolerance);
    return std::ranges::equal(a.outputs, b.outputs, {}, &Output::bytes, &Output::bytes);
  }

  // A loading screen lasts as many frames as it has time for, so frames that repeat the last picture are no difference.
  bool passExtraFrames() {
    if (passRepeats(0) || passRepeats(1)) return true;
    for (size_t count = 1; count <= kLookAhead; ++count) {
      fill(count + 1);
      const bool haveNext = ahead_[0].size() > count && ahead_[1].size() > count;
      if (haveNext && areAlike(ahead_[0][count], ahead_[1][count])) return false;
      for (const size_t side : kSides) {
        if (ahead_[side].size() <= count || !areAlike(ahead_[side][count], ahead_[1 - side][0])) continue;
        noteExtra(side, fmt::format("{} has {}, which {} lacks", kLetters[side],
                                    framesText(ahead_[side][0].frame, count), kLetters[1 - side]));
        drop(side, count);
        return true;
      }
    }
    return false;
  }

  bool passRepeats(size_t side) {
    std::deque<Shot>& shots = ahead_[side];
    size_t count = 0;
    while (count < shots.size() && count < kMostRepeats && last_[side].frame != 0 &&
           areAlike(shots[count], last_[side]))
      fill(++count + 1, side);
    if (count == 0 || count == shots.size() || !areAlike(shots[count], ahead_[1 - side][0])) return false;
    notes_.push_back(
        fmt::format("{} only repeats its last picture in {}", kLetters[side], framesText(shots[0].frame, count)));
    drop(side, count);
    return true;
  }

  void noteExtra(size_t side, const std::string& text) {
    notes_.push_back(text);
    if (!extra_.isSame()) return;
    extra_.frames[side] = ahead_[side][0].frame;
    extra_.causes = {{"frames", text}};
  }

  Difference finish(Difference difference) {
    difference.framesCompared = compared_;
    for (const std::string& note : notes_) {
      if (std::ranges::count(difference.causes, note, &Cause::name) == 0) difference.notes.push_back(note);
    }
    return difference;
  }

  const FrameWalk& walk_;
  Both<std::deque<Shot>> ahead_;
  Both<Shot> last_;
  Both<bool> hasEnded_ = {};
  uint64_t compared_ = 0;
  std::vector<std::string> notes_;
  Difference extra_;
};

}  // namespace

Difference FrameWalk::run() const { return Walker(*this).run(); }

}  // namespace vkreel::diff
