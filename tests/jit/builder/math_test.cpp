// The bounds are those of "Precision and Operation of SPIR-V Instructions", or tighter.
#include "jit/builder/math.h"

#include "jit/harness.h"

namespace frisket::jit {
namespace {

using Unary = Value (*)(Value);
constexpr double kPi = 3.14159265358979323846;

double ulp(double value) { return std::ldexp(1.0, std::max(std::ilogb(value), -126) - 23); }

std::vector<float> evenlySpaced(double low, double high) {
    constexpr int kSteps = 200'000;
    std::vector<float> values;
    for (int i = 0; i <= kSteps; ++i) values.push_back(float(low + (high - low) * i / kSteps));
    return values;
}

std::vector<float> powersOfTwo(double lowExponent, double highExponent) {
    std::vector<float> values = evenlySpaced(lowExponent, highExponent);
    for (float& value : values) value = std::exp2(value);
    return values;
}

std::vector<float> resultsOf(Unary function, const std::vector<float>& inputs) {
    return evaluate<float>(16, inputs, inputs, [&](Value x, Value) { return function(x); });
}

// `bound(x, exact)` is the error allowed.
testing::AssertionResult isWithin(Unary function, double (*model)(double), const std::vector<float>& inputs,
                                  FunctionRef<double(double, double)> bound) {
    const std::vector<float> results = resultsOf(function, inputs);
    for (size_t i = 0; i < inputs.size(); ++i) {
        const double exact = model(inputs[i]), error = std::fabs(results[i] - exact);
        if (error <= bound(inputs[i], exact)) continue;
        return testing::AssertionFailure()
               << "at " << inputs[i] << ": " << results[i] << " is " << error / ulp(exact) << " ULP from " << exact;
    }
    return testing::AssertionSuccess();
}

auto ulps(double count) {
    return [count](double, double exact) { return count * ulp(exact); };
}

TEST(Math, Exponentials) {
    const auto bound = [](double x, double exact) { return (3 + 2 * std::fabs(x)) * ulp(exact); };
    EXPECT_TRUE(isWithin(exp2, std::exp2, evenlySpaced(-126, 127.99), bound));
    EXPECT_TRUE(isWithin(exp2, std::exp2, evenlySpaced(-0.3, 0.3), bound));
    EXPECT_TRUE(isWithin(exp, std::exp, evenlySpaced(-87, 88.7), bound));
    EXPECT_TRUE(isWithin(exp, std::exp, evenlySpaced(-0.3, 0.3), bound));
    EXPECT_EQ(resultsOf(exp2, {0, 1, -3, 128, 1e9, INFINITY, -200, -INFINITY}),
              (std::vector<float>{1, 2, 0.125, INFINITY, INFINITY, INFINITY, 0, 0}));
}

TEST(Math, Logarithms) {
    const auto bound = [](double x, double exact) { return x >= 0.5 && x <= 2 ? 0x1p-21 : 3 * ulp(exact); };
    for (const auto& inputs : {powersOfTwo(-126, 127.99), evenlySpaced(0.1, 8)}) {
        EXPECT_TRUE(isWithin(log2, std::log2, inputs, bound));
        EXPECT_TRUE(isWithin(log, std::log, inputs, bound));
    }
    EXPECT_EQ(resultsOf(log2, {1, 8, 0.25, 0, INFINITY}), (std::vector<float>{0, 3, -2, -INFINITY, INFINITY}));
    EXPECT_TRUE(std::isnan(resultsOf(log2, {-1})[0]));
}

TEST(Math, Powers) {
    const auto inputs = evenlySpaced(0.1, 3);
    EXPECT_TRUE(
        isWithin([](Value x) { return pow(x, 2.2f); }, [](double x) { return std::pow(x, 2.2f); }, inputs, ulps(16)));
    EXPECT_TRUE(
        isWithin([](Value x) { return pow(x, 21); }, [](double x) { return std::pow(x, 21); }, inputs, ulps(21)));
    EXPECT_EQ(resultsOf([](Value x) { return pow(x, 2.2f); }, {0, 1}), (std::vector<float>{0, 1}));
}

TEST(Math, SineAndCosine) {
    for (const auto& inputs : {evenlySpaced(-kPi, kPi), evenlySpaced(-10'000, 10'000)}) {
        EXPECT_TRUE(isWithin(sin, std::sin, inputs, [](double, double) { return 0x1p-22; }));
        EXPECT_TRUE(isWithin(cos, std::cos, inputs, [](double, double) { return 0x1p-22; }));
    }
    EXPECT_TRUE(isWithin(tan, std::tan, evenlySpaced(-1.57, 1.57), ulps(8)));
    EXPECT_EQ(resultsOf(sin, {0, kPi / 2}), (std::vector<float>{0, 1}));
    EXPECT_EQ(resultsOf(cos, {0, kPi}), (std::vector<float>{1, -1}));
    for (float result : resultsOf(sin, powersOfTwo(20, 127))) ASSERT_LE(std::fabs(result), 1);
}

TEST(Math, InverseTrigonometry) {
    EXPECT_TRUE(isWithin(atan, std::atan, powersOfTwo(-40, 40), ulps(32)));
    EXPECT_TRUE(isWithin(asin, std::asin, evenlySpaced(-1, 1), ulps(32)));
    EXPECT_TRUE(isWithin(acos, std::acos, evenlySpaced(-1, 1), ulps(32)));
    EXPECT_TRUE(isWithin([](Value y) { return atan2(y, -3); }, [](double y) { return std::atan2(y, -3); },
                         evenlySpaced(-50, 50), ulps(32)));
}

TEST(Math, Hyperbolics) {
    const auto bound = [](double x, double exact) { return (32 + 2 * std::fabs(x)) * ulp(exact); };
    for (const auto& inputs : {evenlySpaced(-88, 88), powersOfTwo(-30, 1)}) {
        EXPECT_TRUE(isWithin(sinh, std::sinh, inputs, bound));
        EXPECT_TRUE(isWithin(cosh, std::cosh, inputs, bound));
        EXPECT_TRUE(isWithin(tanh, std::tanh, inputs, ulps(32)));
        EXPECT_TRUE(isWithin(asinh, std::asinh, inputs, ulps(32)));
    }
    EXPECT_TRUE(isWithin(acosh, std::acosh, powersOfTwo(0.01, 127), ulps(32)));
    EXPECT_TRUE(isWithin(atanh, std::atanh, evenlySpaced(-0.999, 0.999), ulps(32)));
    EXPECT_EQ(resultsOf(tanh, {1000, -INFINITY}), (std::vector<float>{1, -1}));
}

}  // namespace
}  // namespace frisket::jit
