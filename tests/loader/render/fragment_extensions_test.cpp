// The extensions of rasterization, the fragment tests and blending.
#include "loader/model/coverage.h"
#include "support/kit.h"

namespace frisket::test {
namespace {

// For Draw::customize: chains `extension` to one of the pipeline's states.
template <class State, class Extension>
auto chain(const State* VkGraphicsPipelineCreateInfo::* state, Extension extension) {
    return [state, extension, copy = State{}](VkGraphicsPipelineCreateInfo& info) mutable {
        copy = *(info.*state);
        copy.pNext = &extension;
        info.*state = &copy;
    };
}

// Everything left of the line at `x`.
Vertices leftOf(const Target& target, float x, const Vec4& color = {1, 1, 1, 1}) {
    return {target.at(x, -1000, 0.5F, color), target.at(-1000, 0, 0.5F, color), target.at(x, 1000, 0.5F, color)};
}

TEST(SampleLocations, DecideCoverage) {
    Target target = clearedTarget({.samples = 4});
    target.depthStencil = Image({.format = target.info.format,
                                 .width = target.info.width,
                                 .height = target.info.height,
                                 .samples = 4,
                                 .flags = VK_IMAGE_CREATE_SAMPLE_LOCATIONS_COMPATIBLE_DEPTH_BIT_EXT});
    target.render({.clear = ~0U, .values = {1, 0, {}}}, [](const Pass&) {});
    const VkSampleLocationEXT locations[] = {{0, 0.5F}, {0.9375F, 0}, {0.0625F, 0.9375F}, {0.25F, 0.25F}};
    const VkPipelineSampleLocationsStateCreateInfoEXT state{
        VK_STRUCTURE_TYPE_PIPELINE_SAMPLE_LOCATIONS_STATE_CREATE_INFO_EXT,
        nullptr,
        VK_TRUE,
        {VK_STRUCTURE_TYPE_SAMPLE_LOCATIONS_INFO_EXT, nullptr, VK_SAMPLE_COUNT_4_BIT, {1, 1}, 4, locations}};
    target.draw({.passOp = VK_STENCIL_OP_REPLACE,
                 .reference = 1,
                 .customize = chain(&VkGraphicsPipelineCreateInfo::pMultisampleState, state)},
                leftOf(target, 64.09F));
    EXPECT_TRUE(
        sameSamples(target, target.stencil(), tabulate<uint8_t>(target, [&](uint32_t x, uint32_t, uint32_t sample) {
                        return float(x) + locations[sample].x < 64.09F;
                    })));
}

TEST(SampleLocations, EachOfSixteenSamplesIsShadedAtItsOwn) {
    const Target target = clearedTarget({.width = 9, .height = 3, .samples = 16});
    target.drawFullScreen({.fragmentShader = R"(
                               layout(location = 0) out vec4 result;
                               void main() {
                                   result = vec4(gl_SamplePosition * 16, gl_SampleID, findLSB(gl_SampleMaskIn[0])) / 255;
                               })",
                           .sampleMask = 0xfdff});
    EXPECT_TRUE(sameSamples(
        target, target.colorSamples(), tabulate<Rgba8>(target, [](uint32_t, uint32_t, uint32_t sample) {
            const Point at = samplePosition(0, 0, sample, 16);
            const auto sixteenths = [](int64_t subpixels) { return uint8_t(subpixels * 16 / kSubpixelsPerPixel); };
            return sample == 9
                       ? kBlank
                       : Rgba8{sixteenths(at.xSubpixels), sixteenths(at.ySubpixels), uint8_t(sample), uint8_t(sample)};
        })));
}

TEST(ConservativeRasterization, CoversEveryTouchedPixelWhole) {
    const VkPipelineRasterizationConservativeStateCreateInfoEXT state{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_CONSERVATIVE_STATE_CREATE_INFO_EXT,
        .conservativeRasterizationMode = VK_CONSERVATIVE_RASTERIZATION_MODE_OVERESTIMATE_EXT};
    for (const uint32_t samples : {1U, 4U}) {
        const Target target = clearedTarget({.samples = samples});
        target.draw({.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP,
                     .customize = chain(&VkGraphicsPipelineCreateInfo::pRasterizationState, state)},
                    {target.at(1.95F, 1.95F), target.at(1.95F, 66.1F), target.at(66.1F, 1.95F)});
        EXPECT_TRUE(
            sameSamples(target, target.stencil(), tabulate<uint8_t>(target, [](uint32_t x, uint32_t y, uint32_t) {
                            return std::min(x, y) >= 1 && std::max(x, y) <= 66 && x + y <= 68;
                        })));
    }
}

TEST(ConservativeRasterization, ATriangleWithoutAreaIsABackFaceWithTheValuesOfItsProvokingVertex) {
    const VkPipelineRasterizationConservativeStateCreateInfoEXT state{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_CONSERVATIVE_STATE_CREATE_INFO_EXT,
        .conservativeRasterizationMode = VK_CONSERVATIVE_RASTERIZATION_MODE_OVERESTIMATE_EXT};
    const Target target = clearedTarget({.format = VK_FORMAT_D32_SFLOAT_S8_UINT});
    const Vec4 black{};
    // Along the line y = x + 0.25, which crosses two pixels of each column.
    target.draw(
        {.back =
             VkStencilOpState{
                 .passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP, .compareOp = VK_COMPARE_OP_ALWAYS, .writeMask = 0xff},
         .depthTest = true,
         .depthWrite = true,
         .customize = chain(&VkGraphicsPipelineCreateInfo::pRasterizationState, state)},
        {target.at(20.5F, 20.75F, 0.25F), target.at(2.5F, 2.75F, 0.5F, black), target.at(66.5F, 66.75F, 0.75F, black)});
    const auto isTouched = [](uint32_t x, uint32_t y, uint32_t) { return x >= 2 && y <= 66 && (y == x || y == x + 1); };
    const auto depthAt = [&](uint32_t x, uint32_t y, uint32_t) { return isTouched(x, y, 0) ? 0.25F : 1; };
    const auto colorAt = [&](uint32_t x, uint32_t y, uint32_t) { return isTouched(x, y, 0) ? kWhite : kBlank; };
    EXPECT_TRUE(sameSamples(target, target.stencil(), tabulate<uint8_t>(target, isTouched)));
    EXPECT_TRUE(sameSamples(target, target.depth(), tabulate<float>(target, depthAt)));
    EXPECT_TRUE(sameSamples(target, target.color(), tabulate<Rgba8>(target, colorAt)));
}

TEST(PostDepthCoverage, LeavesOutTheSamplesThatFailed) {
    const Target target = clearedTarget({.samples = 4});
    const Buffer seen(sizeof(uint32_t));
    target.drawFullScreen({.passOp = VK_STENCIL_OP_REPLACE, .reference = 1, .sampleMask = 0b0110});
    target.drawFullScreen({.compareOp = VK_COMPARE_OP_EQUAL,
                           .reference = 1,
                           .fragmentShader = R"(
        #extension GL_ARB_post_depth_coverage : require
        layout(post_depth_coverage) in;
        layout(binding = 0) buffer B { int seen; };
        layout(location = 0) out vec4 result;
        void main() { atomicOr(seen, gl_SampleMaskIn[0]); result = vec4(1); })",
                           .bindings = {storage(seen)}});
    EXPECT_THAT(seen.read<uint32_t>(), ElementsAre(0b0110));
}

