// Finds the samples of a tile that primitives cover, block by block.
#pragma once

#include <span>

#include "depthstencil/summaries.h"
#include "routine/fragments.h"

namespace frisket {

// Block fragments, with `samples` coverage masks each.
struct CoveredBlocks {
    CoveredBlock* fragments;
    uint64_t* coverage;
    uint32_t count;
    uint32_t samples;

    CoveredBlocks subspan(uint32_t first, uint32_t length) const {
        return {fragments + first, coverage + size_t{first} * samples, length, samples};
    }
    std::span<uint64_t> masks() const { return {coverage, size_t{count} * samples}; }
    // The pixels of which a fragment covers any sample.
    uint64_t pixels(uint32_t fragment) const {
        uint64_t any = 0;
        for (const uint64_t mask : subspan(fragment, 1).masks()) any |= mask;
        return any;
    }
};

struct CoverageJob {
    const std::byte* bins;
    int32_t tileXPixels;
    int32_t tileYPixels;
    uint32_t sampleMask;
    bool overestimates;  // a pixel that a triangle touches at all is covered whole
    const SummaryRules* rules;
    BlockSummaries* summaries;
    JudgeBlocksFn* judge;
};

// Takes primitives off the front of `primitives`, a part of a TileList, for as long as `room` surely holds their
// fragments, and gives the number of fragments. Blocks that the summaries show to be idle get none.
using CoverFn = uint32_t(const CoverageJob& job, std::span<const BinOffset>& primitives, const CoveredBlocks& room);
CoverFn* coverFunction();

}  // namespace frisket
