#include "replayer/playback/memory/virtual_memory.h"

#include <fmt/core.h>

namespace vkreel::playback {
namespace {

constexpr VkMemoryPropertyFlags kMappable = VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;

// Null stands for zeros.
void fill(uint8_t* to, const uint8_t* from, uint64_t fromOffset, uint64_t size) {
  from ? std::memcpy(to, from + fromOffset, size) : std::memset(to, 0, size);
}

}  // namespace

// Always coherent, so the program's flushes need no replaying.
std::optional<uint32_t> VirtualMemory::chooseType(uint32_t allowed, bool forHost) const {
  return chooseMemoryType(device_.memory, allowed, forHost ? kMappable : 0, description_.properties);
}

bool VirtualMemory::canStay(const Resource& resource, VkDeviceSize offset) const {
  if (offset % resource.needs.alignment != 0 || !resource.isLaidOutAsCaptured()) return false;
  if (description_.isDedicated) return offset == 0 && !mirror_;
  if (resource.needsOwnAllocation || (mirror_ && !mirror_->fits(resource.needs, offset))) return false;
  // Past the end of a buffer or of linear rows there is only padding.
  if (!resource.rows.empty()) return true;
  const VkDeviceSize granularity = description_.imageGranularity;
  return offset % granularity == 0 &&
         (resource.needs.size + granularity - 1) / granularity * granularity <= resource.capturedSize;
}

std::shared_ptr<Allocation> VirtualMemory::allocateFor(const Resource& resource, uint32_t type, VkDeviceSize size,
                                                       bool isDedicated) const {
  return std::make_shared<Allocation>(
      device_, Allocation::Request{size, type, description_.flags, isDedicated ? resource.buffer : VK_NULL_HANDLE,
                                   isDedicated ? resource.image : VK_NULL_HANDLE});
}

VirtualMemory::Place VirtualMemory::place(const Resource& resource, VkDeviceSize offset) {
  VkDeviceSize extent = 0;
  for (const RowCopy& copy : resource.rows) extent = std::max(extent, copy.capturedEnd());
  if (offset >= description_.size || extent > description_.size - offset) {
    throw Error(fmt::format("a resource of {} bytes at offset {} does not lie within its memory of {} bytes", extent,
                            offset, description_.size));
  }
  if (!canStay(resource, offset)) return move(resource, offset);
  if (!mirror_) {
    const std::optional<uint32_t> type = chooseType(resource.needs.memoryTypeBits, isHostVisible());
    if (!type) return move(resource, offset);
    const VkDeviceSize size = std::max(description_.size, offset + resource.needs.size);
    // The specification wants a dedicated allocation to be exactly as large as its resource.
    const bool isDedicated = description_.isDedicated && size == resource.needs.size;
    if (resource.needsOwnAllocation && !isDedicated) return move(resource, offset);
    mirror_ = allocateFor(resource, *type, size, isDedicated);
  }
  return {mirror_->handle(), offset};
}

VirtualMemory::Place VirtualMemory::move(const Resource& resource, VkDeviceSize offset) {
  Moved moved{resource.buffer, resource.image, offset, isHostVisible() ? resource.rows : std::vector<RowCopy>()};
  for (RowCopy& copy : moved.rows) copy.capturedOffset += offset;
  // Resources that started at one place go on sharing it.
  for (const Moved& other : moved_) {
    if (other.offset == offset && !resource.needsOwnAllocation && !other.allocation->isDedicated() &&
        other.allocation->fits(resource.needs, 0) && other.rows.empty() == moved.rows.empty()) {
      moved.allocation = other.allocation;
    }
  }
  if (!moved.allocation) {
    const std::optional<uint32_t> type = chooseType(resource.needs.memoryTypeBits, !moved.rows.empty());
    if (!type) throw Error("this device has no memory type that the resource and the host can both use");
    moved.allocation = allocateFor(resource, *type, resource.needs.size, resource.needsOwnAllocation);
    for (const RowCopy& copy : mirror_ ? moved.rows : std::vector<RowCopy>()) {
      copy.forEachPiece({0, description_.size}, [&](uint64_t captured, uint64_t replayed, uint64_t size) {
        std::memcpy(moved.allocation->bytes() + replayed, mirror_->bytes() + captured, size);
      });
    }
  }
  return {moved_.emplace_back(std::move(moved)).allocation->handle(), 0};
}

void VirtualMemory::release(VkBuffer buffer, VkImage image) {
  std::erase_if(moved_, [&](const Moved& moved) {
    if (moved.buffer != buffer || moved.image != image) return false;
    // What the device wrote outlives the resource, and later writes in the trace are changes to that.
    for (const RowCopy& copy : moved.rows) {
      copy.forEachPiece({0, description_.size}, [&](uint64_t captured, uint64_t replayed, uint64_t size) {
        std::memcpy(mirrorBytes() + captured, moved.allocation->bytes() + replayed, size);
      });
    }
    return true;
  });
}

uint8_t* VirtualMemory::mirrorBytes() {
  if (!mirror_) {
    const Allocation::Request request{description_.size, chooseType(UINT32_MAX, true).value_or(0), description_.flags};
    mirror_ = std::make_shared<Allocation>(device_, request);
  }
  return mirror_->bytes();
}

bool VirtualMemory::write(MemoryWrite write, std::vector<uint8_t>& data, std::vector<uint8_t>& mask,
                          const AddressMap& addresses) {
  if (write.ranges.empty()) return false;
  if (!isHostVisible()) throw Error("the host writes to memory that it cannot map");
  if (write.ranges.back().end() > description_.size) {
    throw Error(fmt::format("the host writes up to byte {} of a memory of {} bytes", write.ranges.back().end(),
                            description_.size));
  }
  const bool heldAddresses = !data.empty() && translateAddresses(write, data, mask, addresses);
  write.mask = mask;
  const uint8_t* source = data.empty() ? nullptr : data.data();
  uint8_t* mirror = mirrorBytes();
  write.forEachRun([&](uint64_t offset, uint64_t at, uint64_t size) { fill(mirror + offset, source, at, size); });

  for (const Moved& moved : moved_) {
    for (const RowCopy& copy : moved.rows) {
      if (copy.capturedOffset >= write.ranges.back().end() || copy.capturedEnd() <= write.ranges.front().offset)
        continue;
      write.forEachRun([&](uint64_t offset, uint64_t at, uint64_t size) {
        copy.forEachPiece({offset, size}, [&](uint64_t captured, uint64_t replayed, uint64_t pieceSize) {
          fill(moved.allocation->bytes() + replayed, source, at + (captured - offset), pieceSize);
        });
      });
    }
  }
  return heldAddresses;
}

void VirtualMemory::read(ByteRange range, uint8_t* into) {
  if (!isHostVisible() || range.end() > description_.size) throw Error("the host cannot read that memory");
  std::memcpy(into, mirrorBytes() + range.offset, range.size);
  for (const Moved& moved : moved_) {
    for (const RowCopy& copy : moved.rows) {
      copy.forEachPiece(range, [&](uint64_t captured, uint64_t replayed, uint64_t size) {
        std::memcpy(into + (captured - range.offset), moved.allocation->bytes() + replayed, size);
      });
    }
  }
}

// The mask leaves out bytes that were already right at capture. In a word that is or was an address they are not
// right here, so if the host changed any byte of it, all are stored.
bool VirtualMemory::translateAddresses(const MemoryWrite& write, std::vector<uint8_t>& data, std::vector<uint8_t>& mask,
                                       const AddressMap& addresses) {
  const auto widen = [&](uint64_t at) {
    bool isWritten = mask.empty();
    for (uint64_t i = at; !isWritten && i < at + 8; ++i) isWritten = mask[i / 8] >> i % 8 & 1;
    for (uint64_t i = at; isWritten && !mask.empty() && i < at + 8; ++i)
      mask[i / 8] |= static_cast<uint8_t>(1 << i % 8);
    return isWritten;
  };
  bool hasChanged = false;
  uint64_t base = 0;
  for (const ByteRange& range : write.ranges) {
    auto word = translatedWords_.lower_bound(range.offset);
    while (word != translatedWords_.end() && word->first + 8 <= range.end()) {
      word = widen(base + word->first - range.offset) ? forget(word) : std::next(word);
    }
    const uint64_t skipped = std::min(range.size, (4 - range.offset % 4) % 4);
    const auto accept = [&](uint64_t at, uint64_t captured, uint64_t replayed) {
      if (!widen(base + skipped + at)) return false;
      const uint64_t offset = range.offset + skipped + at;
      if (const auto old = translatedWords_.find(offset); old != translatedWords_.end()) forget(old);
      translatedWords_[offset] = {captured, replayed};
      wordsByAddress_.emplace(captured, offset);
      return true;
    };
    hasChanged |= addresses.translateIn({data.data() + base + skipped, range.size - skipped}, accept);
    base += range.size;
  }
  return hasChanged;
}

VirtualMemory::TranslatedWords::iterator VirtualMemory::forget(TranslatedWords::iterator word) {
  wordsByAddress_.erase({word->second.captured, word->first});
  return translatedWords_.erase(word);
}

void VirtualMemory::translateAgain(ByteRange captured, const AddressMap& addresses) {
  for (auto at = wordsByAddress_.lower_bound({captured.offset, 0});
       at != wordsByAddress_.end() && at->first <= captured.end(); ++at) {
    const auto [address, offset] = *at;
    uint64_t& stored = translatedWords_.at(offset).stored;
    const uint64_t translated = addresses.translate(address).value_or(stored);
    if (translated != stored) replaceWord(offset, std::exchange(stored, translated), translated);
  }
}

// Leaves alone what the device has overwritten since.
void VirtualMemory::replaceWord(uint64_t offset, uint64_t old, uint64_t value) {
  const auto replaceAt = [&](uint8_t* word) {
    if (load<uint64_t>(word) == old) store(word, value);
  };
  replaceAt(mirrorBytes() + offset);
  for (const Moved& moved : moved_) {
    for (const RowCopy& copy : moved.rows) {
      copy.forEachPiece({offset, sizeof value}, [&](uint64_t /*captured*/, uint64_t replayed, uint64_t size) {
        if (size == sizeof value) replaceAt(moved.allocation->bytes() + replayed);
      });
    }
  }
}

}  // namespace vkreel::playback
