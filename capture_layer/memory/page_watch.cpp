#include "capture_layer/memory/page_watch.h"

namespace vkreel::layer {
namespace {

// Asking the kernel costs about as much as comparing this much.
constexpr uint64_t kMinWatchedSize = 32 << 10;

// Most pages are filled once, so a page gets the long wait only after it has been written again.
constexpr uint8_t kFirstIdleScans = 2;
constexpr uint8_t kLaterIdleScans = 32;
// The call interrupts every core that runs one of the program's threads, so a few pages wait longer than many.
constexpr uint64_t kComparisonsPerProtection = 100;
constexpr size_t kMostAnswers = 4096;

}  // namespace

PageWatch::PageWatch(const uint8_t* start, uint64_t size, Memory memory)
    : kernel_(PageKernel::ofThisProcess()), mapping_{reinterpret_cast<uintptr_t>(start), size}, memory_(memory) {
  if (memory == Memory::Unknown || size < kMinWatchedSize) return;
  pages_ = between(roundUpToPage(mapping_.offset), roundDownToPage(mapping_.end()));
  if (kernel_.watch(pages_)) states_.resize(static_cast<size_t>(pages_.size / kPageSize));
}

PageWatch::~PageWatch() {
  if (!states_.empty()) kernel_.unwatch(pages_);
}

ByteRange PageWatch::pagesOf(ByteRange range) const {
  return between(roundDownToPage(mapping_.offset + range.offset), roundUpToPage(mapping_.offset + range.end()));
}

std::vector<ByteRange> PageWatch::findCandidates(ByteRange range) const {
  const ByteRange all = intersect(pagesOf(range), mapping_);
  const ByteRange inner = intersect(all, pages_);
  std::vector<ByteRange> found;
  bool isKnown = inner.size != 0;
  if (isKnown) {
    appendJoined(found, between(all.offset, inner.offset));
    isKnown = states_.empty() ? memory_ == Memory::Private && kernel_.findTouched(inner, found)
                              : kernel_.findUnprotected(inner, memory_ == Memory::Driver, found);
    appendJoined(found, between(inner.end(), all.end()));
  }
  return isKnown ? found : std::vector{all};
}

std::vector<ByteRange> PageWatch::takeCandidates(ByteRange range, std::optional<uint64_t> faults) {
  std::vector<ByteRange> candidates;
  if (faults && !states_.empty()) {
    if (std::exchange(faults_, *faults) != *faults || answers_.size() > kMostAnswers) answers_.clear();
    const std::pair key(range.offset, range.size);
    const auto known = answers_.find(key);
    candidates = known != answers_.end() ? known->second : answers_[key] = findCandidates(range);
  } else {
    candidates = findCandidates(range);
  }
  for (ByteRange& candidate : candidates) {
    // Protecting comes before comparing: a write in between is then seen twice, and never missed.
    if (!states_.empty()) protectIdlePages(intersect(candidate, pages_));
    candidate.offset -= mapping_.offset;
  }
  return candidates;
}

void PageWatch::protectIdlePages(ByteRange pages) {
  ByteRange idle;
  uint64_t comparisons = 0;  // that were spent on those pages
  const auto endRun = [&] {
    if (comparisons >= kComparisonsPerProtection) {
      std::fill_n(&stateOf(idle.offset), idle.size / kPageSize, PageState{.idleScans = 0, .wasProtected = 1});
      kernel_.protect(idle, true);
      answers_.clear();
    }
    idle = {};
    comparisons = 0;
  };
  for (uint64_t page = pages.offset; page < pages.end(); page += kPageSize) {
    PageState& state = stateOf(page);
    if (state.idleScans++ < (state.wasProtected ? kLaterIdleScans : kFirstIdleScans)) {
      endRun();
    } else {
      idle = hull(idle, {page, kPageSize});
      comparisons += state.idleScans;
    }
  }
  endRun();
}

void PageWatch::noteChange(ByteRange range) {
  if (states_.empty()) return;
  const ByteRange pages = intersect(pagesOf(range), pages_);
  for (uint64_t page = pages.offset; page < pages.end(); page += kPageSize) stateOf(page).idleScans = 0;
}

std::vector<ByteRange> PageWatch::reopen(ByteRange range) {
  const ByteRange pages = intersect(pagesOf(range), pages_);
  if (!states_.empty() && pages.size != 0) kernel_.protect(pages, false);
  answers_.clear();
  std::vector<ByteRange> touched = findCandidates(range);
  for (ByteRange& part : touched) part = intersect({part.offset - mapping_.offset, part.size}, range);
  return touched;
}

}  // namespace vkreel::layer
