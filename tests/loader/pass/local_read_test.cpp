// Dynamic rendering: reading its attachments in a shader, renumbering them, and leaving some unused.
#include <utility>

#include "support/kit.h"

namespace frisket::test {
namespace {

class LocalRead : public testing::Test {
    Gpu device_{{.validation = false}};
};

const std::vector<VkFormat> kTwoColors{VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_UNORM};
constexpr Rgba8 kRed{255, 0, 0, 255};
constexpr Rgba8 kGreen{0, 255, 0, 255};

constexpr const char* kRedThenGreen = R"(
    layout(location = 0) out vec4 first;
    layout(location = 1) out vec4 second;
    void main() { first = vec4(1, 0, 0, 1); second = vec4(0, 1, 0, 1); })";

// Reads stencil through a variable without an InputAttachmentIndex, which GLSL of Debian 12 cannot declare.
constexpr const char* kUnindexedStencilAsRed = R"(
    OpCapability Shader
    OpCapability InputAttachment
    OpMemoryModel Logical GLSL450
    OpEntryPoint Fragment %main "main" %result %stencil
    OpExecutionMode %main OriginUpperLeft
    OpDecorate %result Location 0
    OpDecorate %stencil DescriptorSet 0
    OpDecorate %stencil Binding 0
    %void = OpTypeVoid
    %function = OpTypeFunction %void
    %uint = OpTypeInt 32 0
    %uvec2 = OpTypeVector %uint 2
    %uvec4 = OpTypeVector %uint 4
    %here = OpConstantNull %uvec2
    %image = OpTypeImage %uint SubpassData 0 0 0 2 Unknown
    %imagePointer = OpTypePointer UniformConstant %image
    %outputPointer = OpTypePointer Output %uvec4
    %stencil = OpVariable %imagePointer UniformConstant
    %result = OpVariable %outputPointer Output
    %main = OpFunction %void None %function
    %entry = OpLabel
    %loaded = OpLoad %image %stencil
    %texel = OpImageRead %uvec4 %loaded %here
    OpStore %result %texel
    OpReturn
    OpFunctionEnd)";

void byRegionBarrier(VkCommandBuffer commands) {
    const VkMemoryBarrier barrier{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr,
                                  VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT | VK_ACCESS_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT,
                                  VK_ACCESS_INPUT_ATTACHMENT_READ_BIT};
    vkCmdPipelineBarrier(
        commands, VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT | VK_PIPELINE_STAGE_LATE_FRAGMENT_TESTS_BIT,
        VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT, VK_DEPENDENCY_BY_REGION_BIT, 1, &barrier, 0, nullptr, 0, nullptr);
}

// For Draw::customize.
template <class Structure>
auto chain(Structure& structure) {
    return
        [&structure](VkGraphicsPipelineCreateInfo& info) { structure.pNext = std::exchange(info.pNext, &structure); };
}

template <class Change>
auto changeFormats(Change change) {
    return [change](VkGraphicsPipelineCreateInfo& info) {
        change(*static_cast<VkPipelineRenderingCreateInfo*>(const_cast<void*>(info.pNext)));
    };
}

TEST_F(LocalRead, AnInputIndexIsThatOfTheColorAttachment) {
    const Target target = clearedTarget({.colorFormats = kTwoColors});
    target.render([&](const Pass& pass) {
        pass.drawFullScreen({.fragmentShader = kRedThenGreen});
        byRegionBarrier(pass);
        pass.drawFullScreen(
            {.fragmentShader = R"(layout(input_attachment_index = 1, binding = 0) uniform subpassInput second;
                                 layout(location = 0) out vec4 first;
                                 void main() { first = subpassLoad(second); })",
             .bindings = {inputAttachment(target.colors[1].view())}});
    });
    EXPECT_THAT(target.color(0), Each(kGreen));
}

