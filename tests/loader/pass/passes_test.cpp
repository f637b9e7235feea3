// Subpasses with input attachments, suspended passes, and secondary command buffers.
#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;

Draw incrementing() { return {.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP}; }

// Subpass 0 draws into `scratch`. Subpass 1 reads its colour and depth-stencil, and draws into `result`.
struct Subpasses : testing::TestWithParam<VkFormat> {
    const Target scratch = clearedTarget({.format = GetParam()});
    const Target result = clearedTarget({.format = VK_FORMAT_UNDEFINED});
    const Owned<VkRenderPass> renderPass = createRenderPass();

    static Owned<VkRenderPass> createRenderPass() {
        const auto attachment = [](VkFormat format, VkAttachmentStoreOp storeOp) {
            return VkAttachmentDescription{0,
                                           format,
                                           VK_SAMPLE_COUNT_1_BIT,
                                           VK_ATTACHMENT_LOAD_OP_CLEAR,
                                           storeOp,
                                           VK_ATTACHMENT_LOAD_OP_CLEAR,
                                           storeOp,
                                           kGeneral,
                                           kGeneral};
        };
        const VkAttachmentDescription attachments[] = {
            attachment(VK_FORMAT_R8G8B8A8_UNORM, VK_ATTACHMENT_STORE_OP_DONT_CARE),
            attachment(GetParam(), VK_ATTACHMENT_STORE_OP_DONT_CARE),
            attachment(VK_FORMAT_R8G8B8A8_UNORM, VK_ATTACHMENT_STORE_OP_STORE)};
        const VkAttachmentReference references[] = {{0, kGeneral}, {1, kGeneral}, {2, kGeneral}};
        const VkSubpassDescription subpasses[] = {
            {.colorAttachmentCount = 1, .pColorAttachments = references, .pDepthStencilAttachment = &references[1]},
            {.inputAttachmentCount = 2,
             .pInputAttachments = references,
             .colorAttachmentCount = 1,
             .pColorAttachments = &references[2]}};
        const VkSubpassDependency dependency{
            .srcSubpass = 0,
            .dstSubpass = 1,
            .srcStageMask = VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT,
            .dstStageMask = VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
            .srcAccessMask = VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT | VK_ACCESS_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT,
            .dstAccessMask = VK_ACCESS_INPUT_ATTACHMENT_READ_BIT,
            .dependencyFlags = VK_DEPENDENCY_BY_REGION_BIT};
        return create(
            vkCreateRenderPass, vkDestroyRenderPass,
            {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, nullptr, 0, 3, attachments, 2, subpasses, 1, &dependency});
    }

    Pass subpass(Commands& commands, uint32_t index) const {
        PassLayout layout = scratch.layout();
        layout.renderPass = renderPass;
        layout.subpass = index;
        return {commands, layout};
    }

    void render(const Record& first, const Record& second) const {
        const VkImageView views[] = {scratch.colors[0].view(), scratch.depthStencil->view(), result.colors[0].view()};
        const VkExtent2D extent = result.layout().extent;
        const auto framebuffer = create(vkCreateFramebuffer, vkDestroyFramebuffer,
                                        {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, renderPass, 3, views,
                                         extent.width, extent.height, 1});
        const VkClearValue clears[] = {{.color = {{0.2F, 0, 0, 0}}}, {.depthStencil = {1, 33}}, {}};
        const VkRenderPassBeginInfo begin{
            VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, renderPass, framebuffer, {{0, 0}, extent}, 3, clears};
        submit([&](Commands& commands) {
            vkCmdBeginRenderPass(commands, &begin, VK_SUBPASS_CONTENTS_INLINE);
            first(subpass(commands, 0));
            vkCmdNextSubpass(commands, VK_SUBPASS_CONTENTS_INLINE);
            second(subpass(commands, 1));
            vkCmdEndRenderPass(commands);
        });
    }
};
INSTANTIATE_TEST_SUITE_P(, Subpasses, testing::ValuesIn(kCombinedFormats), formatTestName);

