// Look-ups in the generated tables.
#pragma once

#include <string>

#include "format/registry/types.h"

namespace vkreel {

namespace tables {
extern const std::span<const Type> kTypes;
extern const std::span<const TypeId> kTypesBySType;
extern const std::span<const Command> kCommands;  // sorted by name
extern const std::span<const CommandId> kCommandsByNumber;
extern const std::span<const Enumeration> kEnumerations;
extern const std::span<const std::string_view> kExtensions;
}  // namespace tables

inline std::span<const Type> types() { return tables::kTypes; }
inline std::span<const Command> commands() { return tables::kCommands; }
inline std::span<const Enumeration> enumerations() { return tables::kEnumerations; }

inline const Type& typeOf(TypeId id) { return types()[static_cast<size_t>(id)]; }
inline const Command& commandOf(CommandId id) { return commands()[static_cast<size_t>(id)]; }
inline const Type& elementType(const Field& field) { return types()[static_cast<size_t>(field.target)]; }

// These give null for what this build's registry does not have.
const Type* findType(VkStructureType sType);
const Type* findChainedType(uint32_t chainNumber);
const Command* findCommand(std::string_view name);
const Command* findCommand(uint32_t number);
const Enumeration* findEnumeration(std::string_view name);
inline const Field* findField(const Type& type, uint32_t number) {
  const size_t index = number - type.fields.front().number;
  if (index < type.fields.size() && type.fields[index].number == number) return &type.fields[index];
  return type.fields.back().number == number ? &type.fields.back() : nullptr;
}
bool isKnownExtension(std::string_view name);

// VK_SUCCESS for a command that returns something else, or nothing.
VkResult resultOf(const Command& command, const void* arguments);

// "VK_FORMAT_R8_UNORM", or for flags "VK_A_BIT|VK_B_BIT". What has no name appears as a number.
std::string nameOf(const Enumeration& enumeration, int64_t value);
std::string nameOf(VkResult value);
std::string nameOf(VkFormat value);
std::string nameOf(VkObjectType value);

// "0x1f", as handles are shown.
std::string hexText(uint64_t value);

}  // namespace vkreel
