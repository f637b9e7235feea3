// Turns the surviving blocks of one draw into full vectors of quads, across primitives.
#pragma once

#include "render/coverage.h"

namespace frisket {

struct PackingRules {
    uint32_t quadsPerVector = 1;
    bool perSample = false;         // a quad is queued once for each of its samples
    bool separatesOverlap = false;  // the routine reads what it writes, so quads that overlap must not share a vector
    bool separatesSamples = false;  // nor may the samples of one pixel
};

struct PackedQuads {
    uint32_t fragments;  // how many were taken
    uint32_t quads;      // a whole number of vectors
};

// Fills the queue from the front of `source`. `rasterCoverage` runs parallel to the source's coverage, or is null.
using PackQuadsFn = PackedQuads(const PackingRules& rules, const FragmentSpan& source, const uint64_t* rasterCoverage,
                                QuadQueue& queue);
PackQuadsFn* quadPacker();

}  // namespace frisket
