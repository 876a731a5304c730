// The objects of a trace, and which of them it cannot do without.
#pragma once

#include <map>
#include <memory>

#include "format/codec/decoder.h"
#include "format/registry/chain.h"

namespace vkreel::trim {

inline constexpr int kMaxNesting = 64;  // of command buffers that execute others

// What is known of one type of object.
struct Facts {
  virtual ~Facts() = default;
};

class Object {
 public:
  Object(VkObjectType ownType, uint64_t ownHandle, uint64_t ownDevice)
      : type(ownType), handle(ownHandle), device(ownDevice) {}

  // T is the one kind of facts that goes with the object's type.
  template <class T>
  T& facts() {
    if (!facts_) facts_ = std::make_unique<T>();
    return static_cast<T&>(*facts_);
  }

  bool isNeeded() const { return isNeeded_; }
  void require();
  // `other` is needed as soon as this is.
  void dependOn(Object& other);

  const VkObjectType type;
  const uint64_t handle;
  const uint64_t device;
  bool isAlive = true;

 private:
  bool isNeeded_ = false;
  std::vector<Object*> needs_;
  std::unique_ptr<Facts> facts_;
};

using ObjectPtr = std::shared_ptr<Object>;

// An object that is not needed from the start lasts as long as the table. Others go when their handle is used again.
class ObjectTable {
 public:
  // With a handle of 0, nothing finds it.
  ObjectPtr add(uint64_t device, VkObjectType type, uint64_t handle, bool isNeeded);
  void destroy(uint64_t device, VkObjectType type, uint64_t handle);
  // Also finds the dead, since a recording enters a trace after layouts that it names may have been destroyed.
  ObjectPtr find(uint64_t device, VkObjectType type, uint64_t handle) const;

 private:
  using Key = std::tuple<uint64_t, VkObjectType, uint64_t>;
  static Key keyOf(uint64_t device, VkObjectType type, uint64_t handle);

  // A driver may give identical objects one value, so they stack up.
  std::map<Key, std::vector<ObjectPtr>> named_;
  std::vector<ObjectPtr> optional_;
};

// A decoded call, with the means to look its handles up.
struct Call {
  template <class Handle>
  ObjectPtr find(VkObjectType type, Handle handle) const {
    return objects.find(device, type, handleValue(handle));
  }

  // Null if there is no such object.
  template <class T, class Handle>
  T* facts(VkObjectType type, Handle handle) const {
    const ObjectPtr object = find(type, handle);
    return object ? &object->facts<T>() : nullptr;
  }

  // Calls `visit(site, type, handle)` for each handle but null.
  template <class Visit>
  void forEachHandle(Visit visit) const {
    for (const Site& site : sites) {
      if (site.field->kind != Kind::Handle) continue;
      for (uint32_t i = 0; i < site.count; ++i) {
        const auto handle = load<uint64_t>(site.first + size_t{i} * site.field->size);
        if (handle != 0) visit(site, static_cast<VkObjectType>(site.field->target), handle);
      }
    }
  }

  template <class Arguments>
  Arguments* as() const {
    return command.parameters == kTypeId<Arguments> ? static_cast<Arguments*>(arguments) : nullptr;
  }

  // The objects that it is given.
  std::vector<ObjectPtr> inputs() const;

  ObjectTable& objects;
  const Command& command;
  void* arguments;
  std::span<const Site> sites;
  uint64_t device;  // 0 above the level of a device
};

}  // namespace vkreel::trim