TEST_P(Subpasses, InputAttachmentsReadColourDepthAndStencilDrawnOrOnlyCleared) {
    const Draw writing{.passOp = VK_STENCIL_OP_REPLACE,
                       .reference = 200,
                       .depthTest = true,
                       .depthWrite = true,
                       .depth = 0.4F,
                       .scissor = {{{0, 0}, {13, 70}}}};
    const Draw reading{.fragmentShader = R"(
            layout(input_attachment_index = 0, binding = 0) uniform subpassInput color;
            layout(input_attachment_index = 1, binding = 1) uniform subpassInput depth;
            layout(input_attachment_index = 1, binding = 2) uniform usubpassInput stencil;
            layout(location = 0) out vec4 result;
            void main() { result = vec4(subpassLoad(color).r, subpassLoad(depth).r, subpassLoad(stencil).r / 255.0, 0); })",
                       .bindings = {inputAttachment(scratch.colors[0].view()),
                                    inputAttachment(scratch.depthStencil->view(VK_IMAGE_ASPECT_DEPTH_BIT)),
                                    inputAttachment(scratch.depthStencil->view(VK_IMAGE_ASPECT_STENCIL_BIT))}};
    render([&](const Pass& pass) { pass.drawFullScreen(writing); },
           [&](const Pass& pass) { pass.drawFullScreen(reading); });
    const auto expected = tabulate<Rgba8>(result, [](uint32_t x, uint32_t, uint32_t) {
        return x < 13 ? Rgba8{255, 102, 200, 0} : Rgba8{51, 255, 33, 0};
    });
    EXPECT_TRUE(sameSamples(result, result.color(), expected));
}

TEST(SuspendedPass, IsLoadedOnlyAtItsStart) {
    const Target target = clearedTarget();
    const Record increment = [](const Pass& pass) { pass.drawFullScreen(incrementing()); };
    submit([&](Commands& commands) {
        PassInfo info{.clear = VK_IMAGE_ASPECT_STENCIL_BIT, .values = {.stencil = 10}};
        info.flags = VK_RENDERING_SUSPENDING_BIT;
        target.record(commands, info, increment);
        info.flags = VK_RENDERING_RESUMING_BIT;
        target.record(commands, info, increment);
    });
    EXPECT_THAT(target.stencil(), Each(12));
}

TEST(SecondaryCommandBuffers, DrawInOrderInsideThePassAndQueryOfThePrimary) {
    const Target target = clearedTarget({.stencil = 1});
    const PassLayout layout = target.layout();
    const VkCommandBufferInheritanceRenderingInfo rendering{
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_RENDERING_INFO,
        .colorAttachmentCount = 1,
        .pColorAttachmentFormats = layout.colorFormats.data(),
        .depthAttachmentFormat = layout.depthFormat,
        .stencilAttachmentFormat = layout.stencilFormat,
        .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
    const VkCommandBufferInheritanceInfo inheritance{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO,
                                                     .pNext = &rendering,
                                                     .occlusionQueryEnable = VK_TRUE,
                                                     .queryFlags = VK_QUERY_CONTROL_PRECISE_BIT};
    constexpr VkCommandBufferUsageFlags kUsage =
        VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT | VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT;
    Commands increment(&inheritance, kUsage);
    Commands invert(&inheritance, kUsage);
    Pass{increment, layout}.drawFullScreen(incrementing());
    Pass{invert, layout}.drawFullScreen({.passOp = VK_STENCIL_OP_INVERT});
    const VkCommandBuffer secondaries[] = {increment.end(), increment, invert.end()};
    const Query query;
    submit([&](Commands& commands) {
        query.begin(commands);
        target.record(commands, {.flags = VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT},
                      [&](const Pass& pass) { vkCmdExecuteCommands(pass, 3, secondaries); });
        query.end(commands);
    });
    EXPECT_THAT(target.stencil(), Each(0xfc));
    EXPECT_EQ(query.result(), 3 * target.pixelCount());
}

}  // namespace
}  // namespace frisket::test
