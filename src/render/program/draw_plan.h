// How the tiles run a draw: the routines for its code-selecting state, and the data that goes with them.
#pragma once

#include <memory>

#include "depthstencil/summaries.h"
#include "render/description/pass.h"
#include "render/program/coarse_rules.h"
#include "render/program/fused_shading.h"
#include "render/program/packing_rules.h"
#include "routine/fragment_routine.h"
#include "routine/vertex_routine.h"

namespace frisket {

struct MeshRoutines;
struct TessGeometryRoutines;

// Shared by all draws of one program whose state differs only in data.
struct DrawRoutines {
    std::shared_ptr<const VertexRoutine> vertex;
    std::shared_ptr<const TessGeometryRoutines> tessGeometry;  // null if vertices go straight to the rasterizer
    std::shared_ptr<const MeshRoutines> mesh;                  // null without a mesh shader
    // Each of these four may be null.
    jit::RoutinePtr earlyTest;
    jit::RoutinePtr fragment;  // the separate one
    jit::RoutinePtr lateTest;
    jit::RoutinePtr colors;
    mutable FusedShading fused;
    std::unique_ptr<CoarseRules> coarse;  // if not null, `fragment` is a CoarseFn

    FragmentTraits traits;
    TestPlacement placement;
    PackingRules packing;
    uint32_t writtenColors = 0;  // a bit for each colour attachment of the subpass
    std::vector<AttachmentInput> inputs;
    uint32_t seenCorners = 0;  // of the primitives, if the fragment shader can tell their vertices apart
    bool usesRasterCoverage = false;
    bool masksAfterTest = false;  // PostDepthCoverage moves the sample mask test behind the depth test
    // Shading decides nothing but colours, so it can wait until later draws have been tested.
    bool defersShading = false;
    // It replaces every colour of the samples that pass, so what earlier draws would put there need not be shaded.
    bool isOpaque = false;
};

// Shared by draws whose state differs in nothing that tiles read.
struct DrawPlan {
    DrawPlan(const DrawRoutines& routines, const StateSnapshot& state, const TargetFormats& targets,
             const Subpass& subpass, bool countsSamples);
    DrawPlan(const DrawPlan&) = delete;

    // Whether tiles would do the same by either.
    bool isLike(const DrawPlan& other) const;
    // Gets the machine code.
    void link();

    const DrawRoutines& routines;
    const Subpass& subpass;
    uint32_t samples;
    uint32_t sampleMask;
    uint32_t maskedAfterTest = 0;  // samples that the mask leaves out only once they are tested
    bool overestimates;
    FragmentState state{};
    SummaryRules rules;
    BlockTestFn* earlyTest = nullptr;
    DrawShading shading;
};

}  // namespace frisket
