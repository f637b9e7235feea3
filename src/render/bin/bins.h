// Which primitives touch which tile, in submission order: what the geometry stage hands to the tiles.
#pragma once

#include <vulkan/vulkan_core.h>

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "depthstencil/block.h"
#include "render/bin/bin_memory.h"
#include "routine/primitive.h"

namespace frisket {

class ThreadPool;

constexpr int kTileShift = std::countr_zero(kTileSidePixels);

// Tiles are aligned to the framebuffer's origin, and reach to the far corner of the render area.
struct TileGrid {
    uint32_t tilesX = 0;
    uint32_t tilesY = 0;
    uint32_t layers = 0;

    static TileGrid covering(const VkRect2D& renderArea, uint32_t layers) {
        return {(renderArea.offset.x + renderArea.extent.width + kTileSidePixels - 1) >> kTileShift,
                (renderArea.offset.y + renderArea.extent.height + kTileSidePixels - 1) >> kTileShift, layers};
    }
    uint32_t count() const { return tilesX * tilesY * layers; }
    uint32_t index(uint32_t x, uint32_t y, uint32_t layer) const { return (layer * tilesY + y) * tilesX + x; }
};

// Primitives of one piece of a draw that touch one tile. A tile's bin is a sequence of runs, in the order of drawing.
struct BinRun {
    uint32_t draw;   // its index in the span that was binned
    BinOffset list;  // of `count` BinOffsets, each of a Primitive
    uint32_t count;  // never zero
};

// A tile that has at least one run.
struct BinnedTile {
    uint32_t index;
    uint32_t firstRun;
    uint32_t runCount;
    uint32_t primitiveCount;
};

// A run, before it is sorted into its tile.
struct TileRun {
    uint32_t tile;
    BinRun run;
};

class Bins {
public:
    const std::byte* base() const { return memory_->base(); }
    const TileGrid& grid() const { return grid_; }

    // In no particular order.
    std::span<const BinnedTile> tiles() const { return tiles_; }
    std::span<const BinRun> runs(const BinnedTile& tile) const { return {&runs_[tile.firstRun], tile.runCount}; }
    // Null, and empty, for a tile that nothing touches.
    const BinnedTile* find(uint32_t tileIndex) const;
    std::span<const BinRun> runs(uint32_t tileIndex) const;
    std::span<const BinOffset> primitives(const BinRun& run) const {
        return {reinterpret_cast<const BinOffset*>(base() + run.list), run.count};
    }
    const Primitive& primitive(BinOffset offset) const { return *reinterpret_cast<const Primitive*>(base() + offset); }

    // The rest is for the geometry stage.
    // Empties the bins. They will take what they need from `memory`, which other bins may be using too.
    void reset(const TileGrid& grid, BinMemory& memory);
    BinMemory& memory() { return *memory_; }
    using Batches = std::span<const std::span<const TileRun>>;  // in submission order
    void sortIntoTiles(Batches batches, ThreadPool& threads);

private:
    void sortAlone(Batches batches);
    void sortInParts(std::span<const Batches> parts, ThreadPool& threads);

    BinMemory* memory_ = nullptr;
    TileGrid grid_;
    TileTable tileNumbers_;  // for each tile, one more than its place in tiles_; zero for an empty one
    std::vector<BinnedTile> tiles_;
    std::vector<BinRun> runs_;
};

}  // namespace frisket
