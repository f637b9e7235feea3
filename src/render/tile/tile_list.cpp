#include "render/tile/tile_list.h"

#include <algorithm>

namespace frisket {

void TileList::gather(const Bins& bins, uint32_t tileIndex) {
    const std::span<const BinRun> runs = bins.runs(tileIndex);
    draws_.clear();
    uint32_t count = 0;
    for (const BinRun& run : runs) {
        __builtin_prefetch(bins.primitives(run).data());
        if (draws_.empty() || draws_.back().index != run.draw) draws_.push_back({run.draw, count, 0});
        draws_.back().count += run.count;
        count += run.count;
    }
    if (primitives_.size() < count + kLookAhead) primitives_.resize(count + kLookAhead);
    BinOffset* end = primitives_.data();
    for (const BinRun& run : runs) end = std::ranges::copy(bins.primitives(run), end).out;
    std::fill_n(end, kLookAhead, 0);
    for (uint32_t i = 0; i < kLookAhead; ++i) __builtin_prefetch(bins.base() + primitives_[i]);
}

}  // namespace frisket
