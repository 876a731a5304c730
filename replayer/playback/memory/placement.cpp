// The half of VirtualMemory that finds resources their places.

#include <fmt/core.h>

#include "format/numbers.h"
#include "replayer/playback/memory/virtual_memory.h"

namespace vkreel::playback {
namespace {

constexpr VkMemoryPropertyFlags kMappable = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
// On each side of a window's first resource, for those that come later.
constexpr VkDeviceSize kWindowMargin = 1 << 20;
constexpr VkDeviceSize kHeapSize = 64 << 20;

}  // namespace

// Always coherent, so the program's flushes need no replaying.
std::optional<uint32_t> VirtualMemory::chooseType(uint32_t allowed, bool forHost) const {
  const auto among = [&](uint32_t types) {
    return chooseMemoryType(device_.memory, types, forHost ? kMappable : 0, description_.properties);
  };
  const auto captured = among(description_.opaqueAddress != 0 ? allowed & 1U << description_.capturedType : 0);
  return captured ? captured : among(allowed);
}

std::shared_ptr<Allocation> VirtualMemory::allocateFor(const Resource& resource, VkDeviceSize size,
                                                       bool isDedicated) const {
  const auto type = chooseType(resource.needs.memoryTypeBits, isHostVisible() && !resource.rows.empty());
  if (!type) throw Error("this device has no memory type that the resource and the host can both use");
  return std::make_shared<Allocation>(
      device_, Allocation::Request{size, *type, description_.flags, isDedicated ? resource.buffer : VK_NULL_HANDLE,
                                   isDedicated ? resource.image : VK_NULL_HANDLE});
}

void VirtualMemory::makeMirror(Allocation::Request request) {
  request.flags = description_.flags;
  if (request.size == description_.size && request.type == description_.capturedType)
    request.opaqueAddress = description_.opaqueAddress;
  mirror_ = std::make_shared<Allocation>(device_, request);
}

// Returns whether the resource can.
bool VirtualMemory::stay(const Resource& resource, VkDeviceSize offset) {
  const VkMemoryRequirements& needs = resource.needs;
  if (offset % needs.alignment != 0 || !resource.isLaidOutAsCaptured()) return false;
  const VkDeviceSize granularity = description_.imageGranularity;
  // Past the end of a buffer or of linear rows there is only padding.
  const bool keepsClear = !resource.rows.empty() ||
                          (offset % granularity == 0 && roundUp(needs.size, granularity) <= resource.capturedSize);
  if (description_.isDedicated ? offset != 0 || mirror_ : !keepsClear || resource.needsOwnAllocation) return false;
  if (mirror_) return mirror_->fits(needs, offset);

  const std::optional<uint32_t> type = chooseType(needs.memoryTypeBits, isHostVisible());
  const VkDeviceSize size = std::max(description_.size, offset + needs.size);
  // The specification wants a dedicated allocation to be exactly as large as its resource.
  const bool isDedicated = description_.isDedicated && size == needs.size;
  if (!type || (resource.needsOwnAllocation && !isDedicated)) return false;
  makeMirror(
      {size, *type, 0, isDedicated ? resource.buffer : VK_NULL_HANDLE, isDedicated ? resource.image : VK_NULL_HANDLE});
  return true;
}

// The same bytes get the same window each time, so what the device wrote there outlives a resource.
bool VirtualMemory::enterWindow(const Resource& resource, Moved& moved, bool onlyWithAlias) {
  for (const Window& window : windows_) {
    const VkDeviceSize offset = window.start + moved.captured.offset - window.covers.offset;
    if (intersect(window.covers, moved.captured) != moved.captured || offset % resource.needs.alignment != 0 ||
        !window.allocation->fits(resource.needs, offset)) {
      continue;
    }
    const auto isAlias = [&](const Moved& other) {
      return other.allocation == window.allocation && intersect(other.captured, moved.captured).size != 0;
    };
    if (onlyWithAlias && std::ranges::none_of(moved_, isAlias)) continue;
    moved.allocation = window.allocation;
    moved.offset = offset;
    return true;
  }
  return false;
}

void VirtualMemory::openWindow(const Resource& resource, ByteRange captured) {
  const VkDeviceSize alignment = resource.needs.alignment;
  const VkDeviceSize before = std::min(captured.offset, kWindowMargin);
  const ByteRange covers{captured.offset - before,
                         before + std::min(captured.size + kWindowMargin, description_.size - captured.offset)};
  const VkDeviceSize start = (alignment - before % alignment) % alignment;
  const VkDeviceSize size = start + std::max(covers.size + alignment, before + resource.needs.size);
  windows_.push_back({covers, start, allocateFor(resource, size, false)});
}

// Images that started at one place go on sharing it: only those can alias with defined contents.
void VirtualMemory::moveImage(const Resource& resource, Moved& moved) {
  const VkMemoryRequirements& needs = resource.needs;
  for (const Moved& other : moved_) {
    if (other.captured == moved.captured && other.key.second && other.reserved >= needs.size &&
        !resource.needsOwnAllocation && other.offset % needs.alignment == 0 &&
        other.allocation->fits(needs, other.offset)) {
      moved = {moved.key, moved.captured, {}, other.allocation, other.offset, other.reserved, other.heapSpace};
      return;
    }
  }
  moved.reserved = resource.needsOwnAllocation ? 0 : needs.size;
  if (resource.needsOwnAllocation || !resource.rows.empty()) {
    moved.allocation = allocateFor(resource, needs.size, resource.needsOwnAllocation);
    return;
  }
  for (size_t i = 0;; ++i) {
    if (i == heaps_.size()) {
      const VkDeviceSize size = std::max(needs.size, std::min(2 * description_.size, kHeapSize));
      heaps_.push_back(std::make_shared<ImageHeap>(allocateFor(resource, size, false), size));
    }
    const std::optional<VkDeviceSize> offset = heaps_[i]->take(needs);
    if (!offset) continue;
    moved.allocation = heaps_[i]->allocation;
    moved.offset = *offset;
    moved.heapSpace = {nullptr,
                       [heap = heaps_[i], at = *offset, size = needs.size](void*) { heap->giveBack(at, size); }};
    return;
  }
}

Place VirtualMemory::place(const Resource& resource, VkDeviceSize offset) {
  VkDeviceSize extent = 0;
  for (const RowCopy& copy : resource.rows) extent = std::max(extent, copy.capturedEnd());
  if (offset >= description_.size || extent > description_.size - offset) {
    throw Error(fmt::format("a resource of {} bytes at offset {} does not lie within its memory of {} bytes", extent,
                            offset, description_.size));
  }
  Moved moved{{resource.buffer, resource.image}, {offset, extent}};
  if (resource.buffer) relocations_.addBuffer(resource.buffer, moved.captured);
  const bool suitsWindow = extent != 0 && resource.isLaidOutAsCaptured() && !resource.needsOwnAllocation;
  const bool followsAlias = suitsWindow && enterWindow(resource, moved, true);
  if (!followsAlias && stay(resource, offset)) {
    moved.allocation = mirror_;
    moved.offset = offset;
  } else if (!suitsWindow) {
    moveImage(resource, moved);
  } else if (!followsAlias && !enterWindow(resource, moved, false)) {
    openWindow(resource, moved.captured);
    enterWindow(resource, moved, false);
  }
  const Place place{moved.allocation->handle(), moved.offset};
  const bool stays = moved.allocation == mirror_;
  if (isHostVisible() && (!stays || !moved_.empty())) moved.rows = resource.rows;
  for (RowCopy& copy : moved.rows) {
    copy.capturedOffset += offset;
    copy.replayedOffset += moved.offset;
  }
  const size_t oldSplits = splits_.size();
  if (extent != 0 && (!stays || !moved_.empty())) join(moved);
  if (stays && extent != 0) stayed_.emplace(moved.key, moved.captured);
  if (!stays) moved_.push_back(std::move(moved));
  for (Split& split : std::span(splits_).subspan(isHostVisible() ? oldSplits : splits_.size())) {
    split.agreed.resize(split.range.size);
    load(split.range, split.agreed.data());
  }
  return place;
}

// Notes the splits that a resource makes, and brings it what the memory holds.
void VirtualMemory::join(const Moved& added) {
  std::vector<ByteRange> shared;  // where it lies on the same bytes as another, which the device may be using
  const auto meet = [&](Key key, ByteRange range, const std::shared_ptr<Allocation>& allocation) {
    const ByteRange overlap = intersect(range, added.captured);
    if (overlap.size == 0) return;
    if (allocation == added.allocation) return shared.push_back(overlap);
    splits_.push_back({key, added.key, overlap});
  };
  const size_t oldSplits = splits_.size();
  for (const auto& [key, range] : stayed_) meet(key, range, mirror_);
  for (const Moved& other : moved_) meet(other.key, other.captured, other.allocation);
  if (added.rows.empty() || (added.allocation == mirror_ && splits_.size() == oldSplits)) return;

  std::ranges::sort(shared, {}, &ByteRange::offset);
  shared.push_back({added.captured.end(), 0});
  uint64_t start = added.captured.offset;
  for (const ByteRange& taken : shared) {
    for (const RowCopy& copy : added.rows) {
      copy.forEachPiece({start, std::max(start, taken.offset) - start},
                        [&](uint64_t captured, uint64_t replayed, uint64_t size) {
                          load({captured, size}, added.allocation->bytes() + replayed);
                        });
    }
    start = std::max(start, taken.end());
  }
}

VkDeviceMemory VirtualMemory::placeSparse(const VkMemoryRequirements& needs, ByteRange range) {
  if (range.offset >= description_.size || range.size > description_.size - range.offset) {
    throw Error(fmt::format("sparse blocks of {} bytes at offset {} do not lie within their memory of {} bytes",
                            range.size, range.offset, description_.size));
  }
  if (range.offset % needs.alignment != 0)
    throw Error(
        fmt::format("this device's sparse blocks of {} bytes cannot lie at offset {}", needs.alignment, range.offset));
  const std::optional<uint32_t> type = chooseType(needs.memoryTypeBits, isHostVisible());
  if (!mirror_ && type) makeMirror({description_.size, *type});
  if (!mirror_ || !mirror_->fits({0, 1, needs.memoryTypeBits}, 0))
    throw Error("this device has no memory type for both the sparse resource and the other uses of its memory");
  return mirror_->handle();
}

}  // namespace vkreel::playback
