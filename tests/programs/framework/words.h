// Scenarios compute 32-bit words and show them as pixels, 0xAARRGGBB. A sheet is one screenful.
#pragma once

#include <cstddef>
#include <cstdint>
#include <source_location>
#include <span>
#include <vector>

namespace vkreel::programs {

using Words = std::vector<uint32_t>;

inline constexpr uint32_t kWordBytes = sizeof(uint32_t);
inline constexpr uint32_t kSheetSide = 64;
inline constexpr uint32_t kSheetWords = kSheetSide * kSheetSide;
inline constexpr uint32_t kSheetBytes = kSheetWords * kWordBytes;

// Words that do not compress, and that differ for every seed.
Words noise(uint32_t seed, size_t count = kSheetWords);

void store(std::span<uint32_t> destination, std::span<const uint32_t> source);

// `actual` may be longer.
void requireWords(std::span<const uint32_t> actual, std::span<const uint32_t> expected,
                  std::source_location where = std::source_location::current());

}  // namespace vkreel::programs
