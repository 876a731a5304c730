#include "replayer/playback/handle_table.h"

#include <algorithm>
#include <utility>

namespace vkreel::playback {
namespace {

constexpr size_t kMaxRetired = 256;
constexpr size_t kFewLoans = 4096;

}  // namespace

void HandleTable::push(Key key, Entry entry) {
  if (key.type == VK_OBJECT_TYPE_UNKNOWN) return;
  if (2 * used_ >= slots_.size()) {
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (slot.isUsed()) slots_[placeOf(slot.key)] = slot;
    }
  }
  Slot& slot = slots_[placeOf(key)];
  const bool replaces = entry.serial == 0 && slot.entry.serial == 0;
  if (slot.isUsed() && !replaces) hidden_[key].push_back(slot.entry);
  used_ += !slot.isUsed();
  slot = {key, entry};
}

void HandleTable::addCreated(Key key, uint64_t handle) { push(key, {handle, ++serial_}); }

void HandleTable::addBorrowed(Key key, uint64_t handle, uint64_t owner) {
  push(key, {handle, 0, owner});
  if (owner == 0) return;
  Loans& loans = borrowed_[owner];
  loans.keys.push_back(key);
  if (loans.keys.size() > 2 * loans.tidiedSize + kFewLoans) tidy(owner, loans);
}

// For a pool whose objects are freed one by one, and that is never reset.
void HandleTable::tidy(uint64_t owner, Loans& loans) const {
  std::erase_if(loans.keys,
                [&](Key key) { return slots_[placeOf(key)].entry.owner != owner && !hidden_.contains(key); });
  std::ranges::sort(loans.keys, {}, [](Key key) { return std::pair(key.captured, key.type); });
  loans.keys.erase(std::unique(loans.keys.begin(), loans.keys.end()), loans.keys.end());
  loans.tidiedSize = loans.keys.size();
}

uint64_t HandleTable::findRetired(Key key) const {
  const auto old =
      std::find_if(retired_.rbegin(), retired_.rend(), [&](const auto& entry) { return entry.first == key; });
  return old == retired_.rend() ? 0 : old->second;
}

void HandleTable::remove(Key key) {
  size_t gap = placeOf(key);
  if (!slots_[gap].isUsed()) return;
  if (const auto older = hidden_.empty() ? hidden_.end() : hidden_.find(key); older != hidden_.end()) {
    slots_[gap].entry = older->second.back();
    older->second.pop_back();
    if (older->second.empty()) hidden_.erase(older);
    return;
  }
  // Whatever had to pass over this slot moves up.
  const size_t mask = slots_.size() - 1;
  for (size_t next = (gap + 1) & mask; slots_[next].isUsed(); next = (next + 1) & mask) {
    if (((next - homeOf(slots_[next].key)) & mask) >= ((next - gap) & mask))
      slots_[std::exchange(gap, next)] = slots_[next];
  }
  slots_[gap] = {};
  --used_;
}

void HandleTable::removeBorrowedFrom(uint64_t owner) {
  const auto loans = borrowed_.extract(owner);
  if (!loans) return;
  for (const Key& key : loans.mapped().keys) {
    if (const auto older = hidden_.empty() ? hidden_.end() : hidden_.find(key); older != hidden_.end()) {
      std::erase_if(older->second, [&](const Entry& entry) { return entry.owner == owner; });
      if (older->second.empty()) hidden_.erase(older);
    }
    if (slots_[placeOf(key)].entry.owner == owner) remove(key);
  }
}

HandleTable::Object HandleTable::retire(Key key) {
  if (const Slot& slot = slots_[placeOf(key)]; slot.isUsed()) {
    retired_.emplace_back(key, slot.entry.handle);
    remove(key);
  }
  if (retired_.size() <= kMaxRetired) return {};
  const Object oldest{retired_.front().first.type, retired_.front().second};
  retired_.pop_front();
  return oldest;
}

std::vector<HandleTable::Object> HandleTable::takeAll() {
  std::vector<std::pair<uint64_t, Object>> bySerial;
  const auto note = [&](Key key, const Entry& entry) {
    if (entry.serial != 0) bySerial.push_back({entry.serial, {key.type, entry.handle}});
  };
  for (const Slot& slot : slots_) note(slot.key, slot.entry);
  for (const auto& [key, older] : hidden_) {
    for (const Entry& entry : older) note(key, entry);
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
