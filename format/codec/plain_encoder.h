// Encoding calls that were decoded or made up, and so hold no garbage and need no knowledge of the program's objects.
#pragma once

#include "format/codec/scope.h"

namespace vkreel {

// Follows every pointer that is not null, and stores no blobs. It cannot encode the data of an update template.
class PlainContext final : public EncodeContext {
 public:
  bool isSecondary(VkCommandBuffer /*commandBuffer*/) override { return true; }
  bool clearsAttachments(VkRenderPass /*renderPass*/) override { return true; }
  SubpassUse subpassUse(VkRenderPass /*renderPass*/, uint32_t /*subpass*/) override { return {true, true}; }
  std::span<const VkDescriptorUpdateTemplateEntry> templateEntries(VkDescriptorUpdateTemplate handle) override;
  size_t hostCopySize(const VkCopyMemoryToImageInfo& copy, const VkMemoryToImageCopy& region) override;
  uint64_t storeBlob(Bytes /*payload*/) override { return 0; }
  void unknownStructure(VkStructureType /*sType*/) override {}
};

// The content of a vkreel.Call.
ByteBuffer encodePlain(const Command& command, const void* arguments);

}  // namespace vkreel
