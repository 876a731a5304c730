#include "replayer/trim/object_table.h"

#include <algorithm>

namespace vkreel::trim {

void Object::require() {
  for (std::vector<Object*> unvisited{this}; !unvisited.empty();) {
    Object* object = unvisited.back();
    unvisited.pop_back();
    object->isNeeded_ = true;
    for (Object* need : std::exchange(object->needs_, {})) unvisited.push_back(need);
  }
}

void Object::dependOn(Object& other) {
  if (other.isNeeded_) return;
  if (isNeeded_) return other.require();
  if (needs_.empty() || needs_.back() != &other) needs_.push_back(&other);
}

ObjectPtr ObjectTable::add(uint64_t device, VkObjectType type, uint64_t handle, bool isNeeded) {
  auto object = std::make_shared<Object>(type, handle, device);
  isNeeded ? object->require() : optional_.push_back(object);
  if (handle == 0) return object;
  std::vector<ObjectPtr>& stack = named_[{device, type, handle}];
  // These end with their pool, unseen.
  const bool isPooled = type == VK_OBJECT_TYPE_DESCRIPTOR_SET || type == VK_OBJECT_TYPE_COMMAND_BUFFER;
  if (!stack.empty() && (isPooled || !stack.back()->isAlive)) stack.pop_back();
  return stack.emplace_back(object);
}

void ObjectTable::destroy(uint64_t device, VkObjectType type, uint64_t handle) {
  const auto found = named_.find({device, type, handle});
  if (found == named_.end()) return;
  found->second.back()->isAlive = false;
  if (found->second.size() > 1) found->second.pop_back();
}

ObjectPtr ObjectTable::find(uint64_t device, VkObjectType type, uint64_t handle) const {
  const auto found = named_.find({device, type, handle});
  return found == named_.end() ? nullptr : found->second.back();
}

std::vector<ObjectPtr> Call::inputs() const {
  std::vector<ObjectPtr> found;
  forEachHandle([&](const Site& site, VkObjectType type, uint64_t handle) {
    if (!site.isOutput) found.push_back(find(type, handle));
  });
  std::erase(found, nullptr);
  return found;
}

}  // namespace vkreel::trim
