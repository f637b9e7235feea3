#include "exec/bound_state.h"

#include <gtest/gtest.h>

namespace frisket {
namespace {

TEST(BoundState, ADrawCopiesOnlyWhatChanged) {
    const PipelineState pipeline({}, {});
    Arena arena;
    BoundState bound;
    bound.state().bindPipeline(pipeline);
    const DrawCall before = bound.prepareDraw({}, false, arena);
    bound.at(VK_PIPELINE_BIND_POINT_GRAPHICS).pushConstants.edit().bytes[0] = std::byte{1};
    const DrawCall after = bound.prepareDraw({}, false, arena);

    EXPECT_EQ(after.state, before.state);
    EXPECT_EQ(after.vertexBuffers, before.vertexBuffers);
    EXPECT_EQ(after.resources->sets, before.resources->sets);
    EXPECT_EQ(before.resources->pushConstants->bytes[0], std::byte{0});
    EXPECT_EQ(after.resources->pushConstants->bytes[0], std::byte{1});
    EXPECT_EQ(bound.computeResources().pushConstants->bytes[0], std::byte{0});
}

}  // namespace
}  // namespace frisket
