// Waiting without sleeping, for what usually comes sooner than the kernel could put a thread to sleep and wake it.
#pragma once

#include <chrono>
#include <thread>

namespace vkreel::soft {

// Gives up after a short while, and returns whether it happened. Any other thread that wants the core gets it.
template <class Condition>
bool spinUntil(const Condition& hasHappened) {
  constexpr std::chrono::microseconds kPatience(200);
  if (hasHappened()) return true;
  for (const auto end = std::chrono::steady_clock::now() + kPatience; std::chrono::steady_clock::now() < end;) {
    std::this_thread::yield();
    if (hasHappened()) return true;
  }
  return false;
}

}  // namespace vkreel::soft
