#include "exec/draw_recorder.h"

#include <gtest/gtest.h>

#include "base/error.h"

namespace frisket {
namespace {

class Recording : public testing::Test {
protected:
    // The recorder never looks inside a program.
    void bind(const GraphicsState& state, StateSet dynamicStates) {
        draws.bindPipeline({reinterpret_cast<const GraphicsProgram*>(&state), &state, dynamicStates});
    }
    void setLineWidth(float width) { draws.set(draws.dynamicState().values.lineWidth, width); }
    DrawCall draw() { return draws.prepareDraw(commands, false); }

    CommandList commands;
    DrawRecorder draws;
    GraphicsState first;
    GraphicsState second;
};

TEST_F(Recording, ADrawCopiesOnlyWhatChanged) {
    bind(first, {State::LineWidth});
    setLineWidth(2);
    const DrawCall before = draw();
    bind(first, {State::LineWidth});
    setLineWidth(2);
    draws.resources().editPushConstants().bytes[0] = std::byte{1};
    const DrawCall after = draw();

    EXPECT_EQ(after.state, before.state);
    EXPECT_EQ(after.vertexBuffers, before.vertexBuffers);
    EXPECT_EQ(after.resources->sets, before.resources->sets);
    EXPECT_EQ(before.resources->pushConstants->bytes[0], std::byte{0});
    EXPECT_EQ(after.resources->pushConstants->bytes[0], std::byte{1});
}

TEST_F(Recording, StaticStateIgnoresCommands) {
    first.values.lineWidth = 5;
    bind(first, {State::Viewports});
    setLineWidth(2);
    EXPECT_EQ(draw().state->values.lineWidth, 5);
}

TEST_F(Recording, APipelineThatComesBackSharesItsSnapshotUntilDynamicStateChanges) {
    bind(first, {State::LineWidth});
    setLineWidth(2);
    const GraphicsState* original = draw().state;
    bind(second, {State::LineWidth});
    EXPECT_NE(draw().state, original);
    bind(first, {State::LineWidth});
    EXPECT_EQ(draw().state, original);

    bind(second, {State::LineWidth});
    setLineWidth(3);
    bind(first, {State::LineWidth});
    EXPECT_EQ(draw().state->values.lineWidth, 3);
    EXPECT_EQ(original->values.lineWidth, 2);
}

TEST_F(Recording, ADrawWithoutAPipelineIsAnError) { EXPECT_THROW(draw(), Error); }

}  // namespace
}  // namespace frisket
