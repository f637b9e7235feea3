// The renderer's shortcuts, each in a case where a mistake in it would show.
#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr Rgba8 kRed{255, 0, 0, 255};
constexpr Rgba8 kGreen{0, 255, 0, 255};
const Draw kRedDraw{.color = {1, 0, 0, 1}};
constexpr VkPipelineColorBlendAttachmentState kAdd{VK_TRUE,         VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE,
                                                   VK_BLEND_OP_ADD, VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE,
                                                   VK_BLEND_OP_ADD, kAllComponents};

std::vector<Rgba8> redThen(const Draw& later) {
    const Target target = clearedTarget();
    target.render([&](const Pass& pass) {
        pass.drawFullScreen(kRedDraw);
        pass.drawFullScreen(later);
    });
    return target.color();
}

Vertices repeated(const Vertices& vertices, size_t times) {
    Vertices all;
    for (size_t i = 0; i < times; ++i) all.insert(all.end(), vertices.begin(), vertices.end());
    return all;
}

// Covers the pixel (x, y) and no other.
Vertices dot(const Target& target, float x, float y, const Vec4& color = {1, 1, 1, 1}) {
    return {target.at(x + 0.25F, y + 0.25F, 0.5F, color), target.at(x + 0.25F, y + 1, 0.5F, color),
            target.at(x + 1, y + 0.25F, 0.5F, color)};
}

TEST(HiddenFragments, AnOpaqueDrawReplacesThem) { EXPECT_THAT(redThen({.color = {0, 1, 0, 1}}), Each(kGreen)); }

TEST(HiddenFragments, ShowThroughBlending) {
    EXPECT_THAT(redThen({.color = {0, 1, 0, 0}, .blend = kAdd}), Each(Rgba8{255, 255, 0, 255}));
}

TEST(HiddenFragments, ShowThroughAWriteMask) {
    EXPECT_THAT(redThen({.color = {0, 1, 0, 0}, .blend = {.colorWriteMask = VK_COLOR_COMPONENT_G_BIT}}),
                Each(Rgba8{255, 255, 0, 255}));
}

TEST(HiddenFragments, ShowThroughADiscard) {
    EXPECT_THAT(redThen({.fragmentShader = R"(layout(location = 0) out vec4 result;
                    void main() { if (gl_FragCoord.x > 0) discard; result = vec4(1); })"}),
                Each(kRed));
}

TEST(HiddenFragments, ShowThroughAFailedTest) {
    EXPECT_THAT(redThen({.compareOp = VK_COMPARE_OP_EQUAL, .reference = 1}), Each(kRed));
}

TEST(HiddenFragments, StillHaveTheirSideEffects) {
    const Target target = clearedTarget();
    const Buffer counter(sizeof(uint32_t));
    target.render([&](const Pass& pass) {
        pass.drawFullScreen({.fragmentShader = R"(layout(early_fragment_tests) in;
                                 layout(binding = 0) buffer Counter { uint count; };
                                 layout(location = 0) out vec4 result;
                                 void main() { atomicAdd(count, 1); result = vec4(1); })",
                             .bindings = {storage(counter)}});
        pass.drawFullScreen(kRedDraw);
    });
    EXPECT_EQ(counter.read<uint32_t>()[0], target.pixelCount());
    EXPECT_THAT(target.color(), Each(kRed));
}

TEST(HiddenFragments, KeepTheSamplesThatASampleMaskLeaves) {
    const Target target = clearedTarget({.samples = 4});
    target.render([&](const Pass& pass) {
        pass.drawFullScreen(kRedDraw);
        pass.drawFullScreen({.color = {0, 1, 0, 1}, .sampleMask = 0b0110});
    });
    const std::vector<Rgba8> samples = target.colorSamples();
    for (size_t i = 0; i < samples.size(); ++i) ASSERT_EQ(samples[i], i % 4 == 1 || i % 4 == 2 ? kGreen : kRed) << i;
}

TEST(WaitingFragments, AreShadedBeforeAClear) {
    const Target target = clearedTarget();
    target.render([&](const Pass& pass) {
        pass.drawFullScreen(kRedDraw);
        pass.clear(VK_IMAGE_ASPECT_COLOR_BIT, {.color = {0, 1, 0, 1}},
                   {{0, 0}, {target.info.width, target.info.height}});
    });
    EXPECT_THAT(target.color(), Each(kGreen));
}

// The first draw fails everywhere, and leaves summaries that say so.
TEST(BlockSummaries, AreForgottenAtAClear) {
    for (const Draw& draw : {Draw{.compareOp = VK_COMPARE_OP_EQUAL, .reference = 1},
                             Draw{.depthTest = true, .depthCompareOp = VK_COMPARE_OP_LESS}}) {
        const Target target = clearedTarget({.depth = 0});
        target.render([&](const Pass& pass) {
            pass.drawFullScreen(draw);
            pass.clear(draw.depthTest ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_STENCIL_BIT,
                       {.depth = 1, .stencil = 1}, {{0, 0}, pass.layout.extent});
            pass.drawFullScreen(draw);
        });
        EXPECT_THAT(target.color(), Each(kWhite)) << "depth test " << draw.depthTest;
    }
}

