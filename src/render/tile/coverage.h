// Finds the samples of a tile that primitives cover, block by block.
#pragma once

#include <span>

#include "depthstencil/summaries.h"
#include "routine/fragments.h"

namespace frisket {

// A span of covered blocks, each with `samples` coverage masks.
struct CoveredBlocks {
    CoveredBlock* blocks;
    uint64_t* coverage;
    uint32_t count;
    uint32_t samples;

    CoveredBlocks subspan(uint32_t first, uint32_t length) const {
        return {blocks + first, coverage + size_t{first} * samples, length, samples};
    }
    std::span<uint64_t> masks() const { return {coverage, size_t{count} * samples}; }
    // The pixels of one of the blocks in which any sample is covered.
    uint64_t pixels(uint32_t index) const {
        uint64_t any = 0;
        for (const uint64_t mask : subspan(index, 1).masks()) any |= mask;
        return any;
    }
};

// What coverage needs to know of the tile and the draw.
struct CoverageContext {
    const std::byte* bins;
    int32_t tileXPixels;
    int32_t tileYPixels;
    uint32_t sampleMask;
    bool overestimates;  // a pixel that a triangle touches at all is covered whole
    const SummaryRules* rules;
    BlockSummaries* summaries;
    BlockJudge judge;
    // Coverage judges the draw when it meets blocks that this has not judged. It serves for as long as the rules stay.
    DrawVerdict* verdict;
    uint8_t* stencil;  // the tile's planes, for a draw that counts
};

struct FoundBlocks {
    uint32_t count = 0;
    bool areAccepted = true;  // the early test would pass every sample of them, and write nothing
};

// Takes primitives off the front of `primitives`, a part of a TileList, for as long as `room` surely holds the blocks
// that they cover. Blocks that the summaries show to be idle are left out. So are those that they show to be counted,
// which is done here.
using CoverFn = FoundBlocks(const CoverageContext& context, std::span<const BinOffset>& primitives,
                            const CoveredBlocks& room);
CoverFn* coverFunction();

}  // namespace frisket
