// The objects of a trace, and which of them it cannot do without.
#pragma once

#include <map>
#include <memory>

#include "format/registry/chain.h"
#include "format/snapshot/handles.h"

namespace vkreel::trim {

inline constexpr int kMaxNesting = 64;  // of command buffers that execute others

using snapshot::Facts;

class Object : public snapshot::WithFacts {
 public:
  Object(VkObjectType ownType, uint64_t ownHandle, uint64_t ownDevice)
      : type(ownType), handle(ownHandle), device(ownDevice) {}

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
  // A driver may give identical objects one value, so they stack up.
  std::map<snapshot::ObjectKey, std::vector<ObjectPtr>> named_;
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
    snapshot::forEachHandle(sites, visit);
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
