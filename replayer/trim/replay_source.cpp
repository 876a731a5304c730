#include "replayer/trim/replay_source.h"

#include "format/snapshot/transfer/transfer_image.h"
#include "format/snapshot/usage.h"
#include "replayer/playback/restorer.h"

namespace vkreel {

DeviceAccess ReplaySource::access(uint64_t device) { return session_.deviceOf(device).access; }

uint64_t ReplaySource::driverHandle(uint64_t device, VkObjectType type, uint64_t handle) {
  return session_.deviceOf(device).resolve({type, handle});
}

snapshot::Source::Queue ReplaySource::queue(uint64_t device, uint64_t handle) {
  const auto queue = toHandle<VkQueue>(driverHandle(device, VK_OBJECT_TYPE_QUEUE, handle));
  return {queue, session_.deviceOf(device).queueFamilies.at(queue)};
}

VkImageLayout ReplaySource::driverLayout(uint64_t device, VkImageLayout layout) {
  return session_.deviceOf(device).layoutFor(layout);
}

bool ReplaySource::canRead(uint64_t device, uint64_t image) {
  const auto handle = toHandle<VkImage>(driverHandle(device, VK_OBJECT_TYPE_IMAGE, image));
  return snapshot::canWiden(playback::transferImage(session_.deviceOf(device), handle).info);
}

void ReplaySource::readMemory(uint64_t device, uint64_t memory, ByteRange range, uint8_t* into) {
  session_.deviceOf(device).findMemory(memory)->read(range, into);
}

void ReplaySource::restoreAddresses(uint64_t device, std::span<uint8_t> contents) {
  session_.deviceOf(device).addresses.restoreIn(contents);
}

}  // namespace vkreel
