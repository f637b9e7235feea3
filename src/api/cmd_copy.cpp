// Copies between buffers and images. The regions of Vulkan 1.0 and of 1.3 have the same members, so templates take
// both.
#include <span>

#include "api/buffer.h"
#include "api/command_buffer.h"
#include "api/entry_points.h"
#include "api/image_region.h"
#include "exec/transfer_commands.h"

namespace frisket::api {
namespace {

enum class Direction { ToImage, ToBuffer };

template <typename Region>
void copyBuffer(VkCommandBuffer buffer, VkBuffer source, VkBuffer destination, std::span<const Region> regions) {
    for (const Region& region : regions) {
        commandsOf(buffer).add(CopyCommand{{Buffer::from(source)->data(region.srcOffset)},
                                           {Buffer::from(destination)->data(region.dstOffset)},
                                           {region.size}});
    }
}

template <typename Region>
void copyImageRegion(CommandList& commands, const Image& source, const Image& destination, const Region& region) {
    const VkImageSubresourceLayers& src = region.srcSubresource;
    const VkImageSubresourceLayers& dst = region.dstSubresource;
    forEachPlane(source, src.aspectMask, [&](VkImageAspectFlags aspects) {
        // The two masks differ only where each names one plane.
        const VkImageAspectFlags dstAspects = dst.aspectMask == src.aspectMask ? aspects : dst.aspectMask;
        const ImageRegion from(source, aspects, src.mipLevel, src.baseArrayLayer, region.srcOffset);
        const ImageRegion to(destination, dstAspects, dst.mipLevel, dst.baseArrayLayer, region.dstOffset);
        const BoxSize size = from.sizeOf(region.extent, src.layerCount);
        for (uint32_t sample = 0; sample < from.surface.samples; ++sample) {
            commands.add(CopyCommand{from.box(sample), to.box(sample), size, from.part});
        }
        recordDecode(commands, to, size);
    });
}

template <typename Region>
void copyImage(VkCommandBuffer buffer, VkImage source, VkImage destination, std::span<const Region> regions) {
    for (const Region& region : regions) {
        copyImageRegion(commandsOf(buffer), *Image::from(source), *Image::from(destination), region);
    }
}

template <typename Region>
MemoryBox bufferBox(const Buffer& buffer, const Region& region, const ImageRegion& image) {
    const VkExtent3D texels{region.bufferRowLength ? region.bufferRowLength : region.imageExtent.width,
                            region.bufferImageHeight ? region.bufferImageHeight : region.imageExtent.height, 1};
    const BoxSize blocks = image.sizeOf(texels, 1);
    const size_t blockBytes = image.part == TexelPart::Stencil8 ? 1 : image.format.blockBytes;
    const size_t rowPitchBytes = blocks.width * blockBytes;
    return {buffer.data(region.bufferOffset), blockBytes, rowPitchBytes, blocks.height * rowPitchBytes};
}

template <typename Region>
void copyBufferAndImage(VkCommandBuffer commandBuffer, VkBuffer buffer, VkImage image, Direction direction,
                        std::span<const Region> regions) {
    CommandList& commands = commandsOf(commandBuffer);
    for (const Region& region : regions) {
        const VkImageSubresourceLayers& layers = region.imageSubresource;
        const ImageRegion inImage(*Image::from(image), layers.aspectMask, layers.mipLevel, layers.baseArrayLayer,
                                  region.imageOffset);
        const MemoryBox inBuffer = bufferBox(*Buffer::from(buffer), region, inImage);
        const BoxSize size = inImage.sizeOf(region.imageExtent, layers.layerCount);
        if (direction == Direction::ToBuffer) {
            commands.add(CopyCommand{inImage.box(), inBuffer, size, inImage.part});
        } else {
            commands.add(CopyCommand{inBuffer, inImage.box(), size, inImage.part});
            recordDecode(commands, inImage, size);
        }
    }
}

template <typename Info>
auto regionsOf(const Info* info) {
    return std::span(info->pRegions, info->regionCount);
}

}  // namespace

void cmdCopyBuffer(VkCommandBuffer buffer, VkBuffer source, VkBuffer destination, uint32_t count,
                   const VkBufferCopy* regions) {
    copyBuffer(buffer, source, destination, std::span(regions, count));
}

void cmdCopyBuffer2(VkCommandBuffer buffer, const VkCopyBufferInfo2* info) {
    copyBuffer(buffer, info->srcBuffer, info->dstBuffer, regionsOf(info));
}

void cmdCopyImage(VkCommandBuffer buffer, VkImage source, VkImageLayout /*sourceLayout*/, VkImage destination,
                  VkImageLayout /*destinationLayout*/, uint32_t count, const VkImageCopy* regions) {
    copyImage(buffer, source, destination, std::span(regions, count));
}

void cmdCopyImage2(VkCommandBuffer buffer, const VkCopyImageInfo2* info) {
    copyImage(buffer, info->srcImage, info->dstImage, regionsOf(info));
}

void cmdCopyBufferToImage(VkCommandBuffer buffer, VkBuffer source, VkImage destination, VkImageLayout /*layout*/,
                          uint32_t count, const VkBufferImageCopy* regions) {
    copyBufferAndImage(buffer, source, destination, Direction::ToImage, std::span(regions, count));
}

void cmdCopyBufferToImage2(VkCommandBuffer buffer, const VkCopyBufferToImageInfo2* info) {
    copyBufferAndImage(buffer, info->srcBuffer, info->dstImage, Direction::ToImage, regionsOf(info));
}

void cmdCopyImageToBuffer(VkCommandBuffer buffer, VkImage source, VkImageLayout /*layout*/, VkBuffer destination,
                          uint32_t count, const VkBufferImageCopy* regions) {
    copyBufferAndImage(buffer, destination, source, Direction::ToBuffer, std::span(regions, count));
}

void cmdCopyImageToBuffer2(VkCommandBuffer buffer, const VkCopyImageToBufferInfo2* info) {
    copyBufferAndImage(buffer, info->dstBuffer, info->srcImage, Direction::ToBuffer, regionsOf(info));
}

void cmdUpdateBuffer(VkCommandBuffer buffer, VkBuffer destination, VkDeviceSize offsetBytes, VkDeviceSize sizeBytes,
                     const void* data) {
    CommandList& commands = commandsOf(buffer);
    const std::span<std::byte> bytes = commands.keepAll(std::span(static_cast<const std::byte*>(data), sizeBytes));
    commands.add(CopyCommand{{bytes.data()}, {Buffer::from(destination)->data(offsetBytes)}, {sizeBytes}});
}

}  // namespace frisket::api
