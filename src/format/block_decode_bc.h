// BC1 to BC5: two endpoints, and an index for each texel into the values between them.
//
// These are inline, so that a block's texels go from registers straight to their rows. Passing them through memory took
// longer than decoding them.
#pragma once

#include <algorithm>
#include <bit>

#include "format/block_codecs.h"

namespace frisket {
namespace bc {

// A lane for each of four entries of a palette.
using Floats = float __attribute__((vector_size(16)));
using Integers = int32_t __attribute__((vector_size(16)));

// The specification mixes real numbers, so this rounds once, at the end. A mix that is exactly n + 0.5 must round up,
// even if the floats come out just below it: hence the excess. It is too small to move any other mix, since those lie
// at least 1/378 from a half.
inline Integers mixToNearest(float from, float to, Floats fractions) {
    constexpr float kHalfAndExcess = 0.5f + 1.0f / 1024;
    return __builtin_convertvector((from + kHalfAndExcess) + (to - from) * fractions, Integers);
}

}  // namespace bc

enum class Bc1Mode { Opaque, PunchThrough, AlwaysFourColors };

[[gnu::always_inline]] inline Block4x4<Rgba8> decodeBc1(const std::byte* block, Bc1Mode mode) {
    using namespace bc;
    const uint64_t word = loadLittleEndian64(block);
    const uint32_t color0 = bitField(word, 0, 16);
    const uint32_t color1 = bitField(word, 16, 16);
    const bool hasFourColors = color0 > color1 || mode == Bc1Mode::AlwaysFourColors;
    static constexpr std::array<Floats, 2> kFractions = {Floats{0, 1, 0.5f, 0}, Floats{0, 1, 1.0f / 3, 2.0f / 3}};
    const auto channel = [&](uint32_t lowestBit, uint32_t bits) {
        const float scale = 255.0f / static_cast<float>((1 << bits) - 1);
        return mixToNearest(static_cast<float>(bitField(color0, lowestBit, bits)) * scale,
                            static_cast<float>(bitField(color1, lowestBit, bits)) * scale, kFractions[hasFourColors]);
    };
    auto palette =
        std::bit_cast<std::array<Rgba8, 4>>(channel(11, 5) | channel(5, 6) << 8 | channel(0, 5) << 16 | ~0xffffff);
    if (!hasFourColors) palette[3] = {0, 0, 0, mode == Bc1Mode::PunchThrough ? uint8_t{0} : uint8_t{255}};
    Block4x4<Rgba8> texels;
#pragma GCC unroll 16
    for (uint32_t i = 0; i < 16; ++i) texels[i] = palette[bitField(word, 32 + 2 * i, 2)];
    return texels;
}

inline Block4x4<uint8_t> decodeBc2Alpha(const std::byte* block) {
    const uint64_t word = loadLittleEndian64(block);
    Block4x4<uint8_t> alphas;
    for (uint32_t i = 0; i < 16; ++i) alphas[i] = expandTo8(bitField(word, 4 * i, 4), 4);
    return alphas;
}

// A signed channel is in two's complement.
[[gnu::always_inline]] inline Block4x4<uint8_t> decodeBc4(const std::byte* block, bool isSigned) {
    using namespace bc;
    const uint64_t word = loadLittleEndian64(block);
    const auto endpoint = [&](uint32_t index) {
        const uint32_t bits = bitField(word, 8 * index, 8);
        return isSigned ? signedField(bits, 8) : static_cast<int32_t>(bits);
    };
    const int32_t lowest = isSigned ? -127 : 0;
    const int32_t highest = isSigned ? 127 : 255;
    // Signed values are moved up to start at zero, so that truncation rounds down.
    const auto mix = [&](Floats fractions) {
        const auto shifted = [&](uint32_t index) { return static_cast<float>(std::max(endpoint(index) - lowest, 0)); };
        return mixToNearest(shifted(0), shifted(1), fractions) + lowest;
    };
    const bool hasEightSteps = endpoint(0) > endpoint(1);
    const float step = hasEightSteps ? 1.0f / 7 : 1.0f / 5;
    auto palette = std::bit_cast<std::array<int32_t, 8>>(
        std::array{mix(Floats{0, 1, step, 2 * step}), mix(Floats{3, 4, 5, 6} * step)});
    if (!hasEightSteps) {
        palette[6] = lowest;
        palette[7] = highest;
    }
    Block4x4<uint8_t> values;
#pragma GCC unroll 16
    for (uint32_t i = 0; i < 16; ++i) values[i] = static_cast<uint8_t>(palette[bitField(word, 16 + 3 * i, 3)]);
    return values;
}

}  // namespace frisket
