// How a partially resident image divides into sparse blocks.
//
// Blocks are numbered plane by plane, level by level, then along x, y and the layers or slices. A block's number times
// its size is its offset for opaque binds. The levels that are smaller than a block along any axis form the mip tail.
// It counts as one more level, of all layers, whose blocks are simply consecutive bytes of the image.
#pragma once

#include <vector>

#include "texture/image_layout.h"

namespace frisket {

// Whether images of this format can be partially resident.
bool hasSparseBlocks(const FormatInfo& format);
// One for each plane, with the specification's standard block shape.
std::vector<VkSparseImageFormatProperties> sparseFormatProperties(const FormatInfo& format, VkImageType type,
                                                                  uint32_t samples);

struct BlockPlace {
    uint32_t plane = 0;
    uint32_t level = 0;
    // In sparse blocks. `z` is the layer, unless the image is 3D.
    uint32_t x = 0;
    uint32_t y = 0;
    uint32_t z = 0;
};

class BlockGrid {
public:
    struct Plane {
        VkSparseImageFormatProperties properties;
        VkImageAspectFlags aspect;  // one of its aspects
        uint32_t tailLevel;         // the image's level count, if it has no tail
        uint64_t tailBytes;
        // These two have an entry for each level before the tail, and a last one for the tail.
        std::vector<VkExtent3D> blockCounts;
        std::vector<uint32_t> firstBlocks;
    };

    BlockGrid(const ImageLayout& layout, VkImageType type);

    const std::vector<Plane>& planes() const { return planes_; }
    uint32_t blockCount() const { return blockCount_; }
    std::vector<VkSparseImageMemoryRequirements> requirements() const;

    uint32_t blockAt(const BlockPlace& place) const;
    BlockPlace placeOf(uint32_t block) const;
    bool isInTail(const BlockPlace& place) const { return place.level == planes_[place.plane].tailLevel; }

private:
    std::vector<Plane> planes_;
    uint32_t blockCount_ = 0;
};

}  // namespace frisket
