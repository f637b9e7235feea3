// Where a pass renders, what it loads, and what its dependencies order.
#include "support/kit.h"
#include "support/render_pass.h"

namespace frisket::test {
namespace {

constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;

VkAttachmentDescription2 cleared(const Image& image) {
    return {.sType = VK_STRUCTURE_TYPE_ATTACHMENT_DESCRIPTION_2,
            .format = image.info().format,
            .samples = VkSampleCountFlagBits(image.info().samples),
            .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
            .stencilLoadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
            .initialLayout = kGeneral,
            .finalLayout = kGeneral};
}

constexpr VkAttachmentReference2 kFirst{VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_2, nullptr, 0, kGeneral};
constexpr VkSubpassDescription2 kDrawsToFirst{
    .sType = VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_2, .colorAttachmentCount = 1, .pColorAttachments = &kFirst};

struct DeviceRenderArea : testing::Test {
    const Target target = clearedTarget({.format = VK_FORMAT_UNDEFINED});
    const VkClearValue white{.color = {{1, 1, 1, 1}}};
    const VkRect2D area{{60, 0}, {10, 70}};
    const VkDeviceGroupRenderPassBeginInfo group{VK_STRUCTURE_TYPE_DEVICE_GROUP_RENDER_PASS_BEGIN_INFO, nullptr, 1, 1,
                                                 &area};
    const std::vector<Rgba8> expected =
        tabulate<Rgba8>(target, [](uint32_t x, uint32_t, uint32_t) { return x >= 60 && x < 70 ? kWhite : kBlank; });
};

TEST_F(DeviceRenderArea, OverridesThatOfARenderPass) {
    const Image& image = target.colors[0];
    submit([&](Commands& commands) {
        beginRenderPass(commands, target.layout(),
                        {{cleared(image)}, {kDrawsToFirst}, {image.view()}, {}, white, &group});
        vkCmdEndRenderPass(commands);
    });
    EXPECT_TRUE(sameSamples(target, target.color(), expected));
}

TEST_F(DeviceRenderArea, OverridesThatOfDynamicRendering) {
    const VkRenderingAttachmentInfo color{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                          .imageView = target.colors[0].view(),
                                          .imageLayout = kGeneral,
                                          .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                          .clearValue = white};
    const VkRenderingInfo rendering{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                    .pNext = &group,
                                    .layerCount = 1,
                                    .colorAttachmentCount = 1,
                                    .pColorAttachments = &color};
    submit([&](Commands& commands) {
        vkCmdBeginRendering(commands, &rendering);
        vkCmdEndRendering(commands);
    });
    EXPECT_TRUE(sameSamples(target, target.color(), expected));
}

// By region means nothing to a stage outside framebuffer space, and a write after a read needs no access mask.
TEST(SubpassDependency, KeepsALaterVertexShaderBehindEarlierFragments) {
    const Target target = clearedTarget({.format = VK_FORMAT_UNDEFINED});
    const Image& image = target.colors[0];
    const Buffer shade(std::vector{1.0F});
    const VkSubpassDependency2 dependency{.sType = VK_STRUCTURE_TYPE_SUBPASS_DEPENDENCY_2,
                                          .srcSubpass = 0,
                                          .dstSubpass = 1,
                                          .srcStageMask = VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
                                          .dstStageMask = VK_PIPELINE_STAGE_VERTEX_SHADER_BIT,
                                          .dependencyFlags = VK_DEPENDENCY_BY_REGION_BIT};
    constexpr uint32_t kPreserved = 0;
    const VkSubpassDescription2 preserves{.sType = VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_2,
                                          .preserveAttachmentCount = 1,
                                          .pPreserveAttachments = &kPreserved};
    submit([&](Commands& commands) {
        Pass pass = beginRenderPass(commands, target.layout(),
                                    {{cleared(image)}, {kDrawsToFirst, preserves}, {image.view()}, {dependency}});
        pass.drawFullScreen({.fragmentShader = R"(
            layout(binding = 0) readonly buffer B { float shade; };
            layout(location = 0) out vec4 result;
            void main() { result = vec4(shade); })",
                             .bindings = {storage(shade)}});
        vkCmdNextSubpass(commands, VK_SUBPASS_CONTENTS_INLINE);
        pass.layout.subpass = 1;
        pass.layout.colorFormats = {};
        pass.drawFullScreen({.vertexShader = R"(
            layout(binding = 0) buffer B { float shade; };
            void main() { shade = 0; gl_Position = vec4(0); })",
                             .fragmentShader = kNoFragmentShader,
                             .bindings = {storage(shade)}});
        vkCmdEndRenderPass(commands);
    });
    EXPECT_THAT(target.color(), Each(kWhite));
    EXPECT_THAT(shade.read<float>(), ElementsAre(0));
}

