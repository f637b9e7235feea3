#include <gtest/gtest.h>

#include "depthstencil/placement.h"

namespace frisket {
namespace {

constexpr VkStencilOp kKeep = VK_STENCIL_OP_KEEP;
constexpr VkStencilOp kInvert = VK_STENCIL_OP_INVERT;

TestKey keyWith(StencilOps ops, VkCompareOp depthOp = VK_COMPARE_OP_LESS) {
    return normalize({true, true, true, true, depthOp, ops, ops}, DepthFormat::Unorm24, true);
}

const TestKey kWritesOnPass = keyWith({kKeep, kInvert, kKeep, VK_COMPARE_OP_EQUAL});
const TestKey kWritesOnDepthFail = keyWith({kKeep, kKeep, kInvert, VK_COMPARE_OP_EQUAL});
const TestKey kWritesOnFail = keyWith({kInvert, kKeep, kKeep, VK_COMPARE_OP_EQUAL});

TEST(Normalize, OperationsThatCannotFireAreKeep) {
    EXPECT_EQ(keyWith({kInvert, kInvert, kInvert, VK_COMPARE_OP_ALWAYS}, VK_COMPARE_OP_ALWAYS).front,
              (StencilOps{kKeep, kInvert, kKeep, VK_COMPARE_OP_ALWAYS}));
    EXPECT_EQ(keyWith({kInvert, kInvert, kInvert, VK_COMPARE_OP_NEVER}).back,
              (StencilOps{kInvert, kKeep, kKeep, VK_COMPARE_OP_NEVER}));
    EXPECT_EQ(keyWith({kInvert, kInvert, kInvert, VK_COMPARE_OP_LESS}, VK_COMPARE_OP_NEVER).front.passOp, kKeep);
}

TEST(Normalize, AnAbsentAspectTurnsItsTestOff) {
    const StencilOps ops{kInvert, kInvert, kInvert, VK_COMPARE_OP_NEVER};
    EXPECT_TRUE(
        normalize({true, true, true, true, VK_COMPARE_OP_NEVER, ops, ops}, DepthFormat::None, false).doesNothing());
}

TEST(Normalize, DepthIsNotWrittenWithoutTheDepthTest) {
    EXPECT_TRUE(normalize({.depthWriteEnable = true}, DepthFormat::Float32, true).doesNothing());
}

TEST(TileDepth, OneIsTheLargestStoredValue) {
    EXPECT_EQ(toTileDepth(1, DepthFormat::Unorm24), 16777215.0F);
    EXPECT_EQ(toTileDepth(1, DepthFormat::Unorm16), 65535.0F);
}

TEST(TileDepth, BoundsKeepOnlyStoredValuesInside) {
    const DepthRange bounds = toTileBounds({10.25F / 65535, 20.75F / 65535}, DepthFormat::Unorm16);
    EXPECT_EQ(bounds.min, 11);
    EXPECT_EQ(bounds.max, 20);
}

TEST(Placement, APlainShaderIsTestedWhollyEarly) {
    const TestPlacement placement = placeTest(kWritesOnFail, {});
    EXPECT_EQ(placement.early, kWritesOnFail);
    EXPECT_TRUE(placement.late.doesNothing());
    EXPECT_TRUE(placement.countsEarly);
}

TEST(Placement, EarlyFragmentTestsOverrideEverything) {
    const TestPlacement placement = placeTest(kWritesOnPass, {true, true, DepthExport::Any, true, true, true});
    EXPECT_EQ(placement.early, kWritesOnPass);
    EXPECT_TRUE(placement.late.doesNothing());
}

TEST(Placement, ADiscardRejectsEarlyOnlyWhereFailingChangesNoStencil) {
    const auto early = [](const TestKey& key) { return placeTest(key, {.changesCoverage = true}).early; };
    EXPECT_TRUE(early(kWritesOnPass).comparesStencil() && early(kWritesOnPass).comparesDepth());
    EXPECT_FALSE(early(kWritesOnPass).writes());
    EXPECT_TRUE(early(kWritesOnDepthFail).comparesStencil());
    EXPECT_FALSE(early(kWritesOnDepthFail).comparesDepth());
    EXPECT_FALSE(early(kWritesOnFail).comparesStencil() || early(kWritesOnFail).comparesDepth());
}

TEST(Placement, ExportedDepthRejectsEarlyOnlyAgainstItsDirection) {
    const auto early = [](DepthExport direction) { return placeTest(kWritesOnPass, {.depthExport = direction}).early; };
    EXPECT_TRUE(early(DepthExport::Greater).comparesDepth());
    EXPECT_FALSE(early(DepthExport::Less).comparesDepth());
    EXPECT_FALSE(early(DepthExport::Any).comparesDepth());
    EXPECT_TRUE(early(DepthExport::Any).comparesStencil());
}

TEST(Placement, AnExportedReferenceRejectsEarlyByDepthAlone) {
    const TestKey early = placeTest(kWritesOnPass, {.exportsReference = true}).early;
    EXPECT_TRUE(early.comparesDepth());
    EXPECT_FALSE(early.comparesStencil());
}

TEST(Placement, AShaderThatReadsTheAttachmentRunsBeforeItsOwnWrites) {
    const TestPlacement placement = placeTest(kWritesOnPass, {.readsDepthStencil = true});
    EXPECT_FALSE(placement.early.writes());
    EXPECT_EQ(placement.late, kWritesOnPass);
}

TEST(Placement, SideEffectsLeaveNothingEarly) {
    const TestPlacement placement = placeTest(kWritesOnPass, {.hasSideEffects = true});
    EXPECT_TRUE(placement.early.doesNothing());
    EXPECT_EQ(placement.late, kWritesOnPass);
    EXPECT_FALSE(placement.countsEarly);
}

}  // namespace
}  // namespace frisket
