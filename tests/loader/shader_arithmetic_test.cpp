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

}  // namespace
}  // namespace frisket::test
