#include "replayer/playback/handle_table.h"

#include <algorithm>

namespace vkreel::playback {
namespace {

constexpr size_t kMaxRetired = 256;

}  // namespace

void HandleTable::addCreated(Key key, uint64_t handle) {
  entries_[key].push_back({handle, ++serial_});
  recentFor(key) = {key, handle};
}

void HandleTable::addBorrowed(Key key, uint64_t handle, uint64_t owner) {
  if (const auto found = entries_.find(key); found != entries_.end() && found->second.back().serial == 0) remove(key);
  entries_[key].push_back({handle, 0, owner});
  recentFor(key) = {key, handle};
  if (owner != 0) borrowed_[owner].insert(key);
}

uint64_t HandleTable::search(Key key) const {
  if (const auto found = entries_.find(key); found != entries_.end()) {
    return (recentFor(key) = {key, found->second.back().handle}).handle;
  }
  const auto old =
      std::find_if(retired_.rbegin(), retired_.rend(), [&](const auto& entry) { return entry.first == key; });
  return old == retired_.rend() ? 0 : old->second;
}

void HandleTable::remove(Key key) {
  const auto found = entries_.find(key);
  if (found == entries_.end()) return;
  if (const auto owner = borrowed_.find(found->second.back().owner); owner != borrowed_.end()) owner->second.erase(key);
  recentFor(key) = {};
  found->second.pop_back();
  if (found->second.empty()) entries_.erase(found);
}

void HandleTable::removeBorrowedFrom(uint64_t owner) {
  const auto keys = borrowed_.extract(owner);
  if (!keys) return;
  for (const Key& key : keys.mapped()) {
    const auto found = entries_.find(key);
    recentFor(key) = {};
    std::erase_if(found->second, [&](const Entry& entry) { return entry.owner == owner; });
    if (found->second.empty()) entries_.erase(found);
  }
}

HandleTable::Object HandleTable::retire(Key key) {
  if (const auto found = entries_.find(key); found != entries_.end()) {
    retired_.emplace_back(key, found->second.back().handle);
    remove(key);
  }
  if (retired_.size() <= kMaxRetired) return {};
  const Object oldest{retired_.front().first.type, retired_.front().second};
  retired_.pop_front();
  return oldest;
}

std::vector<HandleTable::Object> HandleTable::takeAll() {
  std::vector<std::pair<uint64_t, Object>> bySerial;
  for (const auto& [key, stack] : entries_) {
    for (const Entry& entry : stack) {
      if (entry.serial != 0) bySerial.push_back({entry.serial, {key.type, entry.handle}});
    }
  }
  std::ranges::sort(bySerial, std::greater(), [](const auto& entry) { return entry.first; });
  std::vector<Object> objects;
  objects.reserve(bySerial.size() + retired_.size());
  for (const auto& [serial, object] : bySerial) objects.push_back(object);
  for (const auto& [key, handle] : retired_) objects.push_back({key.type, handle});
  *this = {};
  return objects;
}

}  // namespace vkreel::playback
