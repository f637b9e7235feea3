// When the depth and stencil tests run relative to the shader, and what queries count.
#include <bit>

#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr VkQueryPipelineStatisticFlags kInvocations = VK_QUERY_PIPELINE_STATISTIC_FRAGMENT_SHADER_INVOCATIONS_BIT;
constexpr const char* kEarly = "layout(early_fragment_tests) in;";
constexpr const char* kDiscardLeftOf40 = "if (gl_FragCoord.x < 40) discard;";

std::string shader(const std::string& declarations, const std::string& body) {
    return declarations + "\nlayout(location = 0) out vec4 result; void main() { result = vec4(1); " + body + " }";
}

std::string countingShader(const std::string& declarations) {
    return shader(declarations + "layout(binding = 0) buffer Counter { uint count; };", "atomicAdd(count, 1);");
}

// The stencil test passes in a window of whole quads, which cuts through blocks and tiles.
struct Window : testing::Test {
    static constexpr uint32_t kPixels = 22 * 14;
    const Target target = clearedTarget();
    Draw draw{.compareOp = VK_COMPARE_OP_EQUAL, .reference = 1};

    Window() {
        target.render(
            [](const Pass& pass) { pass.clear(VK_IMAGE_ASPECT_STENCIL_BIT, {.stencil = 1}, {{50, 54}, {22, 14}}); });
    }

    uint32_t sideEffects(const std::string& declarations) {
        const Buffer counter(sizeof(uint32_t));
        draw.fragmentShader = countingShader(declarations);
        draw.bindings = {storage(counter)};
        EXPECT_EQ(target.count(draw), kPixels);
        return counter.read<uint32_t>()[0];
    }
};

TEST_F(Window, StencilRejectedFragmentsRunNoShader) { EXPECT_EQ(target.count(draw, kInvocations), kPixels); }

TEST_F(Window, StencilRejectedFragmentsRunNoShaderThatDiscardsOrExportsDepth) {
    for (const char* body : {kDiscardLeftOf40, "gl_FragDepth = gl_FragCoord.x / 100;"}) {
        draw.depthTest = draw.depthWrite = true;
        draw.fragmentShader = shader("", body);
        EXPECT_EQ(target.count(draw, kInvocations), kPixels) << body;
    }
}

TEST_F(Window, AShaderWithSideEffectsStillRuns) { EXPECT_EQ(sideEffects(""), target.pixelCount()); }

TEST_F(Window, EarlyFragmentTestsStopSideEffectsToo) { EXPECT_EQ(sideEffects(kEarly), kPixels); }

TEST(EarlyRejection, DepthRejectedFragmentsRunNoShader) {
    const Target target = clearedTarget({.depth = 0.25F});
    Draw draw{.depthTest = true, .depthCompareOp = VK_COMPARE_OP_LESS};
    EXPECT_EQ(target.count(draw, kInvocations), 0U);
    draw.fragmentShader = shader("layout(depth_greater) out float gl_FragDepth;", "gl_FragDepth = 0.75;");
    EXPECT_EQ(target.count(draw, kInvocations), 0U);
}

// The exported depth lands before, on and behind the stored one. The three bits of a comparison are for those cases.
TEST(EarlyRejection, LeavesEveryComparisonToTheExportedDepthWhateverItsDirection) {
    const Target target = clearedTarget({.format = VK_FORMAT_D32_SFLOAT, .width = 3, .height = 1, .depth = 0.5F});
    for (const auto& [direction, depth] : {std::pair("greater", 0.125F), {"less", 0.875F}}) {
        Draw draw{.depthTest = true, .dynamicDepthStencil = true, .depth = depth};
        draw.fragmentShader = shader(std::string("layout(depth_") + direction + ") out float gl_FragDepth;",
                                     "gl_FragDepth = 0.125 + gl_FragCoord.x / 4;");
        for (uint32_t op = 0; op < 8; ++op) {
            draw.depthCompareOp = VkCompareOp(op);
            EXPECT_EQ(target.count(draw), uint64_t(std::popcount(op))) << direction << ", comparison " << op;
        }
    }
}

// On a slope, half of the samples lie behind the centre whose depth the shader exports.
TEST(EarlyRejection, DoesNotHoldSamplesToAPromiseAboutTheCentre) {
    const Target target = clearedTarget({.format = VK_FORMAT_D32_SFLOAT, .samples = 4});
    Vertices slope = fullScreen(0.125F);
    slope[2].position[2] = 0.875F;
    Draw draw{.depthTest = true, .depthWrite = true, .depthCompareOp = VK_COMPARE_OP_LESS_OR_EQUAL};
    draw.fragmentShader = shader("layout(depth_greater) out float gl_FragDepth;", "gl_FragDepth = gl_FragCoord.z;");
    const Query query;
    target.render([&](const Pass& pass) {
        pass.draw(draw, slope);
        query.begin(pass);
        pass.draw(draw, slope);
        query.end(pass);
    });
    EXPECT_EQ(query.result(), target.sampleCount());
}

