// The sRGB transfer function as minimax polynomials, highest power first.
#pragma once

#include <array>

namespace frisket {

constexpr float kSrgbSlope = 12.92f;
constexpr float kSrgbLinearEnd = 0.0031308f;
constexpr float kSrgbEncodedEnd = 0.04045f;

// Of the encoded value; within 2.4e-5, and just over 1 at 1.
constexpr std::array<float, 7> kSrgbToLinear = {-0.0763685263f, 0.292493039f, -0.509623298f,  0.757022499f,
                                                0.501398861f,   0.034197f,    0.000880736356f};

// Of the fourth root of the linear value; within 3.5e-5, a hundredth of an 8-bit step.
constexpr std::array<float, 5> kLinearToSrgb = {0.0813335478f, -0.335516478f, 1.12270055f, 0.196126636f,
                                                -0.0646100499f};

}  // namespace frisket
