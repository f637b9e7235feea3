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

    struct Verdict : BlockVerdict {
        uint64_t depthPasses;
        uint64_t depthFails;
    };

    struct DepthQuery {
        float depthAtOrigin, depthDx, depthDy, tileX, tileY;
        uint32_t viewport;
        uint64_t blocks;
    };

    std::vector<DepthVerdict> judgeDepths(const std::vector<DepthQuery>& primitives) {
        DepthQueries queries{.count = primitives.size()};
        for (size_t i = 0; i < primitives.size(); ++i) {
            queries.depthAtOrigin[i] = primitives[i].depthAtOrigin;
            queries.depthDx[i] = primitives[i].depthDx;
            queries.depthDy[i] = primitives[i].depthDy;
            queries.tileX[i] = primitives[i].tileX;
            queries.tileY[i] = primitives[i].tileY;
            queries.viewport[i] = primitives[i].viewport;
            queries.blocks[i] = primitives[i].blocks;
        }
        std::vector<DepthVerdict> verdicts(primitives.size());
        blockJudge().judgeDepth(summaries, rules, queries, verdicts.data());
        return verdicts;
    }

    // Of a front face. Several copies are first compared with the tile as a whole.
    Verdict judge(const DepthQuery& query, size_t copies = 1) {
        DrawVerdict draw;
        blockJudge().judgeDraw(summaries, rules, query.blocks, draw);
        const DepthVerdict ofDepth = judgeDepths(std::vector(copies, query)).back();
        return {draw.faces[0].given(ofDepth), ofDepth.passes, ofDepth.fails};
    }

    Verdict judge(float depthAtOrigin, float depthDx = 0) {
        return judge({.depthAtOrigin = depthAtOrigin, .depthDx = depthDx, .blocks = kAllBlocks});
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
    const Verdict verdict = judge(0, 0.5F / 28);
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
        const uint64_t blocks = trial % 5 == 0 ? uint64_t{0xffff} << trial / 5 % 8 * 8 : kAllBlocks;
        DepthQuery plane{0, within(steepness), within(steepness), within(distance), within(distance), 0, blocks};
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
        const Verdict verdict = judge(plane, 1 + trial % 16);
        verdictCount += std::popcount(verdict.depthPasses | verdict.depthFails);
        for (uint32_t i = 0; i < 4 * kTileBlocks; ++i) {
            const bool passes = incoming(i / 4, i % 4) < depth[size_t{i / 4} * kBlockPixels];
            ASSERT_EQ((passes ? verdict.depthFails : verdict.depthPasses) >> i / 4 & 1, 0U) << "trial " << trial;
        }
    }
    EXPECT_GT(verdictCount, 5000);
}

// The plane crosses the stored depth in just one corner block.
TEST_F(Summaries, AVerdictOnTheWholeTileSeesEachCorner) {
    for (uint32_t i = 0; i < 8; ++i) {
        const uint32_t x = i % 2;
        const uint32_t y = i / 2 % 2;
        const float slope = i < 4 ? 0.001F : -0.001F;
        const DepthQuery plane{0.5F + 4 * slope,  x != 0 ? slope : -slope, y != 0 ? slope : -slope,
                               -64.0F * float(x), -64.0F * float(y),       0,
                               kAllBlocks};
        const Verdict verdict = judge(plane, 16);
        EXPECT_EQ((verdict.depthPasses | verdict.depthFails) >> blockAt(7 * x, 7 * y) & 1, 0U) << i;
        EXPECT_EQ((i < 4 ? verdict.depthPasses : verdict.depthFails) >> blockAt(3, 3) & 1, 1U) << i;
    }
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
    const Verdict shaded = judge(0.2F, 1.0F / 80);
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

TEST_F(Summaries, ADrawThatWritesDepthKnowsOnlyWhatFails) {
    rules.writesDepth = true;
    EXPECT_EQ(judge(0.75F).depthFails, kAllBlocks);
    EXPECT_EQ(judge(0.25F).depthPasses, 0U);
}

TEST_F(Summaries, AWrittenBlockIsSummarisedAgainForTheNextDraw) {
    rules.writesDepth = true;
    EXPECT_EQ(judge(0.25F).idle, 0U);
    summaries.noteWrites(rules, 1);
    std::fill_n(depth, kBlockPixels, 0.125F);
    summaries.beginDraw();
    EXPECT_EQ(judge(0.25F).idle, 1U);
}

TEST_F(Summaries, TheClampOfItsOwnViewportDecidesForAPrimitive) {
    values.clamp[1] = {0, 0.25F};
    const std::vector<DepthVerdict> verdicts =
        judgeDepths({{.depthAtOrigin = 0.75F, .viewport = 0, .blocks = kAllBlocks},
                     {.depthAtOrigin = 0.75F, .viewport = 1, .blocks = kAllBlocks}});
    EXPECT_EQ(verdicts[0].fails, kAllBlocks);
    EXPECT_EQ(verdicts[1].fails, 0U);
}

TEST_F(Summaries, AShadowVolumeIsCountedWhereItSurelyFails) {
    rules.test.front.depthFailOp = VK_STENCIL_OP_INCREMENT_AND_WRAP;
    rules.usesSurvivors = false;
    depth[0] = 1;
    EXPECT_EQ(judge(0.75F).counted, ~uint64_t{1});
}

TEST_F(Summaries, ABlockThatSurelyPassesIsAccepted) {
    rules.test.front.compareOp = VK_COMPARE_OP_EQUAL;
    std::fill_n(stencil, 2 * kBlockPixels + 1, 1);
    depth[0] = 0;
    EXPECT_EQ(judge(0.25F).accepted, 0b010U);
}

}  // namespace
}  // namespace frisket
