// Integer rounding that every layer needs.
#pragma once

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

}  // namespace frisket
