#pragma once

#include <array>
#include <atomic>
#include <memory>
#include <mutex>
#include <utility>

namespace vkreel::layer {

// The layer's objects by handle. find() takes no lock and writes nothing, so any number of threads can record at once.
//
// It relies on Vulkan's rule that nobody uses a handle while it is being destroyed. Links stay in their chain once they
// are there, and are reused, so a reader never meets freed memory. A driver may give identical objects one handle:
// entries are counted.
template <class T>
class HandleMap {
 public:
  constexpr HandleMap() = default;
  HandleMap(const HandleMap&) = delete;
  HandleMap& operator=(const HandleMap&) = delete;
  ~HandleMap() {
    for (auto& bucket : buckets_) {
      for (const Link* link = bucket.load(); link;) delete std::exchange(link, link->next);
    }
  }

  T* find(uint64_t handle) const {
    const Link* link = findLink(handle, handle);
    return link ? link->value.get() : nullptr;
  }

  T& insert(uint64_t handle, std::unique_ptr<T> value) {
    const std::scoped_lock lock(mutex_);
    Link* link = findLink(handle, handle);
    if (!link) {
      link = findLink(handle, 0);
      if (!link) {
        std::atomic<Link*>& bucket = buckets_[bucketOf(handle)];
        link = new Link{.next = bucket.load(std::memory_order_relaxed)};
        bucket.store(link, std::memory_order_release);
      }
      link->value = std::move(value);
      link->handle.store(handle, std::memory_order_release);
    }
    ++link->count;
    return *link->value;
  }

  // Gives the object back if that was its last entry.
  std::unique_ptr<T> erase(uint64_t handle) {
    const std::scoped_lock lock(mutex_);
    Link* link = handle != 0 ? findLink(handle, handle) : nullptr;
    if (!link || --link->count != 0) return nullptr;
    link->handle.store(0, std::memory_order_release);
    return std::move(link->value);
  }

  // Held across fork(), so that the child gets the map in one piece.
  std::mutex& mutex() { return mutex_; }

 private:
  static constexpr unsigned kBucketBits = 12;

  struct Link {
    std::atomic<uint64_t> handle{0};  // 0 while it is free
    Link* next = nullptr;
    std::unique_ptr<T> value;
    uint32_t count = 0;
  };

  static size_t bucketOf(uint64_t handle) {
    return static_cast<size_t>(handle * 0x9E3779B97F4A7C15 >> (64 - kBucketBits));
  }

  Link* findLink(uint64_t handle, uint64_t wanted) const {
    Link* link = buckets_[bucketOf(handle)].load(std::memory_order_acquire);
    while (link && link->handle.load(std::memory_order_acquire) != wanted) link = link->next;
    return link;
  }

  std::array<std::atomic<Link*>, size_t{1} << kBucketBits> buckets_{};
  std::mutex mutex_;
};

}  // namespace vkreel::layer
