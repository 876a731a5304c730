#include "replayer/playback/memory/relocations.h"

#include <algorithm>
#include <utility>

namespace vkreel::playback {
namespace {

constexpr uint64_t kWord = sizeof(uint64_t);

}  // namespace

void Relocations::addBuffer(VkBuffer buffer, ByteRange range) {
  if (range.offset % 4 != 0) oddBuffers_[buffer] = range;
}

ByteRange Relocations::widened(ByteRange range) const {
  const uint64_t start = range.offset - std::min(range.offset, kWord - 1);
  return {start, std::min(range.end() + kWord - 1, storage_.size()) - start};
}

void Relocations::forEachPhase(ByteRange range, uint8_t* bytes,
                               const std::function<void(uint64_t, std::span<uint8_t>)>& visit) const {
  const auto visitWithin = [&](ByteRange outer) {
    uint64_t start = std::max(range.offset, outer.offset);
    start += (outer.offset - start) % 4;
    const uint64_t end = std::min(range.end(), outer.end());
    if (start < end) visit(start, {bytes + (start - range.offset), end - start});
  };
  for (const auto& [buffer, bound] : oddBuffers_) visitWithin(bound);
  visitWithin({0, storage_.size()});
}

void Relocations::storeWord(uint64_t offset, uint64_t value) {
  storage_.store({offset, kWord}, reinterpret_cast<const uint8_t*>(&value));
}

bool Relocations::write(const MemoryWrite& write) {
  if (!addresses_.hasMoved()) {
    write.forEachRun([&](uint64_t offset, uint64_t at, uint64_t size) {
      storage_.store({offset, size}, write.data.empty() ? nullptr : &write.data[at]);
    });
    return false;
  }
  bool heldAddresses = false;
  uint64_t base = 0;
  for (const ByteRange& range : write.ranges) {
    heldAddresses |= writeRange(write, range, base);
    base += range.size;
  }
  return heldAddresses;
}

// A write leaves out bytes that were already right at capture. In a word that is or was an address they are not right
// here, so if the host changed any byte of it, all are stored.
bool Relocations::writeRange(const MemoryWrite& write, ByteRange range, uint64_t base) {
  const ByteRange around = widened(range);
  std::vector<uint8_t> bytes(around.size);
  const auto at = [&](uint64_t offset) { return bytes.data() + (offset - around.offset); };
  readAsCaptured({around.offset, range.offset - around.offset}, bytes.data());
  readAsCaptured({range.end(), around.end() - range.end()}, at(range.end()));
  if (!write.data.empty()) std::memcpy(at(range.offset), &write.data[base], range.size);

  const auto isWritten = [&](uint64_t offset) {
    const uint64_t bit = base + offset - range.offset;
    return offset >= range.offset && offset < range.end() && (write.mask.empty() || write.mask[bit / 8] >> bit % 8 & 1);
  };
  const auto isTouched = [&](uint64_t word) {
    for (uint64_t offset = word; offset < word + kWord; ++offset) {
      if (isWritten(offset)) return true;
    }
    return false;
  };
  if (write.mask.empty()) storage_.store(range, at(range.offset));
  for (uint64_t start = range.offset, end = start; !write.mask.empty() && start < range.end(); start = ++end) {
    while (isWritten(end)) ++end;
    if (start < end) storage_.store({start, end - start}, at(start));
  }
  for (auto word = words_.lower_bound(around.offset); word != words_.end() && word->first < range.end();) {
    const auto current = word++;
    if (!isTouched(current->first)) continue;
    storage_.store({current->first, kWord}, at(current->first));
    wordsByAddress_.erase({current->second.captured, current->first});
    words_.erase(current);
  }
  bool heldAddresses = false;
  forEachPhase(around, bytes.data(), [&](uint64_t start, std::span<uint8_t> part) {
    heldAddresses |= addresses_.translateIn(part, [&](uint64_t position, uint64_t captured, uint64_t replayed) {
      const uint64_t offset = start + position;
      if (!isTouched(offset) || !words_.try_emplace(offset, Word{captured, replayed}).second) return false;
      wordsByAddress_.emplace(captured, offset);
      storeWord(offset, replayed);
      return true;
    });
  });
  return heldAddresses;
}

void Relocations::readAsCaptured(ByteRange range, uint8_t* into) {
  if (range.size == 0) return;
  if (!addresses_.hasMoved()) return storage_.load(range, into);
  const ByteRange around = widened(range);
  std::vector<uint8_t> bytes(around.size);
  storage_.load(around, bytes.data());
  // The host's words are known even if their buffers are gone. The device's can only be told by their looks.
  std::vector<std::pair<uint8_t*, uint64_t>> known;
  for (auto word = words_.lower_bound(around.offset); word != words_.end() && word->first < range.end(); ++word) {
    uint8_t* place = &bytes[word->first - around.offset];
    if (load<uint64_t>(place) == word->second.stored) known.emplace_back(place, word->second.captured);
  }
  forEachPhase(around, bytes.data(), [&](uint64_t /*start*/, std::span<uint8_t> part) { addresses_.restoreIn(part); });
  for (const auto& [place, captured] : known) store(place, captured);
  std::memcpy(into, &bytes[range.offset - around.offset], range.size);
}

// Leaves alone what the device has overwritten since.
void Relocations::translateAgain(ByteRange captured) {
  for (auto at = wordsByAddress_.lower_bound({captured.offset, 0});
       at != wordsByAddress_.end() && at->first <= captured.end(); ++at) {
    const auto [address, offset] = *at;
    uint64_t& stored = words_.at(offset).stored;
    const uint64_t translated = addresses_.translate(address).value_or(stored);
    uint64_t current = 0;
    storage_.load({offset, kWord}, reinterpret_cast<uint8_t*>(&current));
    if (std::exchange(stored, translated) == current && translated != current) storeWord(offset, translated);
  }
}

}  // namespace vkreel::playback