TEST(PostDepthCoverage, MovesTheSampleMaskBehindTheTestsButNotBehindCounting) {
    const Target target = clearedTarget({.samples = 4});
    const uint64_t counted = target.count({.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP,
                                           .fragmentShader = R"(
        #extension GL_ARB_post_depth_coverage : require
        layout(post_depth_coverage) in;
        layout(location = 0) out vec4 result;
        void main() { result = vec4(gl_SampleMaskIn[0] / 255.0); })",
                                           .sampleMask = 0b0100});
    EXPECT_EQ(counted, target.pixelCount());
    EXPECT_THAT(target.stencil(), Each(1));
    const auto expected = tabulate<Rgba8>(
        target, [](uint32_t, uint32_t, uint32_t sample) { return sample == 2 ? Rgba8{4, 4, 4, 4} : kBlank; });
    EXPECT_TRUE(sameSamples(target, target.colorSamples(), expected));
}

TEST(AlphaToOne, ReplacesEveryAlphaUnlessTheFirstOutputIsAnInteger) {
    const auto secondAlpha = [](VkFormat firstFormat, const std::string& firstType) {
        const Target target = clearedTarget({.colorFormats = {firstFormat, VK_FORMAT_R8G8B8A8_UNORM}});
        const VkPipelineMultisampleStateCreateInfo multisample{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
            .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT,
            .alphaToOneEnable = VK_TRUE};
        target.drawFullScreen(
            {.fragmentShader = "#define T " + firstType + R"(
                layout(location = 0) out T first;
                layout(location = 1) out vec4 second;
                void main() { first = T(0); second = vec4(0.2); })",
             .customize = [&](VkGraphicsPipelineCreateInfo& info) { info.pMultisampleState = &multisample; }});
        return int{target.color(1).at(0)[3]};
    };
    EXPECT_EQ(secondAlpha(VK_FORMAT_R8G8B8A8_UNORM, "vec4"), 255);
    EXPECT_EQ(secondAlpha(VK_FORMAT_R8G8B8A8_UINT, "uvec4"), 51);
}

