#include "capture_layer/memory/tracked_memory.h"

#include "capture_layer/memory/lines.h"
#include "capture_layer/recorder.h"

namespace vkreel::layer {

TrackedMemory::TrackedMemory(Owner& owner, VkDeviceMemory handle, uint64_t size, VkMemoryPropertyFlags properties,
                             Origin origin)
    : owner_(owner),
      handle_(handle),
      size_(size),
      isCoherent_(properties & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT),
      origin_(std::move(origin)),
      canWatchDevice_(owner.runsOnCpu && !origin_.hostPointer),
      segments_(size) {
  if (!(properties & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT)) {
    // The driver can neither map nor flush such a type, but it works on the pages that it imported.
    device_ = origin_.standIn ? origin_.standIn.get() : origin_.hostPointer;
    isCoherent_ = true;
  }
  if (origin_.hostPointer) map({0, size});
}

bool TrackedMemory::mapDevice() {
  void* pointer = device_;
  if (!pointer && owner_.device.vk->vkMapMemory(owner_.device.handle, handle_, 0, VK_WHOLE_SIZE, 0, &pointer) < 0) {
    return false;
  }
  device_ = static_cast<uint8_t*>(pointer);
  return true;
}

void TrackedMemory::createShadow() {
  reference_ = mapAnonymous(size_);
  if (origin_.hostPointer || origin_.isShared) {
    shadow_ = origin_.hostPointer ? origin_.hostPointer : device_;
    shadowWatch_ = std::make_unique<PageWatch>(shadow_, size_, PageWatch::Memory::Unknown);
  } else {
    ownShadow_ = mapAnonymous(size_);
    shadow_ = ownShadow_.get();
    shadowWatch_ = std::make_unique<PageWatch>(shadow_, size_, PageWatch::Memory::Private);
  }
}

void* TrackedMemory::map(ByteRange range) {
  if (range.offset >= size_ || !mapDevice()) return nullptr;
  if (!shadow_) createShadow();
  range.size = std::min(range.size, size_ - range.offset);
  mapped_ = origin_.hostPointer ? ByteRange{0, size_} : range;
  if (fetchedAt_ != owner_.activity || intersect(mapped_, fetched_) != mapped_) {
    fetch(Cause::Wait);
  } else if (fetchedAtPoll_ != owner_.polls) {
    fetch(Cause::Poll);
  }
  return shadow_ + range.offset;
}

void TrackedMemory::unmap() {
  if (!origin_.hostPointer) unpublished_ = hull(unpublished_, std::exchange(mapped_, {}));
}

void TrackedMemory::bind(ByteRange range, Access access) {
  if (origin_.isShared && access == Access::Opaque) return;
  if (origin_.isShared) access = Access::DeviceReads;
  ageImages();
  if (access == Access::Opaque) {
    newImages_.push_back(range);
    publishUnbound(range);
  }
  std::vector<ByteRange> undefined;
  bool adoptsContent = false;
  segments_.update(range, [&](ByteRange part, Segment& segment) {
    ++segment.count(access);
    if (!segment.concernsHost()) segment.isKnown = segment.needsFetch = false;
    if (!segment.isDeviceWritable()) return;
    // The device may write from now on, so this is the last moment at which all three views can be made alike.
    // What an image already holds there must stay, though, and counts as written by the device.
    if (!segment.isKnown && !segment.holdsImageData) appendJoined(undefined, part);
    adoptsContent = adoptsContent || (!segment.isKnown && segment.holdsImageData);
    segment.isKnown = segment.needsFetch = true;
  });
  for (const ByteRange& part : undefined) settle(part);
  if (!shadow_ || access == Access::Opaque) return;

  // Writes to memory under no resource were passed over.
  shadowWatch_->reopen(range);
  unpublished_ = hull(unpublished_, intersect(range, {0, size_}));
  if (!adoptsContent) return;
  if (deviceWatch_) deviceWatch_->reopen(range);
  fetch(Cause::Wait);
}

// Host writes wait in the shadow while nothing is bound. Left there under an image, they would count as later than
// what the device puts in the image.
void TrackedMemory::publishUnbound(ByteRange range) {
  if (!shadow_) return;
  WriteBatch batch = newBatch();
  // Games make small images in every frame, and comparing a page or two is quicker than asking the kernel about them.
  for (const ByteRange& touched : range.size <= kPageSize ? std::vector{range} : shadowWatch_->reopen(range)) {
    segments_.forEach(touched, [&](ByteRange part, const Segment& segment) {
      if (segment.concernsHost() || segment.has(Access::Opaque)) return;
      // Only the bytes that changed, or every new image in this place would put them all in the trace again.
      publish(part, {.isKnown = true, .needsFetch = true}, batch);
    });
  }
  if (batch.runs().empty()) return;
  batch.flush();
  flushOrInvalidate(owner_.device.vk->vkFlushMappedMemoryRanges);
}

void TrackedMemory::ageImages() {
  if (std::exchange(imagesAgedAt_, owner_.activity) == owner_.activity) return;
  for (const ByteRange& image : std::exchange(newImages_, {})) {
    segments_.update(image, [](ByteRange, Segment& segment) { segment.holdsImageData = segment.has(Access::Opaque); });
  }
}

// Gives the device and the trace the shadow's bytes, in place of whatever the memory happens to hold.
void TrackedMemory::settle(ByteRange range) {
  if (!mapDevice()) throw Error("host-visible memory cannot be mapped");
  WriteBatch batch = newBatch();
  uint64_t at = range.offset;
  const auto zeroUpTo = [&](uint64_t end) {
    std::memset(device_ + at, 0, static_cast<size_t>(end - at));
    batch.recordZeros(between(at, end));
  };
  for (const ByteRange& touched : shadow_ ? shadowWatch_->reopen(range) : std::vector<ByteRange>()) {
    zeroUpTo(touched.offset);
    publish(touched, {}, batch);
    at = touched.end();
  }
  zeroUpTo(range.end());
  batch.flush();
  flushOrInvalidate(owner_.device.vk->vkFlushMappedMemoryRanges);
}

void TrackedMemory::release(ByteRange range, Access access) {
  if (origin_.isShared && access == Access::Opaque) return;
  segments_.update(range, [&](ByteRange /*part*/, Segment& segment) {
    --segment.count(origin_.isShared ? Access::DeviceReads : access);
    segment.holdsImageData = segment.holdsImageData && segment.has(Access::Opaque);
    if (!segment.concernsHost() && segment.has(Access::Opaque)) segment.isKnown = segment.needsFetch = false;
  });
}

void TrackedMemory::stopWatchingDevice() {
  if (std::exchange(canWatchDevice_, false)) deviceWatch_.reset();
}

void TrackedMemory::publish() {
  const ByteRange window = hull(mapped_, std::exchange(unpublished_, {}));
  if (window.size == 0) return;
  WriteBatch batch = newBatch();
  std::vector<ByteRange> learned;
  for (const ByteRange& stretch : intersect(segments_.outline().concernsHost, window)) {
    for (const ByteRange& candidate : shadowWatch_->takeCandidates(stretch)) {
      segments_.forEach(candidate, [&](ByteRange part, const Segment& segment) {
        if (!segment.concernsHost()) return;
        publish(part, segment, batch);
        if (!segment.isKnown) appendJoined(learned, part);
      });
    }
  }
  if (batch.runs().empty()) return;
  for (const ByteRange& part : learned)
    segments_.update(part, [](ByteRange, Segment& segment) { segment.isKnown = true; });
  for (const ByteRange& run : batch.runs()) shadowWatch_->noteChange(run);
  batch.flush();
  if (!origin_.isShared) flushOrInvalidate(owner_.device.vk->vkFlushMappedMemoryRanges);
}

void TrackedMemory::publish(ByteRange range, const Segment& segment, WriteBatch& batch) {
  uint8_t* device = origin_.isShared ? nullptr : device_;
  if (!segment.isKnown) {
    // A byte that equals the reference may still differ from the device's, so all of them go.
    takeAsReference(shadow_, reference_.get(), range);
    if (device) std::memcpy(device + range.offset, reference_.get() + range.offset, static_cast<size_t>(range.size));
    return batch.add(range);
  }
  if (!segment.needsFetch && !owner_.recorder.wantsData()) {
    // No trace is to be kept small, so the pages go whole.
    return forEachChangedPage(shadow_, reference_.get(), range, [&](ByteRange page) { publish(page, {}, batch); });
  }
  forEachChangedLine(shadow_, reference_.get(), range, [&](ByteRange line, const uint8_t* bytes, uint64_t mask) {
    // Where the device does not write, whole lines are cheaper to copy and to store.
    if (!segment.needsFetch) mask = allBytesOf(line.size);
    if (device) copyMasked(device + line.offset, bytes, mask, line.size);
    batch.addLine(line, mask);
  });
}

void TrackedMemory::fetch(Cause cause, std::optional<uint64_t> faults) {
  fetched_ = mapped_;
  fetchedAt_ = owner_.activity;
  fetchedAtPoll_ = owner_.polls;
  fetchWithin(mapped_, cause, faults);
}

void TrackedMemory::fetchWithin(ByteRange range, Cause cause, std::optional<uint64_t> faults) {
  if (origin_.isShared) return publish();
  range = intersect(range, mapped_);
  const Segments::Outline& outline = segments_.outline();
  if (std::ranges::all_of(outline.needsFetch, [&](ByteRange part) { return intersect(part, range).size == 0; })) return;
  if (!deviceWatch_) {
    deviceWatch_ = std::make_unique<PageWatch>(
        device_, size_, canWatchDevice_ ? PageWatch::Memory::Driver : PageWatch::Memory::Unknown);
  }
  flushOrInvalidate(owner_.device.vk->vkInvalidateMappedMemoryRanges);
  if (!faults && canWatchDevice_) faults = PageKernel::faultCount();
  bool needsRecord = cause == Cause::Poll;
  for (const ByteRange& part : outline.needsFetch) {
    const ByteRange scan = intersect(part, range);
    if (scan.size == 0) continue;
    for (const ByteRange& candidate : deviceWatch_->takeCandidates(scan, faults)) {
      segments_.forEach(candidate, [&](ByteRange piece, const Segment& segment) {
        if (segment.needsFetch) copyChanges(piece, needsRecord);
      });
    }
  }
  for (const ByteRange& part : intersect(outline.retired, range)) {
    segments_.update(
        part, [](ByteRange, Segment& segment) { segment.needsFetch = segment.needsFetch && !segment.isRetired(); });
  }
}

const uint8_t* TrackedMemory::deviceBytes() {
  if (!mapDevice()) return nullptr;
  flushOrInvalidate(owner_.device.vk->vkInvalidateMappedMemoryRanges);
  return device_;
}

void TrackedMemory::copyChanges(ByteRange range, bool& needsRecord) {
  uint8_t* reference = reference_.get();
  uint64_t notedPage = UINT64_MAX;
  forEachChangedLine(device_, reference, range, [&](ByteRange line, const uint8_t* bytes, uint64_t mask) {
    // Before the program can see the bytes, so that all that it does about them comes later in the trace.
    if (std::exchange(needsRecord, false)) {
      owner_.recorder.append({.event = Event::PolledDevice, .value = handleValue(owner_.device.handle)});
    }
    // A host write that is not published yet came later than the device's.
    mask &= ~differingBytes(shadow_ + line.offset, reference + line.offset, line.size);
    copyMasked(shadow_ + line.offset, bytes, mask, line.size);
    const uint64_t page = roundDownToPage(line.offset);
    if (std::exchange(notedPage, page) != page) deviceWatch_->noteChange(line);
  });
}

// Memory that is not coherent is flushed whole. That is early for bytes that the program has not flushed yet, but a
// cache may do the same.
void TrackedMemory::flushOrInvalidate(PFN_vkFlushMappedMemoryRanges function) const {
  if (isCoherent_) return;
  auto whole = blank<VkMappedMemoryRange>();
  whole.memory = handle_;
  whole.size = VK_WHOLE_SIZE;
  function(owner_.device.handle, 1, &whole);
}

WriteBatch TrackedMemory::newBatch() const {
  return {owner_.recorder, handleValue(owner_.device.handle), handleValue(handle_), reference_.get()};
}

}  // namespace vkreel::layer
