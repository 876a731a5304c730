// What the fuzz targets share.
#pragma once

#include <string>

#include "format/error.h"
#include "format/wire/byte_buffer.h"

extern "C" {
[[gnu::visibility("default")]] int LLVMFuzzerInitialize(int* argc, char*** argv);
int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size);
[[gnu::visibility("default")]] size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t maxSize,
                                                              unsigned seed);
}

namespace vkreel::fuzz {

// Counts as coverage, apart from its numbers. In an ordinary build it is all that guides the fuzzer.
void noteOutcome(std::string_view text);

// Whether `work` got through. Its refusal is an outcome; whatever else goes wrong is a finding.
template <class Work>
bool attempt(Work work) {
  try {
    work();
    return true;
  } catch (const Error& refusal) {
    noteOutcome(refusal.what());
    return false;
  }
}

// Returns the new size. A mutant that is too long is dropped.
size_t replaceInput(uint8_t* data, size_t size, size_t maxSize, std::string_view mutant);

}  // namespace vkreel::fuzz
