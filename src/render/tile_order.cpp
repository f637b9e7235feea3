#include "render/tile_order.h"

#include <algorithm>
#include <functional>
#include <ranges>

namespace frisket {

uint32_t putHeavyTilesFirst(std::span<WeighedTile> tiles, uint32_t workerCount) {
    // A lighter tile delays the end by less than this part of the round's time.
    constexpr uint64_t kParts = 24;
    uint64_t total = 0;
    for (const WeighedTile& tile : tiles) total += tile.weight;
    const uint64_t light = std::max(total / (workerCount * kParts), total / std::max<size_t>(tiles.size(), 1));
    // From the back, so that the light tiles move up in their order.
    auto firstLight = tiles.end();
    for (WeighedTile& tile : std::views::reverse(tiles)) {
        if (tile.weight <= light) std::swap(tile, *--firstLight);
    }
    std::ranges::sort(tiles.begin(), firstLight, std::greater(), &WeighedTile::weight);
    return firstLight - tiles.begin();
}

void TileTimes::note(uint64_t round, uint32_t tile, uint64_t timeNs) {
    constexpr uint64_t kUnitNs = 1024;
    weights_[(round + tile) % kCount].store(std::min<uint64_t>(timeNs / kUnitNs + 1, UINT16_MAX),
                                            std::memory_order_relaxed);
}

}  // namespace frisket
