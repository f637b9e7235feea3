// The extensions that add commands: conditions, many draws at once, and more dynamic state.
#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr Rgba8 kRed{255, 0, 0, 255};

void beginCondition(VkCommandBuffer commands, VkBuffer predicates, uint32_t index, bool isInverted = false) {
    const VkConditionalRenderingBeginInfoEXT info{
        .sType = VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT,
        .buffer = predicates,
        .offset = index * sizeof(uint32_t),
        .flags = isInverted ? VkFlags{VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT} : 0};
    EXTENSION(vkCmdBeginConditionalRenderingEXT)(commands, &info);
}

void endCondition(VkCommandBuffer commands) { EXTENSION(vkCmdEndConditionalRenderingEXT)(commands); }

TEST(ConditionalRendering, DrawsWhenThePredicateIsNotZeroUnlessInverted) {
    const Buffer predicates(std::vector<uint32_t>{0, 0x100});
    const Target target = clearedTarget();
    target.render([&](const Pass& pass) {
        const auto setBit = [&](uint32_t bit) {
            pass.drawFullScreen({.passOp = VK_STENCIL_OP_REPLACE, .writeMask = 1U << bit, .reference = 0xff});
        };
        for (const uint32_t bit : {1, 2, 0, 3}) {
            beginCondition(pass, predicates, bit % 2, bit >= 2);
            setBit(bit);
            endCondition(pass);
        }
        setBit(4);
    });
    EXPECT_THAT(target.stencil(), Each(0b10110));
}

TEST(ConditionalRendering, DiscardsClearsOfAttachmentsButNotLoadOperations) {
    const Buffer zero(4);
    const Target target = clearedTarget();
    submit([&](Commands& commands) {
        beginCondition(commands, zero, 0);
        target.record(commands, {.clear = VK_IMAGE_ASPECT_STENCIL_BIT, .values = {.stencil = 5}}, [](const Pass& pass) {
            pass.clear(VK_IMAGE_ASPECT_STENCIL_BIT, {.stencil = 9}, {{0, 0}, pass.layout.extent});
        });
        endCondition(commands);
    });
    EXPECT_THAT(target.stencil(), Each(5));
}

TEST(ConditionalRendering, ASecondaryBufferInheritsAPredicateThatTheQueueWrote) {
    const Buffer predicate(4);
    const Buffer runs(4);
    const VkCommandBufferInheritanceConditionalRenderingInfoEXT condition{
        VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_CONDITIONAL_RENDERING_INFO_EXT, nullptr, VK_TRUE};
    const VkCommandBufferInheritanceInfo inheritance{VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO, &condition};
    Commands secondary(&inheritance, VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT);
    bindCompute(secondary, {.shader = "layout(binding = 0) buffer B { uint runs; }; void main() { ++runs; }",
                            .bindings = {storage(runs)}});
    vkCmdDispatch(secondary, 1, 1, 1);
    const VkCommandBuffer handle = secondary.end();
    submit([&](Commands& commands) {
        for (const uint32_t value : {1, 0, 7}) {
            vkCmdFillBuffer(commands, predicate, 0, 4, value);
            commands.barrier();
            beginCondition(commands, predicate, 0);
            vkCmdExecuteCommands(commands, 1, &handle);
            endCondition(commands);
            commands.barrier();
        }
    });
    EXPECT_THAT(runs.read<uint32_t>(), ElementsAre(2));
}

// Each draw of one point notes its vertex under its own index.
std::vector<int32_t> verticesByDraw(const Record& drawTwice) {
    const Buffer seen(8);
    clearedTarget().render([&](const Pass& pass) {
        pass.bind({.vertexShader = R"(layout(binding = 0) buffer B { int seen[]; };
                                      void main() {
                                          seen[gl_DrawID] = gl_VertexIndex;
                                          gl_Position = vec4(0, 0, 0, 1);
                                          gl_PointSize = 1;
                                      })",
                   .fragmentShader = kNoFragmentShader,
                   .bindings = {storage(seen)},
                   .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST},
                  Vertices(32));
        drawTwice(pass);
    });
    return seen.read<int32_t>();
}

TEST(MultiDraw, StepsByItsStrideAndNumbersTheDraws) {
    const VkMultiDrawInfoEXT draws[] = {{4, 1}, {5, 1}, {6, 1}, {7, 1}};
    const auto drawEveryOther = [&](const Pass& pass) {
        EXTENSION(vkCmdDrawMultiEXT)(pass, 2, draws, 1, 0, 2 * sizeof draws[0]);
    };
    EXPECT_THAT(verticesByDraw(drawEveryOther), ElementsAre(4, 6));
}

