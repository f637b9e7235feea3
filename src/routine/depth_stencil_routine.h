// The two kernels that run the depth-stencil test: on blocks before shading, and on vectors of quads after it.
#pragma once

#include <optional>

#include "depthstencil/state.h"
#include "jit/builder/value.h"
#include "jit/routine.h"
#include "routine/fragments.h"

namespace frisket {

class QuadVector;

// Tests the blocks in order, and leaves in `coverage` the samples that pass.
using BlockTestFn = void(const TileContext* tile, const TestValues* values, const CoveredBlock* blocks,
                         uint64_t* coverage, uint32_t count);

// Tests a whole number of vectors of quads, from `firstQuad` on. If it writes, no two quads of a vector may overlap.
using QuadTestFn = void(const TileContext* tile, const TestValues* values, const QuadQueue* queue, uint32_t firstQuad,
                        uint32_t quadCount, ShadedPixels* pixels);

struct ShaderExports {
    bool depth = false;
    bool reference = false;
};

jit::RoutinePtr compileBlockTest(const TestKey& key, uint32_t samples);
// The default takes any number of quads, one at a time.
jit::RoutinePtr compileQuadTest(const TestKey& key, uint32_t samples, ShaderExports exports,
                                uint32_t lanes = kQuadPixels);

// As in ShadedPixels.
struct ShadedOperands {
    jit::U32s coverage;
    std::optional<jit::Value> depth;
    std::optional<jit::Value> reference;
};

// The same test of one vector, inline. `values` points to TestValues. Gives the coverage that passes.
jit::U32s emitQuadTest(const TestKey& key, uint32_t samples, const QuadVector& quads, jit::Pointer values,
                       const ShadedOperands& shaded);

}  // namespace frisket
