// BC1 to BC5: two endpoints, and an index for each texel into the values between them.
#include <algorithm>

#include "format/block_codecs.h"

namespace frisket {
namespace {

int32_t divideToNearest(int32_t dividend, int32_t divisor) {
    return (2 * dividend + (dividend < 0 ? -divisor : divisor)) / (2 * divisor);
}

// The colour `step` of `steps` along the way between two RGB565 colours. The specification mixes real numbers, so this
// rounds once, at the end.
Rgba8 mix565(uint32_t from, uint32_t to, uint32_t step, uint32_t steps) {
    const auto channel = [&](uint32_t lowestBit, uint32_t bits) {
        const uint32_t sum = bitField(from, lowestBit, bits) * (steps - step) + bitField(to, lowestBit, bits) * step;
        return static_cast<uint8_t>(divideToNearest(sum * 255, ((1 << bits) - 1) * steps));
    };
    return {channel(11, 5), channel(5, 6), channel(0, 5), 255};
}

}  // namespace

Block4x4<Rgba8> decodeBc1(const std::byte* block, Bc1Mode mode) {
    const uint64_t word = loadLittleEndian64(block);
    const uint32_t color0 = bitField(word, 0, 16);
    const uint32_t color1 = bitField(word, 16, 16);
    std::array<Rgba8, 4> palette = {mix565(color0, color1, 0, 1), mix565(color0, color1, 1, 1)};
    if (color0 > color1 || mode == Bc1Mode::AlwaysFourColors) {
        palette[2] = mix565(color0, color1, 1, 3);
        palette[3] = mix565(color0, color1, 2, 3);
    } else {
        palette[2] = mix565(color0, color1, 1, 2);
        palette[3][3] = mode == Bc1Mode::PunchThrough ? 0 : 255;
    }
    Block4x4<Rgba8> texels;
    for (uint32_t i = 0; i < 16; ++i) texels[i] = palette[bitField(word, 32 + 2 * i, 2)];
    return texels;
}

Block4x4<uint8_t> decodeBc2Alpha(const std::byte* block) {
    const uint64_t word = loadLittleEndian64(block);
    Block4x4<uint8_t> alphas;
    for (uint32_t i = 0; i < 16; ++i) alphas[i] = expandTo8(bitField(word, 4 * i, 4), 4);
    return alphas;
}

Block4x4<uint8_t> decodeBc4(const std::byte* block, bool isSigned) {
    const uint64_t word = loadLittleEndian64(block);
    const auto endpoint = [&](uint32_t index) {
        const uint32_t bits = bitField(word, 8 * index, 8);
        return isSigned ? signExtend(bits, 8) : static_cast<int32_t>(bits);
    };
    const int32_t lowest = isSigned ? -127 : 0;
    const int32_t highest = isSigned ? 127 : 255;
    const int32_t steps = endpoint(0) > endpoint(1) ? 7 : 5;
    std::array<int32_t, 8> palette = {
        std::max(endpoint(0), lowest), std::max(endpoint(1), lowest), 0, 0, 0, 0, lowest, highest};
    for (int32_t step = 1; step < steps; ++step) {
        palette[step + 1] = divideToNearest(palette[0] * (steps - step) + palette[1] * step, steps);
    }
    Block4x4<uint8_t> values;
    for (uint32_t i = 0; i < 16; ++i) values[i] = static_cast<uint8_t>(palette[bitField(word, 16 + 3 * i, 3)]);
    return values;
}

}  // namespace frisket
