// What is known, while compiling, about how a value differs from lane to lane.
//
// A pattern has a step for each bit of a lane's number: how much the value rises when that bit is set. These are the
// patterns in a vector of 8 lanes that holds 4x2 invocations, where `width` comes from a buffer:
//
//                          lane  0  1  2  3  4  5  6  7    steps
//     width                     90 90 90 90 90 90 90 90    0  0  0    Uniform.
//     x                          8  9 10 11  8  9 10 11    1  2  0
//     y                          2  2  2  2  3  3  3  3    0  0  1
//     y * 16 + x                40 41 42 43 56 57 58 59    1  2  16
//     (y * 16 + x) / 2          20 20 21 21 28 28 29 29    0  1  8
//     y * width + x            188 .. .. .. 278 .. .. ..   1  2  ?    Two rows, each of which is one load.
//     min(x + 1, width - 1)      9 10 11 12  9 10 11 12    1? 2? 0    A guess, which fails at the right edge.
//
// A value whose steps are all certain is computed as a scalar, lane 0's. Any other is a vector, whose pattern still
// tells a load or store where its lanes lie. Code that relies on a guess tests it first.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "base/function_ref.h"

namespace frisket::ir {

// The default is uniform. Arithmetic wraps at 32 bits.
struct LanePattern {
    static constexpr uint32_t kLaneBits = 6;
    static constexpr uint32_t kAllBits = (1U << kLaneBits) - 1;

    static LanePattern varying() { return {.unknownBits = kAllBits}; }
    static LanePattern constant(uint32_t value) { return {.remainderBits = 32, .remainder = value}; }
    static LanePattern multipleOf(uint32_t factor);
    // The number of each of `count` lanes, a power of two. Each number is repeated in `repeats` lanes, and the numbers
    // start again until the vector is full: count 2 and repeats 2 give 0 0 1 1 0 0 1 1.
    static LanePattern counting(uint32_t count, uint32_t repeats = 1);

    bool isScalar() const { return (unknownBits | guessedBits) == 0; }
    bool isUniform() const { return isScalar() && steps == decltype(steps){}; }
    std::optional<uint32_t> asConstant() const;
    // The bits whose step is not 0.
    uint32_t steppingBits() const;
    // From the lane's leader to the lane. The leader is the lane whose number has only the same unknown bits.
    int32_t distance(uint32_t lane) const;
    // How many of the value's low bits are zero in all lanes.
    uint32_t zeroBits() const;

    // The same with less knowledge.
    LanePattern forgetting(uint32_t bits) const;
    LanePattern doubting(uint32_t bits) const;
    // Takes the steps that are unknown here from `hint`, as guesses.
    LanePattern guessing(const LanePattern& hint) const;

    bool operator==(const LanePattern&) const = default;

    std::array<int32_t, kLaneBits> steps{};  // 0 where unknown.
    uint8_t unknownBits = 0;
    uint8_t guessedBits = 0;
    // This many low bits of the value are known to be `remainder`, in the lanes whose number has no bit with a certain
    // step. They tell whether a step can carry into the bits that a division or a mask keeps.
    uint8_t remainderBits = 0;
    uint32_t remainder = 0;
};

LanePattern operator+(LanePattern a, LanePattern b);
LanePattern operator*(LanePattern a, LanePattern b);
// Of any function of the two: lanes that agree in both agree in the result.
LanePattern anyFunctionOf(const LanePattern& a, const LanePattern& b);
// Of a value that is `a` in all lanes, or `b` in all lanes.
LanePattern eitherOf(LanePattern a, LanePattern b);

LanePattern shiftedRight(const LanePattern& a, uint32_t count);
LanePattern maskedBy(const LanePattern& a, uint32_t mask);
// `function` must be an OR or XOR with a constant.
LanePattern withBitsChanged(const LanePattern& a, FunctionRef<uint32_t(uint32_t)> function);
// Whether `a < bound` is the same in all lanes, be the two signed or unsigned.
bool liesOnOneSide(const LanePattern& a, const LanePattern& bound);

}  // namespace frisket::ir
