#include "tests/softdevice/device/harness/random.h"

#include <cstdlib>

namespace vkreel::test {

Random::Random(uint64_t seed) : state_(seed) {
  if (const char* variation = std::getenv("VKREEL_TEST_SEED")) state_ += std::strtoull(variation, nullptr, 10) << 32;
}

// SplitMix64.
uint32_t Random::bits() {
  uint64_t mixed = state_ += 0x9e3779b97f4a7c15;
  mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9;
  mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
  return static_cast<uint32_t>(mixed >> 32);
}

}  // namespace vkreel::test
