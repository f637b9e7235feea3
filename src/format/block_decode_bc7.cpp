// BC7: eight modes that share 128 bits differently among subsets, endpoints and indices.
#include <bit>
#include <cstring>

#include "format/bptc.h"

namespace frisket {
namespace {

// Where the lowest bit of all channels of an endpoint comes from.
enum class LowBit : uint8_t { None, PerEndpoint, PerSubset };

struct Mode {
    uint8_t subsets;
    uint8_t partitionBits;
    uint8_t rotationBits;
    uint8_t indexSelectionBits;
    uint8_t colorBits;
    uint8_t alphaBits;
    LowBit lowBit;
    uint8_t indexBits;
    uint8_t secondIndexBits;
};

constexpr std::array<Mode, 8> kModes = {{
    {3, 4, 0, 0, 4, 0, LowBit::PerEndpoint, 3, 0},
    {2, 6, 0, 0, 6, 0, LowBit::PerSubset, 3, 0},
    {3, 6, 0, 0, 5, 0, LowBit::None, 2, 0},
    {2, 6, 0, 0, 7, 0, LowBit::PerEndpoint, 2, 0},
    {1, 0, 2, 1, 5, 6, LowBit::None, 2, 3},
    {1, 0, 2, 0, 7, 8, LowBit::None, 2, 2},
    {1, 0, 0, 0, 7, 7, LowBit::PerEndpoint, 4, 0},
    {2, 6, 0, 0, 5, 5, LowBit::PerEndpoint, 2, 0},
}};

// Two colours side by side, with room for the products of an interpolation.
using TwoColors = uint16_t __attribute__((vector_size(16)));
using TwoPackedColors = uint8_t __attribute__((vector_size(8)));

// A colour is a word here, with red in its lowest byte.
constexpr uint32_t kAlphaByte = 0xff000000;

// Two for each subset. All four channels of an endpoint are widened together, each in a byte of its word.
template <Mode kMode>
std::array<uint32_t, 2 * kMode.subsets> takeEndpoints(BlockBits& bits) {
    std::array<uint32_t, 2 * kMode.subsets> endpoints{};
    for (uint32_t channel = 0; channel < 4; ++channel) {
        const uint32_t width = channel < 3 ? kMode.colorBits : kMode.alphaBits;
        const uint64_t fields = bits.takeMany(width * endpoints.size());
        for (uint32_t i = 0; i < endpoints.size(); ++i)
            endpoints[i] |= bitField(fields, i * width, width) << 8 * channel;
    }
    constexpr uint32_t kLowBits = kMode.lowBit == LowBit::None ? 0 : 1;
    const auto widen = [](uint32_t channels, uint32_t width) {
        const uint32_t high = channels << (8 - width);
        return high | (high >> width & (0xffu >> width) * 0x01010101);
    };
    uint32_t low = 0;
    for (uint32_t i = 0; i < endpoints.size(); ++i) {
        if (kMode.lowBit != LowBit::PerSubset || i % 2 == 0) low = bits.take(kLowBits);
        const uint32_t channels = endpoints[i] << kLowBits | low * 0x01010101;
        endpoints[i] = widen(channels & ~kAlphaByte, kMode.colorBits + kLowBits) |
                       (kMode.alphaBits != 0 ? widen(channels & kAlphaByte, kMode.alphaBits + kLowBits) : kAlphaByte);
    }
    return endpoints;
}

// The colour of each texel: every colour that an index can stand for is worked out once, two at a time.
template <uint32_t kIndexBits, size_t kEndpointCount>
Block4x4<uint32_t> takeColors(BlockBits& bits, const BptcPartition& partition,
                              const std::array<uint32_t, kEndpointCount>& endpoints) {
    const auto twice = [](uint32_t color) {
        return __builtin_convertvector(std::bit_cast<TwoPackedColors>(std::array{color, color}), TwoColors);
    };
    std::array<std::array<uint32_t, 1 << kIndexBits>, kEndpointCount / 2> palettes;
    for (size_t subset = 0; subset < palettes.size(); ++subset) {
#pragma GCC unroll 8
        for (uint32_t index = 0; index < 1 << kIndexBits; index += 2) {
            const uint16_t first = bptcWeight(index, kIndexBits);
            const uint16_t second = bptcWeight(index + 1, kIndexBits);
            const TwoColors colors =
                bptcInterpolate(twice(endpoints[2 * subset]), twice(endpoints[2 * subset + 1]),
                                TwoColors{first, first, first, first, second, second, second, second});
            const auto packed = __builtin_convertvector(colors, TwoPackedColors);
            std::memcpy(&palettes[subset][index], &packed, sizeof(packed));
        }
    }
    const uint64_t indices = partition.takeIndices(bits, kIndexBits);
    Block4x4<uint32_t> colors;
#pragma GCC unroll 16
    for (uint32_t i = 0; i < colors.size(); ++i)
        colors[i] =
            palettes[palettes.size() > 1 ? partition.subsetOf(i) : 0][bitField(indices, kIndexBits * i, kIndexBits)];
    return colors;
}

// A function for each mode, in which every field has a known place.
template <uint32_t kNumber>
Block4x4<uint32_t> decodeInMode(BlockBits bits) {
    constexpr Mode kMode = kModes[kNumber];
    bits.take(kNumber + 1);
    const BptcPartition partition(kMode.subsets, bits.take(kMode.partitionBits));
    const uint32_t rotation = bits.take(kMode.rotationBits);
    const bool swapsIndices = bits.take(kMode.indexSelectionBits);
    const auto endpoints = takeEndpoints<kMode>(bits);
    Block4x4<uint32_t> texels = takeColors<kMode.indexBits>(bits, partition, endpoints);
    if constexpr (kMode.secondIndexBits != 0) {
        const Block4x4<uint32_t> bySecondIndex = takeColors<kMode.secondIndexBits>(bits, partition, endpoints);
        const uint32_t fromSecond = swapsIndices ? ~kAlphaByte : kAlphaByte;
        // A rotation swaps alpha with red, green or blue. Without one, alpha is swapped with itself.
        const uint32_t swappedBit = 8 * ((rotation + 3) % 4);
        for (uint32_t i = 0; i < texels.size(); ++i) {
            const uint32_t texel = (texels[i] & ~fromSecond) | (bySecondIndex[i] & fromSecond);
            const uint32_t difference = (texel >> 24 ^ texel >> swappedBit) & 0xff;
            texels[i] = texel ^ difference << 24 ^ difference << swappedBit;
        }
    }
    return texels;
}

constexpr std::array kDecoders = {decodeInMode<0>, decodeInMode<1>, decodeInMode<2>, decodeInMode<3>,
                                  decodeInMode<4>, decodeInMode<5>, decodeInMode<6>, decodeInMode<7>};

}  // namespace

Block4x4<Rgba8> decodeBc7(const std::byte* block) {
    const uint32_t modeNumber = std::countr_zero(static_cast<uint8_t>(block[0]));
    if (modeNumber >= kModes.size()) return {};
    return std::bit_cast<Block4x4<Rgba8>>(kDecoders[modeNumber](BlockBits(block)));
}

}  // namespace frisket
