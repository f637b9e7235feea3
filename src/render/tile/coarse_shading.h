// Shades the covered blocks of a draw with a shading rate.
//
// A primitive has one rate in a block. Its pixels are gathered into coarse fragments, and those into quads, which fill
// vectors across blocks and rates. With fragments of 2x2 pixels a block is four such quads:
//
//     0 0 1 1  4 4 5 5
//     0 0 1 1  4 4 5 5
//     2 2 3 3  6 6 7 7
//     2 2 3 3  6 6 7 7     and so on
//
// After shading, each block in turn has the results spread over its pixels, which are tested and blended as usual.
#pragma once

#include <array>
#include <vector>

#include "render/program/draw_plan.h"
#include "render/tile/coverage.h"
#include "routine/coarse_routine.h"

namespace frisket {

class CoarseShading {
public:
    struct Counts {
        uint64_t invocations = 0;
        uint64_t samplesPassed = 0;  // those that the shader and the late test leave
    };

    explicit CoarseShading(const TileContext& tile) : tile_(tile) {}

    // `rasterCoverage` runs parallel to the coverage of the blocks, or is null.
    Counts shade(const DrawPlan& plan, const Resources* resources, const CoveredBlocks& covered,
                 const uint64_t* rasterCoverage);

private:
    // A block whose fragments wait for the routine.
    struct QueuedBlock {
        CoveredBlock block;
        uint64_t pixels;
        ShadingRate rate;
        std::array<uint8_t, kBlockQuads> queuedQuads;  // where each of its coarse quads is in the queue
    };

    ShadingRate rateOf(CoveredBlock block) const;
    void queue(QueuedBlock queued, const uint64_t* masks, const uint64_t* rasterMasks);
    void shadeQueued();
    void spread(const QueuedBlock& queued);
    void testAndWrite(uint32_t quadCount);

    const TileContext& tile_;
    const DrawPlan* plan_ = nullptr;
    const Resources* resources_ = nullptr;
    Counts counts_;

    std::vector<QueuedBlock> blocks_;
    uint32_t quadCount_ = 0;
    CoarseQuads fragments_;

    // The pixels of one block, on their way to the late test and the colour routine.
    QuadQueue pixelQuads_;  // with primitives and places only
    alignas(64) std::array<CoarseQuads::Row, CoarseQuads::kRows> pixelRows_;
    std::array<uint8_t, kBlockPixels + kMaxLanes> sources_;  // the fragment of each pixel
};

}  // namespace frisket
