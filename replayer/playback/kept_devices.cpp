#include "replayer/playback/kept_devices.h"

#include <algorithm>
#include <cstring>
#include <ranges>

#include "replayer/playback/device.h"

namespace vkreel::playback {
namespace {

// None of them refers to an object of another type.
constexpr VkObjectType kKeptTypes[] = {VK_OBJECT_TYPE_PIPELINE,
                                       VK_OBJECT_TYPE_SHADER_EXT,
                                       VK_OBJECT_TYPE_SHADER_MODULE,
                                       VK_OBJECT_TYPE_PIPELINE_LAYOUT,
                                       VK_OBJECT_TYPE_DESCRIPTOR_SET_LAYOUT,
                                       VK_OBJECT_TYPE_RENDER_PASS,
                                       VK_OBJECT_TYPE_SAMPLER,
                                       VK_OBJECT_TYPE_SAMPLER_YCBCR_CONVERSION,
                                       VK_OBJECT_TYPE_PIPELINE_CACHE};

bool beginsOrEndsKeptObject(const Site& site) {
  const Field& field = *site.field;
  return field.kind == Kind::Handle && (site.isOutput || field.has(Field::kDestroyed)) &&
         KeptDevice::keeps(static_cast<VkObjectType>(field.target));
}

}  // namespace

KeptDevice::KeptDevice(const Instance& instance, const VkDeviceCreateInfo& info) {
  VkDevice handle = VK_NULL_HANDLE;
  check(instance.vk.vkCreateDevice(instance.physical, &info, nullptr, &handle), "vkCreateDevice");
  vk = DispatchTable(instance.vk.vkGetDeviceProcAddr, handle);
  vk.shareAliases();
  access = {&vk, handle, instance.traits.memory};
}

KeptDevice::~KeptDevice() {
  window.reset();
  for (const Creation& creation : std::views::reverse(creations_)) {
    for (const uint64_t handle : creation.handles) destroyObject(access, {creation.type, handle});
  }
  vk.vkDestroyDevice(access.handle, nullptr);
}

bool KeptDevice::keeps(VkObjectType type) { return std::ranges::count(kKeptTypes, type) != 0; }

void KeptDevice::invoke(const Command& command, void* arguments, std::span<const Site> sites) {
  const auto site = std::ranges::find_if(sites, beginsOrEndsKeptObject);
  if (site == sites.end()) return command.invoke(vk[command.id], arguments);
  if (!site->isOutput) return;
  const auto type = static_cast<VkObjectType>(site->field->target);
  const size_t size = site->count * sizeof(uint64_t);
  if (next_ == creations_.size()) {
    std::memset(site->first, 0, size);
    command.invoke(vk[command.id], arguments);
    creations_.push_back({type, resultOf(command, arguments), std::vector<uint64_t>(site->count)});
    std::memcpy(creations_.back().handles.data(), site->first, size);
  }
  const Creation& creation = creations_[next_++];
  if (creation.type != type || creation.handles.size() != site->count)
    throw Error("this round makes other objects than the first; has the file changed?");
  std::memcpy(site->first, creation.handles.data(), size);
  store(static_cast<uint8_t*>(arguments) + typeOf(command.parameters).fields.back().offset, creation.result);
}

KeptDevice& KeptDevices::next(const Instance& instance, const VkDeviceCreateInfo& info) {
  if (next_ == devices_.size()) devices_.emplace_back(instance, info);
  return *std::next(devices_.begin(), static_cast<ptrdiff_t>(next_++));
}

void KeptDevices::rewind() {
  for (KeptDevice& device : devices_) device.rewind();
  next_ = 0;
}

}  // namespace vkreel::playback
