#include "depthstencil/placement.h"

namespace frisket {
namespace {

// Whether a fragment that fails with its interpolated depth would fail with its exported depth too.
bool failureSurvivesExport(DepthExport direction, VkCompareOp op) {
    switch (direction) {
        case DepthExport::None:
        case DepthExport::Unchanged: return true;
        case DepthExport::Greater: return op == VK_COMPARE_OP_LESS || op == VK_COMPARE_OP_LESS_OR_EQUAL;
        case DepthExport::Less: return op == VK_COMPARE_OP_GREATER || op == VK_COMPARE_OP_GREATER_OR_EQUAL;
        default: return false;
    }
}

// The part of the test that only rejects, and only samples whose failure would have changed nothing.
TestKey harmlessRejection(const TestKey& test, const FragmentTraits& shader) {
    TestKey early{.depthFormat = test.depthFormat, .boundsTest = test.boundsTest};
    if (!shader.exportsReference) {
        if (test.front.failOp == VK_STENCIL_OP_KEEP) early.front.compareOp = test.front.compareOp;
        if (test.back.failOp == VK_STENCIL_OP_KEEP) early.back.compareOp = test.back.compareOp;
    }
    if (!test.front.writesOnFailure() && !test.back.writesOnFailure() &&
        failureSurvivesExport(shader.depthExport, test.depthCompareOp)) {
        early.depthCompareOp = test.depthCompareOp;
    }
    return normalize(early);
}

}  // namespace

TestPlacement placeTest(const TestKey& test, const FragmentTraits& shader) {
    const bool observable = shader.changesCoverage || shader.depthExport != DepthExport::None ||
                            shader.exportsReference || shader.readsDepthStencil || shader.hasSideEffects;
    if (shader.earlyFragmentTests || !observable) return {.early = test};

    TestPlacement placement{.late = test, .countsEarly = false};
    if (!shader.hasSideEffects) placement.early = harmlessRejection(test, shader);
    if (placement.early == test && shader.depthExport == DepthExport::None) placement.late = {};
    return placement;
}

}  // namespace frisket
