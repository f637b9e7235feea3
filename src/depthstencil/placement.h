// Decides how much of the depth-stencil test may run before the fragment shader without anyone being able to tell.
#pragma once

#include "depthstencil/state.h"

namespace frisket {

// How a shader's exported depth relates to the interpolated one.
enum class DepthExport : uint8_t { None, Any, Greater, Less, Unchanged };

struct FragmentTraits {
    bool earlyFragmentTests = false;
    bool changesCoverage = false;  // discards, writes the sample mask, or has alpha-to-coverage
    DepthExport depthExport = DepthExport::None;
    bool exportsReference = false;
    bool readsDepthStencil = false;
    bool hasSideEffects = false;
};

struct TestPlacement {
    TestKey early;            // runs on blocks, before shading; writes only when there is no late test
    TestKey late;             // runs on quads, after shading
    bool countsEarly = true;  // whether occlusion queries count before shading

    // The early test then has to wait for the late writes of earlier fragments on the same samples.
    bool earlyReadsLateWrites() const {
        return (early.usesDepth() && late.depthWrite) || (early.usesStencil() && late.writesStencil());
    }
};

TestPlacement placeTest(const TestKey& test, const FragmentTraits& shader);

}  // namespace frisket
