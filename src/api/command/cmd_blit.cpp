// Blits and resolves. A resolve is a blit of equal sizes from an image of several samples.
#include <algorithm>
#include <cstdlib>
#include <span>

#include "api/command/command_buffer.h"
#include "api/entry_points.h"
#include "api/resource/image_region.h"
#include "base/bits.h"
#include "exec/transfer_commands.h"
#include "texture/operation/blit.h"

namespace frisket::api {
namespace {

struct BlitEnd {
    const Image& image;
    VkImageSubresourceLayers subresource;
    std::array<VkOffset3D, 2> corners;
};

BlitBox boxOf(const BlitEnd& end, VkImageAspectFlags aspects) {
    const Image& image = end.image;
    const uint32_t level = end.subresource.mipLevel;
    const bool isCompressed = formatInfo(image.format()).isCompressed();
    BlitBox box{isCompressed ? image.layout().decodedSurface(image.memory(), image.format(), level)
                             : image.surface(aspects & -aspects, level),
                end.corners};
    if (image.type() != VK_IMAGE_TYPE_3D) {
        // Layers are copied one to one: filtering must not reach those outside the region.
        box.surface.data = box.surface.row(0, end.subresource.baseArrayLayer);
        box.surface.layers = image.layerCountOf(end.subresource);
        box.corners[0].z *= static_cast<int32_t>(box.surface.layers);
        box.corners[1].z *= static_cast<int32_t>(box.surface.layers);
    }
    return box;
}

struct BlitMethod {
    VkFilter filter = VK_FILTER_NEAREST;
    DepthStencilResolve resolve;
    bool skipsTransferFunction = false;  // sRGB samples are averaged as they are stored
};

// A filter reaches beyond the corners, by at most one row of blocks or one slice.
void decodeIfCompressed(CommandList& commands, const BlitEnd& source) {
    const Image& image = source.image;
    const FormatInfo& format = formatInfo(image.format());
    if (!format.isCompressed()) return;
    const auto widened = [](int32_t corner, int32_t otherCorner, uint32_t blockSize, uint32_t size) {
        const uint32_t first = static_cast<uint32_t>(std::max(std::min(corner, otherCorner) - 1, 0)) / blockSize;
        const uint32_t end = std::min(static_cast<uint32_t>(std::max(corner, otherCorner)) + 1, size);
        return std::pair(first, divideRoundingUp(end, blockSize) - first);
    };
    const auto [one, other] = source.corners;
    const VkExtent3D extent = image.layout().levelExtent(source.subresource.mipLevel);
    const auto [firstRow, rowCount] = widened(one.y, other.y, format.blockHeight, extent.height);
    const auto [firstLayer, layerCount] =
        image.type() == VK_IMAGE_TYPE_3D
            ? widened(one.z, other.z, 1, extent.depth)
            : std::pair(source.subresource.baseArrayLayer, image.layerCountOf(source.subresource));
    commands.add(DecodeCommand{DecodedCopy(image.layout(), image.memory()[0], image.format()),
                               {source.subresource.mipLevel, firstLayer, layerCount, firstRow, rowCount},
                               divideRoundingUp(extent.width, uint32_t{format.blockWidth})});
}

void recordBlit(CommandList& commands, const BlitEnd& source, const BlitEnd& destination, const BlitMethod& method) {
    decodeIfCompressed(commands, source);
    const auto rowTexels = static_cast<uint32_t>(std::abs(destination.corners[1].x - destination.corners[0].x));
    forEachPlane(source.image, source.subresource.aspectMask, [&](VkImageAspectFlags aspects) {
        BlitBox from = boxOf(source, aspects);
        BlitBox to = boxOf(destination, aspects);
        if (method.skipsTransferFunction)
            from.surface.format = to.surface.format = formatInfo(to.surface.format).withoutSrgb;
        const Blit* blit = commands.own(Blit(from, to, aspects, method.filter, method.resolve));
        commands.add(BlitCommand{blit, rowTexels, from.surface, to.surface});
    });
}

template <typename Region>
void blitImage(VkCommandBuffer buffer, VkImage source, VkImage destination, std::span<const Region> regions,
               VkFilter filter) {
    for (const Region& region : regions) {
        recordBlit(commandsOf(buffer), {*Image::from(source), region.srcSubresource, std::to_array(region.srcOffsets)},
                   {*Image::from(destination), region.dstSubresource, std::to_array(region.dstOffsets)}, {filter});
    }
}

std::array<VkOffset3D, 2> cornersOf(VkOffset3D offset, VkExtent3D extent) {
    const auto end = [](int32_t start, uint32_t size) { return start + static_cast<int32_t>(size); };
    return {offset, {end(offset.x, extent.width), end(offset.y, extent.height), end(offset.z, extent.depth)}};
}

template <typename Region>
void resolveImage(VkCommandBuffer buffer, VkImage source, VkImage destination, std::span<const Region> regions,
                  const BlitMethod& method = {}) {
    for (const Region& region : regions) {
        recordBlit(commandsOf(buffer),
                   {*Image::from(source), region.srcSubresource, cornersOf(region.srcOffset, region.extent)},
                   {*Image::from(destination), region.dstSubresource, cornersOf(region.dstOffset, region.extent)},
                   method);
    }
}

}  // namespace

void cmdBlitImage(VkCommandBuffer buffer, VkImage source, VkImageLayout /*sourceLayout*/, VkImage destination,
                  VkImageLayout /*destinationLayout*/, uint32_t count, const VkImageBlit* regions, VkFilter filter) {
    blitImage(buffer, source, destination, std::span(regions, count), filter);
}

void cmdBlitImage2(VkCommandBuffer buffer, const VkBlitImageInfo2* info) {
    blitImage(buffer, info->srcImage, info->dstImage, std::span(info->pRegions, info->regionCount), info->filter);
}

void cmdResolveImage(VkCommandBuffer buffer, VkImage source, VkImageLayout /*sourceLayout*/, VkImage destination,
                     VkImageLayout /*destinationLayout*/, uint32_t count, const VkImageResolve* regions) {
    resolveImage(buffer, source, destination, std::span(regions, count));
}

void cmdResolveImage2(VkCommandBuffer buffer, const VkResolveImageInfo2* info) {
    BlitMethod method;
    if (const auto* modes = findInChain<VkResolveImageModeInfoKHR>(*info)) {
        method.resolve = {modes->resolveMode, modes->stencilResolveMode};
        method.skipsTransferFunction = (modes->flags & VK_RESOLVE_IMAGE_SKIP_TRANSFER_FUNCTION_BIT_KHR) != 0;
    }
    resolveImage(buffer, info->srcImage, info->dstImage, std::span(info->pRegions, info->regionCount), method);
}

}  // namespace frisket::api
