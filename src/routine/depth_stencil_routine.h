// The two kernels that run the depth-stencil test: on blocks before shading, and on quads after it.
#pragma once

#include "depthstencil/state.h"
#include "jit/routine.h"
#include "routine/fragments.h"

namespace frisket {

// Tests the blocks in order, and leaves in `coverage` the samples that pass.
using BlockTestFn = void(const TileContext* tile, const TestValues* values, const CoveredBlock* blocks,
                         uint64_t* coverage, uint32_t count);

// Tests one vector of quads, which starts at `firstQuad`.
using QuadTestFn = void(const TileContext* tile, const TestValues* values, const QuadQueue* queue, uint32_t firstQuad,
                        uint32_t quadCount, ShadedPixels* pixels);

struct ShaderExports {
    bool depth = false;
    bool reference = false;
};

jit::RoutinePtr compileBlockTest(const TestKey& key, uint32_t samples);
// `runLanes` consecutive lanes share a primitive and lie side by side in the tile: those of a quad, or of a band.
jit::RoutinePtr compileQuadTest(const TestKey& key, uint32_t samples, ShaderExports exports,
                                uint32_t runLanes = kQuadPixels);

}  // namespace frisket
