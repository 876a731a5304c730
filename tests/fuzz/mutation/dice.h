#pragma once

#include <cstdint>
#include <iterator>
#include <random>

// libFuzzer's own mutations, which know the constants that the code under test compares with.
extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t maxSize);

namespace vkreel::fuzz {

class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}

  // 0 if the limit is.
  size_t below(size_t limit) { return limit == 0 ? 0 : engine_() % limit; }
  bool oneIn(size_t chances) { return below(chances) == 0; }

  template <class List>
  auto& pick(List& list) {
    return list[below(std::size(list))];
  }

  // Near the old one, small, or at an edge where sizes and offsets go wrong.
  uint64_t number(uint64_t old) {
    const size_t way = below(8);
    if (way < 2) return below(5);
    if (way == 2) return old + below(9) - 4;
    if (way == 3) return oneIn(2) ? old * 2 : old / 2;
    if (way == 4) return below(300);
    if (way == 5) return old ^ uint64_t { 1 } << below(oneIn(8) ? 64 : 32);
    const uint64_t power = way == 6 ? uint64_t{1} << below(33) : oneIn(2) ? uint64_t{1} << (31 + below(2)) : 0;
    return power + below(3) - 2 + oneIn(2);
  }

  // The bits of a float.
  uint32_t real() {
    constexpr uint32_t kValues[] = {0,          0x3F800000, 0xBF800000, 0x3F000000, 0x42800000, 0x46800000, 0x4F000000,
                                    0xCF000001, 0x7F7FFFFF, 0xFF7FFFFF, 0x7F800000, 0xFF800000, 0x7FC00000, 1};
    return pick(kValues);
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace vkreel::fuzz
