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
//
// A summary is not renewed while a draw writes its block, so a verdict uses only what those writes cannot change:
//
// - A depth that is written has passed the comparison, so it is no easier to pass than the one before it. What fails
//   against the summary goes on failing.
// - A block that lies outside the depth bounds, or whose stencil value leads neither face to a write, stays as it is.
// - A stencil comparison holds if the write masks leave its bits alone.
#pragma once

#include <array>
#include <utility>

#include "depthstencil/block.h"
#include "depthstencil/counting.h"
#include "depthstencil/state.h"

namespace frisket {

// The blocks in which one primitive's depth test has the same result for every sample.
struct DepthVerdict {
    uint64_t passes;
    uint64_t fails;
};

// What is to be done with a primitive. Each is a mask of blocks.
struct BlockVerdict {
    uint64_t idle;      // nothing can come of it there: no write, no count of a query, no shading
    uint64_t counted;   // every sample gets the face's step of StencilCounting, and nothing else
    uint64_t accepted;  // every sample passes, and the test writes nothing
};

// What the stencil values and the depth bounds leave open for one face of a draw. Each is a mask of blocks.
struct FaceVerdict {
    struct ForDepth {
        uint64_t hasEffect = ~uint64_t{0};  // perhaps
        uint64_t isCounted = 0;             // certainly
    };

    BlockVerdict given(DepthVerdict depth) const {
        return {.idle = ~((~depth.fails & ifDepthPasses.hasEffect) | (~depth.passes & ifDepthFails.hasEffect)),
                .counted = (depth.fails | ifDepthPasses.isCounted) & (depth.passes | ifDepthFails.isCounted),
                .accepted = depth.passes & acceptedIfDepthPasses};
    }

    ForDepth ifDepthPasses;
    ForDepth ifDepthFails;
    uint64_t acceptedIfDepthPasses = ~uint64_t{0};
};

// What holds for all primitives of a draw. The default is that of a draw without a test.
struct DrawVerdict {
    bool isIdleEverywhere() const { return (faces[0].given(depth).idle & faces[1].given(depth).idle) == ~uint64_t{0}; }

    uint64_t judgedBlocks = ~uint64_t{0};                    // it may know nothing of the others
    FaceVerdict faces[2];                                    // front, back
    DepthVerdict depth{.passes = ~uint64_t{0}, .fails = 0};  // as far as it does not depend on the primitive
    StencilCounting counting;
};

// Primitives as the summaries need them: each one's depth plane, with the tile's corner relative to its origin.
struct alignas(64) DepthQueries {
    static constexpr size_t kCapacity = 16;
    template <typename T>
    using Each = std::array<T, kCapacity>;

    Each<float> depthAtOrigin;
    Each<float> depthDx;
    Each<float> depthDy;
    Each<float> tileX;
    Each<float> tileY;
    Each<uint32_t> viewport;
    Each<uint64_t> blocks;  // that it may touch
    size_t count;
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
    uint64_t written = 0;  // by the current draw

    // Of `blocks`, those that the caller is to summarise now.
    uint64_t refresh(uint64_t blocks) {
        blocks &= stale;
        stale &= ~blocks;
        return blocks;
    }
    void expireWritten() { stale |= std::exchange(written, 0); }
};

// A summary is worked out when a primitive first asks for it, and goes stale after a draw that may write its block.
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
    void beginDraw() {
        ofDepth.expireWritten();
        ofStencil.expireWritten();
    }
    void noteWrites(const SummaryRules& rules, uint64_t blocks) {
        if (rules.writesDepth) ofDepth.written |= blocks;
        if (rules.writesStencil) ofStencil.written |= blocks;
    }
};

struct BlockJudge {
    // Must see each block before the draw first writes it. It judges at least `blocks`.
    void (*judgeDraw)(BlockSummaries& summaries, const SummaryRules& rules, uint64_t blocks, DrawVerdict& verdict);
    // For a test that compares depth. It is quicker if each primitive lies within two rows of blocks.
    void (*judgeDepth)(BlockSummaries& summaries, const SummaryRules& rules, const DepthQueries& primitives,
                       DepthVerdict* verdicts);
};

BlockJudge blockJudge();

}  // namespace frisket
