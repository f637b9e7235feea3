// The fixed-function state of a draw, as plain structs. table.inc has their members.
#pragma once

#include "state/state_types.h"

namespace frisket {

#define GROUP(Struct, member, kind) struct Struct {
#define STATE(Type, name, initial, ...) Type name = initial;
#define END_GROUP \
    }             \
    ;
#include "state/table.inc"

// The one form that pipelines, libraries and vkCmdSet* all fill in.
struct GraphicsState {
#define GROUP(Struct, member, kind) Struct member;
#include "state/table.inc"
};

inline bool lastVertexProvokes(const RasterizationState& state) {
    return state.provokingVertexMode == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
}

inline bool clipsDepth(const RasterizationState& state) {
    return state.depthClip == DepthClip::UnlessClamped ? !state.depthClampEnable : state.depthClip == DepthClip::On;
}

inline bool overestimates(const RasterizationState& state) {
    return state.conservativeMode == VK_CONSERVATIVE_RASTERIZATION_MODE_OVERESTIMATE_EXT;
}

inline bool hasOwnSampleLocations(const MultisampleState& state) {
    return state.sampleLocationsEnable && state.rasterizationSamples > 1;
}

}  // namespace frisket
