// BC6H: half-float colours, in fourteen modes that scatter the bits of their endpoints differently.
#include <algorithm>
#include <cstdlib>
#include <string_view>

#include "format/bptc.h"

namespace frisket {
namespace {

constexpr uint16_t kHalfSign = 0x8000;

struct BitPlace {
    uint8_t endpoint;
    uint8_t channel;
    uint8_t bit;
};

struct Mode {
    // The layout lists the fields in the order of the block's bits. "g2:03" is bits 0 to 3 of the green of endpoint 2;
    // the digits are hexadecimal, and may count down.
    constexpr Mode(uint32_t modeNumber, std::string_view layout) : number(modeNumber) {
        const auto digit = [](char hex) { return hex <= '9' ? hex - '0' : hex - 'a' + 10; };
        for (size_t at = 0; at < layout.size(); at += 6) {
            const auto channel = static_cast<uint8_t>(std::string_view("rgb").find(layout[at]));
            const auto endpoint = static_cast<uint8_t>(digit(layout[at + 1]));
            const int last = digit(layout[at + 4]);
            for (int bit = digit(layout[at + 3]);; bit += bit < last ? 1 : -1) {
                places[placeCount++] = {endpoint, channel, static_cast<uint8_t>(bit)};
                ++widthBits[endpoint][channel];
                if (bit == last) break;
            }
        }
    }

    uint32_t subsets() const { return widthBits[2][0] ? 2 : 1; }
    uint32_t precisionBits() const { return widthBits[0][0]; }
    // The other endpoints are then differences from the first.
    bool hasDeltas() const { return widthBits[1][0] < precisionBits(); }

