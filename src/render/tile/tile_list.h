// One tile's primitives in one array, so that coverage can fetch ahead across batches and draws.
#pragma once

#include <span>
#include <vector>

#include "render/bin/bins.h"

namespace frisket {

class TileList {
public:
    // This many valid entries follow the last primitive of every draw.
    static constexpr uint32_t kLookAhead = 16;

    struct Draw {
        uint32_t index;
        uint32_t first;
        uint32_t count;
    };

    void gather(const Bins& bins, uint32_t tileIndex);

    std::span<const Draw> draws() const { return draws_; }
    std::span<const BinOffset> primitives(const Draw& draw) const { return {&primitives_[draw.first], draw.count}; }

private:
    std::vector<Draw> draws_;
    std::vector<BinOffset> primitives_;
};

}  // namespace frisket
