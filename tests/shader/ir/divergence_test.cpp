// What the analysis proves. A wrong answer on the safe side gives right pictures slowly, so only these tests see it.
#include "shader/ir/divergence.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <set>

#include "shader/ir/neighbours.h"
#include "shader/program/program.h"
#include "support/shaders.h"

namespace frisket::ir {
namespace {

using testing::ElementsAre;

// How much a value rises from one of 8 lanes to the next, if that is certain and the same for all.
using Stride = std::optional<int32_t>;

Stride strideOf(const LanePattern& pattern) {
    const int32_t step = pattern.steps[0];
    return pattern.isScalar() && pattern.steps[1] == 2 * step && pattern.steps[2] == 4 * step ? Stride(step) : Stride();
}

struct Findings {
    std::vector<Stride> storeStrides;  // In bytes.
    int divergentBranches = 0;
    int storesUnderAMask = 0;
};

// `lane` rises by one from lane to lane, and `count` is uniform.
ShaderProgram lower(const std::string& functions, const std::string& statements) {
    const std::vector<uint32_t> spirv = test::compileToSpirv(
        VK_SHADER_STAGE_COMPUTE_BIT, "layout(binding = 0) buffer B { uint count; uint data[]; };" + functions +
                                         "void main() { uint lane = gl_LocalInvocationIndex;" + statements + "}");
    return ShaderProgram({VK_SHADER_STAGE_COMPUTE_BIT, spirv});
}

Divergence divergenceOf(const Body& body) {
    std::vector<LanePattern> patterns(body.scalars.size());
    for (const Node& node : body.blocks[kPrologue].nodes) {
        if (node.op == Op::BuiltIn) patterns[node.firstResult] = LanePattern::multipleOf(8) + LanePattern::counting(8);
    }
    return {body, patterns};
}

Findings analyse(const std::string& functions, const std::string& statements) {
    const ShaderProgram program = lower(functions, statements);
    const Body& body = program.body();
    const Divergence divergence = divergenceOf(body);

    Findings findings;
    for (BlockIndex block = kFirstBlock; block < body.blocks.size(); ++block) {
        findings.divergentBranches += divergence.flow(block).branchDiverges ? 1 : 0;
        for (const Node& node : body.blocks[block].nodes) {
            if (node.op != Op::Store) continue;
            findings.storeStrides.push_back(strideOf(divergence.patternAt(node.inputs[1], block)));
            findings.storesUnderAMask += divergence.flow(block).maskSource != kPrologue ? 1 : 0;
        }
    }
    return findings;
}

std::vector<ir::BlockIndex> listOf(ir::BlockSet set) {
    std::vector<ir::BlockIndex> blocks;
    for (; !set.empty(); set = set.withoutFirst()) blocks.push_back(set.first());
    return blocks;
}

TEST(BlockSets, UniteAsSetsDoAndStayAsTheyAre) {
    std::mt19937 random(1);
    ir::BlockSet::Pool pool;
    std::vector<std::pair<ir::BlockSet, std::set<ir::BlockIndex>>> sets;
    for (int i = 0; i < 20; ++i) {
        std::vector<ir::BlockIndex> blocks(random() % 4);
        std::ranges::generate(blocks, [&] { return random() % 40; });
        sets.emplace_back(ir::BlockSet(pool, blocks), std::set(blocks.begin(), blocks.end()));
    }
    for (int i = 0; i < 500; ++i) {
        auto [set, model] = sets[random() % sets.size()];
        const auto [other, otherModel] = sets[random() % sets.size()];
        model.insert(otherModel.begin(), otherModel.end());
        sets.emplace_back(set.unitedWith(pool, other), model);
    }
    for (const auto& [set, model] : sets) EXPECT_THAT(listOf(set), testing::ElementsAreArray(model));
}

TEST(Divergence, FindsWhatTheExampleInItsHeaderSays) {
    const auto example = [](const std::string& condition) {
        return "uint x, i = count + 2 * lane; if (" + condition +
               ") { data[count] = 0; x = 5; } else { data[i] = 1; x = 7; } data[x] = 2;";
    };
    EXPECT_THAT(analyse("", example("lane < 1")).storeStrides, ElementsAre(0, 8, std::nullopt));
    EXPECT_THAT(analyse("", example("count < 1")).storeStrides, ElementsAre(0, 8, 0));

    const ShaderProgram program = lower("", example("lane < 1"));
    const Divergence divergence = divergenceOf(program.body());
    EXPECT_TRUE(divergence.flow(1).branchDiverges);
    EXPECT_THAT(program.body().blocks[2].successors, ElementsAre(4));
    EXPECT_THAT(divergence.flow(2).next, ElementsAre(3));
    EXPECT_THAT(listOf(divergence.flow(2).waiting), ElementsAre(3));
    EXPECT_THAT(listOf(divergence.flow(3).waiting), ElementsAre(4));
    EXPECT_TRUE(divergence.flow(2).isGuarded && divergence.flow(3).isGuarded);
    EXPECT_EQ(divergence.flow(4).maskSource, kPrologue);
}

TEST(Divergence, SeesThroughVariablesAndCalls) {
    const Findings findings = analyse("void twice(inout uint n) { n *= 2; }", R"(
        uint limit = count; twice(limit); twice(lane);
        for (uint i = 0; i < limit; ++i) { if (i == 5) break; data[i] = 0; data[lane + i] = 1; })");
    EXPECT_EQ(findings.divergentBranches, 0);
    EXPECT_THAT(findings.storeStrides, ElementsAre(0, 8));
}

TEST(Divergence, TellsTheComponentsOfAVectorApart) {
    const Findings findings =
        analyse("", "uvec2 p = uvec2(lane, count) + 1; data[p.y * count + p.x] = 0; data[p.x * count] = 0;");
    EXPECT_THAT(findings.storeStrides, ElementsAre(4, std::nullopt));
}

TEST(Divergence, FollowsAnIndexThatIsSplitIntoRowAndColumn) {
    const Findings findings = analyse("", R"(
        data[lane / 16 * count + lane % 16] = 0; data[lane >> 3] = 0; data[(lane + 1) >> 3] = 0;
        for (uint i = lane; i < 1000; i += 32) data[i % 64] = 0;)");
    EXPECT_THAT(findings.storeStrides, ElementsAre(4, 0, std::nullopt, 4));
    EXPECT_EQ(findings.divergentBranches, 0);
}

TEST(Neighbours, AreFoundInAnUnrolledLoop) {
    const ShaderProgram program = lower("", R"(
        uint sum = 0, row = data[lane];
        for (uint i = 0; i < 4; ++i) sum += data[row * 9 + lane + i];
        count = sum;)");
    const Body& body = program.body();
    EXPECT_TRUE(body.loops.empty());
    const Divergence divergence = divergenceOf(body);
    const std::vector<AccessGroup> groups = Neighbours(body, divergence).findGroups(kFirstBlock);
    ASSERT_EQ(groups.size(), 1U);
    EXPECT_THAT(groups[0].offsets, ElementsAre(4, 8, 12, 16));
}

TEST(Divergence, ACounterIsUniformInsideADivergentLoopAndNotBehindIt) {
    const Findings findings = analyse("", "uint i = 0; for (; i < lane; ++i) data[i] = 0; data[i] = 1;");
    EXPECT_THAT(findings.storeStrides, ElementsAre(0, std::nullopt));
    EXPECT_EQ(findings.storesUnderAMask, 1);
}

TEST(Divergence, LanesThatMeetAgainNeedNoMask) {
    const Findings findings = analyse("", R"(
        for (uint i = 0; i < count; ++i) {
            uint chosen = 1;
            if (lane > i) { data[lane] = 0; chosen = 2; }
            data[chosen] = 1;
        })");
    EXPECT_EQ(findings.divergentBranches, 1);
    EXPECT_EQ(findings.storesUnderAMask, 1);
    EXPECT_THAT(findings.storeStrides, ElementsAre(4, std::nullopt));
}

}  // namespace
}  // namespace frisket::ir