TEST(EarlyAndLateTests, AreEarlyUnlessTheShaderExports) {
    const auto countRuns = [](const std::string& statement) {
        const Target target = clearedTarget({.depth = 0.25F});
        const Buffer runs(sizeof(uint32_t));
        target.drawFullScreen({.depthTest = true,
                               .depthCompareOp = VK_COMPARE_OP_LESS,
                               .fragmentShader = R"(
            #extension GL_AMD_shader_early_and_late_fragment_tests : require
            layout(early_and_late_fragment_tests_amd) in;
            layout(binding = 0) buffer B { uint runs; };
            layout(location = 0) out vec4 result;
            void main() { atomicAdd(runs, 1); result = vec4(1); )" +
                                                 statement + "}",
                               .bindings = {storage(runs)}});
        return std::pair(runs.read<uint32_t>().at(0) != 0, target.color().at(0));
    };
    EXPECT_EQ(countRuns(""), std::pair(false, kBlank));
    EXPECT_EQ(countRuns("gl_FragDepth = 0.125;"), std::pair(true, kWhite));
}

TEST(SignedBlending, OneMinusANegativeValueExceedsOne) {
    const Target target = clearedTarget({.colorFormats = {VK_FORMAT_R8_SNORM}, .color = {-1, 0, 0, 0}});
    target.drawFullScreen({.color = {0.2F, 0, 0, 0},
                           .blend = {.blendEnable = VK_TRUE,
                                     .srcColorBlendFactor = VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR,
                                     .colorWriteMask = kAllComponents}});
    EXPECT_THAT(target.color<int8_t>(), Each(51));
}

TEST(Interlock, OrdersFragmentsAndSamplesOfOnePixel) {
    const Target target = clearedTarget({.width = 1, .height = 1, .samples = 4});
    const Buffer digits(sizeof(uint32_t));
    Vertices triangles = fullScreen();
    for (const Vertex& vertex : fullScreen(0.5F, {2, 0, 0, 0})) triangles.push_back(vertex);
    target.draw({.fragmentShader = R"(
        #extension GL_ARB_fragment_shader_interlock : require
        layout(pixel_interlock_ordered) in;
        layout(binding = 0) coherent buffer B { uint digits; };
        layout(location = 0) sample in vec4 color;
        layout(location = 0) out vec4 result;
        void main() {
            beginInvocationInterlockARB();
            digits = digits * 10 + uint(color.r + 0.5);
            endInvocationInterlockARB();
            result = color;
        })",
                 .bindings = {storage(digits)}},
                triangles);
    EXPECT_THAT(digits.read<uint32_t>(), ElementsAre(11112222));
}

float depthAfterExportingTwo(VkFormat format) {
    const Target target = clearedTarget({.format = format, .colorFormats = {}});
    target.drawFullScreen(
        {.depthTest = true,
         .depthWrite = true,
         .fragmentShader = "layout(location = 0) in vec4 color; void main() { gl_FragDepth = color.r * 2; }"});
    return target.depth().at(0);
}