TEST(MultiDraw, ACommonVertexOffsetReplacesThoseOfTheDraws) {
    const Buffer indices(std::vector<uint32_t>{1, 2});
    const VkMultiDrawIndexedInfoEXT draws[] = {{1, 1, 10}, {0, 1, 20}};
    const auto drawWith = [&](const int32_t* offset) {
        return verticesByDraw([&](const Pass& pass) {
            vkCmdBindIndexBuffer(pass, indices, 0, VK_INDEX_TYPE_UINT32);
            EXTENSION(vkCmdDrawMultiIndexedEXT)(pass, 2, draws, 1, 0, sizeof draws[0], offset);
        });
    };
    const int32_t common = 5;
    EXPECT_THAT(drawWith(nullptr), ElementsAre(12, 21));
    EXPECT_THAT(drawWith(&common), ElementsAre(7, 6));
}

TEST(DynamicState, VertexInputReplacesFormatsBindingsAndRates) {
    constexpr VkStructureType kBinding = VK_STRUCTURE_TYPE_VERTEX_INPUT_BINDING_DESCRIPTION_2_EXT;
    constexpr VkStructureType kAttribute = VK_STRUCTURE_TYPE_VERTEX_INPUT_ATTRIBUTE_DESCRIPTION_2_EXT;
    const VkVertexInputBindingDescription2EXT bindings[] = {
        {kBinding, nullptr, 0, sizeof(Vertex), VK_VERTEX_INPUT_RATE_VERTEX, 1},
        {kBinding, nullptr, 1, 8, VK_VERTEX_INPUT_RATE_INSTANCE, 1}};
    const VkVertexInputAttributeDescription2EXT attributes[] = {
        {kAttribute, nullptr, 0, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 0},
        {kAttribute, nullptr, 1, 1, VK_FORMAT_R8G8B8A8_UNORM, 4}};
    const Buffer colors(std::vector{kBlank, kBlank, kBlank, kRed});
    const Target target = clearedTarget();
    target.render([&](const Pass& pass) {
        const VkBuffer buffer = colors;
        const VkDeviceSize offset = 0;
        pass.bind({.dynamicStates = {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT}}, fullScreen());
        vkCmdBindVertexBuffers(pass, 1, 1, &buffer, &offset);
        EXTENSION(vkCmdSetVertexInputEXT)(pass, 2, bindings, 2, attributes);
        vkCmdDraw(pass, 3, 1, 0, 1);
    });
    EXPECT_THAT(target.color(), Each(kRed));
}

TEST(DynamicState, AnAttachmentWhoseWritesAreDisabledKeepsEarlierDraws) {
    const Target target = clearedTarget({.colorFormats = {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_UNORM}});
    const Draw draw{.fragmentShader = R"(layout(location = 0) in vec4 color;
                                         layout(location = 0) out vec4 results[2];
                                         void main() { results[0] = results[1] = color; })",
                    .dynamicStates = {VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT}};
    target.render([&](const Pass& pass) {
        const auto paint = [&](const Vec4& color, std::array<VkBool32, 2> enables) {
            pass.bind(draw, fullScreen(0.5F, color));
            EXTENSION(vkCmdSetColorWriteEnableEXT)(pass, 2, enables.data());
            vkCmdDraw(pass, 3, 1, 0, 0);
        };
        paint({1, 0, 0, 1}, {VK_TRUE, VK_TRUE});
        paint({1, 1, 1, 1}, {VK_FALSE, VK_TRUE});
    });
    EXPECT_THAT(target.color(0), Each(kRed));
    EXPECT_THAT(target.color(1), Each(kWhite));
}

TEST(DynamicState, BlendingIsEnabledApartFromItsEquationAndItsMask) {
    const Target target = clearedTarget({.color = {1, 0, 0, 0}});
    const VkPipelineColorBlendAttachmentState adding{.srcColorBlendFactor = VK_BLEND_FACTOR_ONE,
                                                     .dstColorBlendFactor = VK_BLEND_FACTOR_ONE,
                                                     .srcAlphaBlendFactor = VK_BLEND_FACTOR_ONE};
    const VkBool32 enable = VK_TRUE;
    const VkColorComponentFlags allButGreen = kAllComponents & ~VK_COLOR_COMPONENT_G_BIT;
    target.render([&](const Pass& pass) {
        pass.bind({.blend = adding,
                   .dynamicStates = {VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT, VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT}},
                  fullScreen(0.5F, {0, 1, 1, 1}));
        EXTENSION(vkCmdSetColorBlendEnableEXT)(pass, 0, 1, &enable);
        EXTENSION(vkCmdSetColorWriteMaskEXT)(pass, 0, 1, &allButGreen);
        vkCmdDraw(pass, 3, 1, 0, 0);
    });
    EXPECT_THAT(target.color(), Each(Rgba8{255, 0, 255, 255}));
}

