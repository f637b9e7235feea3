#include "texture/filter/fixed_point_filter.h"

#include "texture/filter/taps.h"
#include "texture/per_quad.h"

#include <algorithm>

namespace frisket {
namespace {

using namespace jit;

// The weights of all taps of both levels add up to exactly this, so a flat colour comes out unchanged.
constexpr int kTotalWeight = 1 << 14;
// A linear value decoded from sRGB has this many more bits than the byte.
constexpr int kSrgbExtraBits = 7;

// A minimax polynomial with 15 fraction bits: within 0.1 of an 8-bit linear step, and exact at 0 and 255.
I16s srgbToLinear(I16s encoded) {
    constexpr int16_t kCoefficients[] = {16787, 18735, 884, 36};
    const I16s x = encoded << kSrgbExtraBits;
    I16s sum = constant(x.type(), -3511);
    for (const int16_t coefficient : kCoefficients) sum = multiplyHighRounded(sum, x) + coefficient;
    return select(encoded <= 10, encoded * 10, sum);
}

// Two taps that lie one above the other are a *column*. Their weights share a lane, and so does each channel of their
// texels: the upper tap has the low 16 bits. One instruction then multiplies both and adds them up.
struct Column {
    unsigned upperTap;
    unsigned lowerTap;
    U32s weights;
};

U32s halves(U32s low, U32s high) { return (low & 0xffffu) | (high & 0xffff0000u); }
U32s inBothHalves(U32s number) { return number | (number << 16); }

// The share of each half of `weights` that goes to the second of two taps, rounded down.
U32s shareOf(U32s weights, I32s fraction, unsigned lanes) {
    const auto asHalves = [&](U32s pair) { return bitcast(broadcast(pair, lanes), kU16); };
    const U32s inHighHalf = fraction << (32 - kWeightBits);
    return bitcast(multiplyHigh(asHalves(weights), asHalves(inHighHalf | (inHighHalf >> 16))), kU32);
}

// `levelWeight` is in both halves. No share is more than the whole, so a difference never borrows from the upper half.
std::vector<Column> weighColumns(size_t tapCount, const std::array<I32s, 3>& fractions, U32s levelWeight,
                                 unsigned lanes) {
    if (tapCount == 1) return {{0, 0, levelWeight & 0xffffu}};
    std::vector<U32s> slices = {levelWeight};
    if (tapCount == 8) {
        const U32s second = shareOf(levelWeight, fractions[2], lanes);
        slices = {levelWeight - second, second};
    }
    std::vector<Column> columns;
    for (unsigned slice = 0; slice < slices.size(); ++slice) {
        const U32s lower = tapCount > 2 ? shareOf(slices[slice], fractions[1], lanes) : U32s(0);
        const U32s rows = halves(slices[slice] - lower, lower);
        const U32s right = shareOf(rows, fractions[0], lanes);
        const unsigned first = 4 * slice, down = tapCount > 2 ? 2 : 0;
        columns.push_back({first, first + down, rows - right});
        columns.push_back({first + 1, first + 1 + down, right});
    }
    return columns;
}

// No texel lies beyond the corner of a cube, so the other three each take a third of its weight. What that leaves over
// stays with the corner's tap, which reads one of the three.
void shareOutCubeCorners(const Footprint& footprint, const Part& part, std::vector<Column>& columns) {
    const auto isCorner = [&](unsigned tap) -> Mask { return part.of(footprint.taps[tap].isCubeCorner); };
    const std::array<Variable, 2> weights = {Variable(columns[0].weights), Variable(columns[1].weights)};
    const auto shareOut = [&] {
        std::array<U32s, 2> cornerBits;
        for (unsigned x = 0; x < 2; ++x)
            cornerBits[x] = halves(maskToInteger(isCorner(x), kU32), maskToInteger(isCorner(x + 2), kU32));
        const U32s inEitherHalf = (columns[0].weights & cornerBits[0]) | (columns[1].weights & cornerBits[1]);
        const U32s whole = (inEitherHalf | (inEitherHalf >> 16)) & 0xffffu;
        const U32s third = whole * (0x10000 / 3) >> 16;
        for (unsigned x = 0; x < 2; ++x) {
            weights[x].store(((columns[x].weights + inBothHalves(third)) & ~cornerBits[x]) |
                             (inBothHalves(whole - 3 * third) & cornerBits[x]));
        }
    };
    ifThen(any(footprint.hasTapWithoutTexel(part)), shareOut, Likelihood::Unlikely);
    for (unsigned x = 0; x < 2; ++x) columns[x].weights = weights[x].load();
}

I16s channelOfColumn(U32s upper, U32s lower, const ChannelInfo& channel) {
    const U16s twoChannels =
        bitcast(channel.shiftBits < 16 ? halves(upper, lower << 16) : halves(upper >> 16, lower), kU16);
    const I16s bytes = channel.shiftBits % 16 == 0 ? twoChannels & 0xff : twoChannels >> 8;
    return channel.numeric == Numeric::Srgb ? srgbToLinear(bytes) : bytes;
}

// The texel that has a standard border colour.
uint32_t borderTexel(const FormatInfo& format, SamplerKey sampler) {
    constexpr std::array<VkColorComponentFlags, 3> kChannelsThatAreOne = {0, VK_COLOR_COMPONENT_A_BIT,
                                                                          ImageCode::kAllChannels};
    return channelBitMasks(format, kChannelsThatAreOne.at(sampler.border))[0];
}

F32s valueOfSum(I32s sum, const ChannelInfo& channel) {
    const int extraBits = channel.numeric == Numeric::Srgb ? kSrgbExtraBits : 0;
    return toFloat(sum) * (1.0f / 255 / static_cast<float>(kTotalWeight << extraBits));
}

}  // namespace

bool hasByteChannels(const FormatInfo& format) {
    const auto isByte = [](const ChannelInfo& channel) {
        return channel.bits == 0 ||
               (channel.bits == 8 && (channel.numeric == Numeric::Unorm || channel.numeric == Numeric::Srgb));
    };
    return std::ranges::all_of(format.channels, isByte);
}

Color filterFourTexels(const FormatInfo& format, const std::array<U32s, 4>& texels, I32s xWeight, I32s yWeight) {
    const unsigned lanes = texels[0].lanes();
    const std::vector<Column> columns =
        weighColumns(texels.size(), {xWeight, yWeight}, inBothHalves(uint32_t{kTotalWeight}), lanes);
    Color color = unpackTexel(format, {texels[0]});  // for the channels that the format lacks
    for (uint32_t channel = 0; channel < 4; ++channel) {
        if (!format.hasChannel(channel)) continue;
        I32s sum = 0;
        for (const auto& [upper, lower, weights] : columns) {
            sum += multiplyAddPairs(channelOfColumn(texels[upper], texels[lower], format.channels[channel]),
                                    bitcast(weights, kI16));
        }
        color[channel] = valueOfSum(sum, format.channels[channel]);
    }
    return color;
}

bool FixedPointFilter::suits(const ImageCode& image, SamplerKey sampler, const SamplePoint& point) {
    return hasByteChannels(image.storedFormat()) && sampler.isLinear() && sampler.averages() &&
           !(hasBorder(image, sampler) && sampler.border == kCustomBorder) && !point.depthReference.isValid();
}

FixedPointFilter::FixedPointFilter(const ImageCode& image, SamplerKey sampler, const SamplePoint& point,
                                   const LevelChoice& levels)
    : image_(image),
      sampler_(sampler),
      hasTwoLevels_(levels.weight.isValid()),
      levelWeight_(kU32.withLanes(point.lanes())),
      sums_(partedColor(kI32.withLanes(point.lanes()))) {
    if (!hasTwoLevels_) return;
    const U32s ofFirstLevel = kTotalWeight - levels.weight * (kTotalWeight / kWeightOne);
    levelWeight_.store(spreadOverQuads(inBothHalves(ofFirstLevel), point.lanes()));
    for (uint32_t channel = 0; channel < 4; ++channel) {
        if (image.needsChannel(channel)) sums_[channel].store(I32s(0));
    }
}

std::vector<U32s> FixedPointFilter::loadTexels(const Footprint& footprint, const Part& part) const {
    std::vector<U32s> texels;
    for (const TexelWords& words : loadTaps(image_, footprint, part)) {
        const Mask isBorder = footprint.taps[texels.size()].isBorder;
        texels.emplace_back(isBorder.isValid()
                                ? select(part.of(isBorder), borderTexel(image_.storedFormat(), sampler_), words[0])
                                : words[0]);
    }
    return texels;
}

void FixedPointFilter::addLevel(const Footprint& footprint, const Part& part, Mask /*isSecond*/) const {
    const U32s allWeight = inBothHalves(uint32_t{kTotalWeight});
    const U32s levelWeight = hasTwoLevels_ ? U32s(levelWeight_.load(part)) : allWeight;
    if (hasTwoLevels_) levelWeight_.store(part, allWeight - levelWeight);
    const std::array<I32s, 3> fractions = {part.of(footprint.weights[0]), part.of(footprint.weights[1]),
                                           part.of(footprint.weights[2])};
    std::vector<Column> columns = weighColumns(footprint.taps.size(), fractions, levelWeight, part.lanes());
    if (footprint.crossesFaces()) shareOutCubeCorners(footprint, part, columns);

    const std::vector<U32s> texels = loadTexels(footprint, part);
    for (uint32_t channel = 0; channel < 4; ++channel) {
        if (!image_.needsChannel(channel)) continue;
        I32s sum = hasTwoLevels_ ? sums_[channel].load(part) : I32s(0);
        for (const auto& [upper, lower, weights] : columns) {
            const I16s values = channelOfColumn(texels[upper], texels[lower], image_.storedFormat().channels[channel]);
            sum += multiplyAddPairs(values, bitcast(broadcast(weights, part.lanes()), kI16));
        }
        sums_[channel].store(part, sum);
    }
}

Color FixedPointFilter::result() const {
    Color color;
    for (uint32_t channel = 0; channel < 4; ++channel) {
        color[channel] = image_.needsChannel(channel)
                             ? valueOfSum(sums_[channel].load(), image_.storedFormat().channels[channel])
                             : image_.missingChannel(channel);
    }
    return color;
}

}  // namespace frisket