// A tile holds what the first subpass drew, and a sampler reads memory.
TEST(SubpassDependency, ByRegionLetsALaterSubpassSampleAnAttachment) {
    const Target target = clearedTarget({.format = VK_FORMAT_UNDEFINED});
    const Target earlier = clearedTarget({.format = VK_FORMAT_UNDEFINED});
    const VkAttachmentReference2 second{VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_2, nullptr, 1, kGeneral};
    VkSubpassDescription2 drawsToSecond = kDrawsToFirst;
    drawsToSecond.pColorAttachments = &second;
    const RenderPassInfo info{{cleared(earlier.colors[0]), cleared(target.colors[0])},
                              {kDrawsToFirst, drawsToSecond},
                              {earlier.colors[0].view(), target.colors[0].view()},
                              {{VK_STRUCTURE_TYPE_SUBPASS_DEPENDENCY_2, nullptr, 0, 1,
                                VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT, VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
                                VK_ACCESS_MEMORY_WRITE_BIT, VK_ACCESS_MEMORY_READ_BIT, VK_DEPENDENCY_BY_REGION_BIT}}};
    submit([&](Commands& commands) {
        Pass pass = beginRenderPass(commands, target.layout(), info);
        pass.drawFullScreen({});
        vkCmdNextSubpass(commands, VK_SUBPASS_CONTENTS_INLINE);
        pass.layout.subpass = 1;
        pass.drawFullScreen({.fragmentShader = R"(
            layout(binding = 0) uniform sampler2D earlier;
            layout(location = 0) out vec4 result;
            void main() { result = texelFetch(earlier, ivec2(gl_FragCoord.xy), 0); })",
                             .bindings = {sampled(info.views[0])}});
        vkCmdEndRenderPass(commands);
    });
    EXPECT_THAT(target.color(), Each(kWhite));
}

TEST(InputAttachmentIndex, NamesAnotherAttachmentInEachSubpass) {
    const Target target = clearedTarget({.format = VK_FORMAT_UNDEFINED});
    const Target sources[] = {clearedTarget({.color = {0.2F, 0, 0, 0}}), clearedTarget({.color = {0, 0.4F, 0, 0}})};
    RenderPassInfo info{.attachments = {cleared(target.colors[0])}, .views = {target.colors[0].view()}};
    VkAttachmentReference2 inputs[2];
    for (uint32_t i = 0; i < 2; ++i) {
        info.attachments.push_back(cleared(sources[i].colors[0]));
        info.attachments.back().loadOp = VK_ATTACHMENT_LOAD_OP_LOAD;
        info.views.push_back(sources[i].colors[0].view());
        inputs[i] = {VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_2, nullptr, i + 1, kGeneral, VK_IMAGE_ASPECT_COLOR_BIT};
        info.subpasses.push_back(kDrawsToFirst);
        info.subpasses.back().inputAttachmentCount = 1;
        info.subpasses.back().pInputAttachments = &inputs[i];
    }
    constexpr VkPipelineStageFlags kOutput = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT;
    constexpr VkAccessFlags kWrite = VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT;
    info.dependencies = {{VK_STRUCTURE_TYPE_SUBPASS_DEPENDENCY_2, nullptr, 0, 1, kOutput, kOutput, kWrite, kWrite,
                          VK_DEPENDENCY_BY_REGION_BIT}};
    submit([&](Commands& commands) {
        Pass pass = beginRenderPass(commands, target.layout(), info);
        for (uint32_t i = 0; i < 2; ++i) {
            if (i != 0) vkCmdNextSubpass(commands, VK_SUBPASS_CONTENTS_INLINE);
            pass.layout.subpass = i;
            pass.drawFullScreen({.fragmentShader = R"(
                layout(input_attachment_index = 0, binding = 0) uniform subpassInput source;
                layout(location = 0) out vec4 result;
                void main() { result = subpassLoad(source); })",
                                 .bindings = {inputAttachment(info.views[i + 1])},
                                 .blend = {.colorWriteMask = 1U << i}});
        }
        vkCmdEndRenderPass(commands);
    });
    EXPECT_THAT(target.color(), Each(Rgba8{51, 102, 0, 0}));
}

// The validation layer wants the image made for feedback loops, which changes nothing in the driver.
TEST(LoadOp, ReachesAShaderThatSamplesStencilInAFeedbackLoop) {
    const Gpu unvalidated({.validation = false});
    const Target target = clearedTarget();
    const Image& color = target.colors[0];
    const Image& depthStencil = *target.depthStencil;
    VkAttachmentReferenceStencilLayout loop{VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_STENCIL_LAYOUT, nullptr,
                                            VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT};
    const VkAttachmentReference2 reference{VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_2, &loop, 1,
                                           VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL};
    VkSubpassDescription2 subpass = kDrawsToFirst;
    subpass.pDepthStencilAttachment = &reference;
    submit([&](Commands& commands) {
        const Pass pass = beginRenderPass(commands, target.layout(),
                                          {.attachments = {cleared(color), cleared(depthStencil)},
                                           .subpasses = {subpass},
                                           .views = {color.view(), depthStencil.view()},
                                           .clearValue = {.depthStencil = {0, 9}}});
        pass.drawFullScreen({.fragmentShader = R"(
            layout(binding = 0) uniform usampler2D stencil;
            layout(location = 0) out vec4 result;
            void main() { result = vec4(texelFetch(stencil, ivec2(gl_FragCoord.xy), 0).r / 255.0); })",
                             .bindings = {sampled(depthStencil.view(VK_IMAGE_ASPECT_STENCIL_BIT))}});
        vkCmdEndRenderPass(commands);
    });
    EXPECT_THAT(target.color(), Each(Rgba8{9, 9, 9, 9}));
}

}  // namespace
}  // namespace frisket::test
