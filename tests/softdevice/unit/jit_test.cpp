// The builder, the functions written with it, and the disk cache. Expected values come from the host's libm in double
// precision and from the formulas of IEEE 754 and sRGB.
#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <fstream>
#include <numbers>

#include "softdevice/shader/jit/disk_cache.h"
#include "softdevice/shader/jit/math.h"
#include "softdevice/shader/jit/routine.h"
#include "softdevice/shader/jit/scattered.h"
#include "softdevice/texture/texel_codec.h"
#include "tests/support/scratch_folder.h"

namespace vkreel::soft {
namespace {

using jit::Float;
using jit::Int;
using Words = std::vector<uint32_t>;

// Applies `function` to a multiple of 16 words, and checks that every lane count gives the same bits.
Words evaluate(const Words& inputs, const std::function<jit::Value(jit::Value)>& function) {
  Words first;
  for (const int lanes : {4, 8, 16}) {
    const jit::MachineCode code = jit::compile(jit::targetFor({.lanes = lanes}), [&] {
      jit::forRange(0, static_cast<int32_t>(inputs.size() * 4), lanes * 4, [&](Int at) {
        store(jit::argument(1) + at, function(load(varying(jit::kInt), jit::argument(0) + at)));
      });
    });
    Words outputs(inputs.size());
    code.entry(inputs.data(), outputs.data(), nullptr, nullptr);
    if (first.empty()) first = outputs;
    EXPECT_TRUE(outputs == first) << lanes << " lanes";
  }
  return first;
}

Words counting(uint32_t count) {
  Words words(count);
  for (uint32_t i = 0; i < count; ++i) words[i] = i;
  return words;
}

double asReal(uint32_t bits) { return std::bit_cast<float>(bits); }

struct Function {
  const char* name;
  Float (*emit)(Float);
  double (*exact)(double);
  double from;
  double to;
  double absoluteError;
  double relativeError;
};

TEST(JitMath, IsAsPreciseAsVulkanRequires) {
  constexpr double kPi = std::numbers::pi;
  constexpr double kUlp = 0x1p-23;
  const Function functions[] = {
      {"sin", jit::sin, std::sin, -kPi, kPi, 0x1p-11, 0},
      {"cos", jit::cos, std::cos, -kPi, kPi, 0x1p-11, 0},
      {"exp2", jit::exp2, std::exp2, -120, 120, 0, 3 * kUlp},
      {"log2 near 1", jit::log2, std::log2, 0.5, 2, 0x1p-21, 0},
      {"log2", jit::log2, std::log2, 2, 1e6, 0, 3 * kUlp},
      {"asin", jit::asin, std::asin, -1, 1, 0, 4096 * kUlp},
      {"acos", jit::acos, std::acos, -1, 1, 0, 4096 * kUlp},
      {"atan", [](Float x) { return atan2(x, Float(1.0F)); }, std::atan, -50, 50, 0, 4096 * kUlp},
  };
  for (const Function& function : functions) {
    Words inputs = counting(4096);
    for (uint32_t& word : inputs)
      word = std::bit_cast<uint32_t>(static_cast<float>(std::lerp(function.from, function.to, word / 4095.0)));
    const Words outputs = evaluate(inputs, [&](jit::Value x) { return function.emit(Float(x)); });
    for (size_t i = 0; i < inputs.size(); ++i) {
      const double exact = function.exact(asReal(inputs[i]));
      ASSERT_NEAR(asReal(outputs[i]), exact, function.absoluteError + function.relativeError * std::abs(exact))
          << function.name << " of " << asReal(inputs[i]);
    }
  }
}

TEST(TexelCodec, EveryFiniteHalfDecodesExactlyAndEncodesBack) {
  const Words halves = counting(0x7c00);
  const Words decoded = evaluate(halves, [](jit::Value x) { return decodeChannel(Numeric::kSfloat, 16, Int(x)); });
  for (const uint32_t half : halves) {
    const int exponent = static_cast<int>(half >> 10);
    ASSERT_EQ(asReal(decoded[half]), std::ldexp((half & 1023) + (exponent > 0 ? 1024 : 0), std::max(exponent, 1) - 25));
  }
  EXPECT_TRUE(evaluate(decoded, [](jit::Value x) { return encodeChannel(Numeric::kSfloat, 16, x); }) == halves);
}

TEST(TexelCodec, EverySrgbByteFollowsTheCurveAndEncodesBack) {
  const Words bytes = counting(256);
  const Words decoded = evaluate(bytes, [](jit::Value x) { return decodeChannel(Numeric::kSrgb, 8, Int(x)); });
  for (const uint32_t byte : bytes) {
    const double c = byte / 255.0;
    EXPECT_NEAR(asReal(decoded[byte]), c <= 0.04045 ? c / 12.92 : std::pow((c + 0.055) / 1.055, 2.4), 1e-5);
  }
  EXPECT_EQ(asReal(decoded[255]), 1);
  EXPECT_EQ(evaluate(decoded, [](jit::Value x) { return encodeChannel(Numeric::kSrgb, 8, x); }), bytes);
}

TEST(JitBuilder, LanesLeaveALoopAtTheirOwnTimes) {
  const Words sums = evaluate(counting(32), [](jit::Value limit) {
    const jit::Variable<Int> sum(spread(Int(0)));
    const jit::Variable<Int> counter(1);
    jit::doWhile([&] {
      const jit::Bool isRunning = counter.get() <= Int(limit);
      sum.set(sum.get() + counter.get(), isRunning);
      counter.set(counter.get() + 1);
      return any(isRunning);
    });
    return sum.get();
  });
  for (uint32_t n = 0; n < sums.size(); ++n) EXPECT_EQ(sums[n], n * (n + 1) / 2);
}

TEST(JitGathers, GiveEachLaneItsOwnRunOfWordsOrZeros) {
  Words indices = counting(64);
  for (uint32_t i = 32; i < 64; ++i) indices[i] = i * 23 % 60;
  for (int count = 1; count <= 4; ++count) {
    for (int word = 0; word < count; ++word) {
      const Words outputs = evaluate(indices, [&](jit::Value value) {
        const Int index(value);
        const jit::Bool mask = (index < 40) | ((index & 1) == 0);
        return count == 1 ? gatherLikelyRow(jit::argument(0), index * 4, mask)
                          : gatherRun(jit::argument(0), index * 4, count, mask)[word];
      });
      Words expected;
      for (const uint32_t index : indices) expected.push_back(index < 40 || index % 2 == 0 ? indices[index + word] : 0);
      EXPECT_EQ(outputs, expected) << "word " << word << " of " << count;
    }
  }
}

TEST(DiskCache, GivesBackWhatWasWrittenUnlessItIsDamaged) {
  const test::ScratchFolder folder;
  const jit::DiskCacheEntry entry(folder.path(), "key");
  EXPECT_EQ(entry.read(), "");
  entry.write("object\ncode");
  EXPECT_EQ(entry.read(), "object\ncode");
  EXPECT_EQ(jit::DiskCacheEntry(folder.path(), "another key").read(), "");
  std::ofstream(std::filesystem::directory_iterator(folder.path())->path(), std::ios::app) << "more";
  EXPECT_EQ(entry.read(), "");
}

}  // namespace
}  // namespace vkreel::soft
