// The second half of a round: one visit to the tiles, which run what geometry has left in the bins.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "render/bin/bins.h"
#include "render/tile/tile_commands.h"
#include "render/tile/tile_list.h"
#include "render/tile/tile_pipeline.h"
#include "render/tile_order.h"

namespace frisket {

class PassClock;
class PassObserver;
class ThreadPool;

enum class RoundEnd { BinsFull, Flush, EndOfPass };

// What one thread needs to run tiles, whichever round they are of.
struct TileWorker {
    TileList list;
    TileBuffers buffers;
    TilePipeline pipeline{buffers};
};

// It has its own copy of whatever the renderer changes as it goes on to later draws.
struct TileRound {
    // `workers` has an element for each worker index, which is filled in when first needed.
    void run(ThreadPool& threads, std::span<std::unique_ptr<TileWorker>> workers) const;
    // Whether it would be over before another thread had taken it.
    bool isBrief() const;

    Bins bins;
    RoundEnd end = RoundEnd::EndOfPass;
    VkRect2D renderArea{};
    std::vector<BufferLayout> layouts;
    TileCommands commands;
    std::span<const TileDraw> draws;
    // For each tile, the first command that it has not run. Empty while all are zero. The rounds of a flush share it.
    std::span<uint32_t> nextCommands;
    PassObserver* observer = nullptr;  // usually null
    PassClock* clock = nullptr;        // null without timestamps
    TileTimes* times = nullptr;        // null on one thread
    uint64_t likeness = 0;             // the round's key there

private:
    bool visitsAll() const;
    uint32_t tileCount() const;
    uint32_t tileAt(uint32_t position) const;
    std::vector<WeighedTile> weighTiles() const;
    void runTile(TileWorker& worker, uint32_t index) const;
};

}  // namespace frisket
