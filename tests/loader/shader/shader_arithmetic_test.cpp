// Instructions whose results the C++ library can check.
#include <cmath>

#include "support/kit.h"

namespace frisket::test {
namespace {

TEST(ShaderArithmetic, LdexpSpansTheWholeRangeOfExponents) {
    struct Case {
        float x;
        int32_t exponent;
    };
    std::vector<Case> cases;
    std::vector<float> expected;
    for (const float x : {0.0F, 0x1p-126F, -1.5F, 0x1.fffffep127F, -INFINITY}) {
        for (const int32_t exponent : {INT32_MIN, -300, -254, -253, -127, -126, 0, 127, 253, 254, INT32_MAX}) {
            cases.push_back({x, exponent});
            const double exact = std::ldexp(double{x}, std::clamp(exponent, -500, 500));
            expected.push_back(std::fabs(exact) < 0x1p-126 ? 0 : float(exact));
        }
    }
    const Buffer inputs(cases);
    const Buffer results(cases.size() * sizeof(float));
    dispatch({.shader = R"(
                  struct Case { float x; int exponent; };
                  layout(binding = 0) buffer I { Case cases[]; };
                  layout(binding = 1) buffer R { float results[]; };
                  void main() { uint i = gl_WorkGroupID.x; results[i] = ldexp(cases[i].x, cases[i].exponent); })",
              .bindings = {storage(inputs), storage(results)},
              .groups = {uint32_t(cases.size()), 1, 1}});
    EXPECT_EQ(results.read<float>(), expected);
}

// The results of the first two pairs are undefined. Each is computed by a lane of its own, by all lanes, from a
// constant, and while the pipeline is specialised.
TEST(ShaderArithmetic, DivisionByZeroAndOfTheLeastByMinusOneDoNotTrapAtAnyWidth) {
    // The layer folds the constants too, and traps.
    const Gpu plain({.validation = false});
    for (const int bits : {8, 16, 32, 64}) {
        const int64_t least = INT64_MIN >> (64 - bits);
        const Buffer pairs(std::vector<int64_t>{7, 0, least, -1, 100, 7, 9, 9});
        const Buffer results(8 * sizeof(int64_t));
        const std::string width = std::to_string(bits) + "_t\n";
        dispatch({.shader = "#extension GL_EXT_shader_explicit_arithmetic_types : require\n#define S int" + width +
                            "#define U uint" + width + "#define BITS " + std::to_string(bits) + R"(
                      layout(local_size_x = 4) in;
                      layout(binding = 0) buffer P { i64vec2 pairs[]; };
                      layout(binding = 1) buffer R { int64_t sums[4], undefined[4]; };
                      layout(constant_id = 0) const int kZero = 1;
                      layout(constant_id = 1) const int kMinusOne = 1;
                      const S kLeast = S(kMinusOne) << (BITS - 1);
                      const S kSpecialised = kLeast / S(kMinusOne) + kLeast % S(kMinusOne) + kLeast / S(kZero) +
                                             kLeast % S(kZero) + S(U(7) / U(kZero) + U(7) % U(kZero));
                      S sum(S a, S b) { return a / b + a % b + S(U(a) / U(b) + U(a) % U(b)); }
                      S sum(i64vec2 pair) { return sum(S(pair.x), S(pair.y)); }
                      void main() {
                          uint id = gl_LocalInvocationIndex;
                          sums[id] = sum(pairs[id]);
                          undefined[id] = sum(pairs[0]) + sum(pairs[1]) + sum(S(pairs[id].x), S(0)) +
                                          sum(S(pairs[1].x), S(-1)) + sum(kLeast, S(-1)) + kSpecialised;
                      })",
                  .bindings = {storage(pairs), storage(results)},
                  .specialization = {0, ~0U}});
        EXPECT_EQ(results.read<int64_t>()[2], 2 * (100 / 7 + 100 % 7)) << bits;
        EXPECT_EQ(results.read<int64_t>()[3], 2) << bits;
    }
}

}  // namespace
}  // namespace frisket::test
