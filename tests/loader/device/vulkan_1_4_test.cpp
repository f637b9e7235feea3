// Small rules of Vulkan 1.4 and of the maintenance extensions.
#include <deque>
#include <utility>

#include "support/kit.h"

namespace frisket::test {
namespace {

class Vulkan14 : public testing::Test {
    Gpu device_{{.validation = false}};
};

// Sets the bit of each value of `expression` in the first word of binding 0.
std::string vertexShaderThatNotes(const std::string& expression) {
    return "#extension GL_EXT_multiview : require\nlayout(binding = 0) buffer B { uint seen; };"
           "void main() { atomicOr(seen, 1u << " +
           expression + "); gl_PointSize = 1; gl_Position = vec4(0, 0, 0, 1); }";
}

TEST_F(Vulkan14, IsTheVersionOfTheDevice) {
    EXPECT_EQ(VK_API_VERSION_MINOR(gpu().properties.apiVersion), 4U);
    EXPECT_GE(gpu().properties.limits.maxPushConstantsSize, 256U);
}

TEST_F(Vulkan14, TheLastOf256BytesOfPushConstantsArrives) {
    const Buffer result(4);
    const Compute compute{.shader = R"(layout(push_constant) uniform P { uint words[64]; };
                                       layout(binding = 0) buffer B { uint result; };
                                       void main() { result = words[63 - result]; })",
                          .bindings = {storage(result)}};
    submit([&](Commands& commands) {
        const uint32_t word = 77;
        const VkPushConstantsInfo push{VK_STRUCTURE_TYPE_PUSH_CONSTANTS_INFO,
                                       nullptr,
                                       pipelineLayout(compute.bindings),
                                       VK_SHADER_STAGE_ALL,
                                       252,
                                       4,
                                       &word};
        bindCompute(commands, compute);
        EXTENSION(vkCmdPushConstants2)(commands, &push);
        vkCmdDispatch(commands, 1, 1, 1);
    });
    EXPECT_THAT(result.read<uint32_t>(), ElementsAre(77));
}

TEST_F(Vulkan14, IndicesBeyondTheBoundRangeAreZero) {
    const Buffer indices(std::vector<uint16_t>{3, 4, 5, 6});
    const auto verticesSeen = [](VkBuffer buffer, VkDeviceSize sizeBytes) {
        const Buffer seen(4);
        clearedTarget().render([&](const Pass& pass) {
            pass.bind({.vertexShader = vertexShaderThatNotes("gl_VertexIndex"),
                       .fragmentShader = kNoFragmentShader,
                       .bindings = {storage(seen)},
                       .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST},
                      Vertices(8));
            EXTENSION(vkCmdBindIndexBuffer2)(pass, buffer, 0, sizeBytes, VK_INDEX_TYPE_UINT16);
            vkCmdDrawIndexed(pass, 4, 1, 0, 0, 0);
        });
        return seen.read<uint32_t>()[0];
    };
    EXPECT_EQ(verticesSeen(indices, VK_WHOLE_SIZE), 0b1111000U);
    EXPECT_EQ(verticesSeen(indices, 4), 0b0011001U);
    EXPECT_EQ(verticesSeen(VK_NULL_HANDLE, 0), 0b0000001U);
}

// The flags are given in the chain, where they replace those of the structure.
TEST_F(Vulkan14, TheViewIndexMayBeThatOfTheDevice) {
    const auto viewsSeen = [](VkPipelineCreateFlags2 flags, VkPipelineCreateFlags ignoredFlags) {
        const Buffer seen(8);
        VkPipelineCreateFlags2CreateInfo chained{VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO, nullptr, flags};
        const Draw draw{.vertexShader = vertexShaderThatNotes("gl_ViewIndex"),
                        .fragmentShader = R"(#extension GL_EXT_multiview : require
                            layout(binding = 0) buffer B { uint seen[2]; };
                            void main() { atomicOr(seen[1], 1u << gl_ViewIndex); })",
                        .bindings = {storage(seen)},
                        .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
                        .customize = [&](VkGraphicsPipelineCreateInfo& info) {
                            static_cast<VkPipelineRenderingCreateInfo*>(const_cast<void*>(info.pNext))->viewMask =
                                0b110;
                            chained.pNext = std::exchange(info.pNext, &chained);
                            info.flags = ignoredFlags;
                        }};
        submit([&](Commands& commands) {
            const VkRenderingInfo rendering{
                .sType = VK_STRUCTURE_TYPE_RENDERING_INFO, .renderArea = {{}, {9, 9}}, .viewMask = 0b110};
            vkCmdBeginRendering(commands, &rendering);
            Pass{commands, {.extent = {9, 9}}}.draw(draw, Vertices(1));
            const VkRenderingEndInfoKHR end{VK_STRUCTURE_TYPE_RENDERING_END_INFO_KHR};
            EXTENSION(vkCmdEndRendering2KHR)(commands, &end);
        });
        return seen.read<uint32_t>();
    };
    EXPECT_THAT(viewsSeen(0, VK_PIPELINE_CREATE_VIEW_INDEX_FROM_DEVICE_INDEX_BIT), Each(0b110U));
    EXPECT_THAT(viewsSeen(VK_PIPELINE_CREATE_2_VIEW_INDEX_FROM_DEVICE_INDEX_BIT, 0), Each(0b001U));
}

