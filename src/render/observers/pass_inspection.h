// Watches the tiles run one pass, for frisket-inspect. It exists only while a chosen pass is rendered.
#pragma once

#include <deque>
#include <map>

#include "inspect/capture.h"
#include "inspect/probe.h"
#include "render/bin/bins.h"
#include "render/tile/tile_commands.h"
#include "render/tile/tile_pipeline.h"

namespace frisket {

// Notes what the store operations of any pass, captured or not, leave undefined.
void noteStores(const PassDescription& pass, inspect::UndefinedContents& contents);

class PassInspection {
public:
    PassInspection(inspect::QueueWatch& queue, const inspect::PassPlace& place, const PassDescription& pass,
                   const std::vector<BufferLayout>& layouts, const TileGrid& grid);

    // For the queue's thread, as the work is gathered. `commandCount` is how many commands precede the new step.
    void addStep(inspect::Step::Kind kind, size_t commandCount);
    // `plan` has the inspected routines. Takes over what the tiles would count differently with them.
    void addDraw(const DrawCall& call, const TargetFormats& targets, DrawPlan& plan, TileDraw& draw,
                 size_t commandCount);
    // After the plans are linked, and before the tiles run.
    void link(size_t commandCount);
    void forgetWork();
    void endPass();

    // One visit of a worker to a tile. Its functions take the place of those that they call.
    class Tile {
    public:
        Tile(PassInspection& pass, uint32_t index, TileLocation location, TileBuffers& buffers);

        void run(uint32_t commandIndex, const TileCommand& command);
        void draw(uint32_t drawIndex, TilePipeline& pipeline, const TileDraw& draw,
                  std::span<const BinOffset> primitives);
        // Brings the pictures up to date.
        void endStep();

    private:
        void beginStep(uint32_t step);
        uint8_t* undefinedIn(uint32_t attachment, VkImageAspectFlagBits aspect);
        void readPixel(uint32_t buffer, uint32_t sample, std::optional<uint8_t>& stencil, std::optional<float>& depth);
        void countOverdraw(uint32_t block, uint64_t cells);

        PassInspection& pass_;
        uint32_t index_;
        TileLocation location_;
        TileBuffers& buffers_;
        std::optional<uint32_t> pixelIndex_;  // in a plane, if the chosen pixel is in this tile
        std::vector<float> spareDepth_;
    };

private:
    // Later steps all get this number, and are not recorded.
    static constexpr uint32_t kMaxSteps = 10'000;

    struct WatchedPlan {
        DrawPlan* plan;
        inspect::Probes probes;
    };

    struct WatchedDraw {
        uint32_t step;
        const inspect::Probes* probes;
        DrawCounters* statistics;  // null unless the invocations are counted here
    };

    // What a tile keeps from one visit to the next.
    struct TileState {
        uint32_t step = 0;
        std::vector<uint16_t> overdraw;
        std::map<uint32_t, std::vector<uint8_t>> undefined;  // by buffer; empty where all is defined
    };

    void addPictures();
    uint32_t currentStep() const;
    void addCounts(uint32_t step, const inspect::Counts& counts);
    void addEvent(const inspect::PixelEvent& event);

    inspect::QueueWatch& queue_;
    const PassDescription& pass_;
    const std::vector<BufferLayout>& layouts_;
    uint32_t tilesInLayer_;
    std::vector<TileState> tiles_;

    std::mutex mutex_;  // for the workers' additions to the record
    inspect::PassRecord record_;

    // The work since the last flush.
    std::deque<WatchedPlan> plans_;
    std::vector<WatchedDraw> draws_;
    std::vector<uint32_t> commandSteps_;
};

}  // namespace frisket
