#include "texture/fixed_point_filter.h"

#include "jit/builder/function.h"

#include <algorithm>

namespace frisket {
namespace {

using namespace jit;

// The weights of all taps of both levels add up to exactly this, so a flat colour comes out unchanged.
constexpr int kTotalWeight = 1 << 14;
// A linear value decoded from sRGB has this many more bits than the byte.
constexpr int kSrgbExtraBits = 7;

using Sums = std::array<I32s, 4>;

// A minimax polynomial with 15 fraction bits: within 0.1 of an 8-bit linear step, and exact at 0 and 255.
I16s srgbToLinear(I16s encoded) {
    constexpr int16_t kCoefficients[] = {16787, 18735, 884, 36};
    const I16s x = encoded << kSrgbExtraBits;
    I16s sum = constant(x.type(), -3511);
    for (const int16_t coefficient : kCoefficients) sum = multiplyHighRounded(sum, x) + coefficient;
    return select(encoded <= 10, encoded * 10, sum);
}

// The share of a weight that goes to the second of two taps. The upper halves of both factors are zero.
I32s shareOf(I32s weight, I32s fraction) {
    if (weight.isScalar()) return (weight * fraction) >> kWeightBits;
    return multiplyAddPairs(bitcast(weight, kI16), bitcast(fraction, kI16)) >> kWeightBits;
}

// The weight of each row of the footprint.
std::vector<I32s> rowWeights(const Footprint& footprint, unsigned dimensions, I32s levelWeight) {
    std::vector<I32s> weights = {levelWeight};
    for (unsigned axis = dimensions - 1; axis > 0; --axis) {
        std::vector<I32s> split;
        for (const I32s& weight : weights) {
            const I32s second = shareOf(weight, footprint.weights[axis]);
            split.insert(split.end(), {I32s(weight - second), second});
        }
        weights = split;
    }
    return weights;
}

// One channel of two texels, side by side in each lane's two halves.
I16s channelPair(U32s left, U32s right, const ChannelInfo& channel) {
    // Shifted so that each half is in its place, and the shuffle is a mere blend.
    const bool isLow = channel.shiftBits < 16;
    const unsigned halves = 2 * left.lanes();
    const U16s twoChannels =
        shuffle(bitcast(isLow ? left : U32s(left >> 16), kU16), bitcast(isLow ? U32s(right << 16) : right, kU16),
                halves, [&](unsigned half) { return half % 2 * halves + half; });
    const I16s bytes = channel.shiftBits % 16 == 0 ? twoChannels & 0xff : twoChannels >> 8;
    return channel.numeric == Numeric::Srgb ? srgbToLinear(bytes) : bytes;
}

void addRow(Sums& sums, const ImageCode& image, const Tap& left, const Tap& right, I32s leftWeight, I32s rightWeight) {
    const I16s weightPair = bitcast(broadcast(leftWeight | (rightWeight << 16), sums[0].lanes()), kI16);
    for (uint32_t channel = 0; channel < 4; ++channel) {
        if (!image.hasChannel(channel)) continue;
        const I16s pair = channelPair(left.words[0], right.words[0], image.storedFormat().channels[channel]);
        sums[channel] += multiplyAddPairs(pair, weightPair);
    }
}

void addLevel(Sums& sums, const ImageCode& image, const Footprint& footprint, I32s levelWeight) {
    const std::vector<Tap>& taps = footprint.taps;
    if (taps.size() == 1) return addRow(sums, image, taps[0], taps[0], levelWeight, 0);
    const std::vector<I32s> weights = rowWeights(footprint, image.dimensions(), levelWeight);
    for (size_t row = 0; row < weights.size(); ++row) {
        const I32s right = shareOf(weights[row], footprint.weights[0]);
        addRow(sums, image, taps[2 * row], taps[2 * row + 1], weights[row] - right, right);
    }
}

}  // namespace

bool filtersInFixedPoint(const ImageCode& image, SamplerKey sampler, const SamplePoint& point) {
    const auto isByte = [](const ChannelInfo& channel) {
        return channel.bits == 0 ||
               (channel.bits == 8 && (channel.numeric == Numeric::Unorm || channel.numeric == Numeric::Srgb));
    };
    return std::ranges::all_of(image.storedFormat().channels, isByte) && sampler.isLinear() && sampler.averages() &&
           !image.isCube() && !hasBorder(image, sampler) && !point.depthReference.isValid();
}

Color filterInFixedPoint(const ImageCode& image, SamplerKey sampler, const SamplePoint& point,
                         const LevelChoice& levels, FootprintKind kind) {
    Sums sums;
    sums.fill(zero(kI32.withLanes(point.position[0].lanes())));
    const I32s nextWeight = levels.weight.isValid() ? I32s(levels.weight * (kTotalWeight / kWeightOne)) : I32s(0);
    addLevel(sums, image, loadFootprint(image, sampler, point, levels.level, kind), kTotalWeight - nextWeight);
    if (levels.weight.isValid()) {
        const std::vector<Variable> totals(sums.begin(), sums.end());
        ifThen(levels.isNextLevelNeeded(point.active), [&] {
            addLevel(sums, image, loadFootprint(image, sampler, point, levels.nextLevel(), kind), nextWeight);
            for (uint32_t channel = 0; channel < 4; ++channel) totals[channel].store(sums[channel]);
        });
        std::ranges::transform(totals, sums.begin(), &Variable::load);
    }

    Color color = {F32s(0.0f), F32s(0.0f), F32s(0.0f), F32s(1.0f)};
    for (uint32_t channel = 0; channel < 4; ++channel) {
        if (!image.hasChannel(channel)) continue;
        const int extraBits = image.storedFormat().channels[channel].numeric == Numeric::Srgb ? kSrgbExtraBits : 0;
        color[channel] = toFloat(sums[channel]) * (1.0f / 255 / static_cast<float>(kTotalWeight << extraBits));
    }
    return color;
}

}  // namespace frisket
