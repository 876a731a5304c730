// Numbers for resources. Unlike addresses they are never used again, so they can outlast what they name.
#pragma once

#include <atomic>
#include <cstdint>

namespace vkreel::soft {

// What a descriptor has in place of a serial. Those below kNoResource make it invalid, and a checker sets the last two
// of them in its copies.
inline constexpr uint32_t kUnwritten = 0;
inline constexpr uint32_t kDestroyed = 1;
inline constexpr uint32_t kForbiddenNull = 2;
inline constexpr uint32_t kNoResource = 3;

inline uint32_t nextSerial() {
  static std::atomic<uint32_t> last = kNoResource;
  return ++last;
}

}  // namespace vkreel::soft
