#include "format/snapshot/object_graph.h"

#include <algorithm>
#include <ranges>

namespace vkreel::snapshot {
namespace {

// Each can lie on those of a lower level.
int levelOf(VkObjectType type) {
  if (type == VK_OBJECT_TYPE_DEVICE_MEMORY) return 1;
  if (type == VK_OBJECT_TYPE_BUFFER || type == VK_OBJECT_TYPE_IMAGE) return 2;
  if (type == VK_OBJECT_TYPE_BUFFER_VIEW || type == VK_OBJECT_TYPE_IMAGE_VIEW) return 3;
  return type == VK_OBJECT_TYPE_FRAMEBUFFER ? 4 : 0;
}

template <class Visit>
void forEachNeed(const Object& object, Visit visit) {
  if (object.owner) visit(object.owner);
  std::ranges::for_each(object.creation.needs, visit);
  for (const auto& [slot, call] : object.settings) std::ranges::for_each(call.needs, visit);
}

}  // namespace

bool Object::isIntact() const {
  bool isWhole = isAlive();
  forEachNeed(*this, [&](const Object* need) {
    if (levelOf(need->type) != 0 && levelOf(need->type) < levelOf(type)) isWhole = isWhole && need->isIntact();
  });
  return isWhole;
}

Object& ObjectGraph::add(VkObjectType type, uint64_t handle, uint64_t device, Object* owner, KeptCall creation) {
  Object& object = *objects_.emplace_back(std::make_unique<Object>());
  object.type = type;
  object.handle = handle;
  object.device = device;
  object.creation = std::move(creation);
  object.owner = owner;
  if (owner) {
    object.placeInOwner = owner->owned.size();
    owner->owned.push_back(&object);
  }
  object.twin = std::exchange(alive_[ObjectKey(device, type, handle)], &object);
  return object;
}

void ObjectGraph::destroy(Object& object, uint64_t at) {
  destroyOwned(object, at);
  object.diedAt = at;
  ++deaths_;
  if (Object* owner = object.owner) {
    owner->owned.back()->placeInOwner = object.placeInOwner;
    owner->owned[object.placeInOwner] = owner->owned.back();
    owner->owned.pop_back();
  }
  const auto entry = alive_.find(ObjectKey(object.device, object.type, object.handle));
  Object** link = &entry->second;
  while (*link != &object) link = &(*link)->twin;
  *link = object.twin;
  if (!entry->second) alive_.erase(entry);
}

void ObjectGraph::destroyOwned(Object& owner, uint64_t at) {
  while (!owner.owned.empty()) destroy(*owner.owned.back(), at);
}

Object* ObjectGraph::find(uint64_t device, VkObjectType type, uint64_t handle) const {
  return findSince(device, type, handle, UINT64_MAX);
}

Object* ObjectGraph::findSince(uint64_t device, VkObjectType type, uint64_t handle, uint64_t at) const {
  if (handle == 0) return nullptr;
  auto entry = alive_.find(ObjectKey(device, type, handle));
  if (entry == alive_.end()) entry = alive_.find({0, type, handle});
  Object* object = entry == alive_.end() ? nullptr : entry->second;
  while (object && object->creation.at >= at) object = object->twin;
  return object;
}

Object* ObjectGraph::findPast(uint64_t device, VkObjectType type, uint64_t handle, uint64_t at) const {
  if (Object* object = findSince(device, type, handle, at)) return object;
  for (const auto& object : objects_ | std::views::reverse) {
    if (object->handle == handle && object->type == type && object->device == device && object->creation.at < at) {
      return object.get();
    }
  }
  return nullptr;
}

std::vector<Object*> ObjectGraph::alive(VkObjectType type) const {
  std::vector<Object*> found;
  for (const auto& object : objects_) {
    if (object->type == type && object->isAlive()) found.push_back(object.get());
  }
  return found;
}

void ObjectGraph::collectGarbage() {
  std::vector<Object*> unvisited;
  for (const auto& object : objects_) {
    object->isNeeded = object->isAlive();
    if (object->isNeeded) unvisited.push_back(object.get());
  }
  while (!unvisited.empty()) {
    const Object* object = unvisited.back();
    unvisited.pop_back();
    forEachNeed(*object, [&](Object* need) {
      if (!std::exchange(need->isNeeded, true)) unvisited.push_back(need);
    });
  }
  std::erase_if(objects_, [](const auto& object) { return !object->isNeeded; });
  deaths_ = 0;
}

}  // namespace vkreel::snapshot
