// Turns the surviving blocks of one draw into full vectors of quads, across primitives.
#pragma once

#include "render/program/packing_rules.h"
#include "render/tile/coverage.h"

namespace frisket {

// A band is a vector's worth of quads that follow each other in one block. They share a primitive and lie side by side
// in the tile, so a routine for bands alone has much less to load and store. Bands are shaded after the loose quads.
struct QuadQueues {
    QuadQueue loose;
    QuadQueue bands;
};

struct PackedQuads {
    uint32_t blocks;      // how many were taken
    uint32_t looseQuads;  // these two are whole numbers of vectors
    uint32_t bandQuads;
};

// Fills the queues from the front of `source`. `rasterCoverage` runs parallel to the source's coverage, or is null.
using PackQuadsFn = PackedQuads(const PackingRules& rules, const CoveredBlocks& source, const uint64_t* rasterCoverage,
                                QuadQueues& queues);
PackQuadsFn* quadPacker();

}  // namespace frisket
