// The steps that copy one region to or from an image. Commands and host copies share them:
// `steps` is a command list, which records each step, or something that runs it at once. The regions of all versions of
// Vulkan have the same members, so templates take them all.
#pragma once

#include "api/resource/image_region.h"
#include "exec/transfer_commands.h"

namespace frisket::api {

enum class CopyDirection { ToImage, FromImage };

// The side of a copy that is not an image: a buffer, or the host's memory.
struct PackedTexels {
    std::byte* data;
    uint32_t rowLength;    // in texels, or 0 for the width of the region
    uint32_t imageHeight;  // in texels, or 0 for the height of the region
};

// To follow anything that wrote blocks.
template <typename Steps>
void markStaleIfCompressed(Steps& steps, const ImageRegion& region, BoxSize size) {
    if (region.format.isCompressed()) steps.add(markStaleCommand(region, size));
}

template <typename Steps, typename Region>
void copyBetweenImages(Steps& steps, const Image& source, const Image& destination, const Region& region) {
    const VkImageSubresourceLayers& src = region.srcSubresource;
    const VkImageSubresourceLayers& dst = region.dstSubresource;
    forEachPlane(source, src.aspectMask, [&](VkImageAspectFlags aspects) {
        // The two masks differ only where each names one aspect.
        const VkImageAspectFlags dstAspects = dst.aspectMask == src.aspectMask ? aspects : dst.aspectMask;
        const ImageRegion from(source, aspects, src.mipLevel, src.baseArrayLayer, region.srcOffset);
        const ImageRegion to(destination, dstAspects, dst.mipLevel, dst.baseArrayLayer, region.dstOffset);
        const BoxSize size = from.sizeOf(region.extent, source.layerCountOf(src));
        // In a copy between colour and one aspect of D24S8, only one side has parts.
        const TexelPart part = from.part == TexelPart::Whole ? to.part : from.part;
        for (uint32_t sample = 0; sample < from.surface.samples; ++sample) {
            steps.add(CopyCommand{from.box(sample), to.box(sample), size, part});
        }
        markStaleIfCompressed(steps, to, size);
    });
}

template <typename Steps, typename Region>
void copyPackedTexels(Steps& steps, const PackedTexels& texels, CopyDirection direction, const Image& image,
                      const Region& region) {
    const VkImageSubresourceLayers& layers = region.imageSubresource;
    const VkExtent3D extent = region.imageExtent;
    const ImageRegion inImage(image, layers.aspectMask, layers.mipLevel, layers.baseArrayLayer, region.imageOffset);
    const MemoryBox packed = inImage.packedBox(texels.data, {texels.rowLength ? texels.rowLength : extent.width,
                                                             texels.imageHeight ? texels.imageHeight : extent.height});
    const BoxSize size = inImage.sizeOf(extent, image.layerCountOf(layers));
    if (direction == CopyDirection::FromImage) {
        steps.add(CopyCommand{inImage.box(), packed, size, inImage.part});
    } else {
        steps.add(CopyCommand{packed, inImage.box(), size, inImage.part});
        markStaleIfCompressed(steps, inImage, size);
    }
}

}  // namespace frisket::api
