// GLSL.std.450, within "Precision of Individual Operations".
#include <numbers>

#include "tests/softdevice/device/harness/evaluate.h"

namespace vkreel::test {
namespace {

constexpr uint32_t kArgumentCount = 2000;
constexpr double kUlp = 0x1p-23;
constexpr float kPi = std::numbers::pi_v<float>;

struct Function {
  const char* glsl;  // of the floats x and y
  double (*exact)(double x, double y);
  float lowest;
  float highest;
  double ulps;
  double absolute = 0;
};

#define FUNCTION(glsl, exact) \
  #glsl, []([[maybe_unused]] double x, [[maybe_unused]] double y) -> double { return exact; }

// Where the bound is "inherited from" a formula, it is that formula's at the worst point of the range.
const Function kFunctions[] = {
    {FUNCTION(x / y, x / y), -100, 100, 2.5},
    {FUNCTION(exp(x), std::exp(x)), -4, 4, 3 + 2 * 4},
    {FUNCTION(exp(x), std::exp(x)), -80, 80, 3 + 2 * 80},
    {FUNCTION(exp2(x), std::exp2(x)), -2, 2, 3 + 2 * 2},
    {FUNCTION(exp2(x), std::exp2(x)), -120, 120, 3 + 2 * 120},
    {FUNCTION(log(x), std::log(x)), 0.5f, 2, 0, 0x1p-21},
    {FUNCTION(log(x), std::log(x)), 2, 1e30f, 3},
    {FUNCTION(log2(x), std::log2(x)), 0.5f, 2, 0, 0x1p-21},
    {FUNCTION(log2(x), std::log2(x)), 1e-9f, 0.5f, 3},
    {FUNCTION(pow(x, y), std::pow(x, y)), 0.01f, 8, 120},
    {FUNCTION(sqrt(x), std::sqrt(x)), 0, 1e6f, 4.5},
    {FUNCTION(inversesqrt(x), 1 / std::sqrt(x)), 1e-3f, 100, 2},
    {FUNCTION(radians(x), x* std::numbers::pi / 180), -720, 720, 2},
    {FUNCTION(degrees(x), x * 180 / std::numbers::pi), -7, 7, 2},
    {FUNCTION(sin(x), std::sin(x)), -kPi, kPi, 0, 0x1p-11},
    {FUNCTION(cos(x), std::cos(x)), -kPi, kPi, 0, 0x1p-11},
    // Beyond what the specification promises, but programs pass a time to these.
    {FUNCTION(sin(x) + cos(y), std::sin(x) + std::cos(y)), -1000, 1000, 0, 0x1p-9},
    {FUNCTION(tan(x), std::tan(x)), -1.2f, 1.2f, 0, 0x1p-11 * 10},
    {FUNCTION(asin(x), std::asin(x)), -1, 1, 4096, 0x1p-11},
    {FUNCTION(acos(x), std::acos(x)), -1, 1, 4096, 0x1p-11},
    {FUNCTION(atan(x), std::atan(x)), -20, 20, 4096},
    {FUNCTION(atan(y, x), std::atan2(y, x)), -5, 5, 4096},
    {FUNCTION(sinh(x), std::sinh(x)), -5, 5, 16, 8 * kUlp},
    {FUNCTION(cosh(x), std::cosh(x)), -5, 5, 16},
    {FUNCTION(tanh(x), std::tanh(x)), -10, 10, 50, 8 * kUlp},
    {FUNCTION(asinh(x), std::asinh(x)), -3, 10, 8, 2e-5},
    {FUNCTION(acosh(x), std::acosh(x)), 1.1f, 100, 8, 2e-6},
    {FUNCTION(atanh(x), std::atanh(x)), -0.95f, 0.95f, 8, 2e-6},
    {FUNCTION(round(x), std::round(x)), -9, 9, 0},
    {FUNCTION(roundEven(floor(x) / 2), std::nearbyint(std::floor(x) / 2)), -9, 9, 0},
    {FUNCTION(floor(x) - ceil(x) + trunc(x), std::floor(x) - std::ceil(x) + std::trunc(x)), -1e10f, 1e10f, 0},
    {FUNCTION(fract(x), x - std::floor(x)), -9, 9, 0, kUlp},
    {FUNCTION(mod(x, 1.75), x - 1.75 * std::floor(x / 1.75)), -9, 9, 0, 16 * kUlp},
    {FUNCTION(mix(x, y, 0.25), 0.75 * x + 0.25 * y), 1, 2, 4},
    {FUNCTION(ldexp(x, int(y)), std::ldexp(x, static_cast<int>(y))), -100, 100, 0},
};

TEST(Math, ScalarFunctionsKeepTheirPrecision) {
  Gpu gpu;
  Random random(1);
  std::vector<Vec4> arguments;
  std::string cases;
  for (const Function& function : kFunctions) {
    cases += "case " + std::to_string(arguments.size() / kArgumentCount) + ": return " + function.glsl + ";\n";
    for (const Vec4& argument : random.vec4s(kArgumentCount, function.lowest, function.highest))
      arguments.push_back(argument);
  }
  const Texels results =
      evaluate(gpu,
               "layout(binding = 0) buffer Arguments { vec4 arguments[]; };\nfloat apply(int which, float x, float y) "
               "{ switch (which) {\n" +
                   cases + "} return 0; }",
               "vec4(apply(i / " + std::to_string(kArgumentCount) + ", arguments[i].x, arguments[i].y), 0, 0, 0)",
               {storage(makeBuffer(gpu, arguments))}, countOf(arguments));

  for (size_t which = 0; which < std::size(kFunctions); ++which) {
    const Function& function = kFunctions[which];
    const auto first = results.bytes.begin() + static_cast<ptrdiff_t>(which * kArgumentCount * sizeof(Vec4));
    const Texels own{results.format, kArgumentCount, Bytes(first, first + kArgumentCount * sizeof(Vec4))};
    const auto exact = [&](uint32_t index, uint32_t) {
      const Vec4& argument = arguments[which * kArgumentCount + index];
      return Color{function.exact(argument[0], argument[1])};
    };
    EXPECT_TRUE(follows(own, exact, function.absolute, function.ulps * kUlp))
        << function.glsl << " from " << function.lowest << " to " << function.highest;
  }
}

class VectorMath : public AgainstLavapipe {
 protected:
  // The expressions see the vectors a, b, c and d, with components from -1 to 1, and a well-conditioned matrix m.
  void expectAlike(const std::vector<std::string>& expressions, const Tolerance& tolerance) {
    std::string cases;
    for (size_t index = 0; index < expressions.size(); ++index)
      cases += "case " + std::to_string(index) + ": return vec4(" + expressions[index] + ");\n";
    const std::string declarations = R"(
        layout(binding = 0) buffer Arguments { mat4 arguments[]; };
        vec4 apply(int which, mat4 all) {
          vec4 a = all[0], b = all[1], c = all[2], d = all[3], whole;
          ivec4 exponents;
          mat4 m = all + mat4(5);
          switch (which) {)" + cases +
                                     "} return vec4(0); }";
    const auto run = [&](Gpu& gpu) {
      Texels results = evaluate(gpu, declarations, "apply(i / 64, arguments[i % 64])",
                                {storage(makeBuffer(gpu, Random(1).vec4s(256, -1, 1)))}, 64 * countOf(expressions));
      results.width = 64;
      return results;
    };
    EXPECT_TRUE(agree(run(ours_), run(reference_), tolerance)) << "y is the number of the expression";
  }
};

TEST_F(VectorMath, Geometry) {
  expectAlike({"length(a), length(b.xy), distance(a.xyz, b.xyz), dot(c, d)", "normalize(a)",
               "cross(a.xyz, b.xyz), length(c.x)", "faceforward(a, b, c)", "reflect(a, normalize(b))",
               "refract(normalize(a.xyz), normalize(b.xyz), 1 + c.x / 2), 0", "smoothstep(a - 1.5, b + 1.5, c * 2)",
               "mix(a, b, c)", "clamp(a, -0.5, 0.25) + step(b, c)", "fma(a, b, c)"},
              {.absolute = 2e-5});
}

TEST_F(VectorMath, Matrices) {
  expectAlike({"m * a", "a * m", "(m * transpose(all))[2]", "(mat2x4(m) * mat3x2(all))[1]", "(m * a.x - all)[3]",
               "outerProduct(a, b.xyz)[2]", "matrixCompMult(m, all)[1]",
               "determinant(m), determinant(mat3(m)), determinant(mat2(m)), 0", "inverse(m) * a",
               "inverse(mat3(m)) * a.xyz, 0", "inverse(mat2(m))"},
              {.absolute = 1e-5, .relative = 1e-5});
}

TEST_F(VectorMath, SplittingAndPacking) {
  expectAlike({"modf(a * 9, whole) + 2 * whole", "frexp(a * 100, exponents) + 2 * exponents",
               "unpackUnorm4x8(floatBitsToUint(a.x))", "unpackSnorm4x8(floatBitsToUint(a.y))",
               "unpackUnorm2x16(floatBitsToUint(a.z)), unpackSnorm2x16(floatBitsToUint(a.w))",
               "unpackHalf2x16(floatBitsToUint(b.x) & 0xbfffbfffu | 0x04000400u), 0, 0",
               "uvec4(packUnorm4x8(a * 1.5)) >> uvec4(0, 8, 16, 24) & 255",
               "uvec4(packSnorm4x8(a * 1.5)) >> uvec4(0, 8, 16, 24) & 255",
               "uvec2(packUnorm2x16(b.xy * 1.5), packSnorm2x16(b.zw * 1.5)).xxyy >> uvec4(0, 16, 0, 16) & 65535",
               "uvec2(packHalf2x16(floor(c.xy * 500) / 8 + 0.0625)) >> uvec2(0, 16) & 65535, 0, 0"},
              {.absolute = 2e-5});
}

// The device says that it preserves signed zeros, infinities and NaNs. The inputs come from memory, so nothing folds.
TEST(SpecialValues, FollowIeee754) {
  Gpu gpu;
  const Texels results =
      evaluate(gpu, "layout(binding = 0) buffer Values { float zero, minusZero, infinity; };",
               "vec4(1 / max(zero, minusZero), 1 / min(minusZero, zero), atan(infinity, -infinity), tan(infinity))",
               {storage(makeBuffer(gpu, std::vector<float>{0.0F, -0.0F, INFINITY}))}, 1);
  const Color values = results.at(0);
  EXPECT_EQ(values[0], INFINITY);
  EXPECT_EQ(values[1], -INFINITY);
  EXPECT_NEAR(values[2], 0.75 * M_PI, 1e-6);
  EXPECT_TRUE(std::isnan(values[3]));
}

}  // namespace
}  // namespace vkreel::test
