#include "tests/programs/framework/words.h"

#include <cstdio>
#include <cstring>

#include "tests/programs/framework/checks.h"

namespace vkreel::programs {

Words noise(uint32_t seed, size_t count) {
  Words words(count);
  uint64_t state = (seed + 1) * 0x9e3779b97f4a7c15;
  for (uint32_t& word : words) {
    state = state * 6364136223846793005 + 1442695040888963407;
    word = static_cast<uint32_t>(state >> 32);
  }
  return words;
}

void store(std::span<uint32_t> destination, std::span<const uint32_t> source) {
  require(source.size() <= destination.size(), "the words to fit");
  std::memcpy(destination.data(), source.data(), source.size_bytes());
}

void requireWords(std::span<const uint32_t> actual, std::span<const uint32_t> expected, std::source_location where) {
  require(actual.size() >= expected.size(), "more words", where);
  for (size_t i = 0; i < expected.size(); ++i) {
    if (actual[i] == expected[i]) continue;
    std::fprintf(stderr, "word %zu is %08x instead of %08x\n", i, actual[i], expected[i]);
    require(false, "the words that the CPU computed", where);
  }
}

}  // namespace vkreel::programs
