// The half of VirtualMemory that keeps its contents. placement.cpp has the other.

#include "replayer/playback/memory/virtual_memory.h"

#include <fmt/core.h>

namespace vkreel::playback {

uint8_t* VirtualMemory::mirrorBytes() {
  if (!mirror_) makeMirror({description_.size, chooseType(UINT32_MAX, true).value_or(0)});
  return mirror_->bytes();
}

template <class Visit>
void VirtualMemory::forEachCopy(ByteRange range, Visit visit) {
  visit(range.offset, mirrorBytes() + range.offset, range.size);
  for (const Moved& moved : moved_) {
    if (moved.captured.offset >= range.end() || moved.captured.end() <= range.offset) continue;
    for (const RowCopy& copy : moved.rows) {
      copy.forEachPiece(range, [&](uint64_t captured, uint64_t replayed, uint64_t size) {
        visit(captured, moved.allocation->bytes() + replayed, size);
      });
    }
  }
}

void VirtualMemory::load(ByteRange range, uint8_t* into) {
  forEachCopy(range, [&](uint64_t captured, const uint8_t* bytes, uint64_t size) {
    std::memmove(into + (captured - range.offset), bytes, size);
  });
}

void VirtualMemory::store(ByteRange range, const uint8_t* from) {
  forEachCopy(range, [&](uint64_t captured, uint8_t* bytes, uint64_t size) {
    from ? std::memcpy(bytes, from + (captured - range.offset), size) : std::memset(bytes, 0, size);
  });
}

// The host's writes reach all copies alike, so only the device makes them differ.
void VirtualMemory::joinSplits() {
  for (Split& split : splits_) {
    if (split.agreed.empty()) continue;
    std::vector<uint8_t> joined = split.agreed;
    forEachCopy(split.range, [&](uint64_t captured, const uint8_t* bytes, uint64_t size) {
      for (uint64_t i = 0, at = captured - split.range.offset; i < size; ++i, ++at) {
        if (bytes[i] != split.agreed[at]) joined[at] = bytes[i];
      }
    });
    forEachCopy(split.range, [&](uint64_t captured, uint8_t* bytes, uint64_t size) {
      for (uint64_t i = 0, at = captured - split.range.offset; i < size; ++i, ++at) {
        if (joined[at] != split.agreed[at]) bytes[i] = joined[at];
      }
    });
    split.agreed = std::move(joined);
  }
}

void VirtualMemory::release(VkBuffer buffer, VkImage image) {
  const Key key{buffer, image};
  const auto isOfKey = [&](const Split& split) { return split.first == key || split.second == key; };
  if (std::ranges::any_of(splits_, isOfKey)) joinSplits();
  std::erase_if(splits_, isOfKey);
  holders_.erase(buffer);
  relocations_.removeBuffer(buffer);
  stayed_.erase(key);
  std::erase_if(moved_, [&](const Moved& moved) {
    if (moved.key != key) return false;
    // What the device wrote outlives the resource, and later writes in the trace are changes to that.
    for (const RowCopy& copy : moved.rows) {
      copy.forEachPiece(moved.captured, [&](uint64_t captured, uint64_t replayed, uint64_t size) {
        std::memcpy(mirrorBytes() + captured, moved.allocation->bytes() + replayed, size);
      });
    }
    return true;
  });
}

bool VirtualMemory::write(MemoryWrite write, Bytes data, Bytes mask) {
  if (write.ranges.empty()) return false;
  if (!isHostVisible()) throw Error("the host writes to memory that it cannot map");
  if (write.ranges.back().end() > description_.size) {
    throw Error(fmt::format("the host writes up to byte {} of a memory of {} bytes", write.ranges.back().end(),
                            description_.size));
  }
  write.data = data;
  write.mask = mask;
  return relocations_.write(write);
}

void VirtualMemory::read(ByteRange range, uint8_t* into) {
  if (!isHostVisible() || range.end() > description_.size) throw Error("the host cannot read that memory");
  joinSplits();
  relocations_.readAsCaptured(range, into);
}

}  // namespace vkreel::playback
