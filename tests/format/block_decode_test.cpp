// Each block is written out field by field, and its texels are worked out from the Khronos Data Format Specification.
#include "format/block_decode.h"

#include <gmock/gmock.h>

#include <array>
#include <vector>

#include "format/format_info.h"

namespace frisket {
namespace {

using Rgba8 = std::array<uint8_t, 4>;
using Rgba16 = std::array<uint16_t, 4>;
using Block = std::array<uint8_t, 16>;
using testing::Each;

struct Field {
    uint64_t value;
    uint32_t bits;
};

Block fromLowestBit(const std::vector<Field>& fields) {
    Block block{};
    uint32_t at = 0;
    for (const Field& field : fields) {
        for (uint32_t bit = 0; bit < field.bits; ++bit, ++at) block.at(at / 8) |= (field.value >> bit & 1) << at % 8;
    }
    return block;
}

template <typename Texel>
std::vector<Texel> decode(VkFormat format, Block block) {
    const FormatInfo& info = formatInfo(format);
    std::vector<Texel> texels(size_t{info.blockWidth} * info.blockHeight);
    const Surface blocks{.data = reinterpret_cast<std::byte*>(block.data()), .format = format};
    const Surface decoded{.data = reinterpret_cast<std::byte*>(texels.data()),
                          .format = info.decodedFormat,
                          .rowPitchBytes = info.blockWidth * sizeof(Texel)};
    decodeBlocks(blocks, decoded, 0, {0, 0, 1, 1});
    return texels;
}

template <typename Texel>
std::vector<Texel> firstRow(VkFormat format, const Block& block) {
    std::vector<Texel> texels = decode<Texel>(format, block);
    texels.resize(4);
    return texels;
}

constexpr uint32_t kIndices0123 = 0b11'10'01'00;

TEST(Bc1, TheOrderOfTheEndpointsChoosesBetweenThirdsAndTransparency) {
    const Block thirds = fromLowestBit({{0xf800, 16}, {0x001f, 16}, {kIndices0123, 8}});
    EXPECT_EQ(firstRow<Rgba8>(VK_FORMAT_BC1_RGBA_UNORM_BLOCK, thirds),
              (std::vector<Rgba8>{{255, 0, 0, 255}, {0, 0, 255, 255}, {170, 0, 85, 255}, {85, 0, 170, 255}}));
    const Block halves = fromLowestBit({{0x001f, 16}, {0xf800, 16}, {kIndices0123, 8}});
    EXPECT_EQ(firstRow<Rgba8>(VK_FORMAT_BC1_RGBA_UNORM_BLOCK, halves),
              (std::vector<Rgba8>{{0, 0, 255, 255}, {255, 0, 0, 255}, {128, 0, 128, 255}, {0, 0, 0, 0}}));
    EXPECT_EQ(decode<Rgba8>(VK_FORMAT_BC1_RGB_UNORM_BLOCK, halves)[3], (Rgba8{0, 0, 0, 255}));
}

TEST(Bc2, ColoursAreAlwaysInThirds) {
    const Block block = fromLowestBit({{0x5000, 64}, {0x001f, 16}, {0xf800, 16}, {kIndices0123, 8}});
    EXPECT_EQ(decode<Rgba8>(VK_FORMAT_BC2_UNORM_BLOCK, block)[3], (Rgba8{170, 0, 85, 0x55}));
}

TEST(Bc4, RisingEndpointsLeaveTwoIndicesForTheExtremes) {
    const Block block = fromLowestBit({{0xce, 8}, {50, 8}, {0, 3}, {2, 3}, {6, 3}, {7, 3}});
    EXPECT_EQ(firstRow<int8_t>(VK_FORMAT_BC4_SNORM_BLOCK, block), (std::vector<int8_t>{-50, -30, -127, 127}));
    // Unsigned, 206 > 50: sevenths.
    EXPECT_EQ(firstRow<uint8_t>(VK_FORMAT_BC4_UNORM_BLOCK, block), (std::vector<uint8_t>{206, 184, 95, 72}));
}

TEST(Bc6h, TheLargestEndpointIsTheLargestFiniteHalf) {
    const Block block = fromLowestBit({{3, 5}, {1023, 10}, {0, 10}, {512, 10}});
    // Blue: (512 * 64 + 32) * 31 / 64.
    EXPECT_THAT(decode<Rgba16>(VK_FORMAT_BC6H_UFLOAT_BLOCK, block), Each(Rgba16{0x7bff, 0, 15887, 0x3c00}));
}

TEST(Bc6h, ADeltaIsSignedAndTheHighBitsOfMode15AreReversed) {
    // Red is 0x8000, and then 0x8000 - 1; the second texel takes the second endpoint.
    const Block block = fromLowestBit({{15, 5}, {0, 30}, {0xf, 4}, {1, 6}, {0, 20}, {0, 3}, {15, 4}});
    const auto texels = decode<Rgba16>(VK_FORMAT_BC6H_UFLOAT_BLOCK, block);
    EXPECT_EQ(texels[0][0], 0x8000 * 31 / 64);
    EXPECT_EQ(texels[1][0], 0x7fff * 31 / 64);
}

TEST(Bc7, Mode6InterpolatesInSixtyFourths) {
    const Block block = fromLowestBit(
        {{0x40, 7}, {0, 7}, {127, 7}, {0, 28}, {127, 7}, {127, 7}, {0, 1}, {1, 1}, {0, 3}, {15, 4}, {5, 4}, {10, 4}});
    EXPECT_EQ(firstRow<Rgba8>(VK_FORMAT_BC7_UNORM_BLOCK, block),
              (std::vector<Rgba8>{{0, 0, 0, 254}, {255, 1, 1, 255}, {84, 0, 0, 254}, {171, 1, 1, 255}}));
}

TEST(Bc7, Partition0SplitsLeftFromRight) {
    const Block block = fromLowestBit({{2, 2}, {0, 6}, {0, 12}, {0xfff, 12}});
    EXPECT_EQ(firstRow<Rgba8>(VK_FORMAT_BC7_UNORM_BLOCK, block),
              (std::vector<Rgba8>{{0, 0, 0, 255}, {0, 0, 0, 255}, {253, 0, 0, 255}, {253, 0, 0, 255}}));
}

TEST(Bptc, ReservedModesAreBlack) {
    EXPECT_THAT(decode<Rgba8>(VK_FORMAT_BC7_UNORM_BLOCK, {0, 0xff}), Each(Rgba8{0, 0, 0, 0}));
    EXPECT_THAT(decode<Rgba16>(VK_FORMAT_BC6H_SFLOAT_BLOCK, {0x13, 0xff}), Each(Rgba16{0, 0, 0, 0x3c00}));
}

// The indices of the first row are 0, 1, 2 and 3.
Block etc2Block(uint8_t red, uint8_t green, uint8_t blue, uint8_t control) {
    return {red, green, blue, control, 0x11, 0x00, 0x10, 0x10};
}

TEST(Etc2, EachHalfHasItsOwnColourAndTable) {
    const Block block = etc2Block(0x84, 0x84, 0x0f, 0b000'001'0'0);
    EXPECT_EQ(firstRow<Rgba8>(VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK, block),
              (std::vector<Rgba8>{{138, 138, 2, 255}, {144, 144, 8, 255}, {63, 63, 250, 255}, {51, 51, 238, 255}}));
}

TEST(Etc2, PunchThroughMakesIndex2Transparent) {
    const Block block = etc2Block(0x80, 0x80, 0x80, 0);
    EXPECT_EQ(firstRow<Rgba8>(VK_FORMAT_ETC2_R8G8B8A1_UNORM_BLOCK, block),
              (std::vector<Rgba8>{{132, 132, 132, 255}, {140, 140, 140, 255}, {0, 0, 0, 0}, {124, 124, 124, 255}}));
}

TEST(Etc2, AnOverflowOfRedSelectsModeT) {
    const Block block = etc2Block(0xfb, 0x00, 0x88, 0b1000'11'1'1);
    EXPECT_EQ(firstRow<Rgba8>(VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK, block),
              (std::vector<Rgba8>{{255, 0, 0, 255}, {200, 200, 200, 255}, {136, 136, 136, 255}, {72, 72, 72, 255}}));
}

TEST(Eac, AMultiplierOfZeroStepsByOneIn11Bits) {
    // Index 0 of table 0 is -3: 100 * 8 + 4 - 3 = 801.
    EXPECT_THAT(decode<uint16_t>(VK_FORMAT_EAC_R11_UNORM_BLOCK, {100, 0x00}), Each(801 << 5 | 801 >> 6));
    EXPECT_THAT(decode<int16_t>(VK_FORMAT_EAC_R11_SNORM_BLOCK, {0x80, 0x10}), Each(-32767));
}

TEST(Astc, AVoidExtentBlockIsOneColourAndAReservedOneIsMagenta) {
    const Block block = fromLowestBit({{0xfffffffffffffdfc, 64}, {0x4000, 16}, {0x8000, 16}, {0, 16}, {0xffff, 16}});
    EXPECT_THAT(decode<Rgba16>(VK_FORMAT_ASTC_10x6_UNORM_BLOCK, block), Each(Rgba16{0x3400, 0x3800, 0, 0x3c00}));
    EXPECT_THAT(decode<Rgba16>(VK_FORMAT_ASTC_4x4_UNORM_BLOCK, {}), Each(Rgba16{0x3c00, 0, 0x3c00, 0x3c00}));
    EXPECT_THAT(decode<Rgba8>(VK_FORMAT_ASTC_4x4_SRGB_BLOCK, {}), Each(Rgba8{255, 0, 255, 255}));
}

}  // namespace
}  // namespace frisket
