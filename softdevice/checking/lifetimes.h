// Which resources are gone, as the queue sees it.
//
// An object ends when the queue has done the work that was submitted before its destruction, so neither what a checker
// finds nor what the queue can safely touch depends on how far the host is ahead.
#pragma once

#include <deque>
#include <functional>
#include <mutex>
#include <vector>

namespace vkreel::soft {

struct Queue;

class Lifetimes {
 public:
  explicit Lifetimes(Queue& queue) : queue_(queue) {}
  Lifetimes(const Lifetimes&) = delete;
  Lifetimes& operator=(const Lifetimes&) = delete;
  // The queue's thread must have ended.
  ~Lifetimes();

  // These two are for the host's thread. A view needs its image or buffer, and those need their memory.
  void needs(uint32_t serial, uint32_t parent);
  void destroy(uint32_t serial, std::function<void()> destruction);

  bool isGone(uint32_t serial) const;

 private:
  struct Entry {
    uint32_t parent = 0;
    bool isDestroyed = false;
  };

  Entry& entry(uint32_t serial);

  Queue& queue_;
  mutable std::mutex mutex_;
  std::vector<Entry> entries_;  // by serial
  std::deque<std::function<void()>> destructions_;
  size_t ripe_ = 0;  // those that the queue has passed
};

}  // namespace vkreel::soft
