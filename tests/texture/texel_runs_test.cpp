// Fetches and writes must move the same texels whether or not their lanes form runs.
#include "texture/test_texture.h"

#include <gmock/gmock.h>

#include <cstring>

namespace frisket::test {
namespace {

constexpr int kWidth = 18;
constexpr int kHeight = 40;

// Whole vectors of runs, and ones that a lane spoils: it is out of place, or beyond the edge.
std::vector<std::array<int, 2>> positions(Random& random) {
    std::vector<std::array<int, 2>> all;
    for (int y = 0; y < kHeight; ++y) {
        const int first = y == 19 ? kWidth - 7 : int(random.between(0, kWidth - 8));
        for (int x = first; x < first + 8; ++x) all.push_back({x, y});
    }
    std::swap(all[69], all[70]);
    all[100] = all[99];
    all.resize(all.size() - 3);
    return all;
}

class TexelRuns : public testing::TestWithParam<VkFormat> {
protected:
    uint32_t channelBytes() const { return format.firstChannel().bits / 8; }
    std::byte* channelIn(std::vector<std::byte>& memory, int x, int y, uint32_t channel) {
        return texture.layout.surface({memory.data()}, VK_IMAGE_ASPECT_COLOR_BIT, 0).row(y) +
               size_t{format.blockBytes} * x + size_t{channel} * channelBytes();
    }

    const FormatInfo& format = formatInfo(GetParam());
    TestTexture texture{{GetParam(), {kWidth, kHeight, 1}}, VK_IMAGE_VIEW_TYPE_2D};
    Random random{1};
};

TEST_P(TexelRuns, AFetchReadsEachLanesTexel) {
    const auto all = positions(random);
    std::vector<Operands> invocations;
    for (const auto [x, y] : all) invocations.push_back(Operands().with(Operand::Coordinate, {x, y}));
    for (const uint32_t lanes : {4u, 32u}) {
        const std::vector<Words> results = execute(&texture.view, {}, TextureOp::Fetch, invocations, lanes);
        for (size_t i = 0; i < all.size(); ++i) {
            for (uint32_t channel = 0; channel < 4 && format.hasChannel(channel); ++channel) {
                const auto [x, y] = all[i];
                uint32_t expected = 0;
                if (x < kWidth) std::memcpy(&expected, channelIn(texture.memory, x, y, channel), channelBytes());
                ASSERT_EQ(results[i][channel], expected) << i << " of " << lanes << " lanes";
            }
        }
    }
}

TEST_P(TexelRuns, AWriteChangesEachLanesTexelAndNothingElse) {
    for (const uint32_t lanes : {4u, 32u}) {
        std::vector<std::byte> expected = texture.memory;
        std::vector<Operands> invocations;
        for (const auto [x, y] : positions(random)) {
            Words texel{};
            for (uint32_t channel = 0; channel < 4 && format.hasChannel(channel); ++channel) {
                texel[channel] = random.bits() >> (32 - 8 * channelBytes());
                if (x < kWidth) std::memcpy(channelIn(expected, x, y, channel), &texel[channel], channelBytes());
            }
            invocations.push_back(Operands()
                                      .with(Operand::Coordinate, {x, y})
                                      .with(Operand::Texel, {texel[0], texel[1], texel[2], texel[3]}));
        }
        execute(&texture.view, {}, TextureOp::Write, invocations, lanes);
        EXPECT_TRUE(texture.memory == expected) << lanes << " lanes";
    }
}

INSTANTIATE_TEST_SUITE_P(OfEachSize, TexelRuns,
                         testing::Values(VK_FORMAT_R8_UINT, VK_FORMAT_R8G8_UINT, VK_FORMAT_R8G8B8A8_UINT,
                                         VK_FORMAT_R16G16B16A16_UINT, VK_FORMAT_R32G32B32A32_UINT));

}  // namespace
}  // namespace frisket::test
