#pragma once

#include <deque>

#include "replayer/playback/instance.h"
#include "replayer/requirements/offer.h"

namespace vkreel::playback {

// What the program asked of its device, cut down to what the replaying device has. Changes the decoded structures in
// place, and must outlive their use.
class DeviceRequest {
 public:
  DeviceRequest(const requirements::Offer& offer, VkDeviceCreateInfo& info);

  // Adds an extension or a feature, with what it needs. Returns whether the device has it.
  bool enable(std::string_view name);

 private:
  void limitFeatures(const Type& type, void* wanted);
  bool limitLink(VkBaseOutStructure& link);
  bool enableExtension(std::string_view name);
  bool enableFeature(std::string_view name);

  const requirements::Offer& offer_;
  VkDeviceCreateInfo& info_;
  std::vector<const char*> extensions_;
  std::vector<std::string_view> dropped_;  // features
  std::deque<std::vector<uint64_t>> addedLinks_;
};

}  // namespace vkreel::playback