TEST_F(LocalRead, OneIndexNamesAnotherAttachmentAfterARemapping) {
    const Target target = clearedTarget({.colorFormats = kTwoColors, .depth = 0.25F});
    const Draw addInputZero{
        .fragmentShader = R"(layout(input_attachment_index = 0, binding = 0) uniform subpassInput any;
                                layout(location = 0) out vec4 first;
                                void main() { first = vec4(subpassLoad(any).gr, 0, 0); })",
        .blend = {VK_TRUE, VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE, VK_BLEND_OP_ADD, VK_BLEND_FACTOR_ONE,
                  VK_BLEND_FACTOR_ONE, VK_BLEND_OP_ADD, kAllComponents}};
    const uint32_t zero = 0;
    const uint32_t unused[] = {VK_ATTACHMENT_UNUSED, VK_ATTACHMENT_UNUSED};
    const uint32_t second[] = {VK_ATTACHMENT_UNUSED, 0};
    constexpr VkStructureType kType = VK_STRUCTURE_TYPE_RENDERING_INPUT_ATTACHMENT_INDEX_INFO;
    target.render([&](const Pass& pass) {
        pass.clear(VK_IMAGE_ASPECT_COLOR_BIT, {.color = {0, 0.2F, 0, 0}}, {{}, pass.layout.extent});
        const auto addFrom = [&](VkImageView view, VkRenderingInputAttachmentIndexInfo indices) {
            byRegionBarrier(pass);
            EXTENSION(vkCmdSetRenderingInputAttachmentIndices)(pass, &indices);
            Draw draw = addInputZero;
            draw.bindings = {inputAttachment(view)};
            draw.customize = chain(indices);
            pass.drawFullScreen(draw);
        };
        addFrom(target.colors[1].view(), {kType, nullptr, 2, second});
        addFrom(target.depthStencil->view(VK_IMAGE_ASPECT_DEPTH_BIT), {kType, nullptr, 2, unused, &zero, unused});
    });
    // Green of the second colour goes to red, and then depth to green.
    EXPECT_THAT(target.color(0), Each(Rgba8{51, 51 + 64, 0, 0}));
}

TEST_F(LocalRead, AVariableWithoutAnIndexReadsStencil) {
    const Target target = clearedTarget({.colorFormats = {VK_FORMAT_R32_UINT}});
    target.render([&](const Pass& pass) {
        pass.drawFullScreen({.passOp = VK_STENCIL_OP_REPLACE, .reference = 0x5a, .fragmentShader = kNoFragmentShader});
        byRegionBarrier(pass);
        pass.drawFullScreen({.fragmentShader = kUnindexedStencilAsRed,
                             .bindings = {inputAttachment(target.depthStencil->view(VK_IMAGE_ASPECT_STENCIL_BIT))}});
    });
    EXPECT_THAT(target.color<uint32_t>(), Each(0x5aU));
}

TEST_F(LocalRead, AnOutputGoesToTheAttachmentThatHasItsLocation) {
    const Target target = clearedTarget({.colorFormats = kTwoColors});
    const uint32_t locations[] = {VK_ATTACHMENT_UNUSED, 0};
    VkRenderingAttachmentLocationInfo map{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_LOCATION_INFO, nullptr, 2, locations};
    target.render([&](const Pass& pass) {
        EXTENSION(vkCmdSetRenderingAttachmentLocations)(pass, &map);
        pass.drawFullScreen({.fragmentShader = kRedThenGreen, .customize = chain(map)});
    });
    EXPECT_THAT(target.color(0), Each(kBlank));
    EXPECT_THAT(target.color(1), Each(kRed));
}

TEST_F(LocalRead, AnAttachmentWithoutAFormatInThePipelineIsLeftAlone) {
    const Target target = clearedTarget({.colorFormats = kTwoColors});
    const VkFormat formats[] = {VK_FORMAT_UNDEFINED, VK_FORMAT_R8G8B8A8_UNORM};
    target.drawFullScreen({.passOp = VK_STENCIL_OP_REPLACE,
                           .reference = 9,
                           .depthTest = true,
                           .depthWrite = true,
                           .fragmentShader = kRedThenGreen,
                           .customize = changeFormats([&](VkPipelineRenderingCreateInfo& rendering) {
                               rendering.pColorAttachmentFormats = formats;
                               rendering.depthAttachmentFormat = VK_FORMAT_UNDEFINED;
                           })});
    EXPECT_THAT(target.color(0), Each(kBlank));
    EXPECT_THAT(target.color(1), Each(kGreen));
    EXPECT_THAT(target.depth(), Each(1.0F));
    EXPECT_THAT(target.stencil(), Each(9));
}

}  // namespace
}  // namespace frisket::test
