#include "replayer/requirements/offer.h"

#include <fmt/core.h>

#include "format/registry/chain.h"
#include "format/registry/formats.h"
#include "format/wire/byte_buffer.h"

namespace vkreel::requirements {

Offer::Offer(const DispatchTable& vk, VkPhysicalDevice device, uint32_t apiVersion) : vk_(vk), device_(device) {
  VkPhysicalDeviceProperties properties{};
  vk.vkGetPhysicalDeviceProperties(device, &properties);
  if (properties.apiVersion < VK_API_VERSION_1_1) return;
  addVersions(names_, std::min(apiVersion, properties.apiVersion));
  for (const auto& extension :
       enumerate<std::vector<VkExtensionProperties>>(vk.vkEnumerateDeviceExtensionProperties, device, nullptr)) {
    names_.insert(extension.extensionName);
  }
  for (const Type* type : featureTypes()) {
    const Need origin = originOf(*type);
    if (!origin.empty() && !isMet(origin, names_)) continue;
    std::vector<uint64_t> link((type->size + 7) / 8);
    store(link.data(), type->sType);
    auto query = blank<VkPhysicalDeviceFeatures2>(origin.empty() ? nullptr : link.data());
    vk.vkGetPhysicalDeviceFeatures2(device, &query);
    Names found;
    addFeatures(found, *type, origin.empty() ? static_cast<const void*>(&query.features) : link.data());
    for (const std::string& name : found) features_.emplace(type->id, name);
    names_.merge(found);
  }
  addProperties();
}

void Offer::addProperties() {
  const Type& controlsType = typeOf(kTypeId<VkPhysicalDeviceFloatControlsProperties>);
  auto controls = blank<VkPhysicalDeviceFloatControlsProperties>();
  auto subgroups =
      blank<VkPhysicalDeviceSubgroupProperties>(isMet(originOf(controlsType), names_) ? &controls : nullptr);
  auto all = blank<VkPhysicalDeviceProperties2>(&subgroups);
  vk_.vkGetPhysicalDeviceProperties2(device_, &all);
  addFeatures(names_, controlsType, &controls);
  for (const Enumerant& operation : findEnumeration("VkSubgroupFeatureFlagBits")->values) {
    if (subgroups.supportedOperations & operation.value) names_.insert(operation.name);
  }
}

bool Offer::has(const Type& features, std::string_view name) const {
  return features_.contains({features.id, std::string(name)});
}

bool Offer::isProperty(std::string_view name) {
  return name.starts_with("VK_SUBGROUP_FEATURE_") ||
         findFeature(typeOf(kTypeId<VkPhysicalDeviceFloatControlsProperties>), name);
}

std::string Offer::lackOf(const VkImageCreateInfo& info) const {
  if (info.tiling == VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT) return "";
  VkImageFormatProperties limits{};
  // A driver may look a format up without a check.
  const VkResult result = findFormat(info.format) == nullptr
                              ? VK_ERROR_FORMAT_NOT_SUPPORTED
                              : vk_.vkGetPhysicalDeviceImageFormatProperties(
                                    device_, info.format, info.imageType, info.tiling, info.usage, info.flags, &limits);
  if (result != VK_SUCCESS) {
    return fmt::format("has no {} images of {} for {} ({})",
                       info.tiling == VK_IMAGE_TILING_LINEAR ? "linear" : "optimal", nameOf(info.format),
                       nameOf(*findEnumeration("VkImageUsageFlagBits"), info.usage), nameOf(result));
  }
  if (!(limits.sampleCounts & info.samples))
    return fmt::format("has no images of {} with {} samples", nameOf(info.format), static_cast<uint32_t>(info.samples));
  if (info.extent.width > limits.maxExtent.width || info.extent.height > limits.maxExtent.height ||
      info.extent.depth > limits.maxExtent.depth || info.arrayLayers > limits.maxArrayLayers) {
    return fmt::format("has no images of {}x{}x{} texels in {} layers", info.extent.width, info.extent.height,
                       info.extent.depth, info.arrayLayers);
  }
  return "";
}

std::string Offer::lackOf(VkFormat format, VkFormatFeatureFlags bufferFeatures) const {
  VkFormatProperties properties{};
  if (findFormat(format)) vk_.vkGetPhysicalDeviceFormatProperties(device_, format, &properties);
  if (properties.bufferFeatures & bufferFeatures) return "";
  return fmt::format("has no {} of {}",
                     bufferFeatures == VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT ? "vertex attributes" : "texel buffers",
                     nameOf(format));
}

}  // namespace vkreel::requirements
