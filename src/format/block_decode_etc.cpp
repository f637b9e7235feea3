// ETC2 and EAC. A block is one big-endian word, whose indices run down the columns.
#include <algorithm>
#include <cstdlib>

#include "format/block_codecs.h"

namespace frisket {
namespace {

using Color = std::array<int32_t, 3>;
using Palette = std::array<Rgba8, 4>;

// The small and the large change of brightness.
constexpr std::array<std::array<int32_t, 2>, 8> kBrightnessSteps = {
    {{2, 8}, {5, 17}, {9, 29}, {13, 42}, {18, 60}, {24, 80}, {33, 106}, {47, 183}}};

constexpr std::array<int32_t, 8> kPaintDistances = {3, 6, 11, 16, 23, 32, 41, 64};

// The modifiers for indices 4 to 7. Those for 0 to 3 are their one's complements.
constexpr std::array<std::array<int8_t, 4>, 16> kEacModifiers = {{{2, 5, 8, 14},
                                                                  {2, 6, 9, 12},
                                                                  {1, 4, 7, 12},
                                                                  {1, 3, 5, 12},
                                                                  {2, 5, 7, 11},
                                                                  {2, 6, 8, 10},
                                                                  {3, 6, 7, 10},
                                                                  {2, 4, 7, 10},
                                                                  {1, 5, 7, 9},
                                                                  {1, 4, 7, 9},
                                                                  {1, 3, 7, 9},
                                                                  {1, 4, 6, 9},
                                                                  {2, 3, 6, 9},
                                                                  {0, 1, 2, 9},
                                                                  {3, 5, 7, 8},
                                                                  {2, 4, 6, 8}}};

uint64_t loadBigEndian64(const std::byte* bytes) { return __builtin_bswap64(loadLittleEndian64(bytes)); }

uint32_t columnOrder(uint32_t texel) { return texel % 4 * 4 + texel / 4; }

uint8_t clampTo8(int32_t value) { return static_cast<uint8_t>(std::clamp(value, 0, 255)); }

Rgba8 brighten(const Color& color, int32_t step) {
    return {clampTo8(color[0] + step), clampTo8(color[1] + step), clampTo8(color[2] + step), 255};
}

Color expand(uint32_t red, uint32_t green, uint32_t blue, uint32_t bits) {
    return {expandTo8(red, bits), expandTo8(green, bits), expandTo8(blue, bits)};
}

class Etc2Block {
public:
    Etc2Block(uint64_t word, bool hasPunchThrough)
        : word_(word), isDifferential_(hasPunchThrough || field(33, 1)), isOpaque_(!hasPunchThrough || field(33, 1)) {}

    // A difference that leaves its channel's range selects one of the three modes that ETC1 lacks.
    Block4x4<Rgba8> decode() const {
        if (!isDifferential_) {
            return halves(expand(field(60, 4), field(52, 4), field(44, 4), 4),
                          expand(field(56, 4), field(48, 4), field(40, 4), 4));
        }
        const auto sum = [this](uint32_t lowestBit) {
            return field(lowestBit + 3, 5) + signedField(field(lowestBit, 3), 3);
        };
        if (sum(56) > 31) return modeT();
        if (sum(48) > 31) return modeH();
        if (sum(40) > 31) return planar();
        return halves(expand(field(59, 5), field(51, 5), field(43, 5), 5), expand(sum(56), sum(48), sum(40), 5));
    }

private:
    uint32_t field(uint32_t lowestBit, uint32_t count) const { return bitField(word_, lowestBit, count); }

    Block4x4<Rgba8> paint(const Palette& firstHalf, const Palette& secondHalf) const {
        const bool isFlipped = field(32, 1);
        Block4x4<Rgba8> texels;
        for (uint32_t i = 0; i < 16; ++i) {
            const uint32_t index = field(16 + columnOrder(i), 1) << 1 | field(columnOrder(i), 1);
            const Palette& palette = (isFlipped ? i / 4 : i % 4) < 2 ? firstHalf : secondHalf;
            texels[i] = !isOpaque_ && index == 2 ? Rgba8{} : palette[index];
        }
        return texels;
    }

    Block4x4<Rgba8> halves(const Color& first, const Color& second) const {
        const auto palette = [this](const Color& base, uint32_t table) {
            const int32_t small = isOpaque_ ? kBrightnessSteps[table][0] : 0;
            const int32_t large = kBrightnessSteps[table][1];
            return Palette{brighten(base, small), brighten(base, large), brighten(base, -small),
                           brighten(base, -large)};
        };
        return paint(palette(first, field(37, 3)), palette(second, field(34, 3)));
    }

