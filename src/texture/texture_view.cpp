#include "texture/texture_view.h"

#include "base/bits.h"
#include "base/sparse_blocks.h"
#include "format/blocks.h"
#include "texture/image_key.h"

#include <bit>

namespace frisket {
namespace {

uint32_t packSwizzles(const VkComponentMapping& mapping) {
    const std::array given = {mapping.r, mapping.g, mapping.b, mapping.a};
    uint32_t swizzles = 0;
    for (uint32_t channel = 0; channel < 4; ++channel) {
        const bool isIdentity = given[channel] == VK_COMPONENT_SWIZZLE_IDENTITY;
        const uint32_t source = isIdentity ? VK_COMPONENT_SWIZZLE_R + channel : static_cast<uint32_t>(given[channel]);
        swizzles |= source << (channel * ImageKey::kSwizzleBits);
    }
    return swizzles;
}

bool isPowerOfTwo(const ImageShape& image, const ViewShape& view) {
    const bool countsBlocks = formatInfo(image.format).isCompressed() && !formatInfo(view.format).isCompressed();
    return !countsBlocks && std::has_single_bit(image.extent.width) && std::has_single_bit(image.extent.height) &&
           std::has_single_bit(image.extent.depth);
}

ImageKey keyOf(const ImageShape& image, const ViewShape& view) {
    ImageKey key{.format = view.format,
                 .isPartlyResident = image.isPartlyResident,
                 .viewType = static_cast<uint32_t>(view.type),
                 .readsStencil = view.range.aspectMask == VK_IMAGE_ASPECT_STENCIL_BIT,
                 .hasMipmaps = view.range.levelCount > 1,
                 .skipsLayers = view.range.levelCount > 1 && view.range.baseArrayLayer > 0,
                 .isPowerOfTwo = isPowerOfTwo(image, view),
                 .samples = image.samples,
                 .swizzles = packSwizzles(view.conversion ? view.conversion->components : view.components),
                 .hasMinLod = view.minLod > 0};
    if (view.conversion) {
        key.ycbcrModel = view.conversion->model;
        if (view.conversion->xChromaOffset == VK_CHROMA_LOCATION_COSITED_EVEN) key.ycbcrFlags |= kCositedX;
        if (view.conversion->yChromaOffset == VK_CHROMA_LOCATION_COSITED_EVEN) key.ycbcrFlags |= kCositedY;
        if (view.conversion->range == VK_SAMPLER_YCBCR_RANGE_ITU_NARROW) key.ycbcrFlags |= kNarrowRange;
    }
    return key;
}

Surface viewedSurface(const ImageLayout& layout, const ImageMemory& memory, const ViewShape& view,
                      VkImageAspectFlags aspect, uint32_t level) {
    if (formatInfo(view.format).isCompressed()) return layout.decodedSurface(memory, view.format, level);
    // An uncompressed view of a compressed image has a texel for each block.
    Surface surface = layout.surface(memory, aspect, level);
    surface.width = countBlocks(surface.width, formatInfo(surface.format).blockWidth);
    surface.height = countBlocks(surface.height, formatInfo(surface.format).blockHeight);
    return surface;
}

// ImageDescriptor::data, for one plane. `first` is the view's first level.
std::byte* firstTexel(const ImageLayout& layout, const ImageMemory& memory, const ViewShape& view,
                      VkImageAspectFlags aspect, const Surface& first) {
    if (view.range.levelCount <= 1) return first.row(0, view.range.baseArrayLayer);
    return view.range.baseMipLevel == 0 ? first.data : viewedSurface(layout, memory, view, aspect, 0).data;
}

uint32_t reachUnits(uint64_t sizeBytes) { return divideRoundingUp(sizeBytes, ImageDescriptor::kReachUnitBytes); }

}  // namespace

ImageDescriptor makeImageDescriptor(const ImageLayout& layout, const ImageMemory& memory, const ViewShape& view) {
    const FormatInfo& format = formatInfo(view.format);
    const VkImageSubresourceRange& range = view.range;
    const VkImageAspectFlags aspect =
        format.isMultiPlanar() ? VkImageAspectFlags{VK_IMAGE_ASPECT_PLANE_0_BIT} : range.aspectMask;
    const Surface first = viewedSurface(layout, memory, view, aspect, range.baseMipLevel);
    const bool isVolume = view.type == VK_IMAGE_VIEW_TYPE_3D;
    ImageDescriptor descriptor{
        .data = firstTexel(layout, memory, view, aspect, first),
        .width = first.width,
        .height = static_cast<uint16_t>(first.height),
        .depthOrLayers = static_cast<uint16_t>(isVolume ? view.sliceCount.value_or(first.layers) : range.layerCount),
        .key = std::bit_cast<uint64_t>(keyOf(layout.shape(), view)),
        .levels = layout.levelTables(view.format, aspect, range.baseMipLevel),
        .levelCount = static_cast<uint8_t>(range.levelCount),
        .sampleCount = static_cast<uint8_t>(layout.shape().samples),
        .firstLayer = static_cast<uint16_t>(range.baseArrayLayer),
        .minLod = view.minLod};
    if (format.isCompressed() || layout.shape().isPartlyResident) descriptor.compressed = {&layout, memory[0]};
    if (!layout.shape().disjoint) {
        // The blocks of a compressed image come before its decoded texels.
        if (format.isCompressed()) descriptor.reachBefore = reachUnits(descriptor.data - memory[0]);
        descriptor.reachAfter = reachUnits(memory[0] + layout.sizeBytes() - descriptor.data);
    }
    if (format.packsChromaPairs()) {
        // Samplers read the same rows as two planes: one of two-channel texels for luma, one of whole blocks for
        // chroma.
        descriptor.width *= format.blockWidth;
        descriptor.chromaData[0] = descriptor.data;
    }
    for (uint32_t plane = 1; format.isMultiPlanar() && plane < format.planeCount; ++plane) {
        const VkImageAspectFlags chroma = VK_IMAGE_ASPECT_PLANE_0_BIT << plane;
        descriptor.chromaData[plane - 1] =
            firstTexel(layout, memory, view, chroma, viewedSurface(layout, memory, view, chroma, range.baseMipLevel));
    }
    return descriptor;
}

ImageDescriptor makeTexelBufferDescriptor(std::byte* data, VkFormat format, uint64_t rangeBytes) {
    const ImageKey key{.format = format,
                       .isPartlyResident = blockStateAt(data) != BlockState::Ordinary,
                       .isBuffer = true,
                       .swizzles = packSwizzles({})};
    return {.data = data,
            .width = static_cast<uint32_t>(rangeBytes / formatInfo(format).blockBytes),
            .height = 1,
            .depthOrLayers = 1,
            .key = std::bit_cast<uint64_t>(key),
            .levelCount = 1,
            .sampleCount = 1,
            .reachAfter = reachUnits(rangeBytes)};
}

}  // namespace frisket
