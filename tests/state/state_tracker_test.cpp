#include "state/state_tracker.h"

#include <gtest/gtest.h>

namespace frisket {
namespace {

class Tracking : public testing::Test {
protected:
    template <State kState>
    void set(const StateValue<kState>& value) {
        const StateRow& row = kStateTable.states[size_t(kState)];
        tracker.set(row.group, row.offsetBytes, std::as_bytes(std::span(&value, 1)));
    }

    const StateSnapshot& drawWith(const PipelineState& pipeline) {
        tracker.bindPipeline(pipeline);
        return *tracker.snapshot(arena);
    }

    Arena arena;
    StateTracker tracker;
};

TEST(StateTable, EachPieceBelongsToOnePart) {
    const StateSet parts[] = {statesOfParts(kVertexInputPart), statesOfParts(kPreRasterizationPart),
                              statesOfParts(kFragmentShaderPart), statesOfParts(kFragmentOutputPart)};
    EXPECT_TRUE((parts[0] | parts[1] | parts[2] | parts[3]).all());
    EXPECT_EQ(parts[0].count() + parts[1].count() + parts[2].count() + parts[3].count(), kStateCount);
}

TEST(StateTable, ADynamicStateMayLeaveSeveralPiecesToCommands) {
    const StateSet states = statesOf(VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT);
    EXPECT_TRUE(has(states, State::viewports) && has(states, State::viewportCount));
    EXPECT_EQ(states.count(), 2U);
}

TEST_F(Tracking, StaticStateIgnoresCommands) {
    const PipelineState pipeline({.rasterization = {.lineWidth = 5}}, statesOf(VK_DYNAMIC_STATE_CULL_MODE));
    set<State::lineWidth>(2);
    set<State::cullMode>(VK_CULL_MODE_BACK_BIT);
    EXPECT_EQ(drawWith(pipeline).rasterization.lineWidth, 5);
    EXPECT_EQ(drawWith(pipeline).rasterization.cullMode, VK_CULL_MODE_BACK_BIT);
}

TEST_F(Tracking, AChangeCopiesItsGroupAloneAndLeavesEarlierDrawsAsTheyWere) {
    const PipelineState pipeline({}, statesOf(VK_DYNAMIC_STATE_LINE_WIDTH) | statesOf(VK_DYNAMIC_STATE_SCISSOR));
    set<State::lineWidth>(2);
    const StateSnapshot& before = drawWith(pipeline);
    set<State::lineWidth>(2);
    EXPECT_EQ(&drawWith(pipeline), &before);

    set<State::lineWidth>(3);
    const StateSnapshot& after = drawWith(pipeline);
    EXPECT_EQ(before.rasterization.lineWidth, 2);
    EXPECT_EQ(after.rasterization.lineWidth, 3);
    EXPECT_EQ(&after.scissor, &before.scissor);
    EXPECT_EQ(&after.blend, &pipeline.values.blend);
}

TEST_F(Tracking, AnotherPipelineBringsItsOwnStaticPiecesOfAGroup) {
    const StateSet dynamic = statesOf(VK_DYNAMIC_STATE_CULL_MODE) | statesOf(VK_DYNAMIC_STATE_SCISSOR);
    const PipelineState thin({.rasterization = {.lineWidth = 1}}, dynamic);
    const PipelineState wide({.rasterization = {.lineWidth = 5}}, dynamic);
    const StateSnapshot& first = drawWith(thin);
    const StateSnapshot& second = drawWith(wide);
    EXPECT_EQ(second.rasterization.lineWidth, 5);
    EXPECT_EQ(&second.scissor, &first.scissor);
}

TEST_F(Tracking, APipelineGetsItsSnapshotBackUnlessDynamicStateChangedWhileAnotherWasBound) {
    const PipelineState dynamic({}, statesOf(VK_DYNAMIC_STATE_LINE_WIDTH));
    const PipelineState fixed({.rasterization = {.lineWidth = 5}}, {});
    set<State::lineWidth>(2);
    const StateSnapshot& first = drawWith(dynamic);
    drawWith(fixed);
    EXPECT_EQ(&drawWith(dynamic), &first);

    drawWith(fixed);
    set<State::lineWidth>(3);
    EXPECT_EQ(drawWith(fixed).rasterization.lineWidth, 5);
    EXPECT_EQ(drawWith(dynamic).rasterization.lineWidth, 3);
}

TEST_F(Tracking, OnlyStateThatSelectsCodeChangesTheHash) {
    const PipelineState pipeline({}, StateSet().set());
    const Hash128 original = drawWith(pipeline).codeHash;
    set<State::references>({1, 2});
    EXPECT_EQ(drawWith(pipeline).codeHash, original);
    set<State::depthTestEnable>(true);
    EXPECT_NE(drawWith(pipeline).codeHash, original);

    const GraphicsState same{.depthStencil = {.depthTestEnable = true}};
    EXPECT_EQ(drawWith(pipeline).codeHash, StateSnapshot::of(same).codeHash);
}

}  // namespace
}  // namespace frisket