    Block4x4<Rgba8> modeT() const {
        const Color lone = expand(field(59, 2) << 2 | field(56, 2), field(52, 4), field(48, 4), 4);
        const Color middle = expand(field(44, 4), field(40, 4), field(36, 4), 4);
        const int32_t distance = kPaintDistances[field(34, 2) << 1 | field(32, 1)];
        const Palette palette = {brighten(lone, 0), brighten(middle, distance), brighten(middle, 0),
                                 brighten(middle, -distance)};
        return paint(palette, palette);
    }

    Block4x4<Rgba8> modeH() const {
        const Color first = expand(field(59, 4), field(56, 3) << 1 | field(52, 1), field(51, 1) << 3 | field(47, 3), 4);
        const Color second = expand(field(43, 4), field(39, 4), field(35, 4), 4);
        // The order of the two colours carries the last bit.
        const int32_t distance = kPaintDistances[field(34, 1) << 2 | field(32, 1) << 1 | (first >= second)];
        const Palette palette = {brighten(first, distance), brighten(first, -distance), brighten(second, distance),
                                 brighten(second, -distance)};
        return paint(palette, palette);
    }

    Block4x4<Rgba8> planar() const {
        const auto expand676 = [](uint32_t red, uint32_t green, uint32_t blue) {
            return Color{expandTo8(red, 6), expandTo8(green, 7), expandTo8(blue, 6)};
        };
        const Color origin = expand676(field(57, 6), field(56, 1) << 6 | field(49, 6),
                                       field(48, 1) << 5 | field(43, 2) << 3 | field(39, 3));
        const Color right = expand676(field(34, 5) << 1 | field(32, 1), field(25, 7), field(19, 6));
        const Color below = expand676(field(13, 6), field(6, 7), field(0, 6));
        Block4x4<Rgba8> texels;
        for (int32_t i = 0; i < 16; ++i) {
            const auto channel = [&](size_t c) {
                return clampTo8((i % 4 * (right[c] - origin[c]) + i / 4 * (below[c] - origin[c]) + 4 * origin[c] + 2) >>
                                2);
            };
            texels[i] = {channel(0), channel(1), channel(2), 255};
        }
        return texels;
    }

    uint64_t word_;
    bool isDifferential_;
    bool isOpaque_;
};

struct EacBlock {
    explicit EacBlock(const std::byte* block) : word(loadBigEndian64(block)) {}

    uint32_t base() const { return bitField(word, 56, 8); }
    int32_t multiplier() const { return static_cast<int32_t>(bitField(word, 52, 4)); }

    int32_t modifier(uint32_t texel) const {
        const uint32_t index = bitField(word, 45 - 3 * columnOrder(texel), 3);
        const int32_t positive = kEacModifiers[bitField(word, 48, 4)][index % 4];
        return index < 4 ? ~positive : positive;
    }

    uint64_t word;
};

}  // namespace

Block4x4<Rgba8> decodeEtc2(const std::byte* block, bool hasPunchThrough) {
    return Etc2Block(loadBigEndian64(block), hasPunchThrough).decode();
}

Block4x4<uint8_t> decodeEacAlpha(const std::byte* block) {
    const EacBlock eac(block);
    Block4x4<uint8_t> alphas;
    for (uint32_t i = 0; i < 16; ++i) {
        alphas[i] = clampTo8(static_cast<int32_t>(eac.base()) + eac.modifier(i) * eac.multiplier());
    }
    return alphas;
}

Block4x4<uint16_t> decodeEac11(const std::byte* block, bool isSigned) {
    const EacBlock eac(block);
    const int32_t base =
        isSigned ? std::max(signedField(eac.base(), 8), -127) * 8 : static_cast<int32_t>(eac.base()) * 8 + 4;
    const int32_t scale = std::max(eac.multiplier() * 8, 1);
    const int32_t magnitudeBits = isSigned ? 10 : 11;
    const int32_t highest = (1 << magnitudeBits) - 1;
    Block4x4<uint16_t> values;
    for (uint32_t i = 0; i < 16; ++i) {
        const int32_t value = std::clamp(base + eac.modifier(i) * scale, isSigned ? -highest : 0, highest);
        const int32_t wide = std::abs(value) << 5 | std::abs(value) >> (magnitudeBits - 5);
        values[i] = static_cast<uint16_t>(value < 0 ? -wide : wide);
    }
    return values;
}

}  // namespace frisket
