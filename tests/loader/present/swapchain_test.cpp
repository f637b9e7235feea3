#include <set>

#include "support/kit.h"

namespace frisket::test {
namespace {

class HeadlessSwapchain : public testing::Test {
protected:
    void SetUp() override {
        const VkHeadlessSurfaceCreateInfoEXT info{VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
        check(vkCreateHeadlessSurfaceEXT(gpu().instance, &info, nullptr, &surface));
        check(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu().physicalDevice, surface, &capabilities));
    }
    void TearDown() override { vkDestroySurfaceKHR(gpu().instance, surface, nullptr); }

    Owned<VkSwapchainKHR> createSwapchain(uint32_t imageCount) {
        const VkSurfaceFormatKHR format =
            enumerate<VkSurfaceFormatKHR>(vkGetPhysicalDeviceSurfaceFormatsKHR, gpu().physicalDevice, surface).at(0);
        Owned<VkSwapchainKHR> swapchain = create(vkCreateSwapchainKHR, vkDestroySwapchainKHR,
                                                 {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                                  .surface = surface,
                                                  .minImageCount = imageCount,
                                                  .imageFormat = format.format,
                                                  .imageColorSpace = format.colorSpace,
                                                  .imageExtent = {33, 17},
                                                  .imageArrayLayers = 1,
                                                  .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                                                  .preTransform = capabilities.currentTransform,
                                                  .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                                                  .presentMode = VK_PRESENT_MODE_FIFO_KHR});
        images = enumerate<VkImage>(vkGetSwapchainImagesKHR, gpu().device, swapchain.get());
        return swapchain;
    }

    static VkResult acquire(VkSwapchainKHR swapchain, uint64_t timeoutNs, uint32_t& index) {
        const Owned<VkFence> fence = createFence();
        const VkResult result =
            vkAcquireNextImageKHR(gpu().device, swapchain, timeoutNs, VK_NULL_HANDLE, fence, &index);
        if (result == VK_SUCCESS) waitFor(fence);
        return result;
    }

    VkResult present(VkSwapchainKHR swapchain, uint32_t index, const void* next = nullptr) const {
        const VkImageMemoryBarrier barrier{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                           .newLayout = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR,
                                           .image = images.at(index),
                                           .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
        submit([&](Commands& commands) {
            vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                                 nullptr, 0, nullptr, 1, &barrier);
        });
        const VkPresentInfoKHR info{.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                    .pNext = next,
                                    .swapchainCount = 1,
                                    .pSwapchains = &swapchain,
                                    .pImageIndices = &index};
        return vkQueuePresentKHR(gpu().queue, &info);
    }

    VkSurfaceKHR surface = VK_NULL_HANDLE;
    VkSurfaceCapabilitiesKHR capabilities{};
    std::vector<VkImage> images;
};

TEST_F(HeadlessSwapchain, ImagesTakeTurns) {
    const Owned<VkSwapchainKHR> swapchain = createSwapchain(3);
    std::multiset<uint32_t> acquired;
    for (int frame = 0; frame < 9; ++frame) {
        uint32_t index = 0;
        ASSERT_EQ(acquire(swapchain, UINT64_MAX, index), VK_SUCCESS);
        acquired.insert(index);
        ASSERT_EQ(present(swapchain, index), VK_SUCCESS);
    }
    EXPECT_THAT(acquired, ElementsAre(0, 0, 0, 1, 1, 1, 2, 2, 2));
}

TEST_F(HeadlessSwapchain, AnImageIsNotAcquiredAgainUntilItIsPresented) {
    const Owned<VkSwapchainKHR> swapchain = createSwapchain(2);
    uint32_t index = 0;
    for (size_t i = 0; i < images.size(); ++i) ASSERT_EQ(acquire(swapchain, 0, index), VK_SUCCESS);
    EXPECT_EQ(acquire(swapchain, 0, index), VK_NOT_READY);
    EXPECT_EQ(acquire(swapchain, 1000, index), VK_TIMEOUT);

    ASSERT_EQ(present(swapchain, 1), VK_SUCCESS);
    check(vkQueueWaitIdle(gpu().queue));
    EXPECT_EQ(acquire(swapchain, 0, index), VK_SUCCESS);
    EXPECT_EQ(index, 1);
}

TEST_F(HeadlessSwapchain, AnImageComesBackWhenItIsReleasedOrItsPresentFenceIsSignalled) {
    const Owned<VkSwapchainKHR> swapchain = createSwapchain(2);
    uint32_t index = 0;
    for (size_t i = 0; i < images.size(); ++i) ASSERT_EQ(acquire(swapchain, 0, index), VK_SUCCESS);

    const Owned<VkFence> fence = createFence();
    const VkFence handle = fence;
    const VkSwapchainPresentFenceInfoEXT fences{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, nullptr, 1,
                                                &handle};
    ASSERT_EQ(present(swapchain, 1, &fences), VK_SUCCESS);
    waitFor(fence);
    EXPECT_EQ(acquire(swapchain, 0, index), VK_SUCCESS);
    EXPECT_EQ(index, 1);

    const uint32_t first = 0;
    const VkReleaseSwapchainImagesInfoEXT release{VK_STRUCTURE_TYPE_RELEASE_SWAPCHAIN_IMAGES_INFO_EXT, nullptr,
                                                  swapchain, 1, &first};
    check(EXTENSION(vkReleaseSwapchainImagesEXT)(gpu().device, &release));
    EXPECT_EQ(acquire(swapchain, 0, index), VK_SUCCESS);
    EXPECT_EQ(index, first);
}

TEST_F(HeadlessSwapchain, TheShortestListOfCompatibleModesHasTheModeItself) {
    for (const VkPresentModeKHR mode :
         enumerate<VkPresentModeKHR>(vkGetPhysicalDeviceSurfacePresentModesKHR, gpu().physicalDevice, surface)) {
        const VkSurfacePresentModeEXT asked{VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT, nullptr, mode};
        const VkPhysicalDeviceSurfaceInfo2KHR info{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, &asked,
                                                   surface};
        VkPresentModeKHR listed = VK_PRESENT_MODE_MAX_ENUM_KHR;
        VkSurfacePresentModeCompatibilityEXT list{VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT, nullptr, 1,
                                                  &listed};
        VkSurfaceCapabilities2KHR chain{VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, &list};
        check(vkGetPhysicalDeviceSurfaceCapabilities2KHR(gpu().physicalDevice, &info, &chain));
        EXPECT_EQ(listed, mode);
    }
}

}  // namespace
}  // namespace frisket::test
