#include "depthstencil/summaries.h"

#include <gtest/gtest.h>

#include <algorithm>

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

TEST_F(Summaries, DepthFailCountingSkipsBlocksThatPass) {
    rules.test.front.depthFailOp = VK_STENCIL_OP_INCREMENT_AND_WRAP;
    rules.usesSurvivors = false;
    EXPECT_EQ(judge(0.25F).idle, kAllBlocks);
    EXPECT_EQ(judge(0.75F).idle, 0U);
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
