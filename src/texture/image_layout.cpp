#include "texture/image_layout.h"

#include "base/bits.h"
#include "base/cpu.h"
#include "base/error.h"
#include "format/blocks.h"
#include "texture/residency_map.h"

#include <algorithm>

namespace frisket {
namespace {

// The decoded copies of a compressed image are laid out as further planes.
constexpr uint32_t kDecodedPlane = 1;
constexpr uint32_t kOtherDecodedPlane = 2;
constexpr uint64_t kRowAlignmentBytes = 16;
// A sampler loads a texel together with its right-hand neighbour, even where it has none.
constexpr uint64_t kOverreadBytes = 16;

// The flags of a decoded copy begin with these. Those of the rows follow.
struct LevelFlags {
    std::array<uint32_t, LevelTables::kLevels> isLevelWhole;
    std::array<uint32_t, LevelTables::kLevels> firstStaleRow;
};

// Rows a large power of two apart would compete for the same few sets of the cache, so a multiple of 512 bytes gets one
// more cache line. Rows that are only a little longer are padded up to the same pitch, because maintenance4 promises
// that a wider image never needs less memory.
uint64_t rowPitchFor(uint64_t rowBytes) {
    constexpr uint64_t kConflictBytes = 512;
    const uint64_t alignedBytes = alignUp(rowBytes, kRowAlignmentBytes);
    if (alignedBytes < kConflictBytes) return alignedBytes;
    return std::max(alignedBytes, alignedBytes / kConflictBytes * kConflictBytes + kCacheLineBytes);
}

}  // namespace

ImageLayout::ImageLayout(const ImageShape& shape) : shape_(shape) {
    const FormatInfo& info = formatInfo(shape.format);
    const uint32_t planeCount = info.planeCount + (info.isCompressed() ? 1 : 0) + (shape.hasBothDecodings ? 1 : 0);
    for (uint32_t plane = 0; plane < planeCount; ++plane) {
        planeOffsetBytes_[plane] = shape.disjoint ? 0 : sizeBytes_;
        LevelTables& tables = levelTables_[plane];
        uint64_t endBytes = 0;  // of the levels so far, in the plane
        for (uint32_t level = 0; level < shape.mipLevels; ++level) {
            const Surface surface = levelShape(plane, level);
            const uint64_t offsetBytes = alignUp(endBytes, kImageAlignmentBytes);
            endBytes = offsetBytes + surface.layers * surface.layerPitchBytes;
            if (level >= LevelTables::kLevels) continue;
            tables.offsetBytes[level] = static_cast<uint32_t>(offsetBytes);
            tables.rowPitchBytes[level] = static_cast<uint32_t>(surface.rowPitchBytes);
            tables.layerPitchBytes[level] = static_cast<uint32_t>(surface.layerPitchBytes);
        }
        planeSizeBytes_[plane] = alignUp(endBytes + kOverreadBytes, kImageAlignmentBytes);
        sizeBytes_ += planeSizeBytes_[plane];
    }
    if (info.isCompressed()) placeDecodingFlags(planeCount);
}

void ImageLayout::placeDecodingFlags(uint32_t planeCount) {
    const uint32_t levelCount = std::min(shape_.mipLevels, LevelTables::kLevels);
    for (uint32_t level = 0; level < levelCount; ++level) {
        const Surface blocks = levelShape(0, level);
        const auto rowCount = static_cast<uint32_t>(blocks.layers * blocks.layerPitchBytes / blocks.rowPitchBytes);
        firstBlockRow_[level + 1] = firstBlockRow_[level] + rowCount;
    }
    for (uint32_t plane = kDecodedPlane; plane < planeCount; ++plane) {
        flagsOffsetBytes_[plane] = sizeBytes_;
        for (uint32_t level = 0; level < levelCount; ++level)
            levelTables_[plane].wholeFlagOffsetBytes[level] =
                static_cast<uint32_t>(sizeBytes_ + level * sizeof(uint32_t));
        sizeBytes_ += alignUp(sizeof(LevelFlags) + firstBlockRow_[levelCount], kImageAlignmentBytes);
    }
}

DecodingFlags ImageLayout::decodingFlags(std::byte* memory, VkFormat viewFormat, uint32_t level) const {
    auto* const levels = reinterpret_cast<LevelFlags*>(memory + flagsOffsetBytes_[decodedPlane(viewFormat)]);
    auto* const rows = reinterpret_cast<uint8_t*>(levels + 1);
    return {&levels->isLevelWhole[level],
            &levels->firstStaleRow[level],
            {rows + firstBlockRow_[level], rows + firstBlockRow_[level + 1]}};
}

uint64_t ImageLayout::planeSizeBytes(VkImageAspectFlags planeAspect) const {
    return planeSizeBytes_[formatInfo(shape_.format).planeOf(planeAspect)];
}

VkExtent3D ImageLayout::levelExtent(uint32_t level) const {
    const auto shrink = [level](uint32_t size) { return std::max(size >> level, 1u); };
    return {shrink(shape_.extent.width), shrink(shape_.extent.height), shrink(shape_.extent.depth)};
}

VkSubresourceLayout ImageLayout::subresourceLayout(const VkImageSubresource& subresource) const {
    const Level level = locate(formatInfo(shape_.format).planeOf(subresource.aspectMask), subresource.mipLevel);
    const VkDeviceSize layerPitchBytes = level.surface.layerPitchBytes;
    return {.offset = level.offsetBytes + subresource.arrayLayer * layerPitchBytes,
            .size = layerPitchBytes * levelExtent(subresource.mipLevel).depth,
            .rowPitch = level.surface.rowPitchBytes,
            .arrayPitch = layerPitchBytes,
            .depthPitch = layerPitchBytes};
}

Surface ImageLayout::surface(const ImageMemory& memory, VkImageAspectFlags aspect, uint32_t level) const {
    const uint32_t plane = formatInfo(shape_.format).planeOf(aspect);
    Level located = locate(plane, level);
    std::byte* bound = memory[shape_.disjoint ? plane : 0];
    located.surface.data = bound ? bound + located.offsetBytes : nullptr;
    return located.surface;
}

Surface ImageLayout::decodedSurface(const ImageMemory& memory, VkFormat viewFormat, uint32_t level) const {
    Level located = locate(decodedPlane(viewFormat), level);
    located.surface.data = memory[0] + located.offsetBytes;
    return located.surface;
}

const LevelTables* ImageLayout::levelTables(VkFormat viewFormat, VkImageAspectFlags aspect, uint32_t firstLevel) const {
    const uint32_t plane =
        formatInfo(viewFormat).isCompressed() ? decodedPlane(viewFormat) : formatInfo(shape_.format).planeOf(aspect);
    return reinterpret_cast<const LevelTables*>(levelTables_[plane].offsetBytes.data() + firstLevel);
}

uint32_t ImageLayout::decodedPlane(VkFormat viewFormat) const {
    if (viewFormat == shape_.format) return kDecodedPlane;
    const FormatInfo& image = formatInfo(shape_.format);
    const bool readsOther = viewFormat == image.otherDecoding;
    if (readsOther ? !shape_.hasBothDecodings : formatInfo(viewFormat).withoutSrgb != image.withoutSrgb) {
        fail(VK_ERROR_FORMAT_NOT_SUPPORTED,
             "an image of format %s cannot have a view of format %s, by its class, flags or list of formats",
             image.name, formatInfo(viewFormat).name);
    }
    return readsOther ? kOtherDecodedPlane : kDecodedPlane;
}

PlaneInfo ImageLayout::planeInfo(uint32_t plane) const {
    const FormatInfo& image = formatInfo(shape_.format);
    if (!image.isCompressed() || plane < kDecodedPlane) return image.planes[plane];
    return {(plane == kDecodedPlane ? image : formatInfo(image.otherDecoding)).decodedFormat};
}

ImageLayout::Level ImageLayout::locate(uint32_t plane, uint32_t level) const {
    uint64_t offsetBytes = planeOffsetBytes_[plane];
    const bool isInTable = planeSizeBytes_[plane] <= UINT32_MAX && level < LevelTables::kLevels;
    if (isInTable) return {levelShape(plane, level), offsetBytes + levelTables_[plane].offsetBytes[level]};
    for (uint32_t earlier = 0; earlier < level; ++earlier) {
        const Surface surface = levelShape(plane, earlier);
        offsetBytes += alignUp(surface.layers * surface.layerPitchBytes, kImageAlignmentBytes);
    }
    return {levelShape(plane, level), offsetBytes};
}

Surface ImageLayout::levelShape(uint32_t plane, uint32_t level) const {
    const FormatInfo& image = formatInfo(shape_.format);
    const bool decoded = image.isCompressed() && plane >= kDecodedPlane;
    const PlaneInfo stored = planeInfo(plane);
    const VkExtent3D extent = levelExtent(level);
    Surface surface{.format = stored.format,
                    .width = countBlocks(extent.width, stored.widthDivisor),
                    .height = countBlocks(extent.height, stored.heightDivisor),
                    .layers = extent.depth * shape_.arrayLayers,
                    .samples = shape_.samples};
    const uint64_t columns = countBlocks(surface.width, image.blockWidth) * (decoded ? image.blockWidth : 1);
    const uint64_t rows = countBlocks(surface.height, image.blockHeight) * (decoded ? image.blockHeight : 1);
    const uint64_t rowBytes = columns * formatInfo(surface.format).blockBytes;
    surface.rowPitchBytes =
        shape_.isPartlyResident ? alignUp(rowBytes, residency_map::kUnitBytes) : rowPitchFor(rowBytes);
    surface.samplePitchBytes = surface.rowPitchBytes * rows;
    surface.layerPitchBytes = surface.samplePitchBytes * surface.samples;
    return surface;
}

}  // namespace frisket
