#include "render/bin/bins.h"

namespace frisket {

const BinnedTile* Bins::find(uint32_t tileIndex) const {
    const uint32_t number = tileNumbers_[tileIndex];
    return number == 0 ? nullptr : &tiles_[number - 1];
}

std::span<const BinRun> Bins::runs(uint32_t tileIndex) const {
    const BinnedTile* tile = find(tileIndex);
    return tile ? runs(*tile) : std::span<const BinRun>();
}

void Bins::reset(const TileGrid& grid, BinMemory& memory) {
    for (const BinnedTile& tile : tiles_) tileNumbers_[tile.index] = 0;
    tiles_.clear();
    tileNumbers_.reserve(grid.count());
    grid_ = grid;
    memory_ = &memory;
}

// A counting sort, which is stable and so keeps the order of submission.
void Bins::sortIntoTiles(std::span<const std::span<const TileRun>> batches) {
    for (const std::span<const TileRun> batch : batches) {
        for (const TileRun& entry : batch) {
            uint32_t& number = tileNumbers_[entry.tile];
            if (number == 0) {
                tiles_.push_back({.index = entry.tile});
                number = tiles_.size();
            }
            ++tiles_[number - 1].runCount;
            tiles_[number - 1].primitiveCount += entry.run.count;
        }
    }
    uint32_t runCount = 0;
    for (BinnedTile& tile : tiles_) {
        tile.firstRun = runCount;
        runCount += tile.runCount;
        tile.runCount = 0;
    }
    if (runs_.size() < runCount) runs_.resize(runCount);
    for (const std::span<const TileRun> batch : batches) {
        for (const TileRun& entry : batch) {
            BinnedTile& tile = tiles_[tileNumbers_[entry.tile] - 1];
            runs_[tile.firstRun + tile.runCount++] = entry.run;
        }
    }
}

}  // namespace frisket
