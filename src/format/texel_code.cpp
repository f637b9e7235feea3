#include "format/texel_code.h"

#include "base/bits.h"
#include "base/error.h"
#include "format/srgb.h"
#include "jit/builder/ops.h"

namespace frisket {
namespace {

using namespace jit;

constexpr uint32_t kHalfInfinity = 0x7c00;
constexpr uint32_t kHalfNan = 0x7e00;

uint32_t lowBits(uint32_t count) { return static_cast<uint32_t>(lowBitsMask(count)); }

F32s polynomial(F32s x, std::span<const float> coefficients) {
    F32s sum = coefficients[0];
    for (const float coefficient : coefficients.subspan(1)) sum = fma(x, sum, coefficient);
    return sum;
}

F32s srgbToLinear(F32s encoded) {
    return select(encoded <= kSrgbEncodedEnd, encoded * (1 / kSrgbSlope),
                  min(polynomial(encoded, kSrgbToLinear), 1.0f));
}

F32s linearToSrgb(F32s linear) {
    return select(linear <= kSrgbLinearEnd, linear * kSrgbSlope, polynomial(sqrt(sqrt(linear)), kLinearToSrgb));
}

// Non-negative and below 2^31 unless it fills the word, so that it converts as a signed number, which is faster.
I32s unsignedField(U32s word, const ChannelInfo& channel) {
    return (word >> (channel.shiftBits % 32)) & lowBits(channel.bits);
}

I32s signedField(I32s word, const ChannelInfo& channel) {
    return (word << (32 - channel.bits - channel.shiftBits % 32)) >> (32 - channel.bits);
}

F32s normalize(I32s number, uint32_t largest) {
    const auto divisor = static_cast<float>(largest);
    // A product is faster, and enough where it turns the largest number into exactly 1 and has bits to spare.
    const bool reciprocalWillDo = largest < 4096 && divisor * (1 / divisor) == 1;
    if (reciprocalWillDo) return toFloat(number) * (1 / divisor);
    // n / d = n / (d + 1) * (1 + 1 / d). The first factor is exact, since d + 1 is a power of two, and for every n of
    // up to 24 bits the sum then rounds as the division would.
    const F32s nearly = toFloat(number) * (1 / (divisor + 1));
    return fma(nearly, 1 / divisor, nearly);
}

F32s unpackSharedExponent(U32s word, const ChannelInfo& channel) {
    constexpr uint32_t kExponentBias = 15;
    const F32s scale = bitcast(((word >> 27) + (127 - kExponentBias - channel.bits)) << 23, kF32);
    return toFloat(unsignedField(word, channel)) * scale;
}

// Both halves of a word are sorted by one shuffle, which the two channels share.
F32s unpackHalf(U32s word, const ChannelInfo& channel) {
    const unsigned lanes = word.lanes();
    const U16s sorted = shuffle(bitcast(word, kU16), 2 * lanes, [&](unsigned i) { return i % lanes * 2 + i / lanes; });
    return slice(halfToFloat(sorted), channel.shiftBits % 32 / 16 * lanes, lanes);
}

// The 10- and 11-bit floats are halves without the sign and the lowest bits.
U32s packUnsignedFloat(F32s value, uint32_t bits) {
    const uint32_t droppedBits = 15 - bits;
    const U32s half = convert(floatToHalf(select(value > 0.0f, value, 0.0f)), kU32);
    const U32s finite = min(half + (1u << (droppedBits - 1)), kHalfInfinity - 1);
    const Mask isInfinite = bitcast(value, kU32) == 0x7f800000u;
    return select(isNan(value), kHalfNan, select(isInfinite, half, finite)) >> droppedBits;
}

F32s clampSigned(F32s value) { return clamp(select(isNan(value), 0.0f, value), -1.0f, 1.0f); }

U32s packChannel(const FormatInfo& format, const ChannelInfo& channel, Value value) {
    const uint32_t mask = lowBits(channel.bits);
    switch (channel.numeric) {
        case Numeric::Unorm: return roundToInt(saturate(value) * static_cast<float>(mask));
        case Numeric::Srgb: return roundToInt(linearToSrgb(saturate(value)) * static_cast<float>(mask));
        case Numeric::Snorm: return roundToInt(clampSigned(value) * static_cast<float>(mask >> 1)) & mask;
        case Numeric::Uint:
        case Numeric::Sint: return U32s(value) & mask;
        case Numeric::Sfloat:
            return channel.bits == 32 ? bitcast(F32s(value), kU32) : convert(floatToHalf(value), kU32);
        case Numeric::Ufloat:
            if (!format.hasSharedExponent()) return packUnsignedFloat(value, channel.bits);
            break;
        case Numeric::Uscaled:
        case Numeric::Sscaled: break;
    }
    fail(VK_ERROR_FORMAT_NOT_SUPPORTED, "texels of format %s cannot be written", format.name);
}

}  // namespace

// Floats that are not negative order as their bits do, and on some CPUs twice as many units compare integers.
F32s saturate(F32s value) { return bitcast(min(bitcast(max(value, 0.0f), kI32), bitcast(F32s(1.0f), kI32)), kF32); }

Value unpackChannel(const FormatInfo& format, const TexelWords& words, uint32_t channelIndex) {
    const ChannelInfo& channel = format.channels[channelIndex];
    if (channel.bits == 0) {
        const Type type = format.numeric() == Numeric::Sint ? kI32 : format.isInteger() ? kU32 : kF32;
        return constant(type.withLanes(words[0].lanes()), channelIndex == 3 ? 1 : 0);
    }
    const U32s word = words[channel.shiftBits / 32];
    const uint32_t mask = lowBits(channel.bits);
    switch (channel.numeric) {
        case Numeric::Unorm: return normalize(unsignedField(word, channel), mask);
        case Numeric::Srgb: return srgbToLinear(normalize(unsignedField(word, channel), mask));
        case Numeric::Snorm: return max(normalize(signedField(word, channel), mask / 2), -1.0f);
        case Numeric::Uscaled: return toFloat(unsignedField(word, channel));
        case Numeric::Sscaled: return toFloat(signedField(word, channel));
        case Numeric::Uint: return unsignedField(word, channel).asUnsigned();
        case Numeric::Sint: return signedField(word, channel);
        case Numeric::Sfloat: return channel.bits == 32 ? F32s(bitcast(word, kF32)) : unpackHalf(word, channel);
        case Numeric::Ufloat: break;
    }
    if (format.hasSharedExponent()) return unpackSharedExponent(word, channel);
    return halfToFloat(unsignedField(word, channel) << (15 - channel.bits));
}

Color unpackTexel(const FormatInfo& format, const TexelWords& words) {
    Color color;
    for (uint32_t channel = 0; channel < 4; ++channel) color[channel] = unpackChannel(format, words, channel);
    return color;
}

TexelWords packTexel(const FormatInfo& format, const Color& color) {
    unsigned lanes = 1;
    for (const Value& value : color) lanes = std::max(lanes, value.lanes());
    TexelWords words(format.wordCount(), zero(kU32.withLanes(lanes)));
    for (uint32_t index = 0; index < 4; ++index) {
        const ChannelInfo& channel = format.channels[index];
        if (channel.bits == 0) continue;
        words[channel.shiftBits / 32] |= packChannel(format, channel, color[index]) << (channel.shiftBits % 32);
    }
    return words;
}

std::array<uint32_t, 4> channelBitMasks(const FormatInfo& format, VkColorComponentFlags channels) {
    std::array<uint32_t, 4> masks{};
    for (uint32_t index = 0; index < 4; ++index) {
        const ChannelInfo& channel = format.channels[index];
        if ((channels >> index & 1) != 0)
            masks[channel.shiftBits / 32] |= lowBits(channel.bits) << channel.shiftBits % 32;
    }
    return masks;
}

}  // namespace frisket
