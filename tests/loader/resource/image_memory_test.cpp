// What an image needs of memory, and what it may do to it.
#include <algorithm>
#include <span>

#include "loader/custom_image.h"

namespace frisket::test {
namespace {

VkDeviceSize requiredBytes(const VkImageCreateInfo& info) {
    const VkDeviceImageMemoryRequirements question{VK_STRUCTURE_TYPE_DEVICE_IMAGE_MEMORY_REQUIREMENTS, nullptr, &info};
    VkMemoryRequirements2 needs{VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    vkGetDeviceImageMemoryRequirements(gpu().device, &question, &needs);
    return needs.memoryRequirements.size;
}

// A promise of maintenance4.
TEST(ImageMemory, ALargerImageNeverNeedsLess) {
    const Gpu device({.validation = false});
    for (const VkFormat format :
         {VK_FORMAT_R8_UNORM, VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R32G32B32_SFLOAT, VK_FORMAT_D32_SFLOAT_S8_UINT,
          VK_FORMAT_BC1_RGB_UNORM_BLOCK, VK_FORMAT_ASTC_5x5_UNORM_BLOCK}) {
        for (const auto axis : {&VkExtent3D::width, &VkExtent3D::height}) {
            VkImageCreateInfo info = imageInfo2D(format, 100, 100, VK_IMAGE_USAGE_SAMPLED_BIT);
            info.mipLevels = 4;
            VkDeviceSize before = 0;
            for (info.extent.*axis = 1; info.extent.*axis <= 2100; ++(info.extent.*axis)) {
                ASSERT_GE(requiredBytes(info), before)
                    << "format " << format << " at " << info.extent.width << "x" << info.extent.height;
                before = requiredBytes(info);
            }
        }
    }
}

TEST(ImageMemory, DrawingToAnImageLeavesAloneWhatAnUnusedBlockViewOnceCovered) {
    constexpr VkFormat kWords = VK_FORMAT_R32G32B32A32_UINT;
    const VkImageCreateInfo compressedInfo =
        imageInfo2D(VK_FORMAT_BC3_UNORM_BLOCK, 256, 256, VK_IMAGE_USAGE_SAMPLED_BIT,
                    VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT);
    const VkDeviceSize sizeBytes = requiredBytes(compressedInfo);
    const Owned<VkDeviceMemory> memory = allocateMemory({sizeBytes, 1, ~0U});
    const CustomImage compressed(compressedInfo, memory);
    const auto unusedBlocks =
        createView(compressed, VK_IMAGE_VIEW_TYPE_2D, kWords, nullptr, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1});
    const CustomImage target(imageInfo2D(kWords, 64, 64, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT), memory);
    const auto targetView = createView(target, VK_IMAGE_VIEW_TYPE_2D, kWords);

    void* mapped = nullptr;
    check(vkMapMemory(gpu().device, memory, 0, sizeBytes, 0, &mapped));
    const std::span behindTarget =
        std::span(static_cast<uint8_t*>(mapped), sizeBytes).subspan(target.requirements().size);
    std::ranges::fill(behindTarget, 0x55);
    const VkRenderingAttachmentInfo color{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                          .imageView = targetView,
                                          .imageLayout = kGeneralLayout,
                                          .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR};
    const VkRenderingInfo pass{VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{}, {64, 64}}, 1, 0, 1, &color};
    submit([&](Commands& commands) {
        vkCmdBeginRendering(commands, &pass);
        vkCmdEndRendering(commands);
    });
    EXPECT_EQ(size_t(std::ranges::count(behindTarget, 0x55)), behindTarget.size());
}

TEST(ImageMemory, TheLayoutOfAnImageCanBeKnownBeforeItIsMade) {
    const Gpu device({.validation = false});
    VkImageCreateInfo info = imageInfo2D(VK_FORMAT_R32_UINT, 5, 3, VK_IMAGE_USAGE_TRANSFER_DST_BIT);
    info.tiling = VK_IMAGE_TILING_LINEAR;
    const VkImageSubresource2 first{VK_STRUCTURE_TYPE_IMAGE_SUBRESOURCE_2, nullptr, {VK_IMAGE_ASPECT_COLOR_BIT}};
    const VkDeviceImageSubresourceInfo question{VK_STRUCTURE_TYPE_DEVICE_IMAGE_SUBRESOURCE_INFO, nullptr, &info,
                                                &first};
    VkSubresourceLayout2 answer{VK_STRUCTURE_TYPE_SUBRESOURCE_LAYOUT_2};
    EXTENSION(vkGetDeviceImageSubresourceLayoutKHR)(gpu().device, &question, &answer);

    const Owned<VkDeviceMemory> memory = allocateMemory({requiredBytes(info), 1, ~0U});
    std::vector<uint32_t> texels(15);
    texels.back() = 77;
    const CustomImage image(info, memory);
    image.write(texels, info.extent);
    void* lastRow = nullptr;
    const VkSubresourceLayout& layout = answer.subresourceLayout;
    check(vkMapMemory(gpu().device, memory, layout.offset + 2 * layout.rowPitch, VK_WHOLE_SIZE, 0, &lastRow));
    EXPECT_EQ(static_cast<const uint32_t*>(lastRow)[4], 77U);
}

TEST(ImageMemory, AQueryWithAValueOfNoExtensionIsNotSupported) {
    const Gpu device({.validation = false});
    const auto ask = [](VkFormat format, VkImageType type, VkImageTiling tiling, VkImageUsageFlags usage,
                        VkImageCreateFlags flags) {
        VkImageFormatProperties properties;
        return vkGetPhysicalDeviceImageFormatProperties(gpu().physicalDevice, format, type, tiling, usage, flags,
                                                        &properties);
    };
    constexpr VkFormat kFormat = VK_FORMAT_R8_UNORM;
    constexpr VkImageType kType = VK_IMAGE_TYPE_2D;
    constexpr VkImageTiling kTiling = VK_IMAGE_TILING_OPTIMAL;
    constexpr VkImageUsageFlags kUsage = VK_IMAGE_USAGE_SAMPLED_BIT;
    EXPECT_EQ(ask(kFormat, kType, kTiling, kUsage, 0), VK_SUCCESS);
    EXPECT_EQ(ask(VK_FORMAT_MAX_ENUM, kType, kTiling, kUsage, 0), VK_ERROR_FORMAT_NOT_SUPPORTED);
    EXPECT_EQ(ask(kFormat, VK_IMAGE_TYPE_MAX_ENUM, kTiling, kUsage, 0), VK_ERROR_FORMAT_NOT_SUPPORTED);
    EXPECT_EQ(ask(kFormat, kType, VK_IMAGE_TILING_MAX_ENUM, kUsage, 0), VK_ERROR_FORMAT_NOT_SUPPORTED);
    EXPECT_EQ(ask(kFormat, kType, kTiling, kUsage | 1U << 30, 0), VK_ERROR_FORMAT_NOT_SUPPORTED);
    EXPECT_EQ(ask(kFormat, kType, kTiling, kUsage, 1U << 30), VK_ERROR_FORMAT_NOT_SUPPORTED);
}

}  // namespace
}  // namespace frisket::test
