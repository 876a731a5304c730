#pragma once

#include "replayer/playback/memory/address_holder.h"
#include "replayer/playback/memory/image_heap.h"
#include "replayer/playback/memory/relocations.h"
#include "replayer/playback/memory/resource.h"

namespace vkreel::playback {

// Stands for one of the program's allocations.
//
// Its *mirror* is an allocation with the same layout. A resource that fits its old place there stays in it, so
// whatever aliased still does. One that does not, because this device wants it larger, aligned otherwise, in another
// type or with another pitch, moves, and the host's writes follow it:
// - a buffer, or a linear image with its old pitch, to a *window*: a stretch of the same layout, shifted to suit it.
//   What overlaps it goes there too if it can.
// - an optimal image to a heap, and one with another pitch to an allocation of its own.
// Overlapping buffers and linear images that still end up apart are a *split*.
class VirtualMemory final : private Relocations::Storage {
 public:
  struct Description {
    VkDeviceSize size;
    VkMemoryPropertyFlags properties;
    VkMemoryAllocateFlags flags;
    bool isDedicated;
    // What optimal images must be aligned to, at both ends, to stay clear of their linear neighbours on this device.
    VkDeviceSize imageGranularity;
    // Only on the capturing driver: what the mirror asks for to get its device addresses back.
    uint64_t opaqueAddress = 0;
    uint32_t capturedType = 0;
  };

  VirtualMemory(const DeviceAccess& device, const AddressMap& addresses, const Description& description)
      : device_(device), description_(description), relocations_(*this, addresses) {}

  // Where to bind a resource that the program bound at `offset`. Throws Error if that was outside the allocation.
  Place place(const Resource& resource, VkDeviceSize offset);
  // Sparse blocks always lie in the mirror. Throws Error if they cannot.
  VkDeviceMemory placeSparse(const VkMemoryRequirements& needs, ByteRange range);
  // Until the buffer is released.
  void holdAddress(VkBuffer buffer, std::unique_ptr<AddressHolder> holder) { holders_[buffer] = std::move(holder); }
  // Before a resource is destroyed.
  void release(VkBuffer buffer, VkImage image);

  bool isHostVisible() const { return description_.properties & VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT; }
  bool hasSplits() const { return !splits_.empty(); }
  // In host-visible memory, gives each side of a split what the device wrote through the other. It must be idle.
  void joinSplits();

  // Stores a host write. Returns whether it held addresses, which are translated.
  bool write(MemoryWrite write, Bytes data, Bytes mask);
  // What the host would read there at capture, with the addresses of the capture. The device must be idle.
  void read(ByteRange range, uint8_t* into);
  // For when a new buffer has the captured addresses of an old one. If the host stores such an address where it stood
  // before, nothing changes at capture, and so the trace has no write.
  void translateAgain(ByteRange captured) { relocations_.translateAgain(captured); }

 private:
  using Key = std::pair<VkBuffer, VkImage>;

  struct Window {
    ByteRange covers;
    VkDeviceSize start;  // of that, in the allocation
    std::shared_ptr<Allocation> allocation;
  };

  struct Moved {
    Key key;
    ByteRange captured;         // empty for an optimal image
    std::vector<RowCopy> rows;  // from the starts of the mirror and of the allocation; empty unless host-visible
    std::shared_ptr<Allocation> allocation;
    VkDeviceSize offset = 0;
    VkDeviceSize reserved = 0;  // for an image that others may share its place with
    std::shared_ptr<void> heapSpace;
  };

  struct Split {
    Key first;
    Key second;
    ByteRange range;
    std::vector<uint8_t> agreed;  // what both held when they were last joined
  };

  std::optional<uint32_t> chooseType(uint32_t allowed, bool forHost) const;
  std::shared_ptr<Allocation> allocateFor(const Resource& resource, VkDeviceSize size, bool isDedicated) const;
  void makeMirror(Allocation::Request request);
  bool stay(const Resource& resource, VkDeviceSize offset);
  bool enterWindow(const Resource& resource, Moved& moved, bool onlyWithAlias);
  void openWindow(const Resource& resource, ByteRange captured);
  void moveImage(const Resource& resource, Moved& moved);
  void join(const Moved& added);

  uint8_t* mirrorBytes();
  // Calls `visit(captured offset, bytes, size)` for the mirror, and then for each other place of the range's bytes.
  template <class Visit>
  void forEachCopy(ByteRange range, Visit visit);
  uint64_t size() const override { return description_.size; }
  void load(ByteRange range, uint8_t* into) override;
  void store(ByteRange range, const uint8_t* from) override;

  const DeviceAccess& device_;
  Description description_;
  MemoryShare<VirtualMemory> share_{description_.size};
  std::shared_ptr<Allocation> mirror_;
  std::multimap<Key, ByteRange> stayed_;  // without optimal images
  std::vector<Window> windows_;
  std::vector<std::shared_ptr<ImageHeap>> heaps_;
  std::vector<Moved> moved_;
  std::vector<Split> splits_;
  Relocations relocations_;
  std::map<VkBuffer, std::unique_ptr<AddressHolder>> holders_;
};

}  // namespace vkreel::playback
