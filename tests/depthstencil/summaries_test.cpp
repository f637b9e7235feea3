#include "depthstencil/summaries.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <random>

namespace frisket {
namespace {

constexpr uint64_t kAllBlocks = ~uint64_t{0};

class Summaries : public testing::Test {
protected:
    Summaries() {
        std::ranges::fill(depth, 0.5F);
        summaries.depth = depth;
        summaries.stencil = stencil;
        values.stencil[0] = {.compareMask = 0xff, .writeMask = 0xff, .reference = 1};
    }

    BlockVerdict judge(float depthAtOrigin, float depthDx = 0) {
        const BlockQuery query{.depthAtOrigin = depthAtOrigin, .depthDx = depthDx, .blocks = kAllBlocks};
        BlockVerdict verdict{};
        blockJudge()(summaries, rules, {&query, 1}, &verdict);
        return verdict;
    }

    alignas(64) float depth[kPlanePixels] = {};
    alignas(64) uint8_t stencil[kPlanePixels] = {};
    BlockSummaries summaries;
    TestValues values;
    SummaryRules rules{.test = {.depthCompareOp = VK_COMPARE_OP_LESS, .depthFormat = DepthFormat::Float32},
                       .values = &values,
                       .usesSurvivors = true};
};

TEST_F(Summaries, OneFarSampleKeepsItsBlock) {
    depth[planeIndex(63, 9)] = 1;
    EXPECT_EQ(judge(0.75F).idle, ~(uint64_t{1} << blockAt(7, 1)));
}

TEST_F(Summaries, ASlopeSplitsTheTile) {
    const BlockVerdict verdict = judge(0, 0.5F / 28);
    for (uint32_t block = 0; block < kTileBlocks; ++block) {
        EXPECT_EQ((verdict.depthPasses >> block & 1) != 0, blockX(block) < 3) << block;
        EXPECT_EQ((verdict.depthFails >> block & 1) != 0, blockX(block) > 3) << block;
    }
}

// Each block holds the plane's own depth at one sample, moved by a few steps or by many, so that verdicts are close.
TEST_F(Summaries, NoVerdictContradictsASample) {
    std::mt19937 random(1);
    const auto within = [&](float limit) { return std::uniform_real_distribution(-limit, limit)(random); };
    int verdictCount = 0;
    for (int trial = 0; trial < 900; ++trial) {
        const auto format = DepthFormat(1 + trial % 3);
        const float steepness = std::exp2(within(12) - 18);
        const float distance = trial % 2 == 0 ? 64 : 8000;
        BlockQuery plane{0, within(steepness), within(steepness), within(distance), within(distance), false,
                         0, kAllBlocks};
        plane.depthAtOrigin = 0.5F + within(0.6F) - plane.depthDx * plane.tileX - plane.depthDy * plane.tileY;
        const auto incoming = [&](uint32_t block, uint32_t corner) {
            const float x = plane.tileX + float(blockX(block) * 8 + corner % 2 * 8);
            const float y = plane.tileY + float(blockY(block) * 8 + (corner >> 1) * 8);
            return toTileDepth(
                std::clamp(std::fma(plane.depthDy, y, std::fma(plane.depthDx, x, plane.depthAtOrigin)), 0.0F, 1.0F),
                format);
        };
        for (uint32_t block = 0; block < kTileBlocks; ++block) {
            const float step = format == DepthFormat::Float32 ? 0x1p-24F : 1;
            std::fill_n(depth + block * kBlockPixels, kBlockPixels,
                        incoming(block, random() % 4) + step * std::round(within(block % 2 == 0 ? 3 : 300)));
        }
        rules.test.depthFormat = format;
        summaries.forget();
        BlockVerdict verdict{};
        blockJudge()(summaries, rules, {&plane, 1}, &verdict);
        verdictCount += std::popcount(verdict.depthPasses | verdict.depthFails);
        for (uint32_t i = 0; i < 4 * kTileBlocks; ++i) {
            const bool passes = incoming(i / 4, i % 4) < depth[size_t{i / 4} * kBlockPixels];
            ASSERT_EQ((passes ? verdict.depthFails : verdict.depthPasses) >> i / 4 & 1, 0U) << "trial " << trial;
        }
    }
    EXPECT_GT(verdictCount, 5000);
}

TEST_F(Summaries, DepthFailCountingSkipsBlocksThatPass) {
    rules.test.front.depthFailOp = VK_STENCIL_OP_INCREMENT_AND_WRAP;
    rules.usesSurvivors = false;
    EXPECT_EQ(judge(0.25F).idle, kAllBlocks);
    EXPECT_EQ(judge(0.75F).idle, 0U);
}

// The worked example of summaries.h. Bit i of a mask is block i.
TEST_F(Summaries, WhichBlocksAreIdleDependsOnTheDraw) {
    const DepthRange stored[] = {{0.5F, 0.6F}, {0.1F, 0.2F}, {0.3F, 0.9F}};
    for (size_t block = 0; block < 3; ++block) {
        std::fill_n(depth + block * kBlockPixels, kBlockPixels, stored[block].min);
        depth[block * kBlockPixels] = stored[block].max;
    }
    const BlockVerdict shaded = judge(0.2F, 1.0F / 80);
    EXPECT_EQ(shaded.depthPasses & 0b111, 0b001U);
    EXPECT_EQ(shaded.depthFails & 0b111, 0b010U);
    EXPECT_EQ(shaded.idle & 0b111, 0b010U);

    rules.test.front.depthFailOp = VK_STENCIL_OP_INCREMENT_AND_WRAP;
    rules.usesSurvivors = false;
    EXPECT_EQ(judge(0.2F, 1.0F / 80).idle & 0b111, 0b001U);
}

TEST_F(Summaries, OnlyAUniformStencilRejects) {
    rules.test.front.compareOp = VK_COMPARE_OP_EQUAL;
    stencil[planeIndex(17, 63)] = 7;
    EXPECT_EQ(judge(0.25F).idle, ~(uint64_t{1} << blockAt(2, 7)));
}

TEST_F(Summaries, AWrittenBlockIsUnknownUntilTheNextDraw) {
    rules.writesDepth = true;
    summaries.noteWrites(rules, 1);
    EXPECT_EQ(judge(0.75F).idle, ~uint64_t{1});
    summaries.beginDraw();
    EXPECT_EQ(judge(0.75F).idle, kAllBlocks);
}

}  // namespace
}  // namespace frisket
