// What is known about each block of a tile, so that whole blocks can be accepted or rejected without reading a sample.
#pragma once

#include <span>

#include "depthstencil/block.h"
#include "depthstencil/state.h"

namespace frisket {

// Each is a mask of blocks.
struct BlockVerdict {
    uint64_t idle;         // nothing can come of the primitive there: no write, no count, no shading
    uint64_t depthPasses;  // every sample passes the depth test
    uint64_t depthFails;
};

// A primitive as the summaries need it: its depth plane, with the tile's corner relative to the plane's origin.
struct BlockQuery {
    float depthAtOrigin;
    float depthDx;
    float depthDy;
    float tileX;
    float tileY;
    bool backFacing;
    uint8_t viewport;
    uint64_t blocks;  // that it touches
};

// The test that runs before shading, and what else a draw does.
struct SummaryRules {
    TestKey test;
    const TestValues* values = nullptr;
    bool usesSurvivors = false;  // samples that pass are shaded or counted
    bool writesDepth = false;    // before or after shading
    bool writesStencil = false;
};

// A summary is worked out when a primitive first asks for it, and goes stale when a draw may write its block.
struct BlockSummaries {
    alignas(64) float minDepth[kTileBlocks] = {};
    alignas(64) float maxDepth[kTileBlocks] = {};
    alignas(64) uint8_t stencilValue[kTileBlocks] = {};  // where uniformStencil says that there is only one
    uint64_t uniformStencil = 0;
    uint64_t staleDepth = ~uint64_t{0};
    uint64_t staleStencil = ~uint64_t{0};
    // Blocks that the current draw writes. Its writes may still be on their way, so these stay stale until it ends.
    uint64_t busyDepth = 0;
    uint64_t busyStencil = 0;

    const float* depth = nullptr;
    const uint8_t* stencil = nullptr;
    uint32_t samples = 1;

    void forget() { staleDepth = staleStencil = ~uint64_t{0}; }
    void beginDraw() { busyDepth = busyStencil = 0; }
    void noteWrites(const SummaryRules& rules, uint64_t blocks) {
        if (rules.writesDepth) busyDepth |= blocks;
        if (rules.writesStencil) busyStencil |= blocks;
        staleDepth |= busyDepth;
        staleStencil |= busyStencil;
    }
};

// Gives a verdict for each primitive, in the order of drawing, and notes that they write the blocks that are not idle.
using JudgeBlocksFn = void(BlockSummaries& summaries, const SummaryRules& rules, std::span<const BlockQuery> primitives,
                           BlockVerdict* verdicts);
JudgeBlocksFn* blockJudge();

}  // namespace frisket
