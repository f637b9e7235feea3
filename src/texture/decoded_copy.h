// The decoded copy of a compressed image, which is filled in as it is sampled.
//
// It is decoded one row of blocks at a time. Flags in the image's own memory tell which rows are up to date, and which
// levels are so as a whole. Whatever writes blocks only lowers those flags, so memory of zeros counts as not decoded. A
// sampler looks at the flag of its level, and only while that is down does it ask for the rows under its taps.
//
// All of it may be used by several threads at once.
#pragma once

#include <span>

#include "texture/image_layout.h"

namespace frisket {

// Rows of blocks in one level.
struct BlockRows {
    uint32_t level = 0;
    uint32_t firstLayer = 0;
    uint32_t layerCount = 0;
    uint32_t firstRow = 0;
    uint32_t rowCount = 0;

    bool operator==(const BlockRows&) const = default;
};

class DecodedCopy {
public:
    // The copy that a view of this format reads.
    DecodedCopy(const ImageLayout& layout, std::byte* memory, VkFormat viewFormat)
        : layout_(&layout), memory_(memory), format_(viewFormat) {}

    // All of the image's memory.
    std::span<std::byte> memory() const { return {memory_, layout_->sizeBytes()}; }

    // To follow a write to these blocks. It also serves the image's other decoded copy, if it has one.
    void markStale(const BlockRows& rows) const;

    void decode(const BlockRows& rows) const;

    // Decodes the rows in which these texels lie. Asking takes time, so each call also pays towards the rest of the
    // level: by the time that asking has cost as much as decoding all of it, the level is whole and the calls end.
    void decodeTexels(const std::byte* base, std::span<const int32_t> offsetsBytes) const;

private:
    uint32_t rowsInLayer(uint32_t level) const;
    void lowerFlags(const BlockRows& rows) const;
    // `row` counts on through the layers.
    void decodeRow(uint32_t level, uint32_t row) const;
    void decodeNextStaleRow(uint32_t level) const;

    const ImageLayout* layout_;
    std::byte* memory_;
    VkFormat format_;
};

}  // namespace frisket
