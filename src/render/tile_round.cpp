#include "render/tile_round.h"

#include <algorithm>
#include <optional>

#include "base/clock.h"
#include "base/jobs/loop_in_shares.h"
#include "base/jobs/thread_pool.h"
#include "render/observers/pass_clock.h"
#include "render/observers/pass_observer.h"

namespace frisket {
namespace {

// Among more tiles than this, hardly one is a large part of the work.
constexpr uint32_t kMaxOrderedTiles = 16384;

}  // namespace

// While the bins are merely full, a tile that has no primitives is left alone, and runs its commands later.
bool TileRound::visitsAll() const { return (!commands.all().empty() || observer) && end != RoundEnd::BinsFull; }

uint32_t TileRound::tileCount() const { return visitsAll() ? bins.grid().count() : bins.tiles().size(); }

bool TileRound::isBrief() const {
    constexpr uint32_t kBriefPrimitives = 16;
    return tileCount() <= 1 && (bins.tiles().empty() || bins.tiles()[0].primitiveCount <= kBriefPrimitives);
}

uint32_t TileRound::tileAt(uint32_t position) const { return visitsAll() ? position : bins.tiles()[position].index; }

void TileRound::run(ThreadPool& threads, std::span<std::unique_ptr<TileWorker>> workers) const {
    const auto runOn = [&](uint32_t worker, uint32_t index) {
        if (!workers[worker]) workers[worker] = std::make_unique<TileWorker>();
        runTile(*workers[worker], index);
    };
    if (!times || bins.tiles().size() <= threads.workerCount() || tileCount() > kMaxOrderedTiles)
        return parallelForInShares(threads, tileCount(),
                                   [&](uint32_t i, uint32_t worker) { runOn(worker, tileAt(i)); });

    std::vector<WeighedTile> order = weighTiles();
    const uint32_t heavyCount = putHeavyTilesFirst(order, threads.workerCount());
    const auto runAndWeigh = [&](uint32_t i, uint32_t worker) {
        const uint64_t startNs = deviceTimeNs();
        runOn(worker, order[i].index);
        order[i].weight = std::min<uint64_t>(deviceTimeNs() - startNs, UINT32_MAX);
    };
    parallelForInShares(threads, order.size(), runAndWeigh, heavyCount);
    for (const WeighedTile& tile : order) times->note(likeness, tile.index, tile.weight);
}

// By their last times if most have one, and otherwise by their numbers of primitives.
std::vector<WeighedTile> TileRound::weighTiles() const {
    std::vector<WeighedTile> tiles(tileCount());
    for (uint32_t i = 0; i < tiles.size(); ++i) tiles[i] = {tileAt(i), times->weight(likeness, tileAt(i))};
    if (std::ranges::count(tiles, 0U, &WeighedTile::weight) <= std::ssize(tiles) / 4) return tiles;
    for (WeighedTile& tile : tiles) {
        const BinnedTile* binned = bins.find(tile.index);
        tile.weight = binned ? binned->primitiveCount : 0;
    }
    return tiles;
}

void TileRound::runTile(TileWorker& worker, uint32_t index) const {
    const TileGrid& grid = bins.grid();
    const TileLocation tile{index % grid.tilesX * kTileSidePixels, index / grid.tilesX % grid.tilesY * kTileSidePixels,
                            index / grid.tilesX / grid.tilesY};
    if (tile.clip(renderArea).isEmpty()) return;
    worker.buffers.beginTile(layouts, tile, renderArea);
    worker.pipeline.beginTile(bins.base(), tile);
    const std::unique_ptr<TileObserver> visit = observer ? observer->visitTile(index, tile, worker.buffers) : nullptr;

    const std::span<const TileCommand> all = commands.all();
    uint32_t next = commands.nextTouching(tile, nextCommands.empty() ? 0 : nextCommands[index]);
    const auto runCommandsBefore = [&](uint32_t draw) {
        for (; next < all.size() && all[next].drawsBefore <= draw; next = commands.nextTouching(tile, next + 1)) {
            worker.pipeline.finish();
            if (visit) {
                visit->runCommand(next, all[next]);
            } else {
                all[next].run(worker.buffers);
            }
        }
    };
    std::optional<PassClock::TileStopwatch> stopwatch;
    if (clock) stopwatch.emplace(*clock);
    const auto passTimestampsBefore = [&](uint32_t draw) {
        if (!stopwatch || !stopwatch->hasTimestampBefore(draw)) return;
        worker.pipeline.finish();
        stopwatch->lap(draw);
    };
    worker.list.gather(bins, index);
    TilePipeline::prefetch(draws, worker.list);
    for (const TileList::Draw& draw : worker.list.draws()) {
        passTimestampsBefore(draw.index);
        runCommandsBefore(draw.index);
        if (visit) {
            visit->draw(draw.index, worker.pipeline, worker.list.primitives(draw));
        } else {
            worker.pipeline.draw(draws[draw.index], worker.list.primitives(draw));
        }
    }
    passTimestampsBefore(draws.size());
    if (end != RoundEnd::BinsFull) runCommandsBefore(draws.size());
    worker.pipeline.finish();
    if (visit) visit->endVisit();
    worker.buffers.store(end == RoundEnd::EndOfPass);
    if (stopwatch) stopwatch->lap(draws.size());
    if (!nextCommands.empty()) nextCommands[index] = next;
}

}  // namespace frisket