TEST(DynamicState, ClampingDepthStopsItsClippingUnlessThatIsSetToo) {
    const auto drawsBeyondTheFarPlane = [](bool clamps, std::optional<bool> clips) {
        Draw draw{.dynamicStates = {VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT}};
        if (clips) draw.dynamicStates.push_back(VK_DYNAMIC_STATE_DEPTH_CLIP_ENABLE_EXT);
        const Target target = clearedTarget();
        target.render([&](const Pass& pass) {
            pass.bind(draw, fullScreen(2));
            EXTENSION(vkCmdSetDepthClampEnableEXT)(pass, clamps);
            if (clips) EXTENSION(vkCmdSetDepthClipEnableEXT)(pass, *clips);
            vkCmdDraw(pass, 3, 1, 0, 0);
        });
        return target.color()[0] == kWhite;
    };
    EXPECT_FALSE(drawsBeyondTheFarPlane(false, std::nullopt));
    EXPECT_TRUE(drawsBeyondTheFarPlane(true, std::nullopt));
    EXPECT_FALSE(drawsBeyondTheFarPlane(true, true));
    EXPECT_TRUE(drawsBeyondTheFarPlane(false, false));
}

TEST(DynamicState, SampleShadingGoesByTheSampleCountOfTheDraw) {
    const Target target = clearedTarget({.samples = 4});
    const Buffer invocations(4);
    const VkPipelineMultisampleStateCreateInfo shaded{
        VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO, nullptr, 0, VK_SAMPLE_COUNT_1_BIT, VK_TRUE, 1};
    const VkSampleMask threeSamples = 0b1011;
    target.render([&](const Pass& pass) {
        pass.bind({.fragmentShader = "layout(binding = 0) buffer B { uint n; }; void main() { atomicAdd(n, 1); }",
                   .bindings = {storage(invocations)},
                   .blend = {},
                   .dynamicStates = {VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT, VK_DYNAMIC_STATE_SAMPLE_MASK_EXT},
                   .customize = [&](VkGraphicsPipelineCreateInfo& info) { info.pMultisampleState = &shaded; }},
                  fullScreen());
        EXTENSION(vkCmdSetRasterizationSamplesEXT)(pass, VK_SAMPLE_COUNT_4_BIT);
        EXTENSION(vkCmdSetSampleMaskEXT)(pass, VK_SAMPLE_COUNT_4_BIT, &threeSamples);
        vkCmdDraw(pass, 3, 1, 0, 0);
    });
    EXPECT_THAT(invocations.read<uint32_t>(), ElementsAre(3 * target.pixelCount()));
}

TEST(DynamicState, AVertexShaderFeedsOnlyStreamZero) {
    for (const uint32_t stream : {0, 1}) {
        const Target target = clearedTarget();
        target.render([&](const Pass& pass) {
            pass.bind({.dynamicStates = {VK_DYNAMIC_STATE_RASTERIZATION_STREAM_EXT}}, fullScreen());
            EXTENSION(vkCmdSetRasterizationStreamEXT)(pass, stream);
            vkCmdDraw(pass, 3, 1, 0, 0);
        });
        EXPECT_THAT(target.color(), Each(stream == 0 ? kWhite : kBlank));
    }
}

TEST(LoadOpNone, LeavesWhatNoDrawTouches) {
    const Target target = clearedTarget({.format = VK_FORMAT_UNDEFINED, .color = {1, 0, 0, 1}});
    const VkRenderingAttachmentInfo color{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                          .imageView = target.colors[0].view(),
                                          .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                          .loadOp = VK_ATTACHMENT_LOAD_OP_NONE_EXT,
                                          .storeOp = VK_ATTACHMENT_STORE_OP_NONE};
    const VkRenderingInfo rendering{
        VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{0, 0}, target.layout().extent}, 1, 0, 1, &color};
    submit([&](Commands& commands) {
        vkCmdBeginRendering(commands, &rendering);
        Pass{commands, target.layout()}.drawFullScreen({.blend = {}});
        vkCmdEndRendering(commands);
    });
    EXPECT_THAT(target.color(), Each(kRed));
}

}  // namespace
}  // namespace frisket::test
