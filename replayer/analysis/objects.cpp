#include "replayer/analysis/objects.h"

#include "format/registry/formats.h"
#include "replayer/playback/device.h"

namespace vkreel::analysis {
namespace {

// The types that the software device keeps while it is observed, so that their handles stay unique.
const char* shownName(VkObjectType type) {
  if (type == VK_OBJECT_TYPE_IMAGE) return "VkImage";
  if (type == VK_OBJECT_TYPE_BUFFER) return "VkBuffer";
  return type == VK_OBJECT_TYPE_PIPELINE ? "VkPipeline" : nullptr;
}

}  // namespace

VkImageAspectFlags Objects::aspectsClearedBy(VkFormat format, VkAttachmentLoadOp load, VkAttachmentLoadOp stencilLoad) {
  VkImageAspectFlags cleared = 0;
  for (const VkImageAspectFlags aspect : aspectsOf(format)) {
    if ((aspect == VK_IMAGE_ASPECT_STENCIL_BIT ? stencilLoad : load) == VK_ATTACHMENT_LOAD_OP_CLEAR) cleared |= aspect;
  }
  return cleared;
}

std::vector<VkImageAspectFlags> Objects::clearedAspects(uint64_t captured) const {
  const auto found = clearedAspects_.find(captured);
  return found != clearedAspects_.end() ? found->second : std::vector<VkImageAspectFlags>();
}

void Objects::destroying(Key key, uint64_t captured, bool isInFrame) {
  if (!isInFrame && key.first == VK_OBJECT_TYPE_RENDER_PASS) clearedAspects_.erase(captured);
  if (!isInFrame || !shownName(key.first)) {
    names_.erase(key);
    return;
  }
  known_[key] = {captured};
  destroyed_.push_back(key);
}

void Objects::gather(const playback::Device& device, const observer::Device& observer) {
  device.handles.forEach([&](playback::HandleTable::Key key, uint64_t handle, bool isBorrowed) {
    if (shownName(key.type)) known_[{key.type, handle}] = {key.captured, isBorrowed};
  });
  for (auto& [key, known] : known_) {
    if (key.first == VK_OBJECT_TYPE_IMAGE) known.bytes = observer.bytesOf(toHandle<VkImage>(key.second));
    if (key.first == VK_OBJECT_TYPE_BUFFER) known.bytes = observer.bytesOf(toHandle<VkBuffer>(key.second));
  }
}

void Objects::forgetFrame() {
  for (const Key& key : destroyed_) names_.erase(key);
  destroyed_.clear();
  known_.clear();
}

std::string Objects::givenName(Key key) const {
  const auto name = names_.find(key);
  return name != names_.end() ? name->second : "";
}

std::string Objects::label(Key key) const {
  const auto known = known_.find(key);
  if (std::string name = givenName(key); !name.empty() || known == known_.end()) return name;
  return std::string(known->second.isSwapchainImage ? "Swapchain image" : shownName(key.first)) + " " +
         hexText(known->second.captured);
}

const std::pair<const Objects::Key, Objects::Known>* Objects::find(VkObjectType type, const uint8_t* address) const {
  const std::pair<const Key, Known>* best = nullptr;
  for (auto entry = known_.lower_bound({type, 0}); entry != known_.end() && entry->first.first == type; ++entry) {
    const observer::Bytes bytes = entry->second.bytes;
    if (address < bytes.data() || address >= bytes.data() + bytes.size()) continue;
    if (!best || bytes.size() < best->second.bytes.size()) best = &*entry;
  }
  return best;
}

std::string Objects::labelAt(VkObjectType type, const uint8_t* address) const {
  const auto* found = find(type, address);
  return found ? label(found->first) : "";
}

uint64_t Objects::offsetAt(VkObjectType type, const uint8_t* address) const {
  const auto* found = find(type, address);
  return found ? address - found->second.bytes.data() : 0;
}

std::optional<Objects::Range> Objects::rangeOf(observer::Bytes bytes) const {
  for (const VkObjectType type : {VK_OBJECT_TYPE_IMAGE, VK_OBJECT_TYPE_BUFFER}) {
    if (const auto* found = find(type, bytes.data()))
      return Range{type, found->second.captured, offsetAt(type, bytes.data()), bytes.size()};
  }
  return std::nullopt;
}

observer::Bytes Objects::bytesOf(const Range& range) const {
  for (const auto& [key, known] : known_) {
    if (key.first == range.type && known.captured == range.captured && range.offset + range.size <= known.bytes.size())
      return known.bytes.subspan(range.offset, range.size);
  }
  return {};
}

}  // namespace vkreel::analysis