TEST(DepthRange, IsClampedUnlessUnrestrictedAndFloat) {
    EXPECT_EQ(depthAfterExportingTwo(VK_FORMAT_D32_SFLOAT), 1);
    const Gpu unrestricted({.unrestrictedDepth = true});
    EXPECT_EQ(depthAfterExportingTwo(VK_FORMAT_D32_SFLOAT), 2);
    EXPECT_EQ(depthAfterExportingTwo(VK_FORMAT_D16_UNORM), 1);
}

// Blends (0.5, 0.25, 0, 0.5) into (0.25, 0.25, 0.25, 0.5).
Vec4 blend(VkBlendOp op, VkBlendOverlapEXT overlap = VK_BLEND_OVERLAP_UNCORRELATED_EXT,
           VkBool32 premultiplied = VK_TRUE) {
    const Target target =
        clearedTarget({.colorFormats = {VK_FORMAT_R32G32B32A32_SFLOAT}, .color = {0.25F, 0.25F, 0.25F, 0.5F}});
    const VkPipelineColorBlendAdvancedStateCreateInfoEXT options{
        VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_ADVANCED_STATE_CREATE_INFO_EXT, nullptr, premultiplied, premultiplied,
        overlap};
    target.drawFullScreen(
        {.color = {0.5F, 0.25F, 0, 0.5F},
         .blend = {.blendEnable = VK_TRUE, .colorBlendOp = op, .alphaBlendOp = op, .colorWriteMask = kAllComponents},
         .customize = [&](VkGraphicsPipelineCreateInfo& info) {
             const_cast<VkPipelineColorBlendStateCreateInfo*>(info.pColorBlendState)->pNext = &options;
         }});
    return target.color<Vec4>().at(0);
}

TEST(AdvancedBlending, TheOverlapDecidesHowLargeEachRegionIs) {
    EXPECT_THAT(blend(VK_BLEND_OP_XOR_EXT), ElementsAre(0.375F, 0.25F, 0.125F, 0.5F));
    EXPECT_THAT(blend(VK_BLEND_OP_XOR_EXT, VK_BLEND_OVERLAP_CONJOINT_EXT), ElementsAre(0, 0, 0, 0));
    EXPECT_THAT(blend(VK_BLEND_OP_XOR_EXT, VK_BLEND_OVERLAP_DISJOINT_EXT), ElementsAre(0.75F, 0.5F, 0.25F, 1));
}

TEST(AdvancedBlending, ColorsNeedNotBePremultiplied) {
    constexpr VkBlendOverlapEXT kOverlap = VK_BLEND_OVERLAP_UNCORRELATED_EXT;
    EXPECT_THAT(blend(VK_BLEND_OP_SRC_IN_EXT, kOverlap, VK_FALSE), ElementsAre(0.5F, 0.25F, 0, 0.25F));
    EXPECT_THAT(blend(VK_BLEND_OP_PLUS_EXT, kOverlap, VK_FALSE), ElementsAre(0.375F, 0.25F, 0.125F, 1));
}

TEST(AdvancedBlending, WeighsTheOverlapAndBothRests) {
    // A quarter each of f(source, destination), the source (1, 0.5, 0) and the destination (0.5, 0.5, 0.5).
    EXPECT_THAT(blend(VK_BLEND_OP_MULTIPLY_EXT), ElementsAre(0.5F, 0.3125F, 0.125F, 0.75F));
    EXPECT_THAT(blend(VK_BLEND_OP_DIFFERENCE_EXT), ElementsAre(0.5F, 0.25F, 0.25F, 0.75F));
    EXPECT_THAT(blend(VK_BLEND_OP_HSL_LUMINOSITY_EXT)[0], FloatNear((0.595F + 1 + 0.5F) / 4, 1e-6F));
}

