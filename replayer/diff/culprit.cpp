#include "replayer/diff/culprit.h"

#include <algorithm>
#include <cstring>

namespace vkreel::diff {
namespace {

// Since when an element has differed: twice a step's number for the host's writes before it, and one more for the step.
using Since = uint32_t;
constexpr Since kAlways = UINT32_MAX - 1;
constexpr Since kEqual = UINT32_MAX;

class Watch {
 public:
  explicit Watch(const Lead& lead) : lead_(lead), since_(lead.elements.size(), kEqual) {
    for (const size_t side : kSides)
      atStart_[side].assign(lead.contents[side].bytes.begin(), lead.contents[side].bytes.end());
    look(kAlways);
  }

  // What was left over from earlier frames is the fault of whoever first writes there without making it equal.
  void look(Since now) {
    const uint8_t* a = lead_.contents[0].bytes.data();
    const uint8_t* b = lead_.contents[1].bytes.data();
    for (size_t i = 0; i < since_.size(); ++i) {
      const uint32_t element = lead_.elements[i];
      if (areEqual(a, b, element)) {
        since_[i] = kEqual;
      } else if (since_[i] == kEqual || (since_[i] == kAlways && !(areEqual(a, atStart_[0].data(), element) &&
                                                                   areEqual(b, atStart_[1].data(), element)))) {
        since_[i] = now;
      }
    }
  }

  Culprit culprit() const {
    const Since first = since_.empty() ? kAlways : std::ranges::min(since_);
    Culprit found = {first >= kAlways ? Culprit::kEarlierFrame
                     : first % 2 == 0 ? Culprit::kHost
                                      : Culprit::kStep,
                     first / 2};
    for (size_t i = 0; i < since_.size(); ++i) {
      if (since_[i] == first) found.elements.push_back(lead_.elements[i]);
    }
    return found;
  }

 private:
  bool areEqual(const uint8_t* a, const uint8_t* b, size_t element) const {
    const size_t size = lead_.contents[0].elementBytes;
    // With a constant size the compiler makes this one instruction.
    return size == 4 ? std::memcmp(a + element * 4, b + element * 4, 4) == 0
                     : std::memcmp(a + element * size, b + element * size, size) == 0;
  }

  const Lead& lead_;
  std::vector<Since> since_;
  Both<std::vector<uint8_t>> atStart_;
};

}  // namespace

Culprit findCulprit(Sides& sides, std::span<const Step> steps, size_t until, const Lead& lead) {
  Both<std::vector<size_t>> writers;
  for (const size_t side : kSides) {
    observer::Device& device = sides[side].device(lead.contents[side].device);
    writers[side] = device.writersOf(lead.contents[side].bytes);
    device.rewind();
  }
  Watch watch(lead);
  std::optional<Both<analysis::Instant>> reached;
  const auto lookAt = [&](const Both<analysis::Instant>& instants, Since now) {
    if (std::exchange(reached, instants) == instants) return;
    for (const size_t side : kSides) sides[side].seek(instants[side]);
    watch.look(now);
  };
  for (uint32_t i = 0; i < until; ++i) {
    const auto writes = [&](size_t side) {
      return steps[i].has(side) && std::ranges::binary_search(writers[side], steps[i].before[side].event);
    };
    if (!std::ranges::any_of(kSides, writes)) continue;
    lookAt(steps[i].before, 2 * i);
    lookAt(steps[i].after, 2 * i + 1);
  }
  lookAt(steps[until].before, 2 * until);
  return watch.culprit();
}

}  // namespace vkreel::diff