    uint32_t number;
    uint32_t placeCount = 0;
    std::array<BitPlace, 75> places{};
    std::array<std::array<uint8_t, 3>, 4> widthBits{};
};

constexpr std::array<Mode, 14> kModes = {{
    {0,
     "g2:44 b2:44 b3:44 r0:09 g0:09 b0:09 r1:04 g3:44 g2:03 g1:04 b3:00 g3:03 b1:04 b3:11 "
     "b2:03 r2:04 b3:22 r3:04 b3:33"},
    {1,
     "g2:55 g3:44 g3:55 r0:06 b3:00 b3:11 b2:44 g0:06 b2:55 b3:22 g2:44 b0:06 b3:33 b3:55 "
     "b3:44 r1:05 g2:03 g1:05 g3:03 b1:05 b2:03 r2:05 r3:05"},
    {2,
     "r0:09 g0:09 b0:09 r1:04 r0:aa g2:03 g1:03 g0:aa b3:00 g3:03 b1:03 b0:aa b3:11 b2:03 "
     "r2:04 b3:22 r3:04 b3:33"},
    {6,
     "r0:09 g0:09 b0:09 r1:03 r0:aa g3:44 g2:03 g1:04 g0:aa g3:03 b1:03 b0:aa b3:11 b2:03 "
     "r2:03 b3:00 b3:22 r3:03 g2:44 b3:33"},
    {10,
     "r0:09 g0:09 b0:09 r1:03 r0:aa b2:44 g2:03 g1:03 g0:aa b3:00 g3:03 b1:04 b0:aa b2:03 "
     "r2:03 b3:11 b3:22 r3:03 b3:44 b3:33"},
    {14,
     "r0:08 b2:44 g0:08 g2:44 b0:08 b3:44 r1:04 g3:44 g2:03 g1:04 b3:00 g3:03 b1:04 b3:11 "
     "b2:03 r2:04 b3:22 r3:04 b3:33"},
    {18,
     "r0:07 g3:44 b2:44 g0:07 b3:22 g2:44 b0:07 b3:33 b3:44 r1:05 g2:03 g1:04 b3:00 g3:03 "
     "b1:04 b3:11 b2:03 r2:05 r3:05"},
    {22,
     "r0:07 b3:00 b2:44 g0:07 g2:55 g2:44 b0:07 g3:55 b3:44 r1:04 g3:44 g2:03 g1:05 g3:03 "
     "b1:04 b3:11 b2:03 r2:04 b3:22 r3:04 b3:33"},
    {26,
     "r0:07 b3:11 b2:44 g0:07 b2:55 g2:44 b0:07 b3:55 b3:44 r1:04 g3:44 g2:03 g1:04 b3:00 "
     "g3:03 b1:05 b2:03 r2:04 b3:22 r3:04 b3:33"},
    {30,
     "r0:05 g3:44 b3:00 b3:11 b2:44 g0:05 g2:55 b2:55 b3:22 g2:44 b0:05 g3:55 b3:33 b3:55 "
     "b3:44 r1:05 g2:03 g1:05 g3:03 b1:05 b2:03 r2:05 r3:05"},
    {3, "r0:09 g0:09 b0:09 r1:09 g1:09 b1:09"},
    {7, "r0:09 g0:09 b0:09 r1:08 r0:aa g1:08 g0:aa b1:08 b0:aa"},
    {11, "r0:09 g0:09 b0:09 r1:07 r0:ba g1:07 g0:ba b1:07 b0:ba"},
    {15, "r0:09 g0:09 b0:09 r1:03 r0:fa g1:03 g0:fa b1:03 b0:fa"},
}};

using Endpoints = std::array<std::array<int32_t, 3>, 4>;

// From the mode's precision to 16 bits, or to 15 and a sign.
int32_t unquantize(int32_t value, uint32_t precisionBits, bool isSigned) {
    if (precisionBits >= 16 || value == 0) return value;
    const uint32_t magnitudeBits = precisionBits - isSigned;
    const int32_t magnitude = std::abs(value);
    const int32_t wide = magnitude >= (1 << magnitudeBits) - 1 ? 0xffff >> isSigned
                                                               : ((magnitude << 15) + 0x4000) >> (precisionBits - 1);
    return value < 0 ? -wide : wide;
}

Endpoints takeEndpoints(BlockBits& bits, const Mode& mode, bool isSigned) {
    std::array<std::array<uint32_t, 3>, 4> fields{};
    for (uint32_t i = 0; i < mode.placeCount; ++i) {
        const BitPlace& place = mode.places[i];
        fields[place.endpoint][place.channel] |= bits.take(1) << place.bit;
    }
    const uint32_t precisionBits = mode.precisionBits();
    Endpoints endpoints{};
    for (uint32_t i = 0; i < 2 * mode.subsets(); ++i) {
        for (uint32_t channel = 0; channel < 3; ++channel) {
            uint32_t field = fields[i][channel];
            if (i > 0 && mode.hasDeltas()) {
                field = bitField(fields[0][channel] + signedField(field, mode.widthBits[i][channel]), 0, precisionBits);
            }
            const int32_t value = isSigned ? signedField(field, precisionBits) : static_cast<int32_t>(field);
            endpoints[i][channel] = unquantize(value, precisionBits, isSigned);
        }
    }
    return endpoints;
}

// Scaling by 31/32 of the range keeps the exponent below that of infinity.
uint16_t toHalf(int32_t value, bool isSigned) {
    if (!isSigned) return static_cast<uint16_t>(value * 31 >> 6);
    return static_cast<uint16_t>((value < 0 ? kHalfSign : 0) | std::abs(value) * 31 >> 5);
}

}  // namespace

Block4x4<Rgba16> decodeBc6h(const std::byte* block, bool isSigned) {
    Block4x4<Rgba16> texels;
    texels.fill({0, 0, 0, kHalfOne});
    BlockBits bits(block);
    uint32_t number = bits.take(2);
    if (number >= 2) number |= bits.take(3) << 2;
    const auto* mode = std::ranges::find(kModes, number, &Mode::number);
    if (mode == kModes.end()) return texels;

    const Endpoints endpoints = takeEndpoints(bits, *mode, isSigned);
    const bool isSplit = mode->subsets() == 2;
    const BptcPartition partition(mode->subsets(), bits.take(isSplit ? 5 : 0));
    const uint64_t indices = partition.takeIndices(bits, isSplit ? 3 : 4);
    for (uint32_t i = 0; i < 16; ++i) {
        const auto* pair = &endpoints[2 * partition.subsetOf(i)];
        const int32_t weight =
            isSplit ? bptcWeight(bitField(indices, 3 * i, 3), 3) : bptcWeight(bitField(indices, 4 * i, 4), 4);
        for (uint32_t channel = 0; channel < 3; ++channel) {
            texels[i][channel] = toHalf(bptcInterpolate(pair[0][channel], pair[1][channel], weight), isSigned);
        }
    }
    return texels;
}

}  // namespace frisket
