#include "tests/softdevice/device/harness/random_shader.h"

#include <span>
#include <string_view>

#include "tests/softdevice/device/harness/random.h"

namespace vkreel::test {
namespace {

// The program is grown from a grammar, in which `$` and a letter stand for something to be expanded:
//   u, i, f, b, v  an expression of type uint, int, float, bool or uvec4
//   n  a number       s  a statement       S  a few statements       L  a few statements in a loop's body
//   k  the counter of the loop being written       c  the name of an earlier function
// The first `leafCount` choices of a rule expand to nothing deeper.
struct Rule {
  size_t leafCount;
  std::span<const std::string_view> choices;
};

constexpr std::string_view kUint[] = {"x",
                                      "y",
                                      "x",
                                      "y",
                                      "$nu",
                                      "total",
                                      "v.z",
                                      "table[x % 5u]",
                                      "cell.counts[y & 1u]",
                                      "($u + $u)",
                                      "($u - $u)",
                                      "($u * $u)",
                                      "($u ^ $u)",
                                      "($u & $u)",
                                      "($u | $u)",
                                      "(~$u)",
                                      "($u / ($u % 97u + 1u))",
                                      "($u % ($u | 1u))",
                                      "($u << ($u & 31u))",
                                      "($u >> ($u & 31u))",
                                      "uint($i)",
                                      "uint(abs($f))",
                                      "($b ? $u : $u)",
                                      "min($u, $u)",
                                      "max($u, $u)",
                                      "clamp($u, 9u, 1u << 30)",
                                      "bitfieldReverse($u)",
                                      "bitfieldExtract($u, int($u & 15u), int($u % 17u))",
                                      "bitfieldInsert($u, $u, int($u & 15u), int($u % 17u))",
                                      "$v[$u & 3u]",
                                      "wide($u, $u)",
                                      "floatBitsToUint(abs($f) + 1)",
                                      "uint($b)"};

constexpr std::string_view kInt[] = {"int(x)",
                                     "int(y)",
                                     "(-$n)",
                                     "int($u)",
                                     "int($f)",
                                     "(-$i)",
                                     "($i * $i)",
                                     "($i >> ($u & 31u))",
                                     "($i / int($u % 50u + 2u))",
                                     "($i / -7)",
                                     "(($i & 0xffff) % int($u % 50u + 1u))",
                                     "abs($i >> 1)",
                                     "sign($i)",
                                     "min($i, $i)",
                                     "max($i, $i)",
                                     "clamp($i, -$n, $n)",
                                     "bitCount($u)",
                                     "findLSB($u)",
                                     "findMSB($u >> ($u & 31u))",
                                     "findMSB($i)",
                                     "bitfieldExtract($i, int($u & 15u), int($u % 17u))"};

// Every value is a small multiple of 1/8. tame() brings a product back to that.
constexpr std::string_view kFloat[] = {"f",
                                       "cell.weight",
                                       "(float(x & 255u) / 8 - 16)",
                                       "float(y % 9u)",
                                       "($f + $f)",
                                       "($f - $f)",
                                       "(-$f)",
                                       "tame($f * $f)",
                                       "tame(fma($f, $f, $f))",
                                       "float($i >> 27)",
                                       "floor($f)",
                                       "ceil($f)",
                                       "trunc($f)",
                                       "roundEven($f)",
                                       "fract($f)",
                                       "abs($f)",
                                       "sign($f)",
                                       "min($f, $f)",
                                       "max($f, $f)",
                                       "clamp($f, -3, 5.5)",
                                       "step($f, $f)",
                                       "mix($f, $f, $b)",
                                       "tame(dot(vec2($f, f), vec2(2, $f)))",
                                       "tame((mat2($f, 1, f, -2) * vec2(f, $f))[x & 1u])"};

constexpr std::string_view kBool[] = {"((x & 1u) == 0u)",
                                      "((y & 6u) != 0u)",
                                      "(x < y)",
                                      "cell.flag",
                                      "($u % 3u == 0u)",
                                      "($u < $u)",
                                      "($u >= $u)",
                                      "($i <= $i)",
                                      "($i > $i)",
                                      "($f < $f)",
                                      "($f >= $f)",
                                      "($f != $f)",
                                      "(!$b)",
                                      "($b && $b)",
                                      "($b || bump($u))",
                                      "($b ^^ $b)",
                                      "any(lessThan($v, $v >> 2))",
                                      "all(notEqual($v & 3u, uvec4(1)))"};

constexpr std::string_view kVector[] = {
    "v",         "v.wzxy",    "uvec4(x, y, x, total)", "uvec4($u, $v.yz, $u)",
    "($v + $v)", "($v * $u)", "($v ^ $v.yzwx)",        "mix($v, $v, lessThan(v, $v))"};

constexpr std::string_view kStatement[] = {
    "x += $u;",
    "y ^= $u;",
    "x = x * 747796405u + $u;",
    "total = total * 31u + $u;",
    "f = tame($f);",
    "v += $v;",
    "v[$u & 3u] = $u;",
    "v.wx += $v.xy;",
    "table[$u % 5u] += $u;",
    "cell = Cell(uint[]($u, cell.counts[0]), tame($f), $b);",
    "y += $c($u, x);",
    "if ($b) {$S}",
    "if ($b) {$S} else {$S}",
    "if ($b) {$S} else if ($b) {$S} else {$S}",
    "if ($b && (x & 12u) == 0u) { $S return x ^ $u; }",
    "for (uint $k = $u & 3u; $k > 0u; --$k) { x += $k; $L }",
    "{ uint $k = 1u; for (; $k < 4u; ++$k) { y += table[$k] + $k; $L } x += $k; }",
    "{ uint $k = 0u; while ($k++ < 3u && $b) {$L} }",
    "{ uint $k = 0u; do {$L} while (++$k < 3u && $b); y ^= $k; }",
    "switch ($u % 6u) { case 0u: $s case 1u: $s break; case 4u: case 2u: if ($b) break; $s break; default: $s }"};

constexpr std::string_view kJump[] = {"if ($b) break;", "if ($b) continue;",
                                      "if ($b) { $s if ($b) continue; else break; }",
                                      "switch (y & 3u) { case 1u: continue; case 2u: $s }"};

constexpr std::string_view kPrelude = R"(
struct Cell { uint counts[2]; float weight; bool flag; };
uint total = 0u;
float tame(float value) { return floor(clamp(value, -16, 16) * 8) / 8; }
bool bump(uint amount) { total += amount; return (total & 4u) == 0u; }
uint wide(uint a, uint b) {
  uint high, low, carry, borrow;
  int signedHigh, signedLow;
  umulExtended(a, b, high, low);
  imulExtended(int(a), int(b), signedHigh, signedLow);
  low += uaddCarry(a, b, carry) ^ usubBorrow(a, b, borrow);
  return high + low + carry + 2u * borrow + 3u * uint(signedHigh);
}
uint function0(uint y, inout uint x) { x ^= x >> 15; x *= 2246822519u; return y + (x >> 13); }
)";

constexpr std::string_view kFunctionBody = R"((uint y, inout uint x) {
  float f = float(y & 7u);
  uvec4 v = uvec4(x, y, 3, x ^ y);
  uint table[5] = uint[](1u, y, 3u, x, 5u);
  Cell cell = Cell(uint[](x, 7u), 0.5, x > y);
  $S $S
  total += v.x + v.y * 3u + v.z * 5u + v.w * 7u + uint(int(f * 8 + cell.weight * 64)) + uint(cell.flag);
  for (int n = 0; n < 5; ++n) y = y * 33u + table[n];
  return y + cell.counts[0] + cell.counts[1];
}
)";

