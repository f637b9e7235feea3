// Copies between depth or stencil and colour, and resolves by command with a mode.
#include "loader/custom_image.h"

namespace frisket::test {
namespace {

class DepthStencilTransfer : public testing::TestWithParam<VkFormat> {
    Gpu device_{{.validation = false}};
};

INSTANTIATE_TEST_SUITE_P(Formats, DepthStencilTransfer,
                         testing::Values(VK_FORMAT_D16_UNORM_S8_UINT, VK_FORMAT_D24_UNORM_S8_UINT,
                                         VK_FORMAT_D32_SFLOAT_S8_UINT),
                         formatTestName);

void copyAspect(VkImage source, VkImageAspectFlags from, VkImage destination, VkImageAspectFlags to) {
    const VkImageCopy region{
        {from, 0, 0, VK_REMAINING_ARRAY_LAYERS}, {}, {to, 0, 0, VK_REMAINING_ARRAY_LAYERS}, {}, {2, 1, 1}};
    submit([&](Commands& commands) {
        vkCmdCopyImage(commands, source, kGeneralLayout, destination, kGeneralLayout, 1, &region);
    });
}

TEST_P(DepthStencilTransfer, EachAspectCopiesToAndFromColorAndLeavesTheOther) {
    const Target target = clearedTarget({.format = GetParam(), .width = 2, .height = 1, .depth = 1, .stencil = 0x5a});
    const Image& image = target.depthStencil.value();
    const Image bytes({.format = VK_FORMAT_R8_UINT, .width = 2});
    copyAspect(image, VK_IMAGE_ASPECT_STENCIL_BIT, bytes, VK_IMAGE_ASPECT_COLOR_BIT);
    EXPECT_THAT(bytes.read<uint8_t>(), ElementsAre(0x5a, 0x5a));
    bytes.write(std::vector<uint8_t>{3, 4});
    copyAspect(bytes, VK_IMAGE_ASPECT_COLOR_BIT, image, VK_IMAGE_ASPECT_STENCIL_BIT);
    EXPECT_THAT(target.depth(), Each(1));

    const Image zeros(
        {.format = GetParam() == VK_FORMAT_D16_UNORM_S8_UINT ? VK_FORMAT_R16_UINT : VK_FORMAT_R32_UINT, .width = 2});
    zeros.write(std::vector<uint32_t>(2));
    copyAspect(zeros, VK_IMAGE_ASPECT_COLOR_BIT, image, VK_IMAGE_ASPECT_DEPTH_BIT);
    EXPECT_THAT(target.depth(), Each(0));
    EXPECT_THAT(target.stencil(), ElementsAre(3, 4));
}

TEST_P(DepthStencilTransfer, AVolumeKeepsTheStencilOfEachSlice) {
    const Image volume({.format = GetParam(), .width = 2, .depth = 3, .viewType = VK_IMAGE_VIEW_TYPE_3D});
    volume.write(std::vector<uint8_t>{1, 2, 3, 4, 5, 6}, {VK_IMAGE_ASPECT_STENCIL_BIT});
    EXPECT_THAT(evaluateWithImage("usampler3D", sampled(volume.view(VK_IMAGE_ASPECT_STENCIL_BIT)),
                                  "vec4(texelFetch(image, ivec3(0, 0, 2), 0))"),
                ElementsAre(5, 0, 0, 1));
}

void resolve(VkImage source, VkImage destination, VkImageAspectFlags aspects, VkResolveImageModeInfoKHR modes) {
    modes.sType = VK_STRUCTURE_TYPE_RESOLVE_IMAGE_MODE_INFO_KHR;
    const VkImageSubresourceLayers layer{aspects, 0, 0, 1};
    const VkImageResolve2 region{VK_STRUCTURE_TYPE_IMAGE_RESOLVE_2, nullptr, layer, {}, layer, {}, {2, 1, 1}};
    const VkResolveImageInfo2 info{VK_STRUCTURE_TYPE_RESOLVE_IMAGE_INFO_2,
                                   &modes,
                                   source,
                                   kGeneralLayout,
                                   destination,
                                   kGeneralLayout,
                                   1,
                                   &region};
    submit([&](Commands& commands) { vkCmdResolveImage2(commands, &info); });
}

TEST_P(DepthStencilTransfer, AResolveHasAModeForEachAspect) {
    const Target samples =
        clearedTarget({.format = GetParam(), .width = 2, .height = 1, .samples = 4, .depth = 0.5F, .stencil = 5});
    samples.drawFullScreen({.passOp = VK_STENCIL_OP_REPLACE,
                            .reference = 200,
                            .depthTest = true,
                            .depthWrite = true,
                            .depth = 1,
                            .sampleMask = 2});
    samples.drawFullScreen({.passOp = VK_STENCIL_OP_REPLACE,
                            .reference = 2,
                            .depthTest = true,
                            .depthWrite = true,
                            .depth = 0.25F,
                            .sampleMask = 8});
    const Target resolved = clearedTarget({.format = GetParam(), .width = 2, .height = 1});
    const auto expect = [&](VkImageAspectFlags aspects, VkResolveModeFlagBits depthMode,
                            VkResolveModeFlagBits stencilMode, float depth, uint8_t stencil) {
        resolve(samples.depthStencil.value(), resolved.depthStencil.value(), aspects,
                {.resolveMode = depthMode, .stencilResolveMode = stencilMode});
        EXPECT_THAT(resolved.depth(), Each(FloatNear(depth, 1e-4F)));
        EXPECT_THAT(resolved.stencil(), Each(stencil));
    };
    constexpr VkImageAspectFlags kBoth = VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
    expect(kBoth, VK_RESOLVE_MODE_MIN_BIT, VK_RESOLVE_MODE_MAX_BIT, 0.25F, 200);
    expect(kBoth, VK_RESOLVE_MODE_MAX_BIT, VK_RESOLVE_MODE_MIN_BIT, 1, 2);
    expect(kBoth, VK_RESOLVE_MODE_AVERAGE_BIT, VK_RESOLVE_MODE_SAMPLE_ZERO_BIT, 0.5625F, 5);
    expect(VK_IMAGE_ASPECT_DEPTH_BIT, VK_RESOLVE_MODE_SAMPLE_ZERO_BIT, VK_RESOLVE_MODE_MAX_BIT, 0.5F, 5);
}

TEST(SrgbResolve, TheTransferFunctionCanBeSkipped) {
    const Gpu device({.validation = false});
    const Target samples =
        clearedTarget({.width = 2, .height = 1, .samples = 4, .colorFormats = {VK_FORMAT_R8G8B8A8_SRGB}});
    samples.drawFullScreen({.sampleMask = 1});
    const Image resolved({.format = VK_FORMAT_R8G8B8A8_SRGB, .width = 2});
    resolve(samples.colors[0], resolved, VK_IMAGE_ASPECT_COLOR_BIT, {.resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT});
    EXPECT_THAT(resolved.read<Rgba8>(), Each(Rgba8{137, 137, 137, 64}));
    resolve(samples.colors[0], resolved, VK_IMAGE_ASPECT_COLOR_BIT,
            {.flags = VK_RESOLVE_IMAGE_SKIP_TRANSFER_FUNCTION_BIT_KHR, .resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT});
    EXPECT_THAT(resolved.read<Rgba8>(), Each(Rgba8{64, 64, 64, 64}));
}

TEST(SrgbResolve, ARenderPassTakesTheFlagFromItsResolveAttachment) {
    const Gpu device({.validation = false});
    constexpr VkFormat kFormat = VK_FORMAT_R8G8B8A8_SRGB;
    const Target samples = clearedTarget({.width = 2, .height = 1, .samples = 4, .colorFormats = {kFormat}});
    samples.drawFullScreen({.sampleMask = 1});
    const Image resolved({.format = kFormat, .width = 2});
    const VkAttachmentDescription attachments[] = {
        {.format = kFormat,
         .samples = VK_SAMPLE_COUNT_4_BIT,
         .initialLayout = kGeneralLayout,
         .finalLayout = kGeneralLayout},
        {.flags = VK_ATTACHMENT_DESCRIPTION_RESOLVE_SKIP_TRANSFER_FUNCTION_BIT_KHR,
         .format = kFormat,
         .samples = VK_SAMPLE_COUNT_1_BIT,
         .initialLayout = kGeneralLayout,
         .finalLayout = kGeneralLayout}};
    const VkAttachmentReference source{0, kGeneralLayout};
    const VkAttachmentReference destination{1, kGeneralLayout};
    const VkSubpassDescription subpass{
        .colorAttachmentCount = 1, .pColorAttachments = &source, .pResolveAttachments = &destination};
    const auto pass = create(vkCreateRenderPass, vkDestroyRenderPass,
                             {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, nullptr, 0, 2, attachments, 1, &subpass});
    const VkImageView views[] = {samples.colors[0].view(), resolved.view()};
    const auto framebuffer = create(vkCreateFramebuffer, vkDestroyFramebuffer,
                                    {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass, 2, views, 2, 1, 1});
    const VkRenderPassBeginInfo begin{
        VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, pass, framebuffer, {{}, {2, 1}}};
    submit([&](Commands& commands) {
        vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
        vkCmdEndRenderPass(commands);
    });
    EXPECT_THAT(resolved.read<Rgba8>(), Each(Rgba8{64, 64, 64, 64}));
}

}  // namespace
}  // namespace frisket::test
