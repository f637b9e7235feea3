// The steps that copy one region to or from an image, or change its layout. Commands and host copies share them:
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
void decodeIfCompressed(Steps& steps, const ImageRegion& region, BoxSize size) {
    if (region.format.isCompressed()) steps.add(decodeCommand(region, size));
}

// For a VkImageMemoryBarrier or the like. An image's memory is the same in every layout, so there is nothing to do,
// except that zero-initialised blocks do not decode to zeros: the BC1 block of zeros is opaque.
template <typename Steps, typename Transition>
void changeLayout(Steps& steps, const Transition& transition) {
    if (transition.oldLayout != VK_IMAGE_LAYOUT_ZERO_INITIALIZED_EXT) return;
    const Image& image = *Image::from(transition.image);
    if (!formatInfo(image.format()).isCompressed()) return;
    forEachSubresource(image, transition.subresourceRange,
                       [&](const ImageRegion& region, BoxSize size) { steps.add(decodeCommand(region, size)); });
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
        decodeIfCompressed(steps, to, size);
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
        decodeIfCompressed(steps, inImage, size);
    }
}

}  // namespace frisket::api
