// What a physical device has.
#pragma once

#include "format/registry/dispatch.h"
#include "replayer/requirements/needs.h"

namespace vkreel::requirements {

class Offer {
 public:
  // `apiVersion` is the instance's, 1.1 or more. The table must outlive this.
  Offer(const DispatchTable& vk, VkPhysicalDevice device, uint32_t apiVersion);

  // Its versions, extensions and features, and the properties that SPIR-V capabilities can need.
  const Names& names() const { return names_; }
  // Whether the device reports this feature in this structure.
  bool has(const Type& features, std::string_view name) const;
  // Whether the name is of a property, which no program has to enable.
  static bool isProperty(std::string_view name);

  // These are empty if the device has it, and else start with a verb: "has no ...".
  std::string lackOf(const VkImageCreateInfo& info) const;
  std::string lackOf(VkFormat format, VkFormatFeatureFlags bufferFeatures) const;

 private:
  void addProperties();

  const DispatchTable& vk_;
  VkPhysicalDevice device_;
  Names names_;
  std::set<std::pair<TypeId, std::string>> features_;
};

}  // namespace vkreel::requirements