TEST(BlockSummaries, JudgeEachFaceByItsOwnWriteMask) {
    for (const bool isBack : {false, true}) {
        const Target target = clearedTarget();
        Draw draw{.passOp = VK_STENCIL_OP_INVERT, .fragmentShader = kNoFragmentShader};
        draw.back = draw.frontState();
        (isBack ? draw.writeMask : draw.back->writeMask) = 0;
        target.draw(draw, isBack ? reversed(fullScreen()) : fullScreen());
        EXPECT_THAT(target.stencil(), Each(0xff)) << "back " << isBack;
    }
}

// Each draw differs from the first in one value that is no part of its routines, and the first comes again in between.
TEST(SharedPlans, KeepDrawsApartThatDifferInOneValue) {
    const Target target = clearedTarget({.samples = 4, .depth = 0.5F});
    const Draw first{.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP,
                     .compareOp = VK_COMPARE_OP_LESS_OR_EQUAL,
                     .compareMask = 0x80,
                     .reference = 0x40,
                     .depthBounds = DepthBounds{0, 1},
                     .dynamicDepthStencil = true,
                     .fragmentShader = kNoFragmentShader};
    std::vector<Draw> withoutEffect(5, first);
    withoutEffect[0].reference = 0x80;
    withoutEffect[1].compareMask = 0x40;
    withoutEffect[2].writeMask = 0;
    withoutEffect[3].depthBounds = DepthBounds{0.75F, 1};
    withoutEffect[4].sampleMask = 0;
    target.render([&](const Pass& pass) {
        for (const Draw& draw : withoutEffect) {
            pass.drawFullScreen(first);
            pass.drawFullScreen(draw);
        }
    });
    EXPECT_THAT(target.stencil(), Each(5));
}

TEST(QuadPacking, BlendsEveryTriangleOnOnePixel) {
    const Target target = clearedTarget();
    target.draw({.blend = kAdd}, repeated(dot(target, 5, 6, {1.0F / 255, 0, 0, 0}), 201));
    EXPECT_EQ(target.color()[6 * target.info.width + 5], (Rgba8{201, 0, 0, 0}));
}

TEST(EarlyRejection, SeesALateWriteOfTheSameDraw) {
    // The back face passes only after the front face has stepped the stencil.
    const Target target = clearedTarget({.stencil = 3});
    const Draw draw{.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP,
                    .compareOp = VK_COMPARE_OP_EQUAL,
                    .reference = 3,
                    .back = VkStencilOpState{VK_STENCIL_OP_KEEP, VK_STENCIL_OP_ZERO, VK_STENCIL_OP_KEEP,
                                             VK_COMPARE_OP_EQUAL, 0xff, 0xff, 4},
                    .fragmentShader = "void main() { if (gl_FragCoord.x < 0) discard; }",
                    .blend = {.colorWriteMask = 0}};
    Vertices vertices = fullScreen();
    for (const Vertex& vertex : reversed(fullScreen())) vertices.push_back(vertex);
    target.draw(draw, vertices);
    EXPECT_THAT(target.stencil(), Each(0));
}

// Enough triangles to fill bin memory several times, in one tile, between clears that other tiles get to only later.
TEST(FullBins, KeepTheOrderOfClearsAndWhatIsNotStored) {
    const Target target = clearedTarget({.stencil = 9});
    constexpr uint32_t kInstances = 256 * 4000 + 5;
    target.render(
        {.clear = VK_IMAGE_ASPECT_STENCIL_BIT | VK_IMAGE_ASPECT_COLOR_BIT,
         .values = {.stencil = 1},
         .discard = VK_IMAGE_ASPECT_STENCIL_BIT},
        [&](const Pass& pass) {
            pass.bind({.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP, .fragmentShader = kNoFragmentShader, .blend = {}},
                      dot(target, 1, 1));
            vkCmdDraw(pass, 3, kInstances, 0, 0);
            pass.clear(VK_IMAGE_ASPECT_STENCIL_BIT, {.stencil = 6}, {{70, 66}, {1, 1}});
            pass.drawFullScreen({.compareOp = VK_COMPARE_OP_EQUAL, .reference = 6, .color = {1, 0, 0, 1}});
        });
    std::vector<Rgba8> expected(target.pixelCount());
    expected[1 * target.info.width + 1] = expected[66 * target.info.width + 70] = kRed;
    EXPECT_EQ(target.color(), expected);
}

}  // namespace
}  // namespace frisket::test
