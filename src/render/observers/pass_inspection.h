// The inspector's observer of a pass: records what the depth-stencil test does in each step, for frisket-inspect.
#pragma once

#include <deque>
#include <map>

#include "inspect/capture.h"
#include "inspect/probe.h"
#include "render/observers/pass_observer.h"

namespace frisket {

// To be called for every pass of an inspected program. Gives null if this one is not to be captured.
std::unique_ptr<PassObserver> inspectPass(inspect::QueueWatch& queue, const PassDescription& pass);

class PassInspection final : public PassObserver {
public:
    PassInspection(inspect::QueueWatch& queue, const inspect::PassPlace& place, const PassDescription& pass);

    void beginPass(std::span<const BufferLayout> layouts, const TileGrid& grid) override;
    void addEvent(Event event, size_t commandCount) override;
    void addClear(const VkClearAttachment& clear, const VkClearRect& rect, size_t commandCount) override;
    void addDraw(const DrawCall& call, const TargetFormats& targets, const TileDraw& draw,
                 size_t commandCount) override;
    void beforeTiles(size_t commandCount) override;
    std::unique_ptr<TileObserver> visitTile(uint32_t index, TileLocation location, TileBuffers& buffers) override;
    void forgetWork() override;
    void endPass() override;

private:
    class Tile;

    // Later steps all get this number, and are not recorded.
    static constexpr uint32_t kMaxSteps = 10'000;

    // Takes the place of one of the renderer's plans, without the shortcuts that would hide what becomes of a sample.
    struct WatchedPlan {
        WatchedPlan(const DrawCall& call, const TargetFormats& targets, const DrawPlan& usual);

        void link();

        const DrawPlan* usual;
        DrawPlan plan;
        inspect::Probes probes;
    };

    struct WatchedDraw {
        uint32_t step;
        TileDraw draw;
        const inspect::Probes* probes;
        // With a late test, the watched plan shades samples that the usual one rejects early. A statistics query must
        // not see those, so the probes count for it instead of the tile. Otherwise this is null.
        DrawCounters* statistics;
    };

    // What a tile keeps from one visit to the next.
    struct TileState {
        uint32_t step = 0;
        std::vector<uint16_t> overdraw;
        std::map<uint32_t, std::vector<uint8_t>> undefined;  // by buffer; empty where all is defined
    };

    void addPictures();
    void noteLoadClears();
    void addStep(inspect::Step::Kind kind, size_t commandCount);
    uint32_t currentStep() const;
    void addCounts(uint32_t step, const inspect::Counts& counts);
    void addPixelEvent(const inspect::PixelEvent& event);

    inspect::QueueWatch& queue_;
    const PassDescription& pass_;
    std::span<const BufferLayout> layouts_;
    uint32_t tilesInLayer_ = 0;
    uint32_t subpass_ = 0;
    std::vector<TileState> tiles_;

    std::mutex mutex_;  // for the workers' additions to the record
    inspect::PassRecord record_;

    // The work since the last flush.
    std::deque<WatchedPlan> plans_;
    std::vector<WatchedDraw> draws_;
    std::vector<uint32_t> commandSteps_;  // for each tile command, the step that added it
};

}  // namespace frisket
