// An image's contents as pieces of a snapshot.
#pragma once

#include <functional>

#include "format/container/restore.h"

namespace vkreel::snapshot {

struct TransferImage {
  struct Region {
    VkBufferImageCopy copy;  // from offset 0 of a buffer
    size_t size;
  };

  // Divides the subresources into pieces, of which it fills in the subresource, the sample and the rows.
  void forEachPiece(const VkImageSubresourceRange& range, const std::function<void(const Restore&)>& visit) const;
  // Throws Error if the piece does not lie within one slice of the image.
  Region regionOf(const Restore& piece) const;
  // Throws Error if the image has no such subresources.
  void checkRange(const VkImageSubresourceRange& range) const;
  VkImageSubresourceRange everything() const;

  VkImage handle;
  VkImageCreateInfo info;
};

}  // namespace vkreel::snapshot
