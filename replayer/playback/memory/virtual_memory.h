#pragma once

#include <memory>
#include <set>

#include "replayer/playback/memory/address_map.h"
#include "replayer/playback/memory/allocation.h"
#include "replayer/playback/memory/resource.h"

namespace vkreel::playback {

// Stands for one of the program's allocations.
//
// Its *mirror* is an allocation with the same layout. A resource that fits its old place there stays in it, so
// whatever aliased still does. One that does not, because this device wants it larger, aligned otherwise, in another
// type or with another pitch, moves to an allocation of its own, and the host's writes follow it.
class VirtualMemory {
 public:
  struct Description {
    VkDeviceSize size;
    VkMemoryPropertyFlags properties;
    VkMemoryAllocateFlags flags;
    bool isDedicated;
    // What optimal images must be aligned to, at both ends, to stay clear of their linear neighbours on this device.
    VkDeviceSize imageGranularity;
  };

  struct Place {
    VkDeviceMemory memory;
    VkDeviceSize offset;
  };

  VirtualMemory(const DeviceAccess& device, const Description& description)
      : device_(device), description_(description) {}

  // Where to bind a resource that the program bound at `offset`. Throws Error if that was outside the allocation.
  Place place(const Resource& resource, VkDeviceSize offset);
  // Before a resource is destroyed.
  void release(VkBuffer buffer, VkImage image);

  // Stores a host write. Returns whether it held addresses, which are translated in `data`.
  bool write(MemoryWrite write, std::vector<uint8_t>& data, std::vector<uint8_t>& mask, const AddressMap& addresses);
  // What the host would read there at capture. The device must be idle.
  void read(ByteRange range, uint8_t* into);
  // For when a new buffer has the captured addresses of an old one. If the host stores such an address where it stood
  // before, nothing changes at capture, and so the trace has no write.
  void translateAgain(ByteRange captured, const AddressMap& addresses);

 private:
  struct TranslatedWord {
    uint64_t captured;
    uint64_t stored;
  };
  using TranslatedWords = std::map<uint64_t, TranslatedWord>;

  struct Moved {
    VkBuffer buffer;
    VkImage image;
    VkDeviceSize offset;
    std::vector<RowCopy> rows;  // from the start of the mirror
    std::shared_ptr<Allocation> allocation;
  };

  bool isHostVisible() const { return description_.properties & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT; }
  std::optional<uint32_t> chooseType(uint32_t allowed, bool forHost) const;
  bool canStay(const Resource& resource, VkDeviceSize offset) const;
  std::shared_ptr<Allocation> allocateFor(const Resource& resource, uint32_t type, VkDeviceSize size,
                                          bool isDedicated) const;
  Place move(const Resource& resource, VkDeviceSize offset);
  uint8_t* mirrorBytes();
  bool translateAddresses(const MemoryWrite& write, std::vector<uint8_t>& data, std::vector<uint8_t>& mask,
                          const AddressMap& addresses);
  TranslatedWords::iterator forget(TranslatedWords::iterator word);
  void replaceWord(uint64_t offset, uint64_t old, uint64_t value);

  const DeviceAccess& device_;
  Description description_;
  std::shared_ptr<Allocation> mirror_;
  std::vector<Moved> moved_;
  TranslatedWords translatedWords_;  // by offset: where the memory holds other bytes than it did at capture
  std::set<std::pair<uint64_t, uint64_t>> wordsByAddress_;  // their captured values, then their offsets
};

}  // namespace vkreel::playback
