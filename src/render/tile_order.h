// The order in which threads take the tiles of a round. A heavy tile that began last would keep all the others waiting.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <span>

namespace frisket {

struct WeighedTile {
    uint32_t index;
    uint32_t weight;  // in any unit
};

// Moves the tiles that could hold up the end to the front, heaviest first. The others keep their order, so that
// neighbours, which read the same texels, stay together. Returns how many it has moved.
uint32_t putHeavyTilesFirst(std::span<WeighedTile> tiles, uint32_t workerCount);

// How long each tile took the last time that a like round ran, which is mostly a frame ago. Only that shows where a
// costly shader runs. It is thread-safe. Rounds may overwrite each other's times, which can only spoil the order.
class TileTimes {
public:
    // `round` is any hash of what the round draws. Zero if no time is known.
    uint32_t weight(uint64_t round, uint32_t tile) const {
        return weights_[(round + tile) % kCount].load(std::memory_order_relaxed);
    }
    void note(uint64_t round, uint32_t tile, uint64_t timeNs);

private:
    static constexpr size_t kCount = size_t{1} << 15;

    std::array<std::atomic<uint16_t>, kCount> weights_{};
};

}  // namespace frisket
