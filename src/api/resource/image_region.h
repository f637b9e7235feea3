// Parts of images as transfers address them: in blocks, which are single texels for most formats.
#pragma once

#include "api/resource/image.h"
#include "exec/transfer_commands.h"
#include "format/surface.h"

namespace frisket::api {

// One plane of a level, seen from a corner.
struct ImageRegion {
    ImageRegion(const Image& image, VkImageAspectFlags aspects, uint32_t level, uint32_t baseLayer, VkOffset3D offset);

    MemoryBox box(uint32_t sample = 0) const;
    // An extent in texels, as blocks. It has depth or layers, and never both.
    BoxSize sizeOf(VkExtent3D extent, uint32_t layerCount) const;
    // Layers of `extent` texels of this plane as they lie in a buffer: without padding, and with stencil as bytes.
    MemoryBox packedBox(std::byte* data, VkExtent2D extent) const;

    const Image& image;
    uint32_t level;
    Surface surface;
    const FormatInfo& format;
    TexelPart part;
    uint32_t xBlocks;
    uint32_t yBlocks;
    uint32_t layer;  // or slice
};

// Calls visit(aspects) for each plane that holds any of the aspects. Only D24S8 has a plane with two.
template <typename Visit>
void forEachPlane(const Image& image, VkImageAspectFlags aspects, const Visit& visit) {
    if (formatInfo(image.format()).planeCount == 1) return visit(aspects);
    for (VkImageAspectFlags left = aspects; left; left &= left - 1) visit(left & -left);
}

// Calls visit(region, size) for each plane of each level of a range.
template <typename Visit>
void forEachSubresource(const Image& image, const VkImageSubresourceRange& openRange, const Visit& visit) {
    const VkImageSubresourceRange range = image.countedRange(openRange);
    for (uint32_t level = range.baseMipLevel; level < range.baseMipLevel + range.levelCount; ++level) {
        forEachPlane(image, range.aspectMask, [&](VkImageAspectFlags aspects) {
            const ImageRegion region(image, aspects, level, range.baseArrayLayer, {});
            visit(region, region.sizeOf(image.layout().levelExtent(level), range.layerCount));
        });
    }
}

MarkStaleCommand markStaleCommand(const ImageRegion& region, BoxSize size);

}  // namespace frisket::api
