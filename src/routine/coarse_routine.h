// The fragment routine of a draw with a shading rate. A lane is a *coarse fragment*, which covers up to 4x4 pixels.
//
// It only shades. The tile then spreads each result over its pixels, for the late test and the colour routine.
#pragma once

#include "routine/fragment_routine.h"

namespace frisket {

// Quads of coarse fragments, and their results. Each array has an element for each fragment.
struct alignas(64) CoarseQuads {
    static constexpr uint32_t kCapacity = color_rows::kQuads;
    static constexpr uint32_t kFragments = kCapacity * kQuadPixels;
    static constexpr uint32_t kRows = color_rows::offsetBytes({kMaxColorAttachments, 0, 0}) / color_rows::kRowBytes;
    using Row = std::array<uint32_t, kFragments>;

    QuadQueue queue;  // with primitives and places only
    // These two are like SampleMask, which has the samples of the fragment's last pixel in its lowest bits.
    Row coverage;
    Row rasterCoverage;  // before any test; filled in only for routines that ask

    // As color_rows has them, but the first, the coverage that the shader leaves, is like those above.
    std::array<Row, kRows> rows;
    Row depth;
    Row reference;
};

// `count` quads are a whole number of vectors.
using CoarseFn = void(const TileContext* tile, const FragmentState* state, const Resources* resources,
                      CoarseQuads* quads, uint32_t count);

// The rows of CoarseQuads that have the shader's colours.
std::vector<uint32_t> colorRowsOf(const Reflection& shader);

// `key` is that of a separate routine.
jit::RoutinePtr compileCoarseRoutine(const ShaderProgram& shader, const ResourceLayout& layout, const FragmentKey& key);

}  // namespace frisket
