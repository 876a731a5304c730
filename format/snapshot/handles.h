// What all who follow a trace's objects have in common: snapshots, and the pruning of them.
#pragma once

#include <compare>
#include <memory>

#include "format/codec/decoder.h"
#include "format/codec/elements.h"

namespace vkreel::snapshot {

// A handle names an object only together with its type and, unless it is dispatchable, its device.
struct ObjectKey {
  ObjectKey(uint64_t ownDevice, VkObjectType ownType, uint64_t ownHandle)
      : handle(ownHandle),
        type(ownType),
        device(type <= VK_OBJECT_TYPE_QUEUE || type == VK_OBJECT_TYPE_COMMAND_BUFFER ? 0 : ownDevice) {}
  auto operator<=>(const ObjectKey&) const = default;

  uint64_t handle;
  VkObjectType type;
  uint64_t device;
};

// What is known of one type of object.
struct Facts {
  virtual ~Facts() = default;
};

struct WithFacts {
  // T is the one kind of facts that goes with the object's type.
  template <class T>
  T& facts() {
    if (!storedFacts) storedFacts = std::make_unique<T>();
    return static_cast<T&>(*storedFacts);
  }

  std::unique_ptr<Facts> storedFacts;
};

// Calls `visit(site, type, handle)` for each handle but null.
template <class Visit>
void forEachHandle(std::span<const Site> sites, Visit visit) {
  for (const Site& site : sites) {
    if (site.field->kind != Kind::Handle) continue;
    for (uint32_t i = 0; i < site.count; ++i) {
      const uint64_t handle = loadUnsigned(site.first + size_t{i} * site.field->size, site.field->size);
      if (handle != 0) visit(site, static_cast<VkObjectType>(site.field->target), handle);
    }
  }
}

// Whether the handles that a command gives may be those of objects that are known already.
inline bool onlyFinds(const Command& command) {
  const std::string_view name = command.name;
  return name.starts_with("vkGet") || name.starts_with("vkEnumerate");
}

}  // namespace vkreel::snapshot