// The third point passes only against the depth of the first. The second lies between them in the same block.
TEST(EarlyRejection, WaitsForALateDepthWriteAcrossOtherFragments) {
    const Target target = clearedTarget();
    target.draw({.depthTest = true,
                 .depthWrite = true,
                 .depthCompareOp = VK_COMPARE_OP_NOT_EQUAL,
                 .fragmentShader = shader("", kDiscardLeftOf40),
                 .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST},
                {target.at(49.5F, 0.5F, 0), target.at(53.5F, 0.5F, 0), target.at(49.5F, 0.5F, 1)});
    EXPECT_EQ(target.depth().at(49), 1);
    EXPECT_EQ(target.depth().at(53), 0);
}

TEST(EarlyRejection, SeesAnEarlierLateWrite) {
    const Target target = clearedTarget();
    target.render([](const Pass& pass) {
        pass.drawFullScreen({.passOp = VK_STENCIL_OP_REPLACE,
                             .reference = 1,
                             .fragmentShader = shader("", kDiscardLeftOf40),
                             .blend = {.colorWriteMask = 0}});
        pass.drawFullScreen({.compareOp = VK_COMPARE_OP_EQUAL, .reference = 1});
    });
    const auto expected =
        tabulate<Rgba8>(target, [](uint32_t x, uint32_t, uint32_t) { return x < 40 ? kBlank : kWhite; });
    EXPECT_TRUE(sameSamples(target, target.color(), expected));
}

TEST(EarlyRejection, DoesNotChangeTheSampleMaskInput) {
    const Target target = clearedTarget({.samples = 4});
    target.drawFullScreen(
        {.passOp = VK_STENCIL_OP_REPLACE, .reference = 1, .fragmentShader = kNoFragmentShader, .sampleMask = 0b0100});
    target.drawFullScreen({.compareOp = VK_COMPARE_OP_EQUAL,
                           .reference = 1,
                           .fragmentShader = shader("", "result = vec4(gl_SampleMaskIn[0] / 255.0);")});
    const auto expected = tabulate<Rgba8>(
        target, [](uint32_t, uint32_t, uint32_t sample) { return sample == 2 ? Rgba8{15, 15, 15, 15} : kBlank; });
    EXPECT_TRUE(sameSamples(target, target.colorSamples(), expected));
}

// The edge crosses the last blocks of a full tile, whose quads are shaded in several calls.
TEST(EarlyRejection, GivesEachPixelItsOwnSampleMaskInput) {
    const Target target = clearedTarget({.samples = 4});
    target.draw({.passOp = VK_STENCIL_OP_REPLACE,
                 .reference = 1,
                 .fragmentShader = shader("", "result = vec4(gl_SampleMaskIn[0] / 255.0);")},
                {target.at(0, 0), target.at(0, 70), target.at(500, 0)});
    const std::vector<uint8_t> covered = target.stencil();
    const auto expected = tabulate<Rgba8>(target, [&](uint32_t x, uint32_t y, uint32_t sample) {
        const uint8_t* ofPixel = &covered[(size_t{y} * target.info.width + x) * 4];
        const auto mask = uint8_t(ofPixel[0] | ofPixel[1] << 1 | ofPixel[2] << 2 | ofPixel[3] << 3);
        return ofPixel[sample] != 0 ? Rgba8{mask, mask, mask, mask} : kBlank;
    });
    EXPECT_TRUE(sameSamples(target, target.colorSamples(), expected));
}

TEST(EarlyFragmentTests, WriteAndCountBeforeADiscard) {
    const Target target = clearedTarget();
    EXPECT_EQ(target.count({.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP,
                            .depthTest = true,
                            .depthWrite = true,
                            .depth = 0,
                            .fragmentShader = shader(kEarly, "if (gl_FragCoord.x > 0) discard;")}),
              target.pixelCount());
    EXPECT_THAT(target.stencil(), Each(1));
    EXPECT_THAT(target.depth(), Each(0.0F));
    EXPECT_THAT(target.color(), Each(kBlank));
}

TEST(EarlyFragmentTests, IgnoreAnExportedReference) {
    const Target target = clearedTarget();
    const std::string declarations = std::string("#extension GL_ARB_shader_stencil_export : require\n") + kEarly;
    target.drawFullScreen({.passOp = VK_STENCIL_OP_REPLACE,
                           .reference = 3,
                           .fragmentShader = shader(declarations, "gl_FragStencilRefARB = 9;")});
    EXPECT_THAT(target.stencil(), Each(3));
}

