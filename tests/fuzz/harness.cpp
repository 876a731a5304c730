#include "tests/fuzz/harness.h"

#include <algorithm>

namespace vkreel::fuzz {
namespace {

[[gnu::used, gnu::section("__libfuzzer_extra_counters")]] alignas(64) uint8_t outcomes[4096];

}  // namespace

void noteOutcome(std::string_view text) {
  uint32_t hash = 0;
  for (const char letter : text.substr(0, 200)) {
    if (letter >= 'g' && letter <= 'z') hash = hash * 31 + static_cast<uint8_t>(letter);
  }
  outcomes[hash % std::size(outcomes)] = 1;
}

size_t replaceInput(uint8_t* data, size_t size, size_t maxSize, std::string_view mutant) {
  if (mutant.empty() || mutant.size() > maxSize) return size;
  std::ranges::copy(mutant, data);
  return mutant.size();
}

}  // namespace vkreel::fuzz
