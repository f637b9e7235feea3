// How something outside the renderer, such as the inspector, follows one render pass.
//
// The renderer first gathers draws and tile commands (loads, clears and resolves), and later has the tiles run them. An
// observer is told of both. It may run the work in its own way, but must leave the same pixels and query results.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "render/bin/bins.h"
#include "render/tile/tile_commands.h"
#include "render/tile/tile_pipeline.h"

namespace frisket {

// One visit of a worker to a tile. Draws and commands are numbered from the last flush on.
class TileObserver {
public:
    virtual ~TileObserver() = default;

    // These two are called in the place of TileCommand::run and TilePipeline::draw.
    virtual void runCommand(uint32_t commandIndex, const TileCommand& command) = 0;
    virtual void draw(uint32_t drawIndex, TilePipeline& pipeline, std::span<const BinOffset> primitives) = 0;
    // All shading is done, and the tile is about to be stored.
    virtual void endVisit() = 0;
};

// All but visitTile are called on the queue's thread. `commandCount` is how many tile commands are gathered so far.
class PassObserver {
public:
    enum class Event { NextSubpass, EndOfPass };

    virtual ~PassObserver() = default;

    // `layouts` stays alive until the pass ends.
    virtual void beginPass(std::span<const BufferLayout> layouts, const TileGrid& grid) = 0;
    // These two come before the tile commands that they stand for.
    virtual void addEvent(Event event, size_t commandCount) = 0;
    virtual void addClear(const VkClearAttachment& clear, const VkClearRect& rect, size_t commandCount) = 0;
    // `draw` is what the tiles would run if nothing observed them.
    virtual void addDraw(const DrawCall& call, const TargetFormats& targets, const TileDraw& draw,
                         size_t commandCount) = 0;
    virtual void beforeTiles(size_t commandCount) = 0;
    // On any worker. At a flush and at the end of the pass every tile is visited, even one that has no work.
    virtual std::unique_ptr<TileObserver> visitTile(uint32_t index, TileLocation location, TileBuffers& buffers) = 0;
    // The gathered draws and commands are done and gone.
    virtual void forgetWork() = 0;
    // The attachments are in memory.
    virtual void endPass() = 0;
};

}  // namespace frisket
