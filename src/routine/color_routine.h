// The last step of a fragment: its colours are blended into the tile. The step is a routine of its own, which serves
// every shader, and is also part of a fused fragment routine.
#pragma once

#include "base/function_ref.h"
#include "jit/routine.h"
#include "routine/fragment_key.h"
#include "routine/quad_vector.h"

namespace frisket {

// One word of a fragment shader's colour outputs. `index` is 1 for the second source of dual-source blending.
struct ColorWord {
    uint32_t location;
    uint32_t index;
    uint32_t channel;
};

// How shaded quads travel to the colour routine: as rows with a word for each pixel. The first row has the coverage
// (see kAllSamplesOfPixel), and the others the outputs. Rows that the shader does not write are never read.
namespace color_rows {
constexpr uint32_t kQuads = 32;
constexpr uint32_t kQuadBytes = kQuadPixels * sizeof(uint32_t);
constexpr uint32_t kRowBytes = kQuads * kQuadBytes;

constexpr uint32_t offsetBytes(ColorWord word) {
    return (1 + (word.location * 2 + word.index) * 4 + word.channel) * kRowBytes;
}
}  // namespace color_rows

// Writes the queue's quads from `firstQuad` up to `endQuad`, in whole vectors. The rows begin with `firstQuad`.
using ColorFn = void(const TileContext* tile, const float* blendConstants, const QuadQueue* queue, uint32_t firstQuad,
                     uint32_t endQuad, const uint32_t* rows);

// `output` gives 32 bits of either kind, and is asked only for the words that the targets list as written.
void emitColorWrites(const ColorTargets& targets, uint32_t samples, const QuadVector& quads,
                     jit::Pointer blendConstants, jit::U32s coverage, FunctionRef<jit::Value(ColorWord)> output);

jit::RoutinePtr compileColorRoutine(const ColorTargets& targets, uint32_t samples, uint32_t lanes);

}  // namespace frisket
