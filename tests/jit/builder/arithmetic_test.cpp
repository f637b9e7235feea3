#include <algorithm>

#include "base/error.h"
#include "jit/harness.h"
#include "jit/ir/target.h"

namespace frisket::jit {
namespace {

// Both the expression and its model see `a` and `b`.
#define EXPECT_MATCHES(T, expression, model)                                                \
    expectMatches<T>(                                                                       \
        #expression, [](Value a, [[maybe_unused]] Value b) -> Value { return expression; }, \
        [](T a, [[maybe_unused]] T b) { return model; })

__extension__ using Wide = __int128;

template <typename T>
T saturate(Wide value) {
    return T(std::clamp<Wide>(value, std::numeric_limits<T>::min(), std::numeric_limits<T>::max()));
}

template <typename T>
T saturateFloat(double value) {
    return std::isnan(value) ? 0 : saturate<T>(Wide(std::clamp(value, -0x1p100, 0x1p100)));
}

template <typename T>
class Integers : public testing::Test {};
using IntegerTypes = testing::Types<uint8_t, int8_t, uint16_t, int16_t, uint32_t, int32_t, uint64_t, int64_t>;
TYPED_TEST_SUITE(Integers, IntegerTypes);

TYPED_TEST(Integers, DivisionNeverTraps) {
    using T = TypeParam;
    EXPECT_MATCHES(T, a / b, T(b ? Wide(a) / b : a));
    EXPECT_MATCHES(T, a % b, T(b ? Wide(a) % b : 0));
}

TYPED_TEST(Integers, ShiftCountsWrap) {
    using T = TypeParam;
    EXPECT_MATCHES(T, a << b, T(uint64_t(a) << (b & (sizeof(T) * 8 - 1))));
    EXPECT_MATCHES(T, a >> b, T(a >> (b & (sizeof(T) * 8 - 1))));
}

TYPED_TEST(Integers, WideResultsAreExact) {
    using T = TypeParam;
    __extension__ using Product = unsigned __int128;
    EXPECT_MATCHES(T, addSaturated(a, b), saturate<T>(Wide(a) + b));
    EXPECT_MATCHES(T, subtractSaturated(a, b), saturate<T>(Wide(a) - b));
    EXPECT_MATCHES(T, multiplyHigh(a, b), T((Product(Wide(a)) * Product(Wide(b))) >> (sizeof(T) * 8)));
    EXPECT_MATCHES(T, convertSaturated(a, kU8), saturate<uint8_t>(a));
    EXPECT_MATCHES(T, convertSaturated(a, kI16), saturate<int16_t>(a));
}

TYPED_TEST(Integers, MaskLogicFollowsSignedness) {
    using T = TypeParam;
    EXPECT_MATCHES(T, select((a < b) ^ ((toFloat(a) > 2) & !(b == 7)), a, max(b, 3)),
                   T(((a < b) != (a > 2 && b != 7)) ? a : std::max<T>(b, 3)));
}

TEST(FixedPoint, MultipliesWords) {
    EXPECT_MATCHES(int16_t, multiplyHighRounded(a, b), int16_t((a * b + 0x4000) >> 15));
    EXPECT_MATCHES(int16_t, multiplyAddPairs(interleave(a, b), interleave(b, 3)), int32_t(a * b + b * 3));
}

template <typename T>
class Floats : public testing::Test {};
using FloatTypes = testing::Types<float, double>;
TYPED_TEST_SUITE(Floats, FloatTypes);

TYPED_TEST(Floats, RoundingKeepsTheSignOfZero) {
    EXPECT_MATCHES(TypeParam, floor(a), std::floor(a));
    EXPECT_MATCHES(TypeParam, ceil(a), std::ceil(a));
    EXPECT_MATCHES(TypeParam, trunc(a), std::trunc(a));
    EXPECT_MATCHES(TypeParam, roundEven(a), std::nearbyint(a));
}

TYPED_TEST(Floats, MinAndMaxGiveTheSecondOperandForNan) {
    EXPECT_MATCHES(TypeParam, min(a, b), a < b ? a : b);
    EXPECT_MATCHES(TypeParam, max(a, b), a > b ? a : b);
}

TYPED_TEST(Floats, ConversionsSaturate) {
    EXPECT_MATCHES(TypeParam, convert(a, kU8), saturateFloat<uint8_t>(a));
    EXPECT_MATCHES(TypeParam, convert(a, kI32), saturateFloat<int32_t>(a));
    EXPECT_MATCHES(TypeParam, convert(a, kU32), saturateFloat<uint32_t>(a));
    EXPECT_MATCHES(TypeParam, convert(a, kI64), saturateFloat<int64_t>(a));
    EXPECT_MATCHES(TypeParam, convert(a, kU64), saturateFloat<uint64_t>(a));
}

TEST(QuickConversions, GiveTheLowestIntegerOutOfRange) {
    EXPECT_MATCHES(float, truncateToInt(a), std::fabs(a) < 0x1p31f ? int32_t(a) : INT32_MIN);
    EXPECT_MATCHES(float, roundToInt(a), std::fabs(a) < 0x1p31f ? int32_t(std::nearbyint(a)) : INT32_MIN);
}

TEST(Fusing, HappensOnlyWhereAsked) {
    // The square is 1 + 2^-11 + 2^-24, whose last term a float loses.
    const auto excess = [](FunctionRef<Value(Value, Value)> expression) {
        return evaluate<float, float>(8, {1 + 0x1p-12f}, {1 + 0x1p-11f}, expression)[0];
    };
    EXPECT_EQ(excess([](Value a, Value b) { return a * a - b; }), 0);
    if (target().isSse2()) return;
    EXPECT_EQ(excess([](Value a, Value b) { return fma(a, a, -b); }), 0x1p-24f);
}

constexpr uint16_t kHalfInfinity = 0x7c00;

// Infinity counts as the number that its bits would stand for, which is what rounding does too.
double halfMagnitude(unsigned bits) {
    return bits < 0x400 ? std::ldexp(bits, -24) : std::ldexp(0x400 + (bits & 0x3ff), int(bits >> 10) - 25);
}

TEST(Halves, EveryOneWidensExactly) {
    std::vector<uint16_t> halves(0x10000);
    for (size_t i = 0; i < halves.size(); ++i) halves[i] = i;
    const auto floats = evaluate<float>(16, halves, halves, [](Value a, Value) { return halfToFloat(a); });
    for (uint16_t half : halves) {
        const unsigned bits = half & 0x7fff;
        const float magnitude = bits < kHalfInfinity ? halfMagnitude(bits) : bits == kHalfInfinity ? INFINITY : NAN;
        ASSERT_TRUE(isSame(floats[half], half & 0x8000 ? -magnitude : magnitude)) << half;
    }
}

TYPED_TEST(Floats, NarrowToTheNearestEvenHalf) {
    std::vector<TypeParam> inputs{1e10, -INFINITY};
    std::vector<uint16_t> expected{kHalfInfinity, 0x8000 | kHalfInfinity};
    for (uint16_t half = 0; half < kHalfInfinity; ++half) {
        const TypeParam tie = (halfMagnitude(half) + halfMagnitude(half + 1)) / 2;
        inputs.insert(inputs.end(), {std::nextafter(tie, TypeParam(0)), tie, -std::nextafter(tie, TypeParam(1e9))});
        expected.insert(expected.end(), {half, uint16_t(half + half % 2), uint16_t(0x8000 | (half + 1))});
    }
    for (unsigned lanes : {1u, 16u}) {
        EXPECT_TRUE(evaluate<uint16_t>(lanes, inputs, inputs, [](Value a, Value) { return convert(a, kF16); }) ==
                    expected);
    }
}

TEST(Operands, MismatchesAreErrors) {
    const auto generate = [](FunctionRef<void()> body) {
        makeUncachedRoutine("test", [&] {
            const Function function({});
            body();
        });
    };
    EXPECT_THROW(generate([] { F32s(1) + I32s(1); }), Error);
    EXPECT_THROW(generate([] { I32s(1) * 0.5f; }), Error);
    EXPECT_THROW(generate([] { zero(kI32.withLanes(4)) + zero(kI32.withLanes(8)); }), Error);
    EXPECT_THROW(generate([] { Value() + 1; }), Error);
    EXPECT_NO_THROW(generate([] { zero(kI32.withLanes(4)) + U32s(1) + 2.0; }));
}

}  // namespace
}  // namespace frisket::jit
