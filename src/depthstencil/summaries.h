// What is known about each block of a tile, so that whole blocks can be accepted or rejected without reading a sample.
//
// This is hierarchical Z, and the same for stencil. The summary of a block is the range of its stored depths, and its
// stencil value if all its samples have the same. Take the depth test LESS, and a triangle that covers the first three
// blocks of a row with the depth 0.2 + x / 80:
//
//                              block 0        block 1        block 2
//     stored depths            0.5 to 0.6     0.1 to 0.2     0.3 to 0.9
//     the triangle's depths    0.2 to 0.3     0.3 to 0.4     0.4 to 0.5
//     the depth test           all pass       all fail       not known
//
// A block is idle, and is skipped, if none of the outcomes that are still possible has an effect. That depends on the
// draw. One that shades what passes has nothing to do where all fail. A z-fail shadow volume, which only counts
// failures in the stencil, has nothing to do where all pass:
//
//     shading what passes      visited        idle           visited
//     counting what fails      idle           visited        visited
//
// Only in block 2 are depths then compared sample by sample. The stencil test is judged in the same way: under EQUAL
// with the reference 1 and the failOp KEEP, a block whose stencil is all 0 is idle, whatever its depths.
//
// The triangle's ranges are widened a little for rounding, so a close call is "not known" and never wrong.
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

// For one aspect, which blocks' summaries can be trusted.
struct Freshness {
    uint64_t stale = ~uint64_t{0};
    // Blocks that the current draw writes. Primitives are judged before the earlier ones have been tested, so the
    // samples may be out of date, and these blocks stay stale until the draw ends.
    uint64_t busy = 0;

    // Of `blocks`, those that the caller is to summarise now.
    uint64_t refresh(uint64_t blocks) {
        blocks &= stale & ~busy;
        stale &= ~blocks;
        return blocks;
    }
    void noteWrites(uint64_t blocks) {
        busy |= blocks;
        stale |= blocks;
    }
};

// A summary is worked out when a primitive first asks for it, and goes stale when a draw may write its block.
struct BlockSummaries {
    alignas(64) float minDepth[kTileBlocks] = {};
    alignas(64) float maxDepth[kTileBlocks] = {};
    alignas(64) uint8_t stencilValue[kTileBlocks] = {};  // where uniformStencil says that there is only one
    uint64_t uniformStencil = 0;
    Freshness ofDepth;
    Freshness ofStencil;

    const float* depth = nullptr;
    const uint8_t* stencil = nullptr;
    uint32_t samples = 1;

    void forget() { ofDepth.stale = ofStencil.stale = ~uint64_t{0}; }
    void beginDraw() { ofDepth.busy = ofStencil.busy = 0; }
    void noteWrites(const SummaryRules& rules, uint64_t blocks) {
        if (rules.writesDepth) ofDepth.noteWrites(blocks);
        if (rules.writesStencil) ofStencil.noteWrites(blocks);
    }
};

constexpr size_t kMaxJudgedAtOnce = 16;

// Gives a verdict for each primitive, in the order of drawing, and notes that they write the blocks that are not idle.
using JudgeBlocksFn = void(BlockSummaries& summaries, const SummaryRules& rules, std::span<const BlockQuery> primitives,
                           BlockVerdict* verdicts);
JudgeBlocksFn* blockJudge();

}  // namespace frisket
