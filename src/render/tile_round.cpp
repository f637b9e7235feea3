#include "render/tile_round.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <optional>

#include "base/jobs/thread_pool.h"
#include "render/observers/pass_clock.h"
#include "render/observers/pass_observer.h"

namespace frisket {

// While the bins are merely full, a tile that has no primitives is left alone, and runs its commands later.
bool TileRound::visitsAll() const { return (!commands.all().empty() || observer) && end != RoundEnd::BinsFull; }

uint32_t TileRound::tileCount() const { return visitsAll() ? bins.grid().count() : bins.tiles().size(); }

bool TileRound::isBrief() const {
    constexpr uint32_t kBriefPrimitives = 16;
    return tileCount() <= 1 && (bins.tiles().empty() || bins.tiles()[0].primitiveCount <= kBriefPrimitives);
}

void TileRound::run(ThreadPool& threads, std::span<std::unique_ptr<TileWorker>> workers) const {
    const bool visitsAll = this->visitsAll();
    const bool isShared = threads.workerCount() > 1 && bins.tiles().size() > 1;
    const std::vector<uint32_t> order = isShared ? heavyTilesFirst() : std::vector<uint32_t>();
    threads.parallelFor(tileCount(), [&](uint32_t i, uint32_t worker) {
        if (!workers[worker]) workers[worker] = std::make_unique<TileWorker>();
        runTile(*workers[worker], isShared ? order[i] : visitsAll ? i : bins.tiles()[i].index);
    });
}

// A heavy tile that began last would keep all other threads waiting. Tiles are only classed by the power of two of
// their number of primitives, so that within a class neighbours, which read the same texels, stay together.
std::vector<uint32_t> TileRound::heavyTilesFirst() const {
    const auto classOf = [](const BinnedTile& tile) { return std::countl_zero(tile.primitiveCount); };
    std::array<uint32_t, 33> starts{};
    for (const BinnedTile& tile : bins.tiles()) ++starts[classOf(tile)];
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0U);

    std::vector<uint32_t> order(bins.tiles().size());
    order.reserve(tileCount());
    const auto place = [&](const BinnedTile& tile) { order[starts[classOf(tile)]++] = tile.index; };
    if (!visitsAll()) {
        std::ranges::for_each(bins.tiles(), place);
        return order;
    }
    for (uint32_t index = 0; index < bins.grid().count(); ++index) {
        const BinnedTile* tile = bins.find(index);
        tile ? place(*tile) : order.push_back(index);
    }
    return order;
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
            visit ? visit->runCommand(next, all[next]) : all[next].run(worker.buffers);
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
