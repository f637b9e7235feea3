// Runs draws in one tile: coverage, the early test, then shading, which waits for as long as later draws may hide it.
#pragma once

#include <vector>

#include "base/function_ref.h"
#include "render/description/draw.h"
#include "render/program/draw_plan.h"
#include "render/tile/coarse_shading.h"
#include "render/tile/quad_packer.h"
#include "render/tile/tile_buffers.h"
#include "render/tile/tile_list.h"

namespace frisket {

struct TileDraw {
    const DrawPlan* plan;
    const Resources* resources;
    DrawCounters* occlusion;
    DrawCounters* statistics;
};

class TilePipeline {
public:
    explicit TilePipeline(TileBuffers& buffers);

    void beginTile(const std::byte* bins, TileLocation location);
    // Asks the caches for the records of all of a tile's draws at once, where each draw would wait for its own.
    static void prefetch(std::span<const TileDraw> draws, const TileList& list);
    void draw(const TileDraw& draw, std::span<const BinOffset> primitives);
    // For a TileObserver: hands each covered block to `around`, with a function that tests and shades it.
    // The draw's routines must not defer shading.
    using AroundBlock = FunctionRef<void(const TileContext&, const CoveredBlocks&, FunctionRef<void()>)>;
    void drawSingly(const TileDraw& draw, std::span<const BinOffset> primitives, AroundBlock around);
    // Shades what is waiting. The buffers are then the caller's to change, until the next draw.
    void finish();

private:
    // Covered blocks of one draw that have passed their tests and wait for shading.
    struct WaitingDraw {
        const TileDraw* draw;
        uint32_t first;
        uint32_t count;
    };

    void beginDraw(const TileDraw& draw);
    void bindColors(const DrawPlan& plan);
    CoveredBlocks allBlocks();
    void process(const TileDraw& draw, const CoveredBlocks& covered, bool areAccepted);
    void defer(const TileDraw& draw, uint32_t count);
    void removeHidden();
    void prefetchInputs(const TileDraw& draw, const CoveredBlocks& covered) const;
    void shadeWaiting();
    void shade(const TileDraw& draw, CoveredBlocks covered, const uint64_t* rasterCoverage);
    void shadeCoarsely(const TileDraw& draw, const CoveredBlocks& covered, const uint64_t* rasterCoverage);

    TileBuffers& buffers_;
    CoverFn* const cover_ = coverFunction();
    PackQuadsFn* const packQuads_ = quadPacker();

    TileContext tile_{};
    CoverageContext coverageContext_{};
    BlockSummaries summaries_;
    DrawVerdict verdict_;
    const TileDraw* currentDraw_ = nullptr;
    const Subpass* subpass_ = nullptr;
    uint32_t samples_ = 1;
    uint32_t boundColors_ = 0;

    std::vector<CoveredBlock> blocks_;
    std::vector<uint64_t> coverage_;
    std::vector<uint64_t> rasterCoverage_;
    std::vector<WaitingDraw> waiting_;
    uint32_t waitingBlocks_ = 0;
    QuadQueues queues_{};
    std::unique_ptr<CoarseShading> coarseShading_;  // made when a draw first has a shading rate
};

}  // namespace frisket
