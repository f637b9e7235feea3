#include <numeric>

#include "loader/custom_image.h"

namespace frisket::test {
namespace {

constexpr VkImageUsageFlags kUsage = VK_IMAGE_USAGE_HOST_TRANSFER_BIT | VK_IMAGE_USAGE_SAMPLED_BIT;

class HostImageCopy : public testing::Test {
    Gpu device_{{.validation = false}};
};

void upload(VkImage image, VkMemoryToImageCopy region, VkHostImageCopyFlags flags = 0) {
    region.sType = VK_STRUCTURE_TYPE_MEMORY_TO_IMAGE_COPY;
    const VkCopyMemoryToImageInfo info{
        VK_STRUCTURE_TYPE_COPY_MEMORY_TO_IMAGE_INFO, nullptr, flags, image, kGeneralLayout, 1, &region};
    check(EXTENSION(vkCopyMemoryToImageEXT)(gpu().device, &info));
}

template <class Texel>
std::vector<Texel> download(VkImage image, size_t count, VkExtent3D extent,
                            VkImageSubresourceLayers layers = kColorLayer, VkHostImageCopyFlags flags = 0) {
    std::vector<Texel> texels(count);
    const VkImageToMemoryCopy region{
        VK_STRUCTURE_TYPE_IMAGE_TO_MEMORY_COPY, nullptr, texels.data(), 0, 0, layers, {}, extent};
    const VkCopyImageToMemoryInfo info{
        VK_STRUCTURE_TYPE_COPY_IMAGE_TO_MEMORY_INFO, nullptr, flags, image, kGeneralLayout, 1, &region};
    check(EXTENSION(vkCopyImageToMemoryEXT)(gpu().device, &info));
    return texels;
}

TEST_F(HostImageCopy, ARegionHasItsOwnRowLengthAndTakesTheRemainingLayers) {
    VkImageCreateInfo info = imageInfo2D(VK_FORMAT_R32_UINT, 3, 2, kUsage);
    info.arrayLayers = 3;
    const CustomImage image(info);
    std::vector<uint32_t> numbers(24);
    upload(image, {.pHostPointer = numbers.data(),
                   .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 3},
                   .imageExtent = info.extent});
    std::iota(numbers.begin(), numbers.end(), 1);
    const VkImageSubresourceLayers lastTwo{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, VK_REMAINING_ARRAY_LAYERS};
    upload(image, {{}, nullptr, numbers.data(), 4, 3, lastTwo, {1, 0, 0}, {2, 2, 1}});
    EXPECT_THAT(download<uint32_t>(image, 12, info.extent, lastTwo),
                ElementsAre(0, 1, 2, 0, 5, 6, 0, 13, 14, 0, 17, 18));
}

TEST_F(HostImageCopy, CompressedBlocksCanBeSampledAtOnceAndReplaced) {
    const CustomImage image(imageInfo2D(VK_FORMAT_BC1_RGB_UNORM_BLOCK, 4, 4, kUsage));
    constexpr uint64_t kRedBlock = 0xf800, kBlueBlock = 0x001f;
    upload(image, {.pHostPointer = &kRedBlock, .imageSubresource = kColorLayer, .imageExtent = {4, 4, 1}});
    const auto view = createView(image, VK_IMAGE_VIEW_TYPE_2D, VK_FORMAT_BC1_RGB_UNORM_BLOCK);
    EXPECT_THAT(evaluateWithImage("sampler2D", sampled(view), "texelFetch(image, ivec2(3), 0)"),
                ElementsAre(1, 0, 0, 1));
    upload(image, {.pHostPointer = &kBlueBlock, .imageSubresource = kColorLayer, .imageExtent = {4, 4, 1}});
    EXPECT_THAT(evaluateWithImage("sampler2D", sampled(view), "texelFetch(image, ivec2(3), 0)"),
                ElementsAre(0, 0, 1, 1));
}

TEST_F(HostImageCopy, ZeroInitializedBlocksAreDecodedByEitherKindOfTransition) {
    constexpr VkImageSubresourceRange kAll{VK_IMAGE_ASPECT_COLOR_BIT, 0, VK_REMAINING_MIP_LEVELS, 0, 1};
    VkImageCreateInfo info = imageInfo2D(VK_FORMAT_BC1_RGBA_UNORM_BLOCK, 8, 8, kUsage);
    info.mipLevels = 2;
    info.initialLayout = VK_IMAGE_LAYOUT_ZERO_INITIALIZED_EXT;
    for (const bool onHost : {true, false}) {
        const auto image = create(vkCreateImage, vkDestroyImage, info);
        VkMemoryRequirements requirements;
        vkGetImageMemoryRequirements(gpu().device, image, &requirements);
        const VkMemoryAllocateFlagsInfo zeroed{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO, nullptr,
                                               VK_MEMORY_ALLOCATE_ZERO_INITIALIZE_BIT_EXT};
        const auto memory = create(vkAllocateMemory, vkFreeMemory,
                                   {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &zeroed, requirements.size});
        check(vkBindImageMemory(gpu().device, image, memory, 0));
        if (onHost) {
            const VkHostImageLayoutTransitionInfo transition{VK_STRUCTURE_TYPE_HOST_IMAGE_LAYOUT_TRANSITION_INFO,
                                                             nullptr,
                                                             image,
                                                             info.initialLayout,
                                                             kGeneralLayout,
                                                             kAll};
            check(EXTENSION(vkTransitionImageLayoutEXT)(gpu().device, 1, &transition));
        } else {
            const VkImageMemoryBarrier barrier{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                               .oldLayout = info.initialLayout,
                                               .newLayout = kGeneralLayout,
                                               .image = image,
                                               .subresourceRange = kAll};
            submit([&](Commands& commands) {
                vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                                     0, 0, nullptr, 0, nullptr, 1, &barrier);
            });
        }
        const auto view = createView(image, VK_IMAGE_VIEW_TYPE_2D, info.format);
        EXPECT_THAT(evaluateWithImage("sampler2D", sampled(view), "texelFetch(image, ivec2(3), 1)"),
                    ElementsAre(0, 0, 0, 1));
    }
}

