#include "texture/texture_view.h"

#include "base/bits.h"
#include "texture/texture_routine.h"

#include <bit>
#include <utility>

namespace frisket {
namespace {

std::array<uint8_t, 4> explicitSwizzle(const VkComponentMapping& mapping) {
    const std::array given = {mapping.r, mapping.g, mapping.b, mapping.a};
    std::array<uint8_t, 4> swizzle{};
    for (uint8_t channel = 0; channel < 4; ++channel) {
        const bool isIdentity = given[channel] == VK_COMPONENT_SWIZZLE_IDENTITY;
        swizzle[channel] = isIdentity ? VK_COMPONENT_SWIZZLE_R + channel : given[channel];
    }
    return swizzle;
}

bool isPowerOfTwo(const ImageShape& image, const ViewShape& view) {
    const bool countsBlocks = formatInfo(image.format).isCompressed() && !formatInfo(view.format).isCompressed();
    return !countsBlocks && std::has_single_bit(image.extent.width) && std::has_single_bit(image.extent.height) &&
           std::has_single_bit(image.extent.depth);
}

ImageKey keyOf(const ImageShape& image, const ViewShape& view) {
    ImageKey key{.format = view.format,
                 .viewType = static_cast<uint8_t>(view.type),
                 .readsStencil = view.range.aspectMask == VK_IMAGE_ASPECT_STENCIL_BIT,
                 .hasMipmaps = view.range.levelCount > 1,
                 .isPowerOfTwo = isPowerOfTwo(image, view),
                 .samples = static_cast<uint8_t>(image.samples),
                 .swizzle = explicitSwizzle(view.conversion ? view.conversion->components : view.components),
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
    surface.width = divideRoundingUp(surface.width, formatInfo(surface.format).blockWidth);
    surface.height = divideRoundingUp(surface.height, formatInfo(surface.format).blockHeight);
    return surface;
}

void setLevel(TexturePlane& plane, uint32_t level, const Surface& surface) {
    if (level == 0) {
        plane = {surface.data, surface.width, surface.height, surface.layers,
                 static_cast<uint32_t>(surface.samplePitchBytes)};
    }
    plane.offsetBytes[level] = static_cast<uint32_t>(surface.data - plane.data);
    plane.rowPitchBytes[level] = static_cast<uint32_t>(surface.rowPitchBytes);
    plane.layerPitchBytes[level] = static_cast<uint32_t>(surface.layerPitchBytes);
}

TexturePlane describePlane(const ImageLayout& layout, const ImageMemory& memory, const ViewShape& view,
                           VkImageAspectFlags aspect) {
    TexturePlane plane;
    for (uint32_t level = 0; level < view.range.levelCount; ++level) {
        Surface surface = viewedSurface(layout, memory, view, aspect, view.range.baseMipLevel + level);
        surface.data = surface.row(0, view.range.baseArrayLayer);
        if (view.type != VK_IMAGE_VIEW_TYPE_3D) surface.layers = 1;
        if (view.sliceCount) surface.layers = *view.sliceCount;
        setLevel(plane, level, surface);
    }
    return plane;
}

}  // namespace

TextureView::TextureView(const ImageLayout& layout, const ImageMemory& memory, const ViewShape& shape)
    : key(keyOf(layout.shape(), shape)),
      levelCount(shape.range.levelCount),
      layerCount(shape.range.layerCount),
      sampleCount(layout.shape().samples),
      minLod(shape.minLod) {
    const FormatInfo& format = formatInfo(shape.format);
    if (format.packsChromaPairs()) {
        // Samplers read the same rows as two planes: one of two-channel texels for luma, one of whole blocks for
        // chroma.
        planes[0] = planes[1] = describePlane(layout, memory, shape, shape.range.aspectMask);
        planes[0].width *= format.blockWidth;
        return;
    }
    if (!format.isMultiPlanar()) {
        planes[0] = describePlane(layout, memory, shape, shape.range.aspectMask);
        return;
    }
    for (uint32_t plane = 0; plane < format.planeCount; ++plane) {
        planes[plane] = describePlane(layout, memory, shape, VK_IMAGE_ASPECT_PLANE_0_BIT << plane);
    }
}

TextureView::TextureView(std::byte* data, VkFormat format, uint64_t rangeBytes)
    : key{.format = format, .isBuffer = true, .swizzle = explicitSwizzle({})} {
    planes[0] = {.data = data, .width = static_cast<uint32_t>(rangeBytes / formatInfo(format).blockBytes)};
}

TextureView::TextureView(const Surface& surface) { setLevel(planes[0], 0, surface); }

TextureView::~TextureView() {
    for (const TextureRoutine* routine = routines; routine != nullptr;) delete std::exchange(routine, routine->next);
}

}  // namespace frisket
