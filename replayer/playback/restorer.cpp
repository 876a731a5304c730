#include "replayer/playback/restorer.h"

#include "format/snapshot/transfer/transfer.h"
#include "replayer/playback/step.h"

namespace vkreel::playback {

using snapshot::Transfer;

snapshot::TransferImage transferImage(const Device& device, VkImage image) {
  if (const auto own = device.images.find(image); own != device.images.end()) {
    const VkImageCreateInfo& info = own->second.info;
    if (!own->second.memory.empty() || (info.flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT)) return {image, info};
  }
  for (const auto& [captured, swapchain] : device.swapchains) {
    if (swapchain->has(image)) return {image, swapchain->imageInfo()};
  }
  throw Error("the image has no memory");
}

Restorer::Restorer(Session& session) : session_(session) {}
Restorer::~Restorer() = default;

void Restorer::restore(Restore piece, std::span<uint8_t> data) {
  if (!session_.widensUsage) throw Error("the trace's header does not say that it has a snapshot");
  Device& device = session_.deviceOf(piece.device);
  piece.data = data;
  piece.object = device.resolve({piece.type, piece.object});
  if (piece.type == VK_OBJECT_TYPE_EVENT) device.hostSignals.removeEvent(toHandle<VkEvent>(piece.object));
  if (piece.type == VK_OBJECT_TYPE_EVENT && piece.queue == 0) {
    return check(device.vk.vkSetEvent(device.handle, toHandle<VkEvent>(piece.object)), "vkSetEvent");
  }
  const auto queue = toHandle<VkQueue>(device.resolve({VK_OBJECT_TYPE_QUEUE, piece.queue}));
  if (!queue) throw Error("it names no queue");
  if (queue != queue_) {
    finish();
    transfer_ = std::make_unique<Transfer>(device.access, queue, device.queueFamilies.at(queue));
    queue_ = queue;
  }
  if (piece.type == VK_OBJECT_TYPE_BUFFER) {
    restoreBuffer(device, piece, data);
  } else if (piece.type == VK_OBJECT_TYPE_IMAGE) {
    restoreImage(device, piece);
  } else if (piece.type == VK_OBJECT_TYPE_QUERY_POOL) {
    const auto pool = toHandle<VkQueryPool>(piece.object);
    transfer_->write(pool, device.queryPools.at(pool), piece);
  } else {
    transfer_->set(toHandle<VkEvent>(piece.object));
  }
}

void Restorer::restoreBuffer(Device& device, const Restore& piece, std::span<uint8_t> data) {
  const auto buffer = toHandle<VkBuffer>(piece.object);
  const Device::BoundBuffer& facts = device.buffers.at(buffer);
  if (facts.memory.expired() && !facts.isSparse) throw Error("the buffer has no memory");
  const VkDeviceSize size = facts.size;
  if (piece.count == 0 || piece.first > size || piece.count > size - piece.first) {
    throw Error("it has bytes that the buffer lacks");
  }
  if (device.addresses.translateIn(data, [](auto...) { return true; }))
    warnOfGuessedAddresses(session_.report, "buffers");
  transfer_->write(buffer, {piece.first, piece.count}, data);
}

void Restorer::restoreImage(Device& device, const Restore& piece) {
  const snapshot::TransferImage image = transferImage(device, toHandle<VkImage>(piece.object));
  if (piece.count == 0) {
    image.checkRange(piece.subresources);
    if (piece.layout == VK_IMAGE_LAYOUT_UNDEFINED) throw Error("it gives an image no layout");
    return transfer_->changeLayout(image.handle, piece.subresources,
                                   filledImages_.contains(image.handle) ? Transfer::kLayout : VK_IMAGE_LAYOUT_UNDEFINED,
                                   device.layoutFor(piece.layout));
  }
  if (filledImages_.insert(image.handle).second) {
    transfer_->changeLayout(image.handle, image.everything(), VK_IMAGE_LAYOUT_UNDEFINED, Transfer::kLayout);
  }
  transfer_->write(image, piece);
}

void Restorer::finish() {
  if (transfer_) transfer_->finish();
}

}  // namespace vkreel::playback
