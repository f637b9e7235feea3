// The rules of depth: its test, bounds, clamp, bias and interpolation.
#include <algorithm>

#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr const char* kExportsPushedDepth = R"(
    layout(push_constant) uniform Parameters { float depth; };
    layout(location = 0) out vec4 result;
    void main() { result = vec4(1); gl_FragDepth = depth; })";

Draw writingDepth(float depth = 0.5F) { return {.depthTest = true, .depthWrite = true, .depth = depth}; }

// Its depth goes from 0.25 at the left edge of the viewport to 0.5 at the right, and grows by 0.125 down it.
Vertices slope() { return {{{-1, -1, 0.25F, 1}}, {{-2, 6, 1, 2}}, {{1.5F, -0.5F, 0.375F, 0.5F}}}; }

struct DepthFormats : testing::TestWithParam<VkFormat> {
    const DepthStencilFormat format = depthStencilFormat(GetParam());
    const Target target = clearedTarget({.format = GetParam(), .depth = 0.75F});
    const float tolerance = format.depthBits == 16 ? 0x1p-16F : 0x1p-21F;

    std::vector<float> slopeDepths(float bias) const {
        return tabulate<float>(target, [&](uint32_t x, uint32_t y, uint32_t) {
            return 0.25 + 0.25 * (x + 0.5) / target.info.width + 0.125 * (y + 0.5) / target.info.height + bias;
        });
    }
};
INSTANTIATE_TEST_SUITE_P(, DepthFormats, testing::ValuesIn(kDepthFormats), formatTestName);

TEST_P(DepthFormats, NothingIsWrittenWithTheTestOff) {
    target.drawFullScreen({.depthTest = false, .depthWrite = true, .depth = 0});
    EXPECT_THAT(target.depthCodes(), Each(format.encode(0.75F)));
}

TEST_P(DepthFormats, DrawnDepthEqualsClearedDepth) {
    EXPECT_EQ(target.count({.depthTest = true, .depthCompareOp = VK_COMPARE_OP_EQUAL, .depth = 0.75F}),
              target.pixelCount());
}

TEST_P(DepthFormats, DepthOneIsTheLargestCodeAndLeavesStencilAlone) {
    target.drawFullScreen(writingDepth(1));
    EXPECT_THAT(target.depthCodes(), Each(format.encode(1)));
    if (format.hasStencil) {
        EXPECT_THAT(target.stencil(), Each(0));
    }
}

// Each depth is the float nearest to the middle between two codes, where a product of floats would round to a tie.
TEST_P(DepthFormats, DrawsAndClearsRoundToTheNearestCode) {
    const auto depthAt = [&](uint32_t x) {
        const double largest = format.isFloat() ? 0x1p24 : format.encode(1);
        return float((std::floor(0.3 * largest) + 37 * x + 0.5) / largest);
    };
    target.render([&](const Pass& pass) {
        for (int32_t x = 0; x < int32_t(target.info.width); ++x) {
            pass.clear(VK_IMAGE_ASPECT_DEPTH_BIT, {.depth = depthAt(x)}, {{x, 0}, {1, target.info.height}});
            Draw draw = writingDepth(depthAt(x));
            draw.scissor = {{x, 0}, {1, 1}};
            pass.drawFullScreen(draw);
        }
    });
    const auto expected =
        tabulate<uint32_t>(target, [&](uint32_t x, uint32_t, uint32_t) { return format.encode(depthAt(x)); });
    EXPECT_TRUE(sameSamples(target, target.depthCodes(), expected));
}

TEST_P(DepthFormats, DepthIsLinearOnTheScreen) {
    target.draw(writingDepth(), slope());
    EXPECT_THAT(target.depth(), testing::Pointwise(FloatNear(tolerance), slopeDepths(0)));
}

TEST_P(DepthFormats, OnePositionShaderGivesOneDepthInEveryPipeline) {
    Draw prepass = writingDepth();
    prepass.fragmentShader = kNoFragmentShader;
    const Draw equal{.depthTest = true, .depthCompareOp = VK_COMPARE_OP_EQUAL, .fragmentShader = R"(
        layout(location = 0) out vec4 result;
        void main() { result = vec4(1); if (gl_FragCoord.z < 0) discard; })"};
    target.render([&](const Pass& pass) {
        pass.draw(prepass, slope());
        pass.draw(equal, slope());
    });
    EXPECT_THAT(target.color(), Each(kWhite));
}

