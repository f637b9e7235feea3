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

    // Fewer than 64.
    uint64_t takeMany(uint32_t count) {
        if (count == 0) return 0;
        const uint64_t value = low_ & ((uint64_t{1} << count) - 1);
        low_ = low_ >> count | high_ << (64 - count);
        high_ >>= count;
        return value;
    }
    uint32_t take(uint32_t count) { return static_cast<uint32_t>(takeMany(count)); }

private:
    uint64_t low_;
    uint64_t high_;
};

class BptcPartition {
public:
    BptcPartition(uint32_t subsetCount, uint32_t number);

    uint32_t subsetOf(uint32_t texel) const { return bitField(subsets_, 2 * texel, 2); }

    // Reads an index for each texel, and gives them all at their full width, texel 0 lowest.
    uint64_t takeIndices(BlockBits& bits, uint32_t indexBits) const {
        uint64_t indices = bits.takeMany(16 * indexBits - subsetCount_);
        for (uint32_t subset = 0; subset < subsetCount_; ++subset) {
            const uint64_t belowMissingBit = (uint64_t{1} << ((anchors_[subset] + 1) * indexBits - 1)) - 1;
            indices = (indices & belowMissingBit) | (indices & ~belowMissingBit) << 1;
        }
        return indices;
    }

private:
    uint32_t subsetCount_;
    uint32_t subsets_ = 0;
    std::array<uint8_t, 3> anchors_{};  // the texels whose indices lack their high bit, in rising order
};

// The share of the second endpoint, in 64ths. The specification's tables are the indices spread evenly, and rounded.
constexpr uint16_t bptcWeight(uint32_t index, uint32_t indexBits) {
    const uint32_t lastIndex = (1u << indexBits) - 1;
    return static_cast<uint16_t>((index * 64 + lastIndex / 2) / lastIndex);
}

// For numbers, or for vectors of them.
template <typename Number>
constexpr Number bptcInterpolate(Number from, Number to, Number weight) {
    return (from * (64 - weight) + to * weight + 32) >> 6;
}

}  // namespace frisket
