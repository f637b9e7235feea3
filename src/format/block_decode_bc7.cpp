// BC7: eight modes that share 128 bits differently among subsets, endpoints and indices.
#include <bit>
#include <utility>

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

// Two for each subset.
std::array<Rgba8, 6> takeEndpoints(BlockBits& bits, const Mode& mode) {
    const uint32_t count = 2 * mode.subsets;
    const std::array<uint32_t, 4> channelBits = {mode.colorBits, mode.colorBits, mode.colorBits, mode.alphaBits};
    std::array<Rgba8, 6> endpoints{};
    for (uint32_t channel = 0; channel < 4; ++channel) {
        for (uint32_t i = 0; i < count; ++i)
            endpoints[i][channel] = static_cast<uint8_t>(bits.take(channelBits[channel]));
    }
    const uint32_t lowBits = mode.lowBit == LowBit::None ? 0 : 1;
    uint32_t low = 0;
    for (uint32_t i = 0; i < count; ++i) {
        if (mode.lowBit != LowBit::PerSubset || i % 2 == 0) low = bits.take(lowBits);
        for (uint32_t channel = 0; channel < 4; ++channel) {
            uint8_t& value = endpoints[i][channel];
            value = channelBits[channel] ? expandTo8(value << lowBits | low, channelBits[channel] + lowBits) : 255;
        }
    }
    return endpoints;
}

}  // namespace

Block4x4<Rgba8> decodeBc7(const std::byte* block) {
    const uint32_t modeNumber = std::countr_zero(static_cast<uint8_t>(block[0]));
    if (modeNumber >= kModes.size()) return {};
    const Mode& mode = kModes[modeNumber];
    BlockBits bits(block);
    bits.take(modeNumber + 1);
    const BptcPartition partition(mode.subsets, bits.take(mode.partitionBits));
    const uint32_t rotation = bits.take(mode.rotationBits);
    const bool swapsIndices = bits.take(mode.indexSelectionBits);
    const std::array<Rgba8, 6> endpoints = takeEndpoints(bits, mode);
    Block4x4<uint8_t> colorWeights = partition.takeWeights(bits, mode.indexBits);
    Block4x4<uint8_t> alphaWeights =
        mode.secondIndexBits ? partition.takeWeights(bits, mode.secondIndexBits) : colorWeights;
    if (swapsIndices) std::swap(colorWeights, alphaWeights);

    Block4x4<Rgba8> texels;
    for (uint32_t i = 0; i < 16; ++i) {
        const Rgba8* pair = &endpoints[2 * partition.subsetOf(i)];
        for (uint32_t channel = 0; channel < 4; ++channel) {
            const uint8_t weight = channel < 3 ? colorWeights[i] : alphaWeights[i];
            texels[i][channel] = static_cast<uint8_t>(bptcInterpolate(pair[0][channel], pair[1][channel], weight));
        }
        if (rotation != 0) std::swap(texels[i][rotation - 1], texels[i][3]);
    }
    return texels;
}

}  // namespace frisket
