#include "format/registry/registry.h"

#include <algorithm>
#include <atomic>
#include <charconv>
#include <cstring>

namespace vkreel {
namespace {

template <class Range, class Key, class Projection>
auto findSorted(const Range& range, const Key& key, Projection keyOf) -> decltype(&*range.begin()) {
  const auto found = std::ranges::lower_bound(range, key, {}, keyOf);
  return found != range.end() && keyOf(*found) == key ? &*found : nullptr;
}

std::string flagNames(const Enumeration& enumeration, uint64_t bits) {
  std::string text;
  for (const Enumerant& enumerant : enumeration.values) {
    const auto bit = static_cast<uint64_t>(enumerant.value);
    if ((bits & bit) == 0 || (bit & (bit - 1)) != 0) continue;
    text.append(text.empty() ? "" : "|").append(enumerant.name);
    bits &= ~bit;
  }
  if (bits != 0) text.append(text.empty() ? "" : "|").append(hexText(bits));
  return text.empty() ? "0" : text;
}

}  // namespace

const Type* findType(VkStructureType sType) {
  const TypeId* id = findSorted(tables::kTypesBySType, sType, [](TypeId type) { return typeOf(type).sType; });
  return id ? &typeOf(*id) : nullptr;
}

const Type* findChainedType(uint32_t chainNumber) {
  // The numbers rise with the sTypes, so one order serves both.
  const TypeId* id = findSorted(tables::kTypesBySType, chainNumber, [](TypeId t) { return typeOf(t).chainNumber; });
  return id ? &typeOf(*id) : nullptr;
}

const Command* findCommand(std::string_view name) {
  return findSorted(commands(), name, [](const Command& command) { return std::string_view(command.name); });
}

const Command* findCommand(uint32_t number) {
  // The numbers are hashes already.
  static constinit std::atomic<const Command*> recent[512] = {};
  std::atomic<const Command*>& slot = recent[number % std::size(recent)];
  if (const Command* command = slot.load(std::memory_order_relaxed); command && command->number == number)
    return command;
  const CommandId* id = findSorted(tables::kCommandsByNumber, number, [](CommandId c) { return commandOf(c).number; });
  if (!id) return nullptr;
  slot.store(&commandOf(*id), std::memory_order_relaxed);
  return &commandOf(*id);
}

const Enumeration* findEnumeration(std::string_view name) {
  return findSorted(enumerations(), name, [](const Enumeration& e) { return std::string_view(e.name); });
}

bool isKnownExtension(std::string_view name) { return std::ranges::binary_search(tables::kExtensions, name); }

VkResult resultOf(const Command& command, const void* arguments) {
  VkResult result = VK_SUCCESS;
  if (command.returnsVkResult) {
    const uint32_t offset = typeOf(command.parameters).fields.back().offset;
    std::memcpy(&result, static_cast<const uint8_t*>(arguments) + offset, sizeof result);
  }
  return result;
}

std::string nameOf(const Enumeration& enumeration, int64_t value) {
  const auto exact = std::ranges::find(enumeration.values, value, &Enumerant::value);
  if (exact != enumeration.values.end()) return exact->name;
  return enumeration.isFlags ? flagNames(enumeration, static_cast<uint64_t>(value)) : std::to_string(value);
}

std::string nameOf(VkResult value) { return nameOf(*findEnumeration("VkResult"), value); }
std::string nameOf(VkFormat value) { return nameOf(*findEnumeration("VkFormat"), value); }
std::string nameOf(VkObjectType value) { return nameOf(*findEnumeration("VkObjectType"), value); }

std::string hexText(uint64_t value) {
  char text[18] = "0x";
  return {text, std::to_chars(text + 2, std::end(text), value, 16).ptr};
}

}  // namespace vkreel
