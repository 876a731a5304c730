#include "softdevice/checking/lifetimes.h"

#include <utility>

#include "softdevice/queue/queue.h"

namespace vkreel::soft {

Lifetimes::~Lifetimes() {
  for (const auto& destruction : destructions_) destruction();
}

Lifetimes::Entry& Lifetimes::entry(uint32_t serial) {
  if (serial >= entries_.size()) entries_.resize(size_t{serial} + 1);
  return entries_[serial];
}

void Lifetimes::needs(uint32_t serial, uint32_t parent) {
  const std::lock_guard lock(mutex_);
  entry(serial).parent = parent;
}

void Lifetimes::destroy(uint32_t serial, std::function<void()> destruction) {
  destructions_.push_back(std::move(destruction));
  queue_.add([this, serial](Executor&) {
    const std::lock_guard lock(mutex_);
    entry(serial).isDestroyed = true;
    ++ripe_;
  });
  std::unique_lock lock(mutex_);
  size_t ripe = std::exchange(ripe_, 0);
  lock.unlock();
  for (; ripe > 0; --ripe, destructions_.pop_front()) destructions_.front()();
}

bool Lifetimes::isGone(uint32_t serial) const {
  const std::lock_guard lock(mutex_);
  for (; serial > kNoResource && serial < entries_.size(); serial = entries_[serial].parent) {
    if (entries_[serial].isDestroyed) return true;
  }
  return false;
}

}  // namespace vkreel::soft