TEST(LateTests, CountAfterADiscard) {
    const Target target = clearedTarget();
    EXPECT_EQ(target.count({.fragmentShader = shader("", kDiscardLeftOf40)}),
              (target.info.width - 40) * target.info.height);
}

TEST(LateTests, CountWhatALaterDrawHides) {
    const Target target = clearedTarget();
    const Query query;
    target.render([&](const Pass& pass) {
        query.begin(pass);
        pass.drawFullScreen({.fragmentShader = shader("", kDiscardLeftOf40)});
        query.end(pass);
        pass.drawFullScreen({});
    });
    EXPECT_EQ(query.result(), (target.info.width - 40) * target.info.height);
}

TEST(LateTests, FollowTheSampleMaskOutputAndAlphaToCoverageTogether) {
    const Target target = clearedTarget({.samples = 4});
    const auto count = [&](const std::string& body) {
        return target.count({.fragmentShader = shader("", body), .alphaToCoverage = true});
    };
    EXPECT_EQ(count("gl_SampleMask[0] = 8;"), target.pixelCount());
    EXPECT_EQ(count("result.a = 0.5;"), 2 * target.pixelCount());
    EXPECT_EQ(count("result.a = 8;"), 4 * target.pixelCount());
    EXPECT_EQ(count("result.a = -0.25;"), 0U);
}

TEST(LateTests, FollowAlphaToCoverage) {
    const Target target = clearedTarget({.samples = 4});
    Draw draw{.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP, .color = {1, 1, 1, 0}, .alphaToCoverage = true};
    EXPECT_EQ(target.count(draw), 0U);
    draw.color = {1, 1, 1, 1};
    EXPECT_EQ(target.count(draw), target.sampleCount());
    EXPECT_THAT(target.stencil(), Each(1));
}

TEST(HelperInvocations, NeitherStoreNorCount) {
    const Target target = clearedTarget();
    const Buffer counter(sizeof(uint32_t));
    EXPECT_EQ(
        target.count(
            {.fragmentShader = countingShader(""), .bindings = {storage(counter)}, .scissor = {{{63, 63}, {3, 1}}}}),
        3U);
    EXPECT_THAT(counter.read<uint32_t>(), ElementsAre(3));
}

TEST(StatisticsQuery, CountsAnInvocationForEachSampleOnlyUnderSampleShading) {
    const Target target = clearedTarget({.samples = 4});
    EXPECT_EQ(target.count({}, kInvocations), target.pixelCount());
    EXPECT_EQ(target.count({.fragmentShader = shader("", "result.r = gl_SampleID;")}, kInvocations),
              target.sampleCount());
}

TEST(OcclusionQuery, IsExactAtTileBordersWithAnySampleCount) {
    for (const uint32_t samples : {1, 4}) {
        const Target target = clearedTarget({.width = 131, .height = 129, .samples = samples});
        EXPECT_EQ(target.count({}), target.sampleCount());
        EXPECT_EQ(target.count({.scissor = {{{63, 61}, {66, 5}}}}), 66 * 5 * samples);
        EXPECT_EQ(target.count({.sampleMask = 1}), target.pixelCount());
    }
}

TEST(OcclusionQuery, CountsWithoutAttachments) {
    const Target target = clearedTarget({.format = VK_FORMAT_UNDEFINED, .colorFormats = {}});
    EXPECT_EQ(target.count({.fragmentShader = kNoFragmentShader}), target.pixelCount());
}

TEST(OcclusionQuery, CountsADrawThatIsBoundAsTheOneBeforeItWas) {
    const Target target = clearedTarget();
    const Query query;
    target.render([&](const Pass& pass) {
        pass.drawFullScreen({.fragmentShader = kNoFragmentShader});
        query.begin(pass);
        vkCmdDraw(pass, 3, 1, 0, 0);
        query.end(pass);
    });
    EXPECT_EQ(query.result(), target.pixelCount());
}

TEST(OcclusionQuery, SpansPassesAndCountsNoClear) {
    const Target target = clearedTarget();
    const Query query;
    const Record drawAndClear = [](const Pass& pass) {
        pass.drawFullScreen({});
        pass.clear(VK_IMAGE_ASPECT_COLOR_BIT | VK_IMAGE_ASPECT_DEPTH_BIT, {}, {{3, 3}, {20, 20}});
    };
    submit([&](Commands& commands) {
        target.record(commands, {}, drawAndClear);
        query.begin(commands);
        target.record(commands, {.clear = ~0U}, drawAndClear);
        target.record(commands, {}, drawAndClear);
        query.end(commands);
        target.record(commands, {}, drawAndClear);
    });
    EXPECT_EQ(query.result(), 2 * target.pixelCount());
}

}  // namespace
}  // namespace frisket::test
