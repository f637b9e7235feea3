#include "render/bin/bins.h"

#include <algorithm>
#include <utility>

#include "base/jobs/thread_pool.h"

namespace frisket {
namespace {

// A parallel sort gives each thread a part of the batches. Each part has a count for every tile, and one thread must
// add those up. So a part pays only if it has this many runs, and several for each tile.
constexpr size_t kRunsOfPart = 2048;
constexpr size_t kRunsOfPartInTile = 4;
constexpr size_t kMaxParts = 16;

// Into at most `count` parts, with about as many runs in each.
std::vector<Bins::Batches> cutIntoParts(Bins::Batches batches, size_t runCount, size_t count) {
    std::vector<Bins::Batches> parts;
    size_t first = 0;
    size_t passedRuns = 0;
    for (size_t i = 0; i < batches.size() && parts.size() < count; ++i) {
        passedRuns += batches[i].size();
        if (passedRuns * count < (parts.size() + 1) * runCount) continue;
        parts.push_back(batches.subspan(first, i + 1 - first));
        first = i + 1;
    }
    return parts;
}

}  // namespace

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

// Both ways are counting sorts, which are stable and so keep the order of submission.
void Bins::sortIntoTiles(Batches batches, ThreadPool& threads) {
    size_t runCount = 0;
    for (const std::span<const TileRun> batch : batches) runCount += batch.size();
    if (runs_.size() < runCount) runs_.resize(runCount);
    const size_t partCount = std::min({runCount / std::max(kRunsOfPart, kRunsOfPartInTile * grid_.count()),
                                       size_t{threads.workerCount()}, kMaxParts});
    if (partCount < 2) return sortAlone(batches);
    sortInParts(cutIntoParts(batches, runCount, partCount), threads);
}

// A tile's runs are those of the first part, then those of the second, and so on.
void Bins::sortInParts(std::span<const Batches> parts, ThreadPool& threads) {
    struct Share {
        uint32_t runs;  // first their number, and then where the next one goes
        uint32_t primitives;
    };
    const size_t tileCount = grid_.count();
    std::vector<Share> shares(parts.size() * tileCount);
    const auto forEachRun = [&](auto visit) {
        threads.parallelFor(parts.size(), [&](uint32_t part, uint32_t /*worker*/) {
            Share* const ofPart = &shares[part * tileCount];
            for (const std::span<const TileRun> batch : parts[part]) {
                for (const TileRun& entry : batch) visit(ofPart[entry.tile], entry.run);
            }
        });
    };
    forEachRun([](Share& share, const BinRun& run) { share = {share.runs + 1, share.primitives + run.count}; });
    uint32_t nextRun = 0;
    for (uint32_t index = 0; index < tileCount; ++index) {
        BinnedTile tile{.index = index, .firstRun = nextRun};
        for (size_t i = index; i < shares.size(); i += tileCount) {
            nextRun += std::exchange(shares[i].runs, nextRun);
            tile.primitiveCount += shares[i].primitives;
        }
        tile.runCount = nextRun - tile.firstRun;
        if (tile.runCount == 0) continue;
        tiles_.push_back(tile);
        tileNumbers_[index] = tiles_.size();
    }
    forEachRun([runs = runs_.data()](Share& share, const BinRun& run) { runs[share.runs++] = run; });
}

// It touches nothing for an empty tile, of which a layered framebuffer may have millions.
void Bins::sortAlone(Batches batches) {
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
    for (const std::span<const TileRun> batch : batches) {
        for (const TileRun& entry : batch) {
            BinnedTile& tile = tiles_[tileNumbers_[entry.tile] - 1];
            runs_[tile.firstRun + tile.runCount++] = entry.run;
        }
    }
}

}  // namespace frisket
