// Copies whose regions the queue reads from a buffer.
//
// A direct copy to an image is broken into steps when it is recorded (image_copy.h). Here the region is not known by
// then. So the command keeps a pointer to the image, and works out the same steps when it is replayed.
#include "api/command/command_buffer.h"
#include "api/entry_points.h"
#include "api/resource/image_copy.h"
#include "exec/device_address.h"
#include "exec/executor.h"

namespace frisket::api {
namespace {

struct RegionList {
    const std::byte* first;
    VkDeviceSize strideBytes;
    uint32_t count;

    template <class Region>
    Region read(Executor& executor, uint32_t index) const {
        return executor.read<Region>(first + index * strideBytes);
    }
};

template <class Info>
RegionList regionListOf(const Info& info) {
    return {bytesAt(info.copyAddressRange.address), info.copyAddressRange.stride, info.copyCount};
}

struct IndirectCopyCommand {
    RegionList regions;

    void run(Executor& executor) const {
        for (uint32_t i = 0; i < regions.count; ++i) {
            const auto [source, destination, sizeBytes] = regions.read<VkCopyMemoryIndirectCommandKHR>(executor, i);
            if (sizeBytes != 0) CopyCommand{{bytesAt(source)}, {bytesAt(destination)}, {sizeBytes}}.run(executor);
        }
    }
};

struct ReplayedSteps {
    Executor& executor;

    void add(const auto& step) const { step.run(executor); }
};

// Only these copies give the slices of a 3D image as layers.
void turnLayersIntoSlices(const Image& image, VkCopyMemoryToImageIndirectCommandKHR& region) {
    const VkImageSubresourceLayers& layers = region.imageSubresource;
    const uint32_t slicesLeft = image.layout().levelExtent(layers.mipLevel).depth - layers.baseArrayLayer;
    region.imageOffset.z = static_cast<int32_t>(layers.baseArrayLayer);
    region.imageExtent.depth = layers.layerCount == VK_REMAINING_ARRAY_LAYERS ? slicesLeft : layers.layerCount;
}

// The offset and the extent come from the device's memory, where no validation layer has seen them.
void requireInside(const Image& image, const VkCopyMemoryToImageIndirectCommandKHR& region) {
    const auto fits = [](int32_t offset, uint32_t length, uint32_t limit) {
        return offset >= 0 && static_cast<uint64_t>(offset) + length <= limit;
    };
    const auto [x, y, z] = region.imageOffset;
    const auto [width, height, depth] = region.imageExtent;
    const VkExtent3D level = image.layout().levelExtent(region.imageSubresource.mipLevel);
    if (fits(x, width, level.width) && fits(y, height, level.height)) return;
    fail(VK_ERROR_DEVICE_LOST, "an indirect copy of %ux%u texels to (%d, %d) leaves its image of %ux%u", width, height,
         x, y, level.width, level.height);
}

struct IndirectImageCopyCommand {
    RegionList regions;
    const Image* image;
    const VkImageSubresourceLayers* subresources;  // as recorded; each region must repeat its own

    void run(Executor& executor) const {
        ReplayedSteps steps{executor};
        for (uint32_t i = 0; i < regions.count; ++i) {
            auto region = regions.read<VkCopyMemoryToImageIndirectCommandKHR>(executor, i);
            if (region.imageExtent.width == 0 || region.imageExtent.height == 0) continue;
            region.imageSubresource = subresources[i];
            if (image->type() == VK_IMAGE_TYPE_3D) turnLayersIntoSlices(*image, region);
            requireInside(*image, region);
            const PackedTexels texels{bytesAt(region.srcAddress), region.bufferRowLength, region.bufferImageHeight};
            copyPackedTexels(steps, texels, CopyDirection::ToImage, *image, region);
        }
    }
};

}  // namespace

void cmdCopyMemoryIndirectKHR(VkCommandBuffer buffer, const VkCopyMemoryIndirectInfoKHR* info) {
    commandsOf(buffer).add(IndirectCopyCommand{regionListOf(*info)});
}

void cmdCopyMemoryToImageIndirectKHR(VkCommandBuffer buffer, const VkCopyMemoryToImageIndirectInfoKHR* info) {
    CommandList& commands = commandsOf(buffer);
    const std::span subresources = commands.keepAll(std::span(info->pImageSubresources, info->copyCount));
    commands.add(IndirectImageCopyCommand{regionListOf(*info), Image::from(info->dstImage), subresources.data()});
}

}  // namespace frisket::api
