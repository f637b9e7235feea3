#include "format/texel.h"
#include "base/float_mode.h"
#include "format/texel_code.h"
#include "jit/builder/function.h"
#include "jit/routine.h"
#include "support/random.h"

#include <gmock/gmock.h>

#include <bit>
#include <cmath>

namespace frisket {
namespace {

using testing::ElementsAre;
using testing::FloatEq;
using Conversion = void(const uint32_t*, uint32_t*);

template <typename Generate>
PackedTexel run(const char* name, VkFormat format, const PackedTexel& input, Generate generate) {
    const jit::RoutinePtr routine = jit::RoutineCache::get(Hasher().add(format).finish(), name, [&] {
        const jit::Function function(jit::signatureOf<Conversion>());
        TexelWords words;
        for (int index = 0; index < 4; ++index) words.push_back(jit::load(jit::kU32, function.argument(0) + 4 * index));
        int index = 0;
        for (const jit::Value& value : generate(words)) jit::store(function.argument(1) + 4 * index++, value);
    });
    PackedTexel output{};
    Conversion* convert = routine->entry<Conversion>();
    const FloatModeGuard floatMode;
    convert(input.data(), output.data());
    return output;
}

PackedTexel unpackBits(VkFormat format, const PackedTexel& texel) {
    return run("unpack", format, texel,
               [&](const TexelWords& words) { return unpackTexel(formatInfo(format), words); });
}

std::array<float, 4> unpack(VkFormat format, uint32_t texel) {
    return std::bit_cast<std::array<float, 4>>(unpackBits(format, {texel}));
}

PackedTexel pack(VkFormat format, const PackedTexel& channels) {
    return run("pack", format, channels, [&](const TexelWords& words) {
        Color color;
        for (int index = 0; index < 4; ++index)
            color[index] = bitcast(words[index], formatInfo(format).isInteger() ? jit::kU32 : jit::kF32);
        return packTexel(formatInfo(format), color);
    });
}

TEST(Texel, PackedFormatsNameTheirChannelsFromTheHighestBit) {
    EXPECT_THAT(unpack(VK_FORMAT_R5G6B5_UNORM_PACK16, 0xf800), ElementsAre(1, 0, 0, 1));
    EXPECT_THAT(unpack(VK_FORMAT_B5G5R5A1_UNORM_PACK16, 0x07c0), ElementsAre(0, 1, 0, 0));
    EXPECT_THAT(unpack(VK_FORMAT_A2R10G10B10_UNORM_PACK32, 0x400003ff), ElementsAre(0, 0, 1, FloatEq(1 / 3.0f)));
    EXPECT_THAT(unpack(VK_FORMAT_B8G8R8A8_UNORM, 0x000000ff), ElementsAre(0, 0, 1, 0));
    EXPECT_THAT(unpack(VK_FORMAT_R10X6G10X6_UNORM_2PACK16, 0x003fffc0), ElementsAre(1, 0, 0, 1));
}

TEST(Texel, BothMostNegativeSnormsAreMinusOne) {
    EXPECT_THAT(unpack(VK_FORMAT_R8G8B8A8_SNORM, 0x007f8180), ElementsAre(-1, -1, 1, 0));
}

TEST(Texel, SmallFloatsHaveTheirOwnLayouts) {
    EXPECT_THAT(unpack(VK_FORMAT_B10G11R11_UFLOAT_PACK32, 0x3c0 | 0x420 << 11 | 0x1c0 << 22),
                ElementsAre(1, 3, 0.5, 1));
    const uint32_t shared = 16 << 27 | 256 | 128 << 9 | 384 << 18;
    EXPECT_THAT(unpack(VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, shared), ElementsAre(1, 0.5, 1.5, 1));
    EXPECT_EQ(packColor(VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, {.float32 = {1, 0.5, 1.5}})[0], shared);
}

TEST(Texel, WideNormalizedChannelsAreTheRoundedQuotient) {
    for (uint32_t number = 0; number <= 0xffff; ++number) {
        ASSERT_EQ(unpack(VK_FORMAT_R16_UNORM, number)[0], static_cast<float>(number) / 65535) << number;
        const float quotient = static_cast<float>(static_cast<int16_t>(number)) / 32767;
        ASSERT_EQ(unpack(VK_FORMAT_R16_SNORM, number)[0], std::max(quotient, -1.0f)) << number;
    }
    // A power of two comes closest to a tie in rounding.
    for (uint32_t power = 1; power <= 1U << 24; power *= 2) {
        for (const uint32_t number : {power - 1, power / 2, power / 2 + 1})
            ASSERT_EQ(unpack(VK_FORMAT_X8_D24_UNORM_PACK32, number)[0], static_cast<float>(number) / 16777215)
                << number;
    }
}

TEST(Texel, FullDepthLeavesTheStencilByteAlone) { EXPECT_EQ(packDepth(VK_FORMAT_D24_UNORM_S8_UINT, 1), 0x00ffffff); }

TEST(Texel, EverySrgbCodeDecodesByTheTransferFunctionAndBack) {
    for (uint32_t code = 0; code < 256; ++code) {
        const double encoded = code / 255.0;
        const double linear = encoded <= 0.04045 ? encoded / 12.92 : std::pow((encoded + 0.055) / 1.055, 2.4);
        EXPECT_NEAR(unpack(VK_FORMAT_R8_SRGB, code)[0], linear, code == 255 ? 0 : linear * 5e-4) << code;
        EXPECT_EQ(pack(VK_FORMAT_R8_SRGB, unpackBits(VK_FORMAT_R8_SRGB, {code}))[0], code);
    }
}

TEST(Texel, ClearsAndGeneratedCodePackTheSameBits) {
    test::Random random(1);
    for (const FormatInfo& info : allFormats()) {
        if ((formatFeatures(info.format).optimalTiling & VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT) == 0) continue;
        for (int round = 0; round < 200; ++round) {
            VkClearColorValue color;
            for (float& channel : color.float32) {
                channel = random.real(-1.2f, 1.2f) * random.pick({1.0f, 1.0f, 1.0f, 0.0f, 1e-5f, 1e5f, INFINITY});
            }
            ASSERT_EQ(pack(info.format, std::bit_cast<PackedTexel>(color)), packColor(info.format, color)) << info.name;
        }
    }
}

}  // namespace
}  // namespace frisket
