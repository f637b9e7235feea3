// The polynomials are minimax fits; each comment gives the error of the fit, before rounding.
#include "jit/builder/math.h"

#include <bit>
#include <cmath>
#include <numbers>
#include <span>

#include "jit/builder/ops.h"

namespace frisket::jit {
namespace {

using std::numbers::ln2_v, std::numbers::log2e_v;
constexpr float kPi = std::numbers::pi_v<float>;
constexpr unsigned kMantissaBits = 23;

// Lowest power first.
F32s polynomial(F32s x, std::span<const float> coefficients) {
    F32s sum = coefficients.back();
    for (size_t i = coefficients.size() - 1; i-- > 0;) sum = fma(sum, x, coefficients[i]);
    return sum;
}

// x + x^3 * polynomial(x^2)
F32s oddSeries(F32s x, std::span<const float> coefficients) {
    const F32s square = x * x;
    return fma(polynomial(square, coefficients), square * x, x);
}

// Halves are computed as floats.
Value throughFloat(Value x, F32s (*function)(F32s)) { return convert(function(toFloat(x)), x.type()); }

// The bounds come first, so that a NaN stays one.
F32s clampKeepingNan(F32s x, float low, float high) { return min(high, max(low, x)); }

// 2^x = 2^floor(x) * 2^fraction. The ends of the range have the exponent bits of zero and of infinity.
F32s exp2Of(F32s x) {
    static constexpr float kFit[] = {
        1, 0.693152472f, 0.240152807f, 0.0558359276f, 0.00897337791f, 0.00188529768f};  // 1.2e-7
    const F32s bounded = clampKeepingNan(x, -127, 128);
    const F32s whole = floor(bounded);
    const F32s scale = bitcast((truncateToInt(whole) + 127) << kMantissaBits, kF32);
    return polynomial(bounded - whole, kFit) * scale;
}

// x = 2^exponent * (1 + t), with 1 + t between sqrt(1/2) and sqrt(2), so that precision is best around x = 1.
F32s log2Of(F32s x) {
    static constexpr float kFit[] = {1.44269477f,  -0.721357149f, 0.480939443f, -0.360087207f,
                                     0.286707507f, -0.250069192f, 0.236890041f, -0.14574361f};  // 4.9e-8
    constexpr int32_t kLowestMantissa = std::bit_cast<int32_t>(std::numbers::sqrt2_v<float> / 2);
    const I32s bits = bitcast(x, kI32);
    const I32s exponent = (bits - kLowestMantissa) >> kMantissaBits;
    const F32s t = bitcast(bits - (exponent << kMantissaBits), kF32) - 1;
    const F32s regular = fma(polynomial(t, kFit), t, toFloat(exponent));
    return select(x >= 0x1p-126f, select(x < INFINITY, regular, x), select(x >= 0, -INFINITY, NAN));
}

F32s expOf(F32s x) { return exp2Of(x * log2e_v<float>); }
F32s logOf(F32s x) { return log2Of(x) * ln2_v<float>; }

F32s powerBySquaring(F32s x, unsigned exponent) {
    if (exponent == 1) return x;
    const F32s root = powerBySquaring(x, exponent / 2);
    return exponent % 2 ? root * root * x : root * root;
}

F32s powOf(F32s x, F32s y) {
    // Specular exponents are usually constants, and then a few products are faster and no less exact.
    constexpr float kMaxSquaredExponent = 256;
    const float known = std::bit_cast<float>(static_cast<uint32_t>(knownBits(y).value_or(0)));
    if (known >= 1 && known <= kMaxSquaredExponent && known == std::floor(known) && y.lanes() <= x.lanes()) {
        return powerBySquaring(x, static_cast<unsigned>(known));
    }
    return exp2Of(y * log2Of(x));
}

// sin(x + phase * pi), for a phase of 0 or 1/2. Taking off k half turns leaves at most a quarter, and flips the sign k
// times.
F32s shiftedSine(F32s x, float phase) {
    static constexpr float kFit[] = {-0.166666596f, 0.00833306625f, -0.00019809603f, 2.60578083e-06f};  // 6.1e-9
    // Pi in parts so short that their products with k are exact, also on a CPU without FMA.
    static constexpr float kPiParts[] = {3.140625f, 0x1.fb4p-11f,
                                         static_cast<float>(std::numbers::pi - 3.140625 - 0x1.fb4p-11)};
    // Adding this rounds to a whole number, whose parity lands in the lowest bit.
    constexpr float kRounder = 0x1.8p23f;
    const F32s rounded = phase == 0 ? fma(x, 1 / kPi, kRounder) : fma(x, 1 / kPi, phase) + kRounder;
    const F32s halfTurns = (rounded - kRounder) - phase;
    F32s rest = x;
    for (float part : kPiParts) rest = fma(halfTurns, -part, rest);
    rest = bitcast(bitcast(rest, kU32) ^ (bitcast(rounded, kU32) << 31), kF32);
    return clampKeepingNan(oddSeries(rest, kFit), -1, 1);
}

F32s sinOf(F32s x) { return shiftedSine(x, 0); }
F32s cosOf(F32s x) { return shiftedSine(x, 0.5f); }

// The angle is found in the first octant, and mirrored from there.
F32s atan2Of(F32s y, F32s x) {
    static constexpr float kFit[] = {-0.333284919f, 0.198978727f,   -0.135445729f,
                                     0.0848409707f, -0.0377966552f, 0.00810634508f};  // 7.4e-7, relative
    const Mask isSteep = abs(y) > abs(x);
    const F32s shorter = select(isSteep, abs(x), abs(y)), longer = select(isSteep, abs(y), abs(x));
    const F32s slope = select(shorter == 0, 0, select(shorter == longer, 1, shorter / longer));
    const F32s inOctant = oddSeries(slope, kFit);
    const F32s inQuadrant = select(isSteep, kPi / 2 - inOctant, inOctant);
    return copySign(select(bitcast(x, kI32) < 0, kPi - inQuadrant, inQuadrant), y);
}

// sqrt(1 - x^2), in a form that stays precise near 1: the other leg of a right triangle whose hypotenuse is 1.
F32s otherLeg(F32s x) { return sqrt((1 - x) * (1 + x)); }

// The formulas of the odd hyperbolic functions cancel near zero, where two terms of the Taylor series do better.
F32s oddFunction(F32s x, float cubic, float quintic, F32s ofMagnitude) {
    const float series[] = {cubic, quintic};
    return select(abs(x) < 0.1f, oddSeries(x, series), copySign(ofMagnitude, x));
}

F32s sinhOf(F32s x) {
    const F32s growing = expOf(abs(x));
    return oddFunction(x, 1.0f / 6, 1.0f / 120, growing * 0.5f - 0.5f / growing);
}

F32s coshOf(F32s x) {
    const F32s growing = expOf(abs(x));
    return growing * 0.5f + 0.5f / growing;
}

F32s tanhOf(F32s x) { return oddFunction(x, -1.0f / 3, 2.0f / 15, 1 - 2 / (expOf(abs(x) * 2) + 1)); }

// log(x + sqrt(square)), where the square is about x * x and may have overflowed.
F32s logOfSumWithRoot(F32s x, F32s square) {
    const Mask isHuge = x > 0x1p32f;
    return logOf(select(isHuge, x, x + sqrt(square))) + select(isHuge, ln2_v<float>, 0.0f);
}

F32s asinhOf(F32s x) { return oddFunction(x, -1.0f / 6, 3.0f / 40, logOfSumWithRoot(abs(x), fma(x, x, 1))); }
F32s acoshOf(F32s x) { return logOfSumWithRoot(x, (x - 1) * (x + 1)); }
F32s atanhOf(F32s x) { return oddFunction(x, 1.0f / 3, 1.0f / 5, logOf((1 + abs(x)) / (1 - abs(x))) * 0.5f); }

F32s tanOf(F32s x) {
    const F32s sine = sinOf(x);
    return sine / cosOf(x);
}

F32s asinOf(F32s x) { return atan2Of(x, otherLeg(x)); }
F32s acosOf(F32s x) { return atan2Of(otherLeg(x), x); }
F32s atanOf(F32s x) { return atan2Of(x, 1); }

}  // namespace

Value exp2(Value x) { return throughFloat(x, exp2Of); }
Value log2(Value x) { return throughFloat(x, log2Of); }
Value exp(Value x) { return throughFloat(x, expOf); }
Value log(Value x) { return throughFloat(x, logOf); }
Value pow(Value x, Value y) { return convert(powOf(toFloat(x), toFloat(y)), x.isLiteral() ? y.type() : x.type()); }

Value sin(Value x) { return throughFloat(x, sinOf); }
Value cos(Value x) { return throughFloat(x, cosOf); }
Value tan(Value x) { return throughFloat(x, tanOf); }
Value asin(Value x) { return throughFloat(x, asinOf); }
Value acos(Value x) { return throughFloat(x, acosOf); }
Value atan(Value x) { return throughFloat(x, atanOf); }
Value atan2(Value y, Value x) { return convert(atan2Of(toFloat(y), toFloat(x)), y.isLiteral() ? x.type() : y.type()); }

Value sinh(Value x) { return throughFloat(x, sinhOf); }
Value cosh(Value x) { return throughFloat(x, coshOf); }
Value tanh(Value x) { return throughFloat(x, tanhOf); }
Value asinh(Value x) { return throughFloat(x, asinhOf); }
Value acosh(Value x) { return throughFloat(x, acoshOf); }
Value atanh(Value x) { return throughFloat(x, atanhOf); }

}  // namespace frisket::jit
