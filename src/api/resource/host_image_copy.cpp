// Copies to and from images on the application's own thread.
//
// VK_HOST_IMAGE_COPY_MEMCPY_BIT changes nothing. The layout that it asks for is the driver's to choose, and we choose
// packed rows, as in any other copy: images are rows already, so those move at the speed of memcpy.
#include <span>

#include "api/device/device.h"
#include "api/entry_points.h"
#include "api/resource/image_copy.h"
#include "base/jobs/thread_pool.h"

namespace frisket::api {
namespace {

// Runs each step of a copy at once. It leaves the device's workers alone, which a queue may keep busy for long.
class HostSteps {
public:
    explicit HostSteps(VkDevice device) : sparse_(deviceOf(device).sparseSpace()) { deviceOf(device).noteHostWrite(); }

    void add(const CopyCommand& copy) {
        copyBox(thisThread_, copy.source, copy.destination, copy.size, copy.part);
        if (sparse_.isInUse()) sparse_.finishWrites(std::array{copy.destination.bytes(copy.size)});
    }
    void add(const MarkStaleCommand& command) { command.copy.markStale(command.rows); }

private:
    SparseSpace& sparse_;
    ThreadPool thisThread_{1};
};

template <typename Region>
void copyMemoryAndImage(VkDevice device, VkImage image, CopyDirection direction, std::span<const Region> regions) {
    HostSteps steps(device);
    for (const Region& region : regions) {
        const PackedTexels texels{static_cast<std::byte*>(const_cast<void*>(region.pHostPointer)),
                                  region.memoryRowLength, region.memoryImageHeight};
        copyPackedTexels(steps, texels, direction, *Image::from(image), region);
    }
}

}  // namespace

VkResult copyMemoryToImage(VkDevice device, const VkCopyMemoryToImageInfo* info) {
    copyMemoryAndImage(device, info->dstImage, CopyDirection::ToImage, std::span(info->pRegions, info->regionCount));
    return VK_SUCCESS;
}

VkResult copyImageToMemory(VkDevice device, const VkCopyImageToMemoryInfo* info) {
    copyMemoryAndImage(device, info->srcImage, CopyDirection::FromImage, std::span(info->pRegions, info->regionCount));
    return VK_SUCCESS;
}

VkResult copyImageToImage(VkDevice device, const VkCopyImageToImageInfo* info) {
    HostSteps steps(device);
    for (const VkImageCopy2& region : std::span(info->pRegions, info->regionCount)) {
        copyBetweenImages(steps, *Image::from(info->srcImage), *Image::from(info->dstImage), region);
    }
    return VK_SUCCESS;
}

// An image's memory is the same in every layout.
VkResult transitionImageLayout(VkDevice, uint32_t /*count*/, const VkHostImageLayoutTransitionInfo* /*transitions*/) {
    return VK_SUCCESS;
}

}  // namespace frisket::api
