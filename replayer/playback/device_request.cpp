#include "replayer/playback/device_request.h"

#include <algorithm>

#include "format/wire/byte_buffer.h"
#include "replayer/requirements/treatment.h"

namespace vkreel::playback {

using requirements::alternativesOf;
using requirements::findFeature;
using requirements::originOf;

DeviceRequest::DeviceRequest(const requirements::Offer& offer, VkDeviceCreateInfo& info) : offer_(offer), info_(info) {
  for (const char* name : std::span(info.ppEnabledExtensionNames, info.enabledExtensionCount)) {
    if (offer.names().contains(name)) extensions_.push_back(name);
  }
  info.enabledExtensionCount = static_cast<uint32_t>(extensions_.size());
  info.ppEnabledExtensionNames = extensions_.data();
  info.enabledLayerCount = 0;

  const auto* features2 = findInChain<VkPhysicalDeviceFeatures2>(info.pNext);
  for (const VkPhysicalDeviceFeatures* wanted : {info.pEnabledFeatures, features2 ? &features2->features : nullptr}) {
    if (wanted) limitFeatures(typeOf(kTypeId<VkPhysicalDeviceFeatures>), const_cast<VkPhysicalDeviceFeatures*>(wanted));
  }
  for (auto* previous = reinterpret_cast<VkBaseOutStructure*>(&info); previous->pNext;) {
    if (limitLink(*previous->pNext)) {
      previous = previous->pNext;
    } else {
      previous->pNext = previous->pNext->pNext;
    }
  }
  // A device of an older version may have them in an extension's structure, and a newer one in a version's.
  for (const std::string_view feature : dropped_) enableFeature(feature);
}

void DeviceRequest::limitFeatures(const Type& type, void* wanted) {
  for (const Field& field : type.fields) {
    uint8_t* feature = static_cast<uint8_t*>(wanted) + field.offset;
    if (field.kind != Kind::Unsigned || !load<VkBool32>(feature) || offer_.has(type, field.name)) continue;
    store(feature, VkBool32{VK_FALSE});
    dropped_.emplace_back(field.name);
  }
}

// Returns whether the structure stays in the chain.
bool DeviceRequest::limitLink(VkBaseOutStructure& link) {
  const Type& type = *findType(link.sType);
  if (type.id == kTypeId<VkDeviceGroupDeviceCreateInfo>) {
    if (reinterpret_cast<VkDeviceGroupDeviceCreateInfo&>(link).physicalDeviceCount > 1) {
      throw Error(requirements::kSeveralGpus);
    }
    return false;
  }
  if (type.form != Form::Features) return originOf(type).empty() || requirements::isMet(originOf(type), offer_.names());
  limitFeatures(type, &link);
  requirements::Names left;
  requirements::addFeatures(left, type, &link);
  return !left.empty();
}

bool DeviceRequest::enable(std::string_view name) {
  return requirements::isExtension(name) ? enableExtension(name) : enableFeature(name);
}

bool DeviceRequest::enableExtension(std::string_view name) {
  const requirements::ExtensionFacts* facts = requirements::findExtension(name);
  if (!facts || !offer_.names().contains(name)) return false;
  if (std::ranges::count(extensions_, name) != 0) return true;
  extensions_.push_back(facts->name.data());
  info_.enabledExtensionCount = static_cast<uint32_t>(extensions_.size());
  info_.ppEnabledExtensionNames = extensions_.data();
  for (const std::string_view dependency : alternativesOf(facts->dependencies)) enableExtension(dependency);
  return true;
}

// A feature may be in only one structure of the chain.
bool DeviceRequest::enableFeature(std::string_view name) {
  const auto setIn = [&](const Type& type, void* link) {
    store(static_cast<uint8_t*>(link) + findFeature(type, name)->offset, VkBool32{VK_TRUE});
    return true;
  };
  for (auto* link = reinterpret_cast<VkBaseOutStructure&>(info_).pNext; link; link = link->pNext) {
    const Type& type = *findType(link->sType);
    if (offer_.has(type, name)) return setIn(type, link);
  }
  for (const Type* type : requirements::featureTypes()) {
    // A version's structure would clash with those that it sums up.
    const bool isOfVersion = std::string_view(type->name).starts_with("VkPhysicalDeviceVulkan1");
    if (type->form != Form::Features || isOfVersion || !offer_.has(*type, name)) continue;
    for (const std::string_view origin : alternativesOf(originOf(*type))) {
      if (requirements::isVersion(origin) ? offer_.names().contains(origin) : enableExtension(origin)) break;
    }
    auto* link = reinterpret_cast<VkBaseInStructure*>(addedLinks_.emplace_back((type->size + 7) / 8).data());
    *link = {type->sType, static_cast<const VkBaseInStructure*>(std::exchange(info_.pNext, link))};
    return setIn(*type, link);
  }
  return false;
}

}  // namespace vkreel::playback
