#include "format/container/pixel_filter.h"

#include <emmintrin.h>

#include <algorithm>

namespace vkreel {
namespace {

constexpr size_t kChannels = 4;
constexpr size_t kLanes = sizeof(__m128i);

// Each pixel's second byte, in its first and third.
__m128i spreadGreen(__m128i pixels) {
  const __m128i green = _mm_and_si128(_mm_srli_epi32(pixels, 8), _mm_set1_epi32(0xFF));
  return _mm_or_si128(green, _mm_slli_epi32(green, 16));
}

// Two rounds turn four planes of 16 bytes into 16 pixels, and four rounds turn those back.
[[gnu::always_inline]] inline void interleave(__m128i (&rows)[kChannels], int rounds) {
#pragma GCC unroll 4
  for (int round = 0; round < rounds; ++round) {
    const __m128i a = rows[0], b = rows[1], c = rows[2], d = rows[3];
    rows[0] = _mm_unpacklo_epi8(a, c);
    rows[1] = _mm_unpackhi_epi8(a, c);
    rows[2] = _mm_unpacklo_epi8(b, d);
    rows[3] = _mm_unpackhi_epi8(b, d);
  }
}

}  // namespace

void filterPixels(Bytes pixels, uint8_t* filtered) {
  const size_t planeSize = pixels.size() / (kChannels * kLanes) * kLanes;
  __m128i previous = _mm_setzero_si128();
  for (size_t at = 0; at < planeSize; at += kLanes) {
    __m128i rows[kChannels];
#pragma GCC unroll 4
    for (size_t i = 0; i < kChannels; ++i) {
      const auto four = load<__m128i>(&pixels[at * kChannels + i * kLanes]);
      const __m128i step = _mm_sub_epi8(four, _mm_or_si128(_mm_slli_si128(four, 4), _mm_srli_si128(previous, 12)));
      rows[i] = _mm_sub_epi8(step, spreadGreen(step));
      previous = four;
    }
    interleave(rows, 4);
#pragma GCC unroll 4
    for (size_t i = 0; i < kChannels; ++i) store(filtered + i * planeSize + at, rows[i]);
  }
  std::ranges::copy(pixels.subspan(kChannels * planeSize), filtered + kChannels * planeSize);
}

void unfilterPixels(Bytes filtered, uint8_t* pixels) {
  const size_t planeSize = filtered.size() / (kChannels * kLanes) * kLanes;
  __m128i previous = _mm_setzero_si128();
  for (size_t at = 0; at < planeSize; at += kLanes) {
    __m128i rows[kChannels];
#pragma GCC unroll 4
    for (size_t i = 0; i < kChannels; ++i) rows[i] = load<__m128i>(&filtered[i * planeSize + at]);
    interleave(rows, 2);
#pragma GCC unroll 4
    for (size_t i = 0; i < kChannels; ++i) {
      __m128i sum = _mm_add_epi8(rows[i], spreadGreen(rows[i]));
      sum = _mm_add_epi8(sum, _mm_slli_si128(sum, 4));
      sum = _mm_add_epi8(sum, _mm_slli_si128(sum, 8));
      previous = _mm_add_epi8(sum, _mm_shuffle_epi32(previous, 0xFF));
      store(pixels + at * kChannels + i * kLanes, previous);
    }
  }
  std::ranges::copy(filtered.subspan(kChannels * planeSize), pixels + kChannels * planeSize);
}

}  // namespace vkreel
