#pragma once

#include <deque>
#include <string>
#include <vector>

#include "format/codec/scope.h"
#include "format/registry/chain.h"

namespace vkreel {

// An address in the first page, which no process has mapped.
template <class T>
inline T* const kGarbage = reinterpret_cast<T*>(0x7E0);

// Stands in for the layer. What it says of an object follows from the bits of its handle.
class FakeProgram : public EncodeContext {
 public:
  static constexpr uint64_t kSecondary = 1;  // of a command buffer
  static constexpr uint64_t kClears = 1;     // these three of a render pass
  static constexpr uint64_t kHasColor = 2;
  static constexpr uint64_t kHasDepth = 4;

  bool isSecondary(VkCommandBuffer handle) override { return (handleValue(handle) & kSecondary) != 0; }
  bool clearsAttachments(VkRenderPass handle) override { return (handleValue(handle) & kClears) != 0; }
  SubpassUse subpassUse(VkRenderPass handle, uint32_t) override {
    return {(handleValue(handle) & kHasColor) != 0, (handleValue(handle) & kHasDepth) != 0};
  }
  std::span<const VkDescriptorUpdateTemplateEntry> templateEntries(VkDescriptorUpdateTemplate) override {
    return entries;
  }
  size_t hostCopySize(const VkCopyMemoryToImageInfo&, const VkMemoryToImageCopy& region) override {
    return region.imageExtent.width % 256;
  }
  uint64_t storeBlob(Bytes payload) override {
    blobs.emplace_back(asText(payload));
    return blobs.size();
  }
  void unknownStructure(VkStructureType sType) override { unknown.push_back(sType); }

  auto blobSource() const {
    return [this](uint64_t id) { return asBytes(blobs.at(id - 1)); };
  }

  std::vector<VkDescriptorUpdateTemplateEntry> entries;
  std::deque<std::string> blobs;
  std::vector<VkStructureType> unknown;
};

}  // namespace vkreel
