// Binds images to device memory, or to the memory of a swapchain's images.
#include <span>

#include "api/core/structures.h"
#include "api/entry_points.h"
#include "api/present/swapchain.h"
#include "api/resource/image.h"
#include "api/resource/memory.h"

namespace frisket::api {
namespace {

std::byte* addressToBind(const VkBindImageMemoryInfo& info) {
    if (const auto* swapchain = findInChain<VkBindImageMemorySwapchainInfoKHR>(info);
        swapchain && swapchain->swapchain) {
        return Swapchain::from(swapchain->swapchain)->imageMemory(swapchain->imageIndex);
    }
    return DeviceMemory::from(info.memory)->data() + info.memoryOffset;
}

}  // namespace

VkResult bindImageMemory(VkDevice, VkImage image, VkDeviceMemory memory, VkDeviceSize offsetBytes) {
    Image::from(image)->bind(DeviceMemory::from(memory)->data() + offsetBytes);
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
