// Binds images to device memory, or to the memory of a swapchain's images.
#include <span>

#include "api/core/structures.h"
#include "api/entry_points.h"
#include "api/present/swapchain.h"
#include "api/resource/image.h"
#include "api/resource/memory.h"

namespace frisket::api {
namespace {

// Most of a compressed image is its decoded copy, of which a program may sample little. With huge pages, uploading the
// blocks would make up to 2 MiB of that copy resident too. A small image saves too little to be worth one of the
// kernel's mappings, and in a large one 2 MiB hardly count.
bool prefersSmallPages(const Image& image) {
    constexpr uint64_t kMinBytes = uint64_t{512} << 10;
    constexpr uint64_t kMaxBytes = uint64_t{64} << 20;
    const uint64_t sizeBytes = image.layout().sizeBytes();
    return formatInfo(image.format()).isCompressed() && sizeBytes >= kMinBytes && sizeBytes <= kMaxBytes;
}

std::byte* addressIn(const DeviceMemory& memory, VkDeviceSize offsetBytes, const Image& image) {
    if (prefersSmallPages(image)) memory.avoidHugePages(offsetBytes, image.layout().sizeBytes());
    return memory.data() + offsetBytes;
}

std::byte* addressToBind(const VkBindImageMemoryInfo& info) {
    if (const auto* swapchain = findInChain<VkBindImageMemorySwapchainInfoKHR>(info);
        swapchain && swapchain->swapchain) {
        return Swapchain::from(swapchain->swapchain)->imageMemory(swapchain->imageIndex);
    }
    return addressIn(*DeviceMemory::from(info.memory), info.memoryOffset, *Image::from(info.image));
}

}  // namespace

VkResult bindImageMemory(VkDevice, VkImage image, VkDeviceMemory memory, VkDeviceSize offsetBytes) {
    Image::from(image)->bind(addressIn(*DeviceMemory::from(memory), offsetBytes, *Image::from(image)));
    return VK_SUCCESS;
}

VkResult bindImageMemory2(VkDevice, uint32_t count, const VkBindImageMemoryInfo* infos) {
    for (const VkBindImageMemoryInfo& info : std::span(infos, count)) {
        Image& image = *Image::from(info.image);
        const auto* plane = findInChain<VkBindImagePlaneMemoryInfo>(info);
        const bool bindsPlane = plane && image.layout().shape().disjoint;
        image.bind(addressToBind(info), bindsPlane ? formatInfo(image.format()).planeOf(plane->planeAspect) : 0);
        reportBound(info);
    }
    return VK_SUCCESS;
}

}  // namespace frisket::api
