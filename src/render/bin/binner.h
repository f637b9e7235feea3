// One worker's share of binning: finds the tiles that each primitive touches, and lists the primitives by tile.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "render/bin/bins.h"

namespace frisket {

class Binner {
public:
    // Lists go to `arena`, in multiples of 16 bytes.
    void begin(const TileGrid& grid, BinArena& arena);

    // Notes `count` consecutive records, of one layer, for the draw that the next endDraw names.
    void add(BinOffset first, uint32_t count, uint32_t strideBytes);
    // Whether there are so many notes that endDraw had better be called now.
    bool isFull() const { return entryCount_ >= fullEntries_; }
    // Turns the notes into one run for each tile. More primitives of the same draw may follow.
    void endDraw(uint32_t draw);
    // Moves the runs since the last call into bin memory.
    std::span<const TileRun> endBatch();

private:
    struct Entry {
        uint32_t tile;
        BinOffset primitive;
    };

    Entry* makeRoom(size_t entries);
    Entry* addLarge(Entry* out, const Primitive& primitive, BinOffset offset, uint32_t layer) const;
    uint32_t countByTile();

    TileGrid grid_;
    BinArena* arena_ = nullptr;
    std::vector<Entry> entries_;  // grows and never shrinks; the first entryCount_ are in use
    uint32_t entryCount_ = 0;
    uint32_t fullEntries_ = 0;
    TileTable cursors_;
    std::vector<uint32_t> touchedTiles_;
    std::vector<TileRun> runs_;
};

}  // namespace frisket