TEST_P(DepthFormats, DepthIsClampedBeforeTheTest) {
    Draw draw{.depthTest = true, .depthCompareOp = VK_COMPARE_OP_EQUAL, .depth = 3, .depthClamp = true};
    draw.viewport = {0, 0, float(target.info.width), float(target.info.height), 0.25F, 0.75F};
    EXPECT_EQ(target.count(draw), target.pixelCount());
    draw.depth = 0.5F;
    draw.fragmentShader = kExportsPushedDepth;
    draw.pushConstants = {std::bit_cast<uint32_t>(0.9F)};
    EXPECT_EQ(target.count(draw), target.pixelCount());
}

// The second viewport runs backward, from 0.5 to 0.25. Unclamped, each draw would be on the failing side.
TEST(DepthClamp, GoesByThePrimitivesOwnViewportInEitherDirection) {
    const VkPipelineViewportStateCreateInfo two{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, .viewportCount = 2, .scissorCount = 2};
    const auto depthAfter = [&](float cleared, VkCompareOp op, float z) {
        const Target target = clearedTarget({.format = VK_FORMAT_D32_SFLOAT, .colorFormats = {}, .depth = cleared});
        const VkViewport viewport{0, 0, float(target.info.width), float(target.info.height), 0.5F, 0.25F};
        const VkRect2D scissor{{0, 0}, target.layout().extent};
        target.render([&](const Pass& pass) {
            pass.bind({.depthTest = true,
                       .depthWrite = true,
                       .depthCompareOp = op,
                       .vertexShader = R"(
                #extension GL_ARB_shader_viewport_layer_array : require
                layout(location = 0) in vec4 position;
                void main() { gl_Position = position; gl_ViewportIndex = 1; })",
                       .fragmentShader = kNoFragmentShader,
                       .depthClamp = true,
                       .customize = [&](VkGraphicsPipelineCreateInfo& info) { info.pViewportState = &two; }},
                      fullScreen(z));
            vkCmdSetViewport(pass, 1, 1, &viewport);
            vkCmdSetScissor(pass, 1, 1, &scissor);
            vkCmdDraw(pass, 3, 1, 0, 0);
        });
        return target.depth();
    };
    EXPECT_THAT(depthAfter(0.75F, VK_COMPARE_OP_LESS, -3), Each(0.5F));
    EXPECT_THAT(depthAfter(0.125F, VK_COMPARE_OP_GREATER, 3), Each(0.25F));
}

TEST(DepthClamp, AnUnrestrictedViewportReachesBeyondZeroAndOneOnlyInAFloat) {
    const Gpu unrestricted({.unrestrictedDepth = true});
    for (const VkFormat format : {VK_FORMAT_D32_SFLOAT, VK_FORMAT_D16_UNORM}) {
        const Target target = clearedTarget({.format = format, .depth = 0.5F});
        const bool isFloat = format == VK_FORMAT_D32_SFLOAT;
        for (const float end : {0.0F, 1.0F}) {
            Draw draw = writingDepth(end * 10 - 5);
            draw.depthClamp = true;
            draw.viewport = {0, 0, float(target.info.width), float(target.info.height), -0.5F, 1.5F};
            target.drawFullScreen(draw);
            EXPECT_THAT(target.depth(), Each(isFloat ? end * 2 - 0.5F : end));
        }
    }
}

// The unit r is at most 2 * 2^-n in an n-bit fixed-point format, and 2^(e - 23) in a float with exponent e.
TEST_P(DepthFormats, ConstantBiasIsInTheUnitOfTheFormat) {
    Draw draw = writingDepth(0.375F);
    draw.depthBias = {.constantFactor = 100};
    target.drawFullScreen(draw);
    const uint32_t unbiased = format.encode(0.375F);
    const uint32_t most = format.isFloat() ? 100 : 201;
    const uint32_t least = format.isFloat() ? 100 : 99;
    EXPECT_THAT(target.depthCodes(), Each(testing::AllOf(testing::Ge(unbiased + least), testing::Le(unbiased + most))));
}

TEST_P(DepthFormats, SlopeBiasFollowsTheSteepestSlopeUpToItsClamp) {
    Draw draw = writingDepth();
    draw.depthBias = {.slopeFactor = 10};
    target.draw(draw, slope());
    // The slope may be the larger of the two, or the length of the gradient.
    const float larger = 10 * 0.25F / float(target.info.width);
    const float length = std::hypot(larger, 10 * 0.125F / float(target.info.height));
    EXPECT_THAT(target.depth(),
                testing::Pointwise(FloatNear((length - larger) / 2 + tolerance), slopeDepths((length + larger) / 2)));
    draw.depthBias->clamp = 0.01F;
    target.draw(draw, slope());
    EXPECT_THAT(target.depth(), testing::Pointwise(FloatNear(tolerance), slopeDepths(0.01F)));
}

