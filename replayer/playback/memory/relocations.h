#pragma once

#include <functional>
#include <set>

#include "format/container/record.h"
#include "replayer/playback/memory/address_map.h"

namespace vkreel::playback {

// The words of one allocation that hold other bytes than at capture, because the host stored an address there and its
// buffer has moved. Offsets are those of the capture.
class Relocations {
 public:
  // The allocation's bytes as they are in the replay.
  class Storage {
   public:
    virtual uint64_t size() const = 0;
    virtual void load(ByteRange range, uint8_t* into) = 0;
    // Null stands for zeros.
    virtual void store(ByteRange range, const uint8_t* from) = 0;

   protected:
    ~Storage() = default;
  };

  Relocations(Storage& storage, const AddressMap& addresses) : storage_(storage), addresses_(addresses) {}

  // Addresses lie at multiples of four in their buffer, which need not be that in its memory.
  void addBuffer(VkBuffer buffer, ByteRange range);
  void removeBuffer(VkBuffer buffer) { oddBuffers_.erase(buffer); }

  // Stores a host write. Returns whether it held addresses.
  bool write(const MemoryWrite& write);
  void readAsCaptured(ByteRange range, uint8_t* into);
  void translateAgain(ByteRange captured);

 private:
  struct Word {
    uint64_t captured;
    uint64_t stored;
  };

  // With all words that share a byte with it.
  ByteRange widened(ByteRange range) const;
  // Calls `visit(offset, bytes)` for the parts of `bytes` that start where an address could.
  void forEachPhase(ByteRange range, uint8_t* bytes,
                    const std::function<void(uint64_t, std::span<uint8_t>)>& visit) const;
  bool writeRange(const MemoryWrite& write, ByteRange range, uint64_t base);
  void storeWord(uint64_t offset, uint64_t value);

  Storage& storage_;
  const AddressMap& addresses_;
  std::map<VkBuffer, ByteRange> oddBuffers_;
  std::map<uint64_t, Word> words_;                          // by offset
  std::set<std::pair<uint64_t, uint64_t>> wordsByAddress_;  // their captured values, then their offsets
};

}  // namespace vkreel::playback
