#include "replayer/requirements/needs.h"

#include <algorithm>

#include "format/registry/chain.h"
#include "format/wire/byte_buffer.h"

namespace vkreel::requirements {

std::vector<std::string_view> alternativesOf(Need need) {
  std::vector<std::string_view> names;
  for (size_t at = need.starts_with('?') ? 1 : 0; at < need.size(); at += names.back().size() + 1)
    names.push_back(need.substr(at, need.find('|', at) - at));
  return names;
}

bool isMet(Need need, const Names& names) {
  return std::ranges::any_of(alternativesOf(need), [&](std::string_view name) { return names.contains(name); });
}

const ExtensionFacts* findExtension(std::string_view name) {
  const auto found = std::ranges::find(kExtensionFacts, name, &ExtensionFacts::name);
  return found == kExtensionFacts.end() ? nullptr : &*found;
}

Need originOf(const Type& type) {
  const auto found = std::ranges::find_if(
      kTypeNeeds, [&](const TypeNeed& row) { return row.type == type.id && row.need.starts_with("VK_"); });
  return found == kTypeNeeds.end() ? Need() : found->need;
}

std::vector<const Type*> featureTypes() {
  std::vector<const Type*> found;
  for (const Type& type : types()) {
    if (type.form == Form::Features || type.id == kTypeId<VkPhysicalDeviceFeatures>) found.push_back(&type);
  }
  return found;
}

const Field* findFeature(const Type& type, std::string_view name) {
  const auto found = std::ranges::find(type.fields, name, &Field::name);
  return found == type.fields.end() ? nullptr : &*found;
}

void addVersions(Names& names, uint32_t apiVersion) {
  for (uint32_t minor = 1; minor <= std::min(VK_API_VERSION_MINOR(apiVersion), 9U); ++minor)
    names.insert("VK_VERSION_1_" + std::to_string(minor));
}

void addFeatures(Names& names, const Type& type, const void* features) {
  for (const Field& field : type.fields) {
    if (field.kind == Kind::Unsigned && load<VkBool32>(static_cast<const uint8_t*>(features) + field.offset))
      names.insert(field.name);
  }
}

Names enabledBy(const VkDeviceCreateInfo& info, uint32_t apiVersion) {
  Names names(info.ppEnabledExtensionNames, info.ppEnabledExtensionNames + info.enabledExtensionCount);
  addVersions(names, apiVersion);
  const auto* features2 = findInChain<VkPhysicalDeviceFeatures2>(info.pNext);
  for (const VkPhysicalDeviceFeatures* core : {info.pEnabledFeatures, features2 ? &features2->features : nullptr}) {
    if (core) addFeatures(names, typeOf(kTypeId<VkPhysicalDeviceFeatures>), core);
  }
  for (const auto* link = static_cast<const VkBaseInStructure*>(info.pNext); link; link = link->pNext) {
    const Type& type = *findType(link->sType);
    if (type.form == Form::Features) addFeatures(names, type, link);
  }
  return names;
}

}  // namespace vkreel::requirements
