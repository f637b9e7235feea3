// What BC6H and BC7 share: a block is a stream of bits, and its texels fall into up to three subsets.
#pragma once

#include <cstdint>

#include "format/block_codecs.h"

namespace frisket {

// Reads the 128 bits of a block from the lowest up.
class BlockBits {
public:
    explicit BlockBits(const std::byte* block)
        : low_(loadLittleEndian64(block)), high_(loadLittleEndian64(block + 8)) {}

    uint32_t take(uint32_t count) {
        if (count == 0) return 0;
        const uint32_t value = bitField(low_, 0, count);
        low_ = low_ >> count | high_ << (64 - count);
        high_ >>= count;
        return value;
    }

private:
    uint64_t low_;
    uint64_t high_;
};

class BptcPartition {
public:
    BptcPartition(uint32_t subsetCount, uint32_t number) : subsetCount_(subsetCount), number_(number) {}

    uint32_t subsetOf(uint32_t texel) const;
    // Reads an index for each texel, and gives the share of the second endpoint that it stands for, in 64ths.
    Block4x4<uint8_t> takeWeights(BlockBits& bits, uint32_t indexBits) const;

private:
    bool isAnchor(uint32_t texel) const;

    uint32_t subsetCount_;
    uint32_t number_;
};

constexpr int32_t bptcInterpolate(int32_t from, int32_t to, int32_t weight) {
    return (from * (64 - weight) + to * weight + 32) >> 6;
}

}  // namespace frisket