Target implicitTarget(VkFormat depthStencilFormat) {
    Target target{{.format = depthStencilFormat}};
    const auto image = [&](VkFormat format) {
        return Image({.format = format,
                      .width = target.info.width,
                      .height = target.info.height,
                      .flags = VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT});
    };
    target.colors.push_back(image(VK_FORMAT_R8G8B8A8_UNORM));
    if (depthStencilFormat != VK_FORMAT_UNDEFINED) target.depthStencil = image(depthStencilFormat);
    target.render({.clear = ~0U, .values = {.color = {0, 0, 0.4F, 1}}}, [](const Pass&) {});
    return target;
}

void renderWithFourSamples(const Target& target, const Record& contents) {
    const auto attachment = [](VkImageView view, VkResolveModeFlagBits mode) {
        return VkRenderingAttachmentInfo{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                         .imageView = view,
                                         .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                         .resolveMode = mode,
                                         .resolveImageLayout = VK_IMAGE_LAYOUT_GENERAL};
    };
    const VkRenderingAttachmentInfo color = attachment(target.colors[0].view(), VK_RESOLVE_MODE_AVERAGE_BIT);
    const VkRenderingAttachmentInfo depthStencil =
        target.depthStencil ? attachment(target.depthStencil->view(), VK_RESOLVE_MODE_SAMPLE_ZERO_BIT)
                            : attachment(VK_NULL_HANDLE, VK_RESOLVE_MODE_NONE);
    const VkMultisampledRenderToSingleSampledInfoEXT samples{
        VK_STRUCTURE_TYPE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_INFO_EXT, nullptr, VK_TRUE, VK_SAMPLE_COUNT_4_BIT};
    PassLayout layout = target.layout();
    layout.samples = 4;
    const VkRenderingInfo rendering{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                    .pNext = &samples,
                                    .renderArea = {{0, 0}, layout.extent},
                                    .layerCount = 1,
                                    .colorAttachmentCount = 1,
                                    .pColorAttachments = &color,
                                    .pDepthAttachment = &depthStencil,
                                    .pStencilAttachment = &depthStencil};
    submit([&](Commands& commands) {
        vkCmdBeginRendering(commands, &rendering);
        contents(Pass{commands, layout});
        vkCmdEndRendering(commands);
    });
}

// Red up to the middle of column 70, and the target's blue beyond it.
void expectAnEdgeInColumn70(const Target& target) {
    EXPECT_TRUE(sameSamples(target, target.color(), tabulate<Rgba8>(target, [](uint32_t x, uint32_t, uint32_t) {
                                return x < 70    ? Rgba8{204, 0, 0, 255}
                                       : x == 70 ? Rgba8{102, 0, 51, 255}
                                                 : Rgba8{0, 0, 102, 255};
                            })));
}

TEST(ImplicitMultisampling, LoadsEverySampleAndResolves) {
    const Target target = implicitTarget(VK_FORMAT_UNDEFINED);
    renderWithFourSamples(target, [&](const Pass& pass) { pass.draw({}, leftOf(target, 70.5F, {0.8F, 0, 0, 1})); });
    expectAnEdgeInColumn70(target);
}

TEST(ImplicitMultisampling, KeepsTheDepthAndStencilOfEachSampleWhenTheBinsFill) {
    for (const VkFormat format : {VK_FORMAT_D24_UNORM_S8_UINT, VK_FORMAT_D32_SFLOAT_S8_UINT}) {
        const Target target = implicitTarget(format);
        renderWithFourSamples(target, [&](const Pass& pass) {
            const Draw mark{.passOp = VK_STENCIL_OP_REPLACE,
                            .reference = 5,
                            .depthTest = true,
                            .depthWrite = true,
                            .fragmentShader = kNoFragmentShader,
                            .blend = {}};
            pass.draw(mark, leftOf(target, 70.5F));
            pass.bind(mark, {target.at(1, 1), target.at(1, 2), target.at(2, 1)});
            vkCmdDraw(pass, 3, 1'000'000, 0, 0);
            pass.drawFullScreen({.compareOp = VK_COMPARE_OP_EQUAL,
                                 .reference = 5,
                                 .depthTest = true,
                                 .depthCompareOp = VK_COMPARE_OP_EQUAL,
                                 .color = {0.8F, 0, 0, 1}});
        });
        expectAnEdgeInColumn70(target);
    }
}

}  // namespace
}  // namespace frisket::test