TEST_F(HostImageCopy, AMemcpyOfOneAspectFitsItsSizeAndLeavesTheOtherAspect) {
    const VkImageCreateInfo info = imageInfo2D(VK_FORMAT_D24_UNORM_S8_UINT, 3, 1, kUsage);
    const CustomImage source(info);
    const CustomImage destination(info);
    const VkImageSubresourceLayers depth{VK_IMAGE_ASPECT_DEPTH_BIT, 0, 0, 1};
    const VkImageSubresourceLayers stencil{VK_IMAGE_ASPECT_STENCIL_BIT, 0, 0, 1};
    const std::vector<uint32_t> depths{0x123456, 0xffffff, 1};
    const std::vector<uint8_t> stencils{7, 0, 200};
    upload(source, {.pHostPointer = stencils.data(), .imageSubresource = stencil, .imageExtent = info.extent});
    upload(destination, {.pHostPointer = depths.data(), .imageSubresource = depth, .imageExtent = info.extent});

    const VkImageSubresource2 subresource{
        VK_STRUCTURE_TYPE_IMAGE_SUBRESOURCE_2, nullptr, {VK_IMAGE_ASPECT_STENCIL_BIT}};
    VkSubresourceHostMemcpySize memcpySize{VK_STRUCTURE_TYPE_SUBRESOURCE_HOST_MEMCPY_SIZE};
    VkSubresourceLayout2 layout{VK_STRUCTURE_TYPE_SUBRESOURCE_LAYOUT_2, &memcpySize};
    EXTENSION(vkGetImageSubresourceLayout2EXT)(gpu().device, source, &subresource, &layout);
    auto bytes = download<uint8_t>(source, memcpySize.size + 16, info.extent, stencil, VK_HOST_IMAGE_COPY_MEMCPY_BIT);
    EXPECT_THAT(std::vector(bytes.end() - 16, bytes.end()), Each(0));
    std::fill(bytes.end() - 16, bytes.end(), 0xee);
    upload(destination, {.pHostPointer = bytes.data(), .imageSubresource = stencil, .imageExtent = info.extent},
           VK_HOST_IMAGE_COPY_MEMCPY_BIT);

    EXPECT_EQ(download<uint8_t>(destination, 3, info.extent, stencil), stencils);
    auto kept = download<uint32_t>(destination, 3, info.extent, depth);
    for (uint32_t& word : kept) word &= 0xffffff;
    EXPECT_EQ(kept, depths);
}

TEST_F(HostImageCopy, OneImageCopiesToAnotherOfAnotherType) {
    VkImageCreateInfo rowInfo = imageInfo2D(VK_FORMAT_R32_UINT, 3, 1, kUsage);
    rowInfo.imageType = VK_IMAGE_TYPE_1D;
    const CustomImage row(rowInfo);
    const CustomImage picture(imageInfo2D(VK_FORMAT_R32_UINT, 2, 2, kUsage));
    const std::vector<uint32_t> numbers{1, 2, 3, 4};
    upload(row, {.pHostPointer = numbers.data(), .imageSubresource = kColorLayer, .imageExtent = {3, 1, 1}});
    upload(picture, {.pHostPointer = numbers.data(), .imageSubresource = kColorLayer, .imageExtent = {2, 2, 1}});
    const VkImageCopy2 region{
        VK_STRUCTURE_TYPE_IMAGE_COPY_2, nullptr, kColorLayer, {1, 0, 0}, kColorLayer, {0, 1, 0}, {2, 1, 1}};
    const VkCopyImageToImageInfo copy{VK_STRUCTURE_TYPE_COPY_IMAGE_TO_IMAGE_INFO,
                                      nullptr,
                                      0,
                                      row,
                                      kGeneralLayout,
                                      picture,
                                      kGeneralLayout,
                                      1,
                                      &region};
    check(EXTENSION(vkCopyImageToImageEXT)(gpu().device, &copy));
    EXPECT_THAT(download<uint32_t>(picture, 4, {2, 2, 1}), ElementsAre(1, 2, 2, 3));
}

TEST_F(HostImageCopy, LayoutsAreListedAsFarAsTheyFit) {
    VkPhysicalDeviceHostImageCopyProperties hostCopy{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_HOST_IMAGE_COPY_PROPERTIES};
    VkPhysicalDeviceProperties2 chain{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &hostCopy};
    vkGetPhysicalDeviceProperties2(gpu().physicalDevice, &chain);
    std::vector<VkImageLayout> sources(hostCopy.copySrcLayoutCount);
    std::vector<VkImageLayout> destinations(2, VK_IMAGE_LAYOUT_UNDEFINED);
    hostCopy.pCopySrcLayouts = sources.data();
    hostCopy.copyDstLayoutCount = 1;
    hostCopy.pCopyDstLayouts = destinations.data();
    vkGetPhysicalDeviceProperties2(gpu().physicalDevice, &chain);
    EXPECT_THAT(sources, testing::IsSupersetOf(
                             {VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_FRAGMENT_SHADING_RATE_ATTACHMENT_OPTIMAL_KHR}));
    EXPECT_EQ(hostCopy.copyDstLayoutCount, 1U);
    EXPECT_THAT(destinations, ElementsAre(testing::Ne(VK_IMAGE_LAYOUT_UNDEFINED), VK_IMAGE_LAYOUT_UNDEFINED));
}

}  // namespace
}  // namespace frisket::test
