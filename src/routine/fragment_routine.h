// The fragment routine: shades queued quads a vector at a time, tests them late if it must, and writes their colours.
//
// A *separate* routine depends on little but its shader, and calls the late test and the colour routine. A
// *fused* one has them inline.
#pragma once

#include "jit/routine.h"
#include "routine/color_routine.h"
#include "routine/depth_stencil_routine.h"
#include "routine/earned_routine.h"
#include "routine/fragment_key.h"

namespace frisket {

class ShaderProgram;
struct ResourceLayout;
struct Resources;

// The state of a draw that tile routines read as data.
struct FragmentState {
    TestValues testValues;
    float blendConstants[4];
    VertexOrder vertexOrder;  // only if the shader can see it
    // Each is null if the draw has no use for it.
    QuadTestFn* lateTest;
    ColorFn* writeColors;
};

// `count` is a whole number of vectors. Gives the number of samples that passed, if the key asks for it.
using FragmentFn = uint32_t(const TileContext* tile, const FragmentState* state, const Resources* resources,
                            const QuadQueue* queue, uint32_t count);

jit::RoutinePtr compileFragmentRoutine(const ShaderProgram& shader, const ResourceLayout& layout,
                                       const FragmentKey& key, OnMiss onMiss = OnMiss::Generate);

}  // namespace frisket
