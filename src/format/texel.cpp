#include "format/texel.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/float_bits.h"
#include "format/format_info.h"
#include "format/srgb.h"

namespace frisket {
namespace {

constexpr uint32_t kHalfInfinity = 0x7c00;
constexpr uint32_t kHalfNan = 0x7e00;

float clampNumber(float value, float low, float high) { return std::isnan(value) ? 0 : std::clamp(value, low, high); }

uint32_t scaleAndRound(float value, uint32_t largest) {
    return static_cast<uint32_t>(std::lrint(value * static_cast<float>(largest)));
}

float linearToSrgb(float linear) {
    if (linear <= kSrgbLinearEnd) return linear * kSrgbSlope;
    const float root = std::sqrt(std::sqrt(linear));
    float sum = 0;
    for (const float coefficient : kLinearToSrgb) sum = std::fma(root, sum, coefficient);
    return sum;
}

uint32_t packHalf(float value) { return static_cast<uint32_t>(encodeFloat(value, 16)); }

uint32_t packUnsignedFloat(float value, uint32_t bits) {
    const uint32_t droppedBits = 15 - bits;
    if (std::isnan(value)) return kHalfNan >> droppedBits;
    if (value <= 0) return 0;
    if (std::isinf(value)) return kHalfInfinity >> droppedBits;
    return std::min(packHalf(value) + (1u << (droppedBits - 1)), kHalfInfinity - 1) >> droppedBits;
}

// "RGB to Shared Exponent Conversion" in the specification.
uint32_t packSharedExponent(const VkClearColorValue& color) {
    constexpr float kLargest = 65408;
    std::array<float, 3> rgb{};
    for (size_t index = 0; index < 3; ++index) rgb[index] = clampNumber(color.float32[index], 0, kLargest);
    const float greatest = std::ranges::max(rgb);
    int exponent = greatest > 0x1p-16f ? std::ilogb(greatest) + 16 : 0;
    const auto mantissa = [&](float value) {
        return static_cast<uint32_t>(std::lround(std::ldexp(value, 24 - exponent)));
    };
    if (mantissa(greatest) == 512) ++exponent;
    return mantissa(rgb[0]) | mantissa(rgb[1]) << 9 | mantissa(rgb[2]) << 18 | static_cast<uint32_t>(exponent) << 27;
}

uint32_t packChannel(const ChannelInfo& channel, uint32_t bits) {
    const uint32_t mask = ~0u >> (32 - channel.bits);
    const auto value = std::bit_cast<float>(bits);
    switch (channel.numeric) {
        case Numeric::Unorm: return scaleAndRound(clampNumber(value, 0, 1), mask);
        case Numeric::Srgb: return scaleAndRound(linearToSrgb(clampNumber(value, 0, 1)), mask);
        case Numeric::Snorm: return scaleAndRound(clampNumber(value, -1, 1), mask / 2) & mask;
        case Numeric::Sfloat: return channel.bits == 32 ? bits : packHalf(value);
        case Numeric::Ufloat: return packUnsignedFloat(value, channel.bits);
        default: return bits & mask;
    }
}

}  // namespace

PackedTexel packColor(VkFormat format, const VkClearColorValue& color) {
    const FormatInfo& info = formatInfo(format);
    if (info.hasSharedExponent()) return {packSharedExponent(color)};
    if (info.firstChannel().bits == 64) return {color.uint32[0], color.uint32[1]};
    PackedTexel texel{};
    for (size_t index = 0; index < 4; ++index) {
        const ChannelInfo& channel = info.channels[index];
        if (channel.bits == 0) continue;
        texel[channel.shiftBits / 32] |= packChannel(channel, color.uint32[index]) << channel.shiftBits % 32;
    }
    return texel;
}

uint32_t packDepth(VkFormat format, float depth) {
    return packChannel(formatInfo(format).channels[kDepthChannel], std::bit_cast<uint32_t>(depth));
}

}  // namespace frisket