TEST_F(Vulkan14, EachBindReportsItsOwnResult) {
    const auto buffer =
        create(vkCreateBuffer, vkDestroyBuffer,
               {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, 64, VK_BUFFER_USAGE_TRANSFER_DST_BIT});
    const auto memory = allocateMemory({64, 64, 1});
    VkResult result = VK_ERROR_UNKNOWN;
    const VkBindMemoryStatus status{VK_STRUCTURE_TYPE_BIND_MEMORY_STATUS, nullptr, &result};
    const VkBindBufferMemoryInfo bind{VK_STRUCTURE_TYPE_BIND_BUFFER_MEMORY_INFO, &status, buffer, memory};
    check(vkBindBufferMemory2(gpu().device, 1, &bind));
    EXPECT_EQ(result, VK_SUCCESS);
}

TEST_F(Vulkan14, SecondaryCommandBuffersNestAsDeepAsTheLimit) {
    VkPhysicalDeviceNestedCommandBufferPropertiesEXT nesting{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_NESTED_COMMAND_BUFFER_PROPERTIES_EXT};
    VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &nesting};
    vkGetPhysicalDeviceProperties2(gpu().physicalDevice, &properties);
    const VkCommandBufferInheritanceInfo inheritance{VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO};
    const Buffer word(4);
    std::deque<Commands> levels;
    vkCmdFillBuffer(levels.emplace_back(&inheritance), word, 0, 4, 5);
    const auto execute = [&](VkCommandBuffer outer, const Commands& inner) {
        const VkCommandBuffer handle = inner.end();
        vkCmdExecuteCommands(outer, 1, &handle);
    };
    while (levels.size() <= nesting.maxCommandBufferNestingLevel) {
        const Commands& inner = levels.back();
        execute(levels.emplace_back(&inheritance), inner);
    }
    submit([&](Commands& commands) { execute(commands, levels.back()); });
    EXPECT_THAT(word.read<uint32_t>(), ElementsAre(5));
}

// Half of the samples are white, and half black.
TEST_F(Vulkan14, AResolveMaySkipTheTransferFunctionOfSrgb) {
    const auto resolvedGrey = [](VkRenderingAttachmentFlagsKHR flags) {
        const Target samples =
            clearedTarget({.format = VK_FORMAT_UNDEFINED, .samples = 2, .colorFormats = {VK_FORMAT_R8G8B8A8_SRGB}});
        const Target resolved =
            clearedTarget({.format = VK_FORMAT_UNDEFINED, .colorFormats = {VK_FORMAT_R8G8B8A8_SRGB}});
        samples.drawFullScreen({.sampleMask = 1});
        const VkRenderingAttachmentFlagsInfoKHR options{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_FLAGS_INFO_KHR, nullptr,
                                                        flags};
        const VkRenderingAttachmentInfo color{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                              &options,
                                              samples.colors[0].view(),
                                              VK_IMAGE_LAYOUT_GENERAL,
                                              VK_RESOLVE_MODE_AVERAGE_BIT,
                                              resolved.colors[0].view(),
                                              VK_IMAGE_LAYOUT_GENERAL};
        const VkRenderingInfo rendering{
            VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{}, samples.layout().extent}, 1, 0, 1, &color};
        submit([&](Commands& commands) {
            vkCmdBeginRendering(commands, &rendering);
            vkCmdEndRendering(commands);
        });
        return resolved.color()[0][0];
    };
    EXPECT_NEAR(resolvedGrey(0), 187.5, 0.5);
    EXPECT_NEAR(resolvedGrey(VK_RENDERING_ATTACHMENT_RESOLVE_SKIP_TRANSFER_FUNCTION_BIT_KHR), 127.5, 0.5);
}

}  // namespace
}  // namespace frisket::test
