// A quick way to decode the recorded commands that flat_encoder.h writes, with the same results as Decoder's.
#pragma once

#include <array>

#include "format/codec/decoder.h"

namespace vkreel {

// It holds one call at a time, in a place that stays in the cache.
class FlatDecoder {
 public:
  // Whether a call from a vkreel.Commands is short, and of a command that takes only numbers and arrays of them.
  static bool takes(Bytes call);

  // For a call that it takes. The arguments and sites last until the next, and the first site is the command
  // buffer. Throws Error as Decoder does.
  DecodedCall decode(Bytes call, uint64_t commandBuffer);
  std::span<const Site> sites() const { return sites_; }

 private:
  struct Plan;

  static constexpr size_t kMaxCallSize = 512;
  static constexpr size_t kMaxArgumentsSize = 128;
  static constexpr size_t kMaxParameters = 15;  // whose tags take one byte

  bool decodeUsual(const Plan& plan, Bytes message);
  uint8_t* placeArray(size_t count, size_t elementSize);

  // The arguments, then their arrays. A byte of the call can stand for a word, and each array has two more.
  std::array<uint64_t, kMaxArgumentsSize / 8 + kMaxCallSize + 2 * kMaxParameters> words_{};
  size_t wordsUsed_ = 0;
  std::array<Site, kMaxParameters> usualSites_{};
  std::span<const Site> sites_;

  // For what our encoder would have written otherwise, and for naming what is wrong.
  Decoder decoder_;
  Decoder::Output output_;
};

}  // namespace vkreel
