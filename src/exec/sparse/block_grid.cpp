#include "exec/sparse/block_grid.h"

#include <bit>

#include "base/bits.h"
#include "base/sparse_blocks.h"

namespace frisket {
namespace {

// "Standard Sparse Image Block Shapes", for texels or compressed blocks of 1, 2, 4, 8 and 16 bytes.
constexpr VkExtent3D kFlatShapes[] = {{256, 256, 1}, {256, 128, 1}, {128, 128, 1}, {128, 64, 1}, {64, 64, 1}};
constexpr VkExtent3D kVolumeShapes[] = {{64, 32, 32}, {32, 32, 32}, {32, 32, 16}, {32, 16, 16}, {16, 16, 16}};

VkExtent3D granularityOf(const FormatInfo& plane, VkImageType type, uint32_t samples) {
    const VkExtent3D shape =
        (type == VK_IMAGE_TYPE_3D ? kVolumeShapes : kFlatShapes)[std::countr_zero(plane.blockBytes)];
    // Each doubling of the samples halves the width and the height in turn.
    const int halvings = std::countr_zero(samples);
    return {(shape.width >> (halvings + 1) / 2) * plane.blockWidth, (shape.height >> halvings / 2) * plane.blockHeight,
            shape.depth};
}

VkImageAspectFlags aspectsOf(const FormatInfo& format, uint32_t plane) {
    if (format.planeCount == 1) return format.aspects;
    return plane == 0 ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_STENCIL_BIT;
}

// R10X6 and its like. The CTS expects a shader that samples a sparse one to hand on the unused bits as well.
bool isPaddedVideoPlane(const FormatInfo& format) {
    const uint32_t bits = format.firstChannel().bits;
    return format.isColor() && !format.isCompressed() && (bits == 10 || bits == 12) && !format.hasChannel(2);
}

uint32_t volumeOf(VkExtent3D extent) { return extent.width * extent.height * extent.depth; }

}  // namespace

bool hasSparseBlocks(const FormatInfo& format) {
    if (!format.isKnown() || format.needsYcbcrConversion || isPaddedVideoPlane(format)) return false;
    const uint8_t texelBytes = formatInfo(format.planes[0].format).blockBytes;
    return std::has_single_bit(texelBytes) && texelBytes <= 16;
}

std::vector<VkSparseImageFormatProperties> sparseFormatProperties(const FormatInfo& format, VkImageType type,
                                                                  uint32_t samples) {
    std::vector<VkSparseImageFormatProperties> all;
    for (uint32_t plane = 0; plane < format.planeCount; ++plane) {
        all.push_back({aspectsOf(format, plane), granularityOf(formatInfo(format.planes[plane].format), type, samples),
                       VK_SPARSE_IMAGE_FORMAT_SINGLE_MIPTAIL_BIT});
    }
    return all;
}

BlockGrid::BlockGrid(const ImageLayout& layout, VkImageType type) {
    const ImageShape& shape = layout.shape();
    for (const auto& properties : sparseFormatProperties(formatInfo(shape.format), type, shape.samples)) {
        Plane plane{.properties = properties, .aspect = properties.aspectMask & -properties.aspectMask};
        const auto addLevel = [&](VkExtent3D blockCounts) {
            plane.blockCounts.push_back(blockCounts);
            plane.firstBlocks.push_back(blockCount_);
            blockCount_ += volumeOf(blockCounts);
        };
        const VkExtent3D block = properties.imageGranularity;
        for (; plane.tailLevel < shape.mipLevels; ++plane.tailLevel) {
            const VkExtent3D extent = layout.levelExtent(plane.tailLevel);
            if (extent.width < block.width || extent.height < block.height || extent.depth < block.depth) break;
            addLevel({divideRoundingUp(extent.width, block.width), divideRoundingUp(extent.height, block.height),
                      divideRoundingUp(extent.depth, block.depth) * shape.arrayLayers});
        }
        for (uint32_t level = plane.tailLevel; level < shape.mipLevels; ++level) {
            const Surface surface = layout.surface({}, plane.aspect, level);
            plane.tailBytes += surface.layers * surface.layerPitchBytes;
        }
        addLevel({static_cast<uint32_t>(divideRoundingUp(plane.tailBytes, kSparseBlockBytes)), 1, 1});
        planes_.push_back(std::move(plane));
    }
}

std::vector<VkSparseImageMemoryRequirements> BlockGrid::requirements() const {
    std::vector<VkSparseImageMemoryRequirements> all;
    for (const Plane& plane : planes_) {
        all.push_back({.formatProperties = plane.properties,
                       .imageMipTailFirstLod = plane.tailLevel,
                       .imageMipTailSize = alignUp(plane.tailBytes, kSparseBlockBytes),
                       .imageMipTailOffset = plane.firstBlocks.back() * kSparseBlockBytes});
    }
    return all;
}

uint32_t BlockGrid::blockAt(const BlockPlace& place) const {
    const Plane& plane = planes_[place.plane];
    const VkExtent3D counts = plane.blockCounts[place.level];
    return plane.firstBlocks[place.level] + (place.z * counts.height + place.y) * counts.width + place.x;
}

BlockPlace BlockGrid::placeOf(uint32_t block) const {
    uint32_t index = 0;
    while (index + 1 < planes_.size() && planes_[index + 1].firstBlocks[0] <= block) ++index;
    const Plane& plane = planes_[index];
    uint32_t level = 0;
    while (level < plane.tailLevel && plane.firstBlocks[level + 1] <= block) ++level;
    const VkExtent3D counts = plane.blockCounts[level];
    const uint32_t inLevel = block - plane.firstBlocks[level];
    return {index, level, inLevel % counts.width, inLevel / counts.width % counts.height,
            inLevel / counts.width / counts.height};
}

}  // namespace frisket
