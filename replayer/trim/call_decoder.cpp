#include "replayer/trim/call_decoder.h"

#include "replayer/trim/resources.h"

namespace vkreel::trim {

std::optional<Call> CallDecoder::decode(Bytes bytes, uint64_t commandBuffer) {
  decoded_.reset();
  const DecodedCall call = decoder_.decodeCall(bytes, decoded_, commandBuffer);
  if (!call.command) return {};
  ObjectPtr dispatchable;
  if (call.command->level == Level::Device) {
    const auto type = static_cast<VkObjectType>(typeOf(call.command->parameters).fields[0].target);
    dispatchable = objects.find(0, type, load<uint64_t>(call.arguments));
  }
  return Call{objects, *call.command, call.arguments, decoded_.sites, dispatchable ? dispatchable->device : 0};
}

std::vector<ObjectPtr> enterObjects(const Call& call, bool areOptional) {
  const bool onlyFinds = snapshot::onlyFinds(call.command);
  std::vector<ObjectPtr> made;
  call.forEachHandle([&](const Site& site, VkObjectType type, uint64_t handle) {
    if (!site.isOutput) return;
    const uint64_t device = type == VK_OBJECT_TYPE_DEVICE ? handle : call.device;
    const ObjectPtr known = onlyFinds ? call.find(type, handle) : nullptr;
    if (known && known->isAlive && known->device == device) return;
    const bool stays = !areOptional || onlyFinds || call.device == 0 || type == VK_OBJECT_TYPE_SWAPCHAIN_KHR;
    made.push_back(call.objects.add(device, type, handle, stays));
  });
  describeResources(call);
  return made;
}

void retireObjects(const Call& call) {
  call.forEachHandle([&](const Site& site, VkObjectType type, uint64_t handle) {
    if (site.field->has(Field::kDestroyed)) call.objects.destroy(call.device, type, handle);
  });
}

}  // namespace vkreel::trim
