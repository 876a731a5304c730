// What the trace calls the objects that the software device reports by handle or by address.
#pragma once

#include <map>

#include "softdevice/observer.h"

namespace vkreel::playback {
class Device;
}

namespace vkreel::analysis {

// Of one device.
class Objects {
 public:
  using Key = std::pair<VkObjectType, uint64_t>;  // with the driver's handle

  void name(Key key, std::string text) { names_[key] = std::move(text); }
  template <class CreateInfo>
  void addRenderPass(uint64_t captured, const CreateInfo& info) {
    std::vector<VkImageAspectFlags>& cleared = clearedAspects_[captured] = {};
    for (const auto& attachment : std::span(info.pAttachments, info.attachmentCount))
      cleared.push_back(aspectsClearedBy(attachment.format, attachment.loadOp, attachment.stencilLoadOp));
  }
  // One that is destroyed within the frame is still known until forgetFrame().
  void destroying(Key key, uint64_t captured, bool isInFrame);
  // Notes all that exist, at the end of the frame.
  void gather(const playback::Device& device, const observer::Device& observer);
  void forgetFrame();

  // Empty if the program gave it none.
  std::string givenName(Key key) const;
  // That name, or else as in "VkImage 0x55d0c1a0".
  std::string label(Key key) const;
  // Of the smallest such object that holds the address; empty if there is none.
  std::string labelAt(VkObjectType type, const uint8_t* address) const;
  uint64_t offsetAt(VkObjectType type, const uint8_t* address) const;

  // Of each attachment of a render pass; empty if there is no such pass.
  std::vector<VkImageAspectFlags> clearedAspects(uint64_t captured) const;

  // Bytes of a buffer or image in the trace's terms, which hold in any replay of it.
  struct Range {
    VkObjectType type = VK_OBJECT_TYPE_UNKNOWN;
    uint64_t captured = 0;
    uint64_t offset = 0;
    uint64_t size = 0;
  };
  std::optional<Range> rangeOf(observer::Bytes bytes) const;
  // Empty if the object does not exist.
  observer::Bytes bytesOf(const Range& range) const;

 private:
  struct Known {
    uint64_t captured = 0;
    bool isSwapchainImage = false;
    observer::Bytes bytes;
  };
  const std::pair<const Key, Known>* find(VkObjectType type, const uint8_t* address) const;
  static VkImageAspectFlags aspectsClearedBy(VkFormat format, VkAttachmentLoadOp load, VkAttachmentLoadOp stencilLoad);

  std::map<Key, std::string> names_;
  std::map<uint64_t, std::vector<VkImageAspectFlags>> clearedAspects_;  // by the captured handle
  std::map<Key, Known> known_;
  std::vector<Key> destroyed_;
};

}  // namespace vkreel::analysis
