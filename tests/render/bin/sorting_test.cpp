#include <gmock/gmock.h>

#include <map>

#include "base/jobs/thread_pool.h"
#include "render/bin/bins.h"
#include "render/tile_order.h"
#include "support/random.h"

namespace frisket {
namespace {

// Enough runs for every thread to sort a part, in batches of very different sizes. Odd tiles stay empty.
TEST(Bins, KeepTheOrderOfEachTilesRunsOnAnyNumberOfThreads) {
    constexpr TileGrid kGrid{10, 5, 2};
    test::Random random(1);
    std::vector<std::vector<TileRun>> batches(60);
    std::map<uint32_t, std::vector<uint32_t>> expected;
    uint32_t number = 0;
    for (std::vector<TileRun>& batch : batches) {
        batch.resize(random.pick({0, 0, 1, 300, 4000}));
        for (TileRun& entry : batch) {
            entry = {2 * random.below(kGrid.count() / 2), {.draw = number++, .count = 3}};
            expected[entry.tile].push_back(entry.run.draw);
        }
    }
    const std::vector<std::span<const TileRun>> spans(batches.begin(), batches.end());
    BinMemory memory(1);
    Bins bins;
    for (const uint32_t workers : {1, 2, 3, 16, 1}) {
        ThreadPool threads(workers);
        bins.reset(kGrid, memory);
        bins.sortIntoTiles(spans, threads);
        std::map<uint32_t, std::vector<uint32_t>> found;
        for (uint32_t tile = 0; tile < kGrid.count(); ++tile) {
            for (const BinRun& run : bins.runs(tile)) found[tile].push_back(run.draw);
        }
        EXPECT_TRUE(found == expected) << workers;
        EXPECT_EQ(bins.tiles().size(), expected.size());
        for (const BinnedTile& tile : bins.tiles()) EXPECT_EQ(tile.primitiveCount, 3 * tile.runCount);
    }
}

TEST(TileOrder, HeavyTilesComeFirstAndTheOthersKeepTheirOrder) {
    std::vector<WeighedTile> tiles{{0, 2}, {1, 1}, {2, 50}, {3, 3}, {4, 0}, {5, 90}};
    EXPECT_EQ(putHeavyTilesFirst(tiles, 4), 2U);
    std::vector<uint32_t> order(tiles.size());
    std::ranges::transform(tiles, order.begin(), &WeighedTile::index);
    EXPECT_THAT(order, testing::ElementsAre(5, 2, 0, 1, 3, 4));
}

}  // namespace
}  // namespace frisket