class Generator {
 public:
  explicit Generator(uint64_t seed) : random_(seed) {}

  std::string program() {
    std::string text(kPrelude);
    for (function_ = 1; function_ <= 2; ++function_) {
      text += "uint function" + std::to_string(function_) + expand(kFunctionBody, 0, 0);
    }
    return text + R"(
        uvec4 scramble(uint seed) {
          uint x = seed * 2654435761u + 1u;
          uint y = function2(function0(seed, x), x);
          return uvec4(function1(y, x), x, y, total);
        })";
  }

 private:
  static constexpr int kExpressionDepth = 2;
  static constexpr int kStatementDepth = 2;

  std::string choose(const Rule& rule, bool leafOnly, int expressionDepth, int statementDepth) {
    // Without this bias most choices would be leaves, and programs would be flat.
    const size_t first = leafOnly || random_.oneIn(3) ? 0 : rule.leafCount;
    const size_t count = (leafOnly ? rule.leafCount : rule.choices.size()) - first;
    return expand(rule.choices[first + random_.below(count)], expressionDepth, statementDepth);
  }

  std::string statements(int depth, int count) {
    std::string text;
    while (count-- > 0) text += "\n" + choose({11, kStatement}, depth >= kStatementDepth, 0, depth + 1);
    return text;
  }

  std::string symbol(char letter, int expressionDepth, int statementDepth) {
    const auto expression = [&](const Rule& rule) {
      return choose(rule, expressionDepth >= kExpressionDepth, expressionDepth + 1, statementDepth);
    };
    switch (letter) {
      case 'u':
        return expression({9, kUint});
      case 'i':
        return expression({3, kInt});
      case 'f':
        return expression({4, kFloat});
      case 'b':
        return expression({4, kBool});
      case 'v':
        return expression({3, kVector});
      case 'n':
        return std::to_string(random_.below(random_.pick({4u, 100u, 1u << 31})));
      case 'k':
        return "turn" + std::to_string(statementDepth);
      case 'c':
        return "function" + std::to_string(random_.below(function_));
      case 's':
        return statements(statementDepth, 1);
      case 'S':
        return statements(statementDepth, random_.between(1, 2));
      default:
        return expand("$s" + std::string(kJump[random_.below(std::size(kJump))]) + "$s", 0, statementDepth);
    }
  }

  std::string expand(std::string_view pattern, int expressionDepth, int statementDepth) {
    std::string text;
    for (size_t at = 0; at < pattern.size(); ++at) {
      if (pattern[at] == '$') {
        text += symbol(pattern[++at], expressionDepth, statementDepth);
      } else {
        text += pattern[at];
      }
    }
    return text;
  }

  Random random_;
  uint32_t function_ = 0;
};

}  // namespace

std::string randomProgram(uint64_t seed) { return Generator(seed).program(); }

}  // namespace vkreel::test
