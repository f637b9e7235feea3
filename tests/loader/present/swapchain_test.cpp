#include <future>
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

    VkSwapchainCreateInfoKHR describeSwapchain(uint32_t imageCount, VkSwapchainCreateFlagsKHR flags,
                                               VkSwapchainKHR old) const {
        return {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                .flags = flags,
                .surface = surface,
                .minImageCount = imageCount,
                .imageFormat = format.format,
                .imageColorSpace = format.colorSpace,
                .imageExtent = {33, 17},
                .imageArrayLayers = 1,
                .imageUsage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
                .preTransform = capabilities.currentTransform,
                .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                .presentMode = VK_PRESENT_MODE_FIFO_KHR,
                .oldSwapchain = old};
    }

    Owned<VkSwapchainKHR> createSwapchain(uint32_t imageCount, VkSwapchainCreateFlagsKHR flags = 0,
                                          VkSwapchainKHR old = VK_NULL_HANDLE) {
        format =
            enumerate<VkSurfaceFormatKHR>(vkGetPhysicalDeviceSurfaceFormatsKHR, gpu().physicalDevice, surface).at(0);
        Owned<VkSwapchainKHR> swapchain =
            create(vkCreateSwapchainKHR, vkDestroySwapchainKHR, describeSwapchain(imageCount, flags, old));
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
    VkSurfaceFormatKHR format{};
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
    check(vkQueueWaitIdle(gpu().queue));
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

TEST_F(HeadlessSwapchain, ASurfaceIsNotProtectedAndKeepsToSrgb) {
    const VkPhysicalDeviceSurfaceInfo2KHR info{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, nullptr, surface};
    VkSurfaceProtectedCapabilitiesKHR protection{VK_STRUCTURE_TYPE_SURFACE_PROTECTED_CAPABILITIES_KHR, nullptr,
                                                 VK_TRUE};
    VkSurfaceCapabilities2KHR chain{VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, &protection};
    check(vkGetPhysicalDeviceSurfaceCapabilities2KHR(gpu().physicalDevice, &info, &chain));
    EXPECT_FALSE(protection.supportsProtected);
    EXPECT_THAT(enumerate<VkSurfaceFormatKHR>(vkGetPhysicalDeviceSurfaceFormatsKHR, gpu().physicalDevice, surface),
                testing::Each(testing::Field(&VkSurfaceFormatKHR::colorSpace, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR)));
}

struct DeviceWithEveryExtension {
    Gpu device{{.validation = false}};
};

class NewestSwapchain : protected DeviceWithEveryExtension, public HeadlessSwapchain {
protected:
    static VkResult awaitPresent(VkSwapchainKHR swapchain, uint64_t presentId, uint64_t timeoutNs) {
        return EXTENSION(vkWaitForPresentKHR)(gpu().device, swapchain, presentId, timeoutNs);
    }

    void presentNext(VkSwapchainKHR swapchain, uint64_t presentId) const {
        uint32_t index = 0;
        check(acquire(swapchain, UINT64_MAX, index));
        const VkPresentIdKHR id{VK_STRUCTURE_TYPE_PRESENT_ID_KHR, nullptr, 1, &presentId};
        check(present(swapchain, index, &id));
    }

    // By an indirect copy that leaves its image.
    static void loseDevice() {
        const Image image({.format = VK_FORMAT_R32_UINT, .width = 1, .height = 1});
        const Buffer source(sizeof(uint32_t));
        const VkCopyMemoryToImageIndirectCommandKHR region{
            source.address(), 0, 0, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, {0, 1, 0}, {1, 1, 1}};
        const Buffer regions(std::vector{region});
        const VkCopyMemoryToImageIndirectInfoKHR info{
            .sType = VK_STRUCTURE_TYPE_COPY_MEMORY_TO_IMAGE_INDIRECT_INFO_KHR,
            .copyCount = 1,
            .copyAddressRange = {regions.address(), sizeof region, sizeof region},
            .dstImage = image,
            .dstImageLayout = VK_IMAGE_LAYOUT_GENERAL,
            .pImageSubresources = &region.imageSubresource};
        const auto copy = [&](Commands& commands) { EXTENSION(vkCmdCopyMemoryToImageIndirectKHR)(commands, &info); };
        EXPECT_ANY_THROW(submit(copy));
    }
};

TEST_F(NewestSwapchain, AWaitEndsAtItsPresentIdOrALaterOne) {
    const Owned<VkSwapchainKHR> swapchain = createSwapchain(2);
    EXPECT_EQ(awaitPresent(swapchain, 1, 0), VK_TIMEOUT);
    auto skipped = std::async(std::launch::async, awaitPresent, swapchain.get(), 4, UINT64_MAX);
    presentNext(swapchain, 5);
    EXPECT_EQ(skipped.get(), VK_SUCCESS);

    presentNext(swapchain, 0);
    check(vkQueueWaitIdle(gpu().queue));
    EXPECT_EQ(awaitPresent(swapchain, 5, 0), VK_SUCCESS);
    EXPECT_EQ(awaitPresent(swapchain, 6, 1000), VK_TIMEOUT);
    presentNext(swapchain, UINT64_MAX);
    EXPECT_EQ(awaitPresent(swapchain, UINT64_MAX, UINT64_MAX), VK_SUCCESS);
}

TEST_F(NewestSwapchain, APresentThatIsStillQueuedDoesNotEndAWait) {
    const Owned<VkSwapchainKHR> swapchain = createSwapchain(2);
    const VkSemaphoreTypeCreateInfo timeline{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr,
                                             VK_SEMAPHORE_TYPE_TIMELINE};
    const Owned<VkSemaphore> gate =
        create(vkCreateSemaphore, vkDestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &timeline});
    const VkSemaphoreSubmitInfo wait{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, gate, 1,
                                     VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
    const VkSubmitInfo2 blocked{VK_STRUCTURE_TYPE_SUBMIT_INFO_2, nullptr, 0, 1, &wait};
    uint32_t index = 0;
    check(acquire(swapchain, UINT64_MAX, index));
    check(vkQueueSubmit2(gpu().queue, 1, &blocked, VK_NULL_HANDLE));

    const uint64_t presentId = 1;
    const VkSwapchainKHR handle = swapchain;
    const VkPresentIdKHR id{VK_STRUCTURE_TYPE_PRESENT_ID_KHR, nullptr, 1, &presentId};
    const VkPresentInfoKHR info{VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, &id, 0, nullptr, 1, &handle, &index};
    check(vkQueuePresentKHR(gpu().queue, &info));
    EXPECT_EQ(awaitPresent(swapchain, presentId, 1'000'000), VK_TIMEOUT);
    const VkSemaphoreSignalInfo open{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, gate, 1};
    check(vkSignalSemaphore(gpu().device, &open));
    EXPECT_EQ(awaitPresent(swapchain, presentId, UINT64_MAX), VK_SUCCESS);
}

TEST_F(NewestSwapchain, RetiringItEndsAWaitForAPresentThatNeverCame) {
    const Owned<VkSwapchainKHR> old = createSwapchain(2);
    auto waited = std::async(std::launch::async, awaitPresent, old.get(), 1, UINT64_MAX);
    const Owned<VkSwapchainKHR> next = createSwapchain(2, 0, old);
    EXPECT_EQ(waited.get(), VK_ERROR_OUT_OF_DATE_KHR);
}

// With maintenance5, every command that can report a lost device must do so once one has.
TEST_F(NewestSwapchain, ALostDeviceIsReportedForEachSwapchainAndByCreation) {
    const Owned<VkSwapchainKHR> swapchain = createSwapchain(2);
    uint32_t index = 0;
    check(acquire(swapchain, UINT64_MAX, index));
    loseDevice();

    const VkSwapchainKHR handle = swapchain;
    VkResult result = VK_SUCCESS;
    const VkPresentInfoKHR present{
        VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, nullptr, 0, nullptr, 1, &handle, &index, &result};
    EXPECT_EQ(vkQueuePresentKHR(gpu().queue, &present), VK_ERROR_DEVICE_LOST);
    EXPECT_EQ(result, VK_ERROR_DEVICE_LOST);
    const VkSwapchainCreateInfoKHR info = describeSwapchain(2, 0, swapchain);
    VkSwapchainKHR next = VK_NULL_HANDLE;
    EXPECT_EQ(vkCreateSwapchainKHR(gpu().device, &info, nullptr, &next), VK_ERROR_DEVICE_LOST);
}

TEST_F(NewestSwapchain, AnImageCanBeRenderedToWithFourSamples) {
    constexpr VkSwapchainCreateFlagsKHR kFlag = VK_SWAPCHAIN_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT;
    const VkPhysicalDeviceSurfaceInfo2KHR asked{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, nullptr, surface};
    VkSwapchainFlagsSurfaceCapabilitiesEXT flags{VK_STRUCTURE_TYPE_SWAPCHAIN_FLAGS_SURFACE_CAPABILITIES_EXT};
    VkSurfaceCapabilities2KHR chain{VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, &flags};
    check(vkGetPhysicalDeviceSurfaceCapabilities2KHR(gpu().physicalDevice, &asked, &chain));
    ASSERT_TRUE(flags.swapchainSupportedFlags & kFlag);

    const Owned<VkSwapchainKHR> swapchain = createSwapchain(2, kFlag);
    uint32_t index = 0;
    check(acquire(swapchain, UINT64_MAX, index));
    const Owned<VkImageView> view = create(vkCreateImageView, vkDestroyImageView,
                                           {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                            nullptr,
                                            0,
                                            images[index],
                                            VK_IMAGE_VIEW_TYPE_2D,
                                            format.format,
                                            {},
                                            {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}});
    const VkMultisampledRenderToSingleSampledInfoEXT fourSamples{
        VK_STRUCTURE_TYPE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_INFO_EXT, nullptr, VK_TRUE, VK_SAMPLE_COUNT_4_BIT};
    const VkRenderingAttachmentInfo color{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                          .imageView = view,
                                          .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                          .resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT,
                                          .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR};
    const VkRenderingInfo rendering{
        VK_STRUCTURE_TYPE_RENDERING_INFO, &fourSamples, 0, {{0, 0}, {2, 1}}, 1, 0, 1, &color};
    const Buffer pixels(2 * sizeof(Rgba8));
    submit([&](Commands& commands) {
        vkCmdBeginRendering(commands, &rendering);
        const Pass pass{commands, {.extent = {2, 1}, .colorFormats = {format.format}, .samples = 4}};
        pass.drawFullScreen({.color = {0, 0, 0, 0.8F}, .sampleMask = 0b0100});
        vkCmdEndRendering(commands);
        commands.barrier();
        const VkBufferImageCopy region{0, 0, 0, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, {}, {2, 1, 1}};
        vkCmdCopyImageToBuffer(commands, images[index], VK_IMAGE_LAYOUT_GENERAL, pixels, 1, &region);
    });
    EXPECT_THAT(pixels.read<Rgba8>(), Each(Rgba8{0, 0, 0, 204 / 4}));
    EXPECT_EQ(present(swapchain, index), VK_SUCCESS);
}

}  // namespace
}  // namespace frisket::test
