// What is known of the objects whose state more than one part of the snapshot looks at.
#pragma once

#include <array>

#include "format/snapshot/object_graph.h"

namespace vkreel::snapshot {

struct PhysicalDeviceFacts : Facts {
  static constexpr VkObjectType kType = VK_OBJECT_TYPE_PHYSICAL_DEVICE;
  VkPhysicalDeviceMemoryProperties memory{};
  std::vector<VkQueueFlags> families;
};

struct QueueFacts : Facts {
  static constexpr VkObjectType kType = VK_OBJECT_TYPE_QUEUE;
  uint32_t family = 0;
  VkQueueFlags flags = 0;
};

struct MemoryFacts : Facts {
  static constexpr VkObjectType kType = VK_OBJECT_TYPE_DEVICE_MEMORY;
  static constexpr uint64_t kPage = 4096;

  uint64_t size = 0;
  bool isHostVisible = false;
  // The pages that later writes are changes to. The layer records device-writable bytes when they are bound.
  std::vector<bool> written;
};

struct SparseBind {
  // Binds with the same place replace each other.
  using Place = std::array<uint64_t, 9>;

  uint64_t at = 0;
  uint64_t order = 0;  // within that call
  uint64_t queue = 0;
  bool isOpaque = true;
  VkSparseMemoryBind opaque{};
  VkSparseImageMemoryBind texels{};
};

struct ResourceFacts : Facts {
  Object* memory = nullptr;  // null if it is sparse or not bound yet
  ByteRange range;           // in that memory
  bool isProtected = false;
  std::map<SparseBind::Place, SparseBind> sparseBinds;
};

struct BufferFacts : ResourceFacts {
  static constexpr VkObjectType kType = VK_OBJECT_TYPE_BUFFER;
};

struct ImageFacts : ResourceFacts {
  static constexpr VkObjectType kType = VK_OBJECT_TYPE_IMAGE;

  VkImageLayout& layout(size_t aspect, uint32_t level, uint32_t layer) {
    return layouts[(aspect * info.mipLevels + level) * info.arrayLayers + layer];
  }

  VkImageCreateInfo info{};                 // without its pointers
  std::vector<VkImageAspectFlags> aspects;  // those with a layout of their own
  std::vector<VkImageLayout> layouts;
  uint64_t queue = 0;  // that used it last
  // Ticks of one clock, for telling which of the images in one range of memory has it now.
  uint64_t usedAt = 0;
  uint64_t discardedAt = 0;
  bool isPresentable = false;
  bool isWithPresentation = false;  // no work has used it since its last present
  bool isChangingFamily = false;    // released, and not acquired yet
  bool isMissing = false;           // the last snapshot lacks its contents, and nothing has replaced them
};

struct QueryPoolFacts : Facts {
  static constexpr VkObjectType kType = VK_OBJECT_TYPE_QUERY_POOL;

  enum class Query : uint8_t {
    Uninitialized,
    Known,
    Lost,  // the last snapshot could not keep its values
  };

  VkQueryPoolCreateInfo info{};
  VkQueryControlFlags flags = 0;
  std::vector<Query> queries;
};

struct EventFacts : Facts {
  static constexpr VkObjectType kType = VK_OBJECT_TYPE_EVENT;
  bool isSet = false;
};

}  // namespace vkreel::snapshot
