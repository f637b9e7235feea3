// Rounding of integers, and integers of any width, which every layer needs.
#pragma once

#include <cstdint>
#include <type_traits>

namespace frisket {

template <typename T>
constexpr T divideRoundingUp(T value, std::type_identity_t<T> divisor) {
    return (value + divisor - 1) / divisor;
}

template <typename T>
constexpr T alignUp(T value, std::type_identity_t<T> alignment) {
    return divideRoundingUp(value, alignment) * alignment;
}

// The lowest `bits` bits are set.
constexpr uint64_t lowBitsMask(unsigned bits) { return bits < 64 ? (uint64_t{1} << bits) - 1 : ~uint64_t{0}; }

constexpr uint64_t truncateBits(uint64_t number, unsigned bits) { return number & lowBitsMask(bits); }

// The number that the lowest `bits` bits stand for in two's complement.
constexpr int64_t signExtend(uint64_t number, unsigned bits) {
    const unsigned spareBits = bits == 0 ? 0 : 64 - bits;
    return static_cast<int64_t>(number << spareBits) >> spareBits;
}

}  // namespace frisket
