#include "shader/ir/lane_pattern.h"

#include <algorithm>
#include <bit>

namespace frisket::ir {
namespace {

using BitFunction = FunctionRef<uint32_t(uint32_t)>;

constexpr uint32_t kLaneBits = LanePattern::kLaneBits;

bool has(uint32_t bits, uint32_t bit) { return (bits >> bit & 1) != 0; }
uint32_t trailingZeros(uint32_t value) { return std::countr_zero(value); }

LanePattern withRemainder(LanePattern pattern, uint32_t remainder, uint32_t bits) {
    pattern.remainderBits = static_cast<uint8_t>(std::min(bits, 32U));
    pattern.remainder = bits >= 32 ? remainder : remainder & ((1U << bits) - 1);
    return pattern;
}

// Leaves both with the same unknown and guessed bits.
void weakenToMatch(LanePattern& a, LanePattern& b) {
    const uint32_t unknown = a.unknownBits | b.unknownBits, guessed = a.guessedBits | b.guessedBits;
    a = a.forgetting(unknown).doubting(guessed);
    b = b.forgetting(unknown).doubting(guessed);
}

// Whether no step carries beyond the lowest `bits` bits, which must be known.
bool staysWithin(const LanePattern& a, uint32_t bits) {
    const uint64_t size = uint64_t{1} << std::min(bits, 31U);
    uint64_t highest = a.remainder % size;
    for (const int32_t step : a.steps) highest += static_cast<uint32_t>(step);
    return highest < size;
}

// The steps of function(first + distance), if that has steps.
std::optional<LanePattern> stepsThrough(LanePattern a, uint32_t first, BitFunction function) {
    const auto rise = [&](uint32_t lane) { return function(first + a.distance(lane)) - function(first); };
    LanePattern result = a;
    for (uint32_t bit = 0; bit < kLaneBits; ++bit) result.steps[bit] = static_cast<int32_t>(rise(1U << bit));
    const uint32_t stepping = a.steppingBits();
    for (uint32_t lane = stepping; lane != 0; lane = (lane - 1) & stepping) {
        if (static_cast<uint32_t>(result.distance(lane)) != rise(lane)) return std::nullopt;
    }
    return result;
}

// For a function that treats each bit of its operand by itself: a shift, or logic with a constant. As long as no step
// carries into the unknown high bits, all lanes share those, and the known low bits alone decide the result's steps.
// If lanes hold 8n + 0, 1, 2, 3, then `>> 1` gives 4n + 0, 0, 1, 1 whatever n is: steps of 0 and 1.
// The result keeps the operand's remainder, which the caller must update.
LanePattern throughBitFunction(const LanePattern& a, BitFunction function) {
    LanePattern certain = a.forgetting(a.guessedBits);
    while (!staysWithin(certain, certain.remainderBits)) {
        const auto longest = std::ranges::max_element(certain.steps, {}, [](int32_t step) { return uint32_t(step); });
        certain = certain.forgetting(1U << (longest - certain.steps.begin()));
    }
    const LanePattern result = stepsThrough(certain, certain.remainder & INT32_MAX, function)
                                   .value_or(certain.forgetting(certain.steppingBits()));
    if (result.unknownBits == a.unknownBits) return result;
    // Programs mostly align their data, so guess that the lowest lane starts at a round number.
    uint32_t first = 0;
    for (const int32_t step : a.steps) first -= static_cast<uint32_t>(std::min(step, 0));
    return result.guessing(stepsThrough(a, first, function).value_or(LanePattern::varying()));
}

}  // namespace

LanePattern LanePattern::multipleOf(uint32_t factor) { return withRemainder({}, 0, trailingZeros(factor)); }

LanePattern LanePattern::counting(uint32_t count, uint32_t repeats) {
    LanePattern pattern = constant(0);
    for (uint32_t step = 1; step < count; step *= 2)
        pattern.steps.at(trailingZeros(step * repeats)) = static_cast<int32_t>(step);
    return pattern;
}

std::optional<uint32_t> LanePattern::asConstant() const {
    return remainderBits == 32 && isUniform() ? std::optional(remainder) : std::nullopt;
}

uint32_t LanePattern::steppingBits() const {
    uint32_t bits = 0;
    for (uint32_t bit = 0; bit < kLaneBits; ++bit) bits |= uint32_t{steps[bit] != 0} << bit;
    return bits;
}

int32_t LanePattern::distance(uint32_t lane) const {
    uint32_t sum = 0;
    for (uint32_t bit = 0; bit < kLaneBits; ++bit) sum += has(lane, bit) ? steps[bit] : 0;
    return static_cast<int32_t>(sum);
}

uint32_t LanePattern::zeroBits() const {
    const LanePattern all = forgetting(kAllBits);
    return std::min<uint32_t>(all.remainderBits, trailingZeros(all.remainder));
}

LanePattern LanePattern::doubting(uint32_t bits) const {
    bits &= kAllBits & ~(unknownBits | guessedBits);
    if (bits == 0) return *this;
    uint32_t steadyBits = remainderBits;
    for (uint32_t bit = 0; bit < kLaneBits; ++bit) {
        if (has(bits, bit)) steadyBits = std::min(steadyBits, trailingZeros(steps[bit]));
    }
    LanePattern result = withRemainder(*this, remainder, steadyBits);
    result.guessedBits |= bits;
    return result;
}

LanePattern LanePattern::forgetting(uint32_t bits) const {
    bits &= kAllBits & ~unknownBits;
    if (bits == 0) return *this;
    LanePattern result = doubting(bits);
    for (uint32_t bit = 0; bit < kLaneBits; ++bit) result.steps[bit] = has(bits, bit) ? 0 : steps[bit];
    result.guessedBits &= ~bits;
    result.unknownBits |= bits;
    return result;
}

LanePattern LanePattern::guessing(const LanePattern& hint) const {
    const uint32_t bits = unknownBits & ~hint.unknownBits;
    LanePattern result = *this;
    for (uint32_t bit = 0; bit < kLaneBits; ++bit) result.steps[bit] = has(bits, bit) ? hint.steps[bit] : steps[bit];
    result.unknownBits &= ~bits;
    result.guessedBits |= bits;
    return result;
}

LanePattern operator+(LanePattern a, LanePattern b) {
    weakenToMatch(a, b);
    for (uint32_t bit = 0; bit < kLaneBits; ++bit)
        a.steps[bit] = static_cast<int32_t>(static_cast<uint32_t>(a.steps[bit]) + b.steps[bit]);
    return withRemainder(a, a.remainder + b.remainder, std::min(a.remainderBits, b.remainderBits));
}

LanePattern operator*(LanePattern a, LanePattern b) {
    if (a.asConstant()) std::swap(a, b);
    if (const std::optional<uint32_t> factor = b.asConstant()) {
        for (int32_t& step : a.steps) step = static_cast<int32_t>(step * *factor);
        return withRemainder(a, a.remainder * *factor, a.remainderBits + trailingZeros(*factor));
    }
    a = a.forgetting(a.steppingBits());
    b = b.forgetting(b.steppingBits());
    weakenToMatch(a, b);
    const uint32_t bits = std::min(a.remainderBits + b.zeroBits(), b.remainderBits + a.zeroBits());
    return withRemainder(a, a.remainder * b.remainder, bits);
}

LanePattern anyFunctionOf(const LanePattern& a, const LanePattern& b) {
    const uint32_t unknown = a.unknownBits | b.unknownBits | a.steppingBits() | b.steppingBits();
    return {.unknownBits = static_cast<uint8_t>(unknown),
            .guessedBits = static_cast<uint8_t>((a.guessedBits | b.guessedBits) & ~unknown)};
}

LanePattern eitherOf(LanePattern a, LanePattern b) {
    for (uint32_t bit = 0; bit < kLaneBits; ++bit) {
        if (a.steps[bit] != b.steps[bit]) a = a.forgetting(1U << bit);
    }
    weakenToMatch(a, b);
    const uint32_t agreedBits = trailingZeros(a.remainder ^ b.remainder);
    return withRemainder(a, a.remainder, std::min<uint32_t>({a.remainderBits, b.remainderBits, agreedBits}));
}

LanePattern shiftedRight(const LanePattern& a, uint32_t count) {
    const LanePattern result = throughBitFunction(a, [&](uint32_t value) { return value >> count; });
    return withRemainder(result, result.remainder >> count, std::max<uint32_t>(result.remainderBits, count) - count);
}

LanePattern maskedBy(const LanePattern& a, uint32_t mask) {
    const LanePattern result = throughBitFunction(a, [&](uint32_t value) { return value & mask; });
    const uint32_t bits = result.remainderBits;
    return withRemainder(result, result.remainder & mask, bits == 32 ? bits : bits + trailingZeros(mask >> bits));
}

LanePattern withBitsChanged(const LanePattern& a, BitFunction function) {
    const LanePattern result = throughBitFunction(a, function);
    return withRemainder(result, function(result.remainder), result.remainderBits);
}

bool liesOnOneSide(const LanePattern& a, const LanePattern& bound) {
    return a.isScalar() && bound.isUniform() && staysWithin(a, std::min<uint32_t>(a.remainderBits, bound.zeroBits()));
}

}  // namespace frisket::ir
