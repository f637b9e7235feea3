// Generates the depth bounds, stencil and depth tests for a run of samples that lie side by side in a tile.
#pragma once

#include <optional>

#include "depthstencil/state.h"
#include "jit/builder/value.h"

namespace frisket {

// What the block summaries already say about the depth test of every sample.
struct KnownDepth {
    jit::Mask isKnown;  // a scalar
    jit::Mask passes;
};

// The samples belong to one primitive: 64 of a block before shading, or 4 of a quad after it.
struct TestOperands {
    jit::Mask covered;
    jit::F32s depth;       // in window coordinates, not yet clamped
    jit::Mask backFacing;  // a scalar
    jit::U32s viewport;    // a scalar
    std::optional<jit::U8s> exportedReference;
    std::optional<KnownDepth> knownDepth;
    jit::Pointer storedDepth;    // a float a lane
    jit::Pointer storedStencil;  // a byte a lane
    jit::Pointer values;         // to TestValues
};

// Updates the stored values, and gives the samples that pass every test.
jit::Mask emitTest(const TestKey& key, const TestOperands& operands);

}  // namespace frisket
