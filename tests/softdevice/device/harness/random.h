// Seeded values that are the same with every standard library, which <random>'s distributions are not.
#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <vector>

namespace vkreel::test {

using Vec4 = std::array<float, 4>;

class Random {
 public:
  // VKREEL_TEST_SEED=N varies every seed, to hunt for faults. Some that it finds will be the reference's.
  explicit Random(uint64_t seed);

  uint32_t bits();
  uint32_t below(size_t limit) { return bits() % limit; }
  int between(int lowest, int highest) { return lowest + static_cast<int>(below(highest - lowest + 1)); }
  bool oneIn(uint32_t count) { return below(count) == 0; }
  float real(float lowest = 0, float highest = 1) {
    return lowest + (highest - lowest) * static_cast<float>(bits() >> 8) * 0x1p-24f;
  }
  Vec4 vec4(float lowest = 0, float highest = 1) {
    return {real(lowest, highest), real(lowest, highest), real(lowest, highest), real(lowest, highest)};
  }

  // One of the values from zero to `last`.
  template <typename Enum>
  Enum upTo(Enum last) {
    return static_cast<Enum>(below(last + 1));
  }

  template <typename T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }

  template <typename Integer>
  std::vector<Integer> integers(size_t count) {
    std::vector<Integer> values(count);
    for (Integer& value : values) value = static_cast<Integer>(bits());
    return values;
  }

  std::vector<Vec4> vec4s(size_t count, float lowest = 0, float highest = 1) {
    std::vector<Vec4> values(count);
    for (Vec4& value : values) value = vec4(lowest, highest);
    return values;
  }

 private:
  uint64_t state_;
};

}  // namespace vkreel::test
