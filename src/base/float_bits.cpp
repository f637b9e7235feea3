#include "base/float_bits.h"

#include <algorithm>
#include <cmath>

namespace frisket {
namespace {

struct FloatFormat {
    int fractionBits;
    int exponentBias;
};

FloatFormat floatFormat(uint32_t bits) {
    return bits == 16 ? FloatFormat{10, 15} : bits == 32 ? FloatFormat{23, 127} : FloatFormat{52, 1023};
}

}  // namespace

double decodeFloat(uint64_t pattern, uint32_t bits) {
    const auto [fractionBits, bias] = floatFormat(bits);
    const int highestExponent = 2 * bias + 1;
    const uint64_t fraction = pattern & ((uint64_t{1} << fractionBits) - 1);
    const int exponent = static_cast<int>(pattern >> fractionBits & highestExponent);
    const uint64_t significand = fraction | uint64_t{exponent != 0} << fractionBits;
    double magnitude = std::ldexp(static_cast<double>(significand), std::max(exponent, 1) - bias - fractionBits);
    if (exponent == highestExponent) magnitude = fraction != 0 ? NAN : INFINITY;
    return (pattern >> (bits - 1) & 1) != 0 ? -magnitude : magnitude;
}

uint64_t encodeFloat(double value, uint32_t bits) {
    const auto [fractionBits, bias] = floatFormat(bits);
    const uint64_t sign = uint64_t{std::signbit(value)} << (bits - 1);
    const uint64_t infinity = static_cast<uint64_t>(2 * bias + 1) << fractionBits;
    if (std::isnan(value)) return sign | infinity | uint64_t{1} << (fractionBits - 1);
    if (std::isinf(value)) return sign | infinity;
    const int exponent = value == 0 ? 1 - bias : std::max(std::ilogb(value), 1 - bias);
    const double scaled = std::ldexp(std::fabs(value), fractionBits - exponent);
    const auto significand = static_cast<uint64_t>(scaled - std::remainder(scaled, 1.0));
    // The leading one, and any carry from rounding, add themselves to the exponent field.
    return sign | std::min((static_cast<uint64_t>(exponent + bias - 1) << fractionBits) + significand, infinity);
}

}  // namespace frisket
