// Copies between buffers and images. The regions of Vulkan 1.0 and of 1.3 have the same members, so templates take
// both.
#include <span>

#include "api/command/command_buffer.h"
#include "api/entry_points.h"
#include "api/resource/buffer.h"
#include "api/resource/image_copy.h"
#include "exec/device_address.h"
#include "exec/transfer_commands.h"

namespace frisket::api {
namespace {

template <typename Region>
void copyBuffer(VkCommandBuffer buffer, VkBuffer source, VkBuffer destination, std::span<const Region> regions) {
    for (const Region& region : regions) {
        commandsOf(buffer).add(CopyBytesCommand{Buffer::from(source)->data(region.srcOffset),
                                                Buffer::from(destination)->data(region.dstOffset), region.size});
    }
}

template <typename Region>
void copyImage(VkCommandBuffer buffer, VkImage source, VkImage destination, std::span<const Region> regions) {
    for (const Region& region : regions) {
        copyBetweenImages(commandsOf(buffer), *Image::from(source), *Image::from(destination), region);
    }
}

template <typename Region>
void copyBufferAndImage(VkCommandBuffer commandBuffer, VkBuffer buffer, VkImage image, CopyDirection direction,
                        std::span<const Region> regions) {
    for (const Region& region : regions) {
        const PackedTexels texels{Buffer::from(buffer)->data(region.bufferOffset), region.bufferRowLength,
                                  region.bufferImageHeight};
        copyPackedTexels(commandsOf(commandBuffer), texels, direction, *Image::from(image), region);
    }
}

template <typename Info>
auto regionsOf(const Info* info) {
    return std::span(info->pRegions, info->regionCount);
}

void copyMemoryAndImage(VkCommandBuffer buffer, CopyDirection direction, const VkCopyDeviceMemoryImageInfoKHR* info) {
    for (const VkDeviceMemoryImageCopyKHR& region : regionsOf(info)) {
        const PackedTexels texels{bytesAt(region.addressRange.address), region.addressRowLength,
                                  region.addressImageHeight};
        copyPackedTexels(commandsOf(buffer), texels, direction, *Image::from(info->image), region);
    }
}

void update(CommandList& commands, std::byte* destination, const void* data, VkDeviceSize sizeBytes) {
    commands.add(CopyBytesCommand{commands.keepBytes(data, sizeBytes).data(), destination, sizeBytes});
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
    copyBufferAndImage(buffer, source, destination, CopyDirection::ToImage, std::span(regions, count));
}

void cmdCopyBufferToImage2(VkCommandBuffer buffer, const VkCopyBufferToImageInfo2* info) {
    copyBufferAndImage(buffer, info->srcBuffer, info->dstImage, CopyDirection::ToImage, regionsOf(info));
}

void cmdCopyImageToBuffer(VkCommandBuffer buffer, VkImage source, VkImageLayout /*layout*/, VkBuffer destination,
                          uint32_t count, const VkBufferImageCopy* regions) {
    copyBufferAndImage(buffer, destination, source, CopyDirection::FromImage, std::span(regions, count));
}

void cmdCopyImageToBuffer2(VkCommandBuffer buffer, const VkCopyImageToBufferInfo2* info) {
    copyBufferAndImage(buffer, info->dstBuffer, info->srcImage, CopyDirection::FromImage, regionsOf(info));
}

void cmdUpdateBuffer(VkCommandBuffer buffer, VkBuffer destination, VkDeviceSize offsetBytes, VkDeviceSize sizeBytes,
                     const void* data) {
    update(commandsOf(buffer), Buffer::from(destination)->data(offsetBytes), data, sizeBytes);
}

void cmdUpdateMemoryKHR(VkCommandBuffer buffer, const VkDeviceAddressRangeKHR* destination,
                        VkAddressCommandFlagsKHR /*flags*/, VkDeviceSize sizeBytes, const void* data) {
    update(commandsOf(buffer), bytesAt(destination->address), data, sizeBytes);
}

void cmdCopyMemoryKHR(VkCommandBuffer buffer, const VkCopyDeviceMemoryInfoKHR* info) {
    for (const VkDeviceMemoryCopyKHR& region : regionsOf(info)) {
        commandsOf(buffer).add(
            CopyBytesCommand{bytesAt(region.srcRange.address), bytesAt(region.dstRange.address), region.srcRange.size});
    }
}

void cmdCopyMemoryToImageKHR(VkCommandBuffer buffer, const VkCopyDeviceMemoryImageInfoKHR* info) {
    copyMemoryAndImage(buffer, CopyDirection::ToImage, info);
}

void cmdCopyImageToMemoryKHR(VkCommandBuffer buffer, const VkCopyDeviceMemoryImageInfoKHR* info) {
    copyMemoryAndImage(buffer, CopyDirection::FromImage, info);
}

}  // namespace frisket::api