TEST_P(DepthFormats, BoundsTestTheStoredDepthAndNotTheFragment) {
    EXPECT_EQ(target.count({.depthBounds = {{0.7F, 0.8F}}, .dynamicDepthStencil = true, .depth = 0.1F}),
              target.pixelCount());
    EXPECT_EQ(target.count({.depthBounds = {{0.0F, 0.2F}}, .dynamicDepthStencil = true, .depth = 0.1F}), 0U);
}

TEST_P(DepthFormats, BoundsIncludeTheirEnds) {
    for (const float end : {0.0F, 1.0F}) {
        target.drawFullScreen(writingDepth(end));
        EXPECT_EQ(target.count({.depthBounds = {{end, end}}, .dynamicDepthStencil = true}), target.pixelCount());
    }
}

// The near plane leaves a quadrilateral. Its depths reach 0.75 in one corner only, and that decides the unit for all.
TEST(DepthBias, IsOneValueForAllOfAClippedPolygon) {
    const Target target = clearedTarget({.format = VK_FORMAT_D32_SFLOAT});
    Vertices triangle{target.at(0, 0, -0.1F), target.at(0, 70, 0.1F), target.at(83, 70, 0.75F)};
    for (int turn = 0; turn < 3; ++turn) {
        std::ranges::rotate(triangle, triangle.begin() + 1);
        Draw draw = writingDepth();
        target.draw(draw, triangle);
        std::vector<float> expected = target.depth();
        for (float& depth : expected) depth += depth < 1 ? 0x1p20F * 0x1p-24F : 0;
        draw.depthBias = {.constantFactor = 0x1p20F};
        target.draw(draw, triangle);
        EXPECT_THAT(target.depth(), testing::Pointwise(FloatNear(0x1p-21F), expected)) << turn;
    }
}

TEST(DepthBounds, ASampleThatFailsChangesNothing) {
    const Target target = clearedTarget({.stencil = 5});
    for (const VkCompareOp compareOp : {VK_COMPARE_OP_NEVER, VK_COMPARE_OP_ALWAYS}) {
        target.drawFullScreen({.failOp = VK_STENCIL_OP_ZERO,
                               .passOp = VK_STENCIL_OP_ZERO,
                               .depthFailOp = VK_STENCIL_OP_ZERO,
                               .compareOp = compareOp,
                               .depthTest = true,
                               .depthWrite = true,
                               .depthBounds = {{0, 0.9F}}});
    }
    EXPECT_THAT(target.stencil(), Each(5));
    EXPECT_THAT(target.depth(), Each(1.0F));
    EXPECT_THAT(target.color(), Each(kBlank));
}

TEST(DepthBounds, PassWithoutADepthAspect) {
    const Target target = clearedTarget({.format = VK_FORMAT_S8_UINT});
    EXPECT_EQ(target.count({.depthBounds = {{0.4F, 0.6F}}}), target.pixelCount());
}

TEST(Depth, EachSampleHasTheDepthOfItsOwnPositionBeforeAndAfterShading) {
    const Target target = clearedTarget({.format = VK_FORMAT_D32_SFLOAT, .samples = 4});
    target.draw(writingDepth(), slope());
    const auto expected = tabulate<float>(target, [&](uint32_t x, uint32_t y, uint32_t sample) {
        constexpr double kOffsets[][2] = {{0.375, 0.125}, {0.875, 0.375}, {0.125, 0.625}, {0.625, 0.875}};
        return 0.25 + 0.25 * (x + kOffsets[sample][0]) / target.info.width +
               0.125 * (y + kOffsets[sample][1]) / target.info.height;
    });
    EXPECT_THAT(target.depth(), testing::Pointwise(FloatNear(0x1p-21F), expected));

    Draw late = writingDepth();
    late.fragmentShader = "void main() { if (gl_FragCoord.x < 0) discard; }";
    target.render({.clear = VK_IMAGE_ASPECT_DEPTH_BIT}, [&](const Pass& pass) { pass.draw(late, slope()); });
    EXPECT_THAT(target.depth(), testing::Pointwise(FloatNear(0x1p-21F), expected));
}

}  // namespace
}  // namespace frisket::test
