// Each stage is compiled alone: its routine serves whatever the other stages and the output's state are.
#include <map>
#include <span>

#include "support/kit.h"

namespace frisket::test {
namespace {

// By stage. The name of an executable holds the hash of all that its code depends on.
using Names = std::map<VkShaderStageFlags, std::string>;

Names shaderRoutinesOf(VkPipeline pipeline) {
    const VkPipelineInfoKHR info{VK_STRUCTURE_TYPE_PIPELINE_INFO_KHR, nullptr, pipeline};
    uint32_t count = 8;
    std::vector executables(count,
                            VkPipelineExecutablePropertiesKHR{VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_PROPERTIES_KHR});
    check(EXTENSION(vkGetPipelineExecutablePropertiesKHR)(gpu().device, &info, &count, executables.data()));
    Names names;
    for (const auto& executable : std::span(executables).first(count)) {
        if (executable.stages != 0) names[executable.stages] = executable.name;
    }
    return names;
}

Names shaderRoutinesOf(const Draw& draw, const TargetInfo& target = {}) {
    const PassLayout layout = clearedTarget(target).layout();
    Names names;
    submit([&](Commands& commands) { names = shaderRoutinesOf(pipelineFor(commands, layout, draw)); });
    return names;
}

constexpr const char* kDiscardingShader = R"(
    layout(location = 0) in vec4 color;
    layout(location = 0) out vec4 result;
    void main() { if (color.a < 0.5) discard; result = color; })";

TEST(SeparateStages, ShadersAreNotCompiledAgainForOtherBlendingFormatsSamplesOrTests) {
    const Draw plain{.fragmentShader = kDiscardingShader};
    const Names names = shaderRoutinesOf(plain);
    ASSERT_EQ(names.size(), 2U);
    EXPECT_EQ(shaderRoutinesOf(plain, {.colorFormats = {VK_FORMAT_R16G16B16A16_SFLOAT}}), names);
    EXPECT_EQ(shaderRoutinesOf(plain, {.samples = 4}), names);
    EXPECT_EQ(shaderRoutinesOf({.passOp = VK_STENCIL_OP_INVERT, .fragmentShader = kDiscardingShader}), names);
    Draw blended = plain;
    blended.blend = {.blendEnable = VK_TRUE, .dstColorBlendFactor = VK_BLEND_FACTOR_SRC_ALPHA, .colorWriteMask = 0x7};
    EXPECT_EQ(shaderRoutinesOf(blended), names);
}

TEST(SeparateStages, AVertexShaderIsNotCompiledAgainForAnotherFragmentShader) {
    const Names names = shaderRoutinesOf(Draw{});
    const Names others =
        shaderRoutinesOf({.fragmentShader = "layout(location = 0) out vec4 result; void main() { result = vec4(1); }"});
    EXPECT_EQ(others.at(VK_SHADER_STAGE_VERTEX_BIT), names.at(VK_SHADER_STAGE_VERTEX_BIT));
    EXPECT_NE(others.at(VK_SHADER_STAGE_FRAGMENT_BIT), names.at(VK_SHADER_STAGE_FRAGMENT_BIT));
    EXPECT_EQ(shaderRoutinesOf({.fragmentShader = kNoFragmentShader}).at(VK_SHADER_STAGE_VERTEX_BIT),
              names.at(VK_SHADER_STAGE_VERTEX_BIT));
}

TEST(SeparateStages, ALibraryGeneratesTheRoutineThatTheWholePipelineUses) {
    const Gpu plain({.validation = false});
    Names ofLibraries;
    const auto makeLibraries = [&](const VkGraphicsPipelineCreateInfo& whole) {
        for (const uint32_t stage : {0, 1}) {
            const VkGraphicsPipelineLibraryCreateInfoEXT part{
                VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT, nullptr,
                stage == 0 ? VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT
                           : VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT};
            VkGraphicsPipelineCreateInfo info = whole;
            info.pNext = &part;
            info.flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
            info.stageCount = 1;
            info.pStages = &whole.pStages[stage];
            VkPipeline library = VK_NULL_HANDLE;
            check(vkCreateGraphicsPipelines(gpu().device, VK_NULL_HANDLE, 1, &info, nullptr, &library));
            ofLibraries.merge(shaderRoutinesOf(own(library, vkDestroyPipeline)));
        }
    };
    const Names ofWhole = shaderRoutinesOf({.fragmentShader = kDiscardingShader, .customize = makeLibraries});
    EXPECT_EQ(ofWhole.size(), 2U);
    EXPECT_EQ(ofLibraries, ofWhole);
}

TEST(SeparateStages, AFragmentShaderGetsTheOutputsThatItReadsAmongOthers) {
    const Target target = clearedTarget({.colorFormats = {VK_FORMAT_R32G32B32A32_SFLOAT}});
    target.drawFullScreen({.vertexShader = R"(
                               layout(location = 0) in vec4 position;
                               layout(location = 0) out float unread;
                               layout(location = 3) out float low;
                               layout(location = 4) out vec4 unreadToo;
                               layout(location = 20) out float high;
                               void main() {
                                   gl_Position = position;
                                   unread = 1; low = 2; unreadToo = vec4(3); high = 4;
                                   gl_ClipDistance[0] = 5; gl_ClipDistance[1] = 6; gl_ClipDistance[2] = 7;
                                   gl_CullDistance[0] = 8; gl_CullDistance[1] = 9; gl_CullDistance[2] = 10;
                               })",
                           .fragmentShader = R"(
                               layout(location = 3) in float low;
                               layout(location = 20) noperspective in float high;
                               layout(location = 0) out vec4 result;
                               void main() { result = vec4(low, high, gl_ClipDistance[1], gl_CullDistance[2]); })"});
    EXPECT_THAT(target.color<Vec4>(), Each(Vec4{2, 4, 6, 10}));
}

TEST(SeparateStages, TheSamplesThatAShaderLeavesAreCountedAtAnySampleCount) {
    for (const uint32_t samples : {1, 4}) {
        const Target target = clearedTarget({.samples = samples});
        EXPECT_EQ(target.count({.fragmentShader = kDiscardingShader}), target.sampleCount());
    }
}

}  // namespace
}  // namespace frisket::test
