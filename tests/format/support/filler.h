#pragma once

#include <random>

#include "format/codec/arena.h"
#include "tests/format/support/fake_program.h"

namespace vkreel {

// Makes calls and structures with random values that are valid as far as memory goes: required pointers are there,
// arrays are as long as their counts say, and unions hold the member that their selector names.
class Filler {
 public:
  explicit Filler(uint64_t seed);

  // The object lasts until the next call. `link`, if given, is the only link of its pNext chain.
  Scope make(const Type& type, const Type* link = nullptr);

  FakeProgram& program() { return program_; }

 private:
  uint64_t below(uint64_t limit) { return random_() % limit; }
  bool oneIn(uint64_t cases) { return below(cases) == 0; }

  void fill(const Scope& scope, int depth);
  void fillField(const Field& field, const Scope& scope, int depth);
  void fillElement(const Field& field, const Scope& scope, uint8_t* at, size_t index, int depth);
  void* makeLink(const Type& type, const Scope& owner, int depth);
  void* makeContextData(const Scope& scope);
  const char* makeText();
  uint64_t number(const Field& field, const Type& owner);
  uint64_t enumerant(const Enumeration& enumeration, bool isFlags);

  std::mt19937_64 random_;
  Arena arena_;
  FakeProgram program_;
};

}  // namespace vkreel
