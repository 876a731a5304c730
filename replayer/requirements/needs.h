// What each command, structure, value and SPIR-V capability needs of a device. generator/ makes the tables.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "format/registry/types.h"

namespace vkreel::requirements {

// Features by their members' names, extensions, and versions such as "VK_VERSION_1_3".
using Names = std::set<std::string, std::less<>>;

// Names joined by '|', of which a device must have one. With a leading '?', the trace only may rely on it.
using Need = std::string_view;

// A mention is no use: where the device lacks what it names, a replay takes it out.
struct TypeNeed {
  TypeId type;
  bool isMention;
  Need need;
};

struct ValueNeed {
  int32_t enumeration;
  uint64_t value;
  bool isMention;
  Need need;
};

enum class Test : uint8_t { Names, Exceeds };

struct MemberNeed {
  TypeId type;
  uint16_t field;
  Test test;
  uint64_t value;
  bool isMention;
  Need need;
};

struct SpirvNeed {
  std::string_view extension;  // empty for a capability
  uint32_t capability;
  Need need;
};

struct ExtensionFacts {
  std::string_view name;
  Need dependencies;
  bool leavesMarks;  // has commands, structures, values or SPIR-V by which its use would show
};

extern const std::span<const TypeNeed> kTypeNeeds;
extern const std::span<const ValueNeed> kValueNeeds;
extern const std::span<const MemberNeed> kMemberNeeds;
extern const std::span<const SpirvNeed> kSpirvNeeds;
extern const std::span<const ExtensionFacts> kExtensionFacts;
extern const std::span<const std::string_view> kNeverShown;  // features

std::vector<std::string_view> alternativesOf(Need need);
bool isMet(Need need, const Names& names);
inline bool isVersion(std::string_view name) { return name.starts_with("VK_VERSION_"); }
inline bool isExtension(std::string_view name) { return name.starts_with("VK_") && !isVersion(name); }
// Null if it is none of a device's.
const ExtensionFacts* findExtension(std::string_view name);
// The versions and extensions that bring a structure; empty for Vulkan 1.0.
Need originOf(const Type& type);

// The structures that list features, VkPhysicalDeviceFeatures among them.
std::vector<const Type*> featureTypes();
// Null if the structure has no such feature.
const Field* findFeature(const Type& type, std::string_view name);
void addVersions(Names& names, uint32_t apiVersion);
// The members that are VK_TRUE.
void addFeatures(Names& names, const Type& type, const void* features);
Names enabledBy(const VkDeviceCreateInfo& info, uint32_t apiVersion);

}  // namespace vkreel::requirements
