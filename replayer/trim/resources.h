// Buffers and images, the memory under them, and the objects through which commands reach them.
#pragma once

#include "replayer/trim/object_table.h"
#include "replayer/trim/range_set.h"

namespace vkreel::trim {

// Bytes of a buffer, or subresources of an image as ResourceFacts numbers them.
struct Part {
  ObjectPtr resource;
  ByteRange range;
};
using Parts = std::vector<Part>;

struct MemoryFacts : Facts {
  RangeSet wanted;  // the bytes whose first contents matter
};

// Of a buffer or an image.
struct ResourceFacts : Facts {
  struct Binding {
    ObjectPtr memory;
    uint64_t offset;
  };

  static uint64_t numberOf(VkImageAspectFlags aspect, uint32_t level, uint32_t layer) {
    return (uint64_t{level} * 2 + (aspect == VK_IMAGE_ASPECT_STENCIL_BIT)) << 32 | layer;
  }
  bool isCoveredBy(uint32_t level, VkOffset3D offset, VkExtent3D extent) const;

  VkImageCreateInfo image{};   // without its pointers
  uint64_t size = UINT64_MAX;  // in memory, if that is known
  bool isSparse = false;
  std::vector<Binding> bindings;

  RangeSet read;
  RangeSet overwritten;
  RangeSet wanted;  // read before it was overwritten
  bool isListed = false;
  RangeSet restored;  // what the snapshot has contents for
};

// Of a view of either kind, or an acceleration structure.
struct ViewFacts : Facts {
  Parts parts;
  ObjectPtr image;
  VkImageSubresourceRange range{};
};

struct FramebufferFacts : Facts {
  std::vector<ObjectPtr> views;
  uint32_t layers = 0;
};

// What a render pass does with what an attachment held.
enum class Fate : uint8_t {
  Kept,
  Ignored,   // it starts with a clear, but may not store
  Replaced,  // it stores a clear or a resolve
};
Fate fateOf(VkAttachmentLoadOp load, VkAttachmentStoreOp store);

struct RenderPassFacts : Facts {
  struct Attachment {
    Fate fate = Fate::Kept;
    Fate stencilFate = Fate::Kept;
    VkImageLayout storedIn = VK_IMAGE_LAYOUT_UNDEFINED;  // if it is stored
  };
  std::vector<Attachment> attachments;
  bool isMultiview = false;
  bool feedsItself = false;  // a subpass may read what an earlier one wrote
};

// Each gives nothing for null.
Parts partsOf(const ObjectPtr& object);
Parts partsOf(const ObjectPtr& buffer, uint64_t offset, uint64_t size);
Parts partsOf(const ObjectPtr& image, const VkImageSubresourceRange& range);
// The buffers and images in a write of descriptors.
Parts partsOf(const Call& call, const VkWriteDescriptorSet& write);

std::vector<ObjectPtr> presentedBy(const Call& call, const VkPresentInfoKHR& info);
// The views, of which any may be null.
std::vector<ObjectPtr> attachmentsOf(const Call& call, const VkRenderPassBeginInfo& begin);

// Takes the facts from a call that makes, measures or binds one of these objects.
void describeResources(const Call& call);

}  // namespace vkreel::trim
