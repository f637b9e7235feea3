// Depth and stencil each have their own load, store, clear, copy, resolve and view. Work on one spares the other.
#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr VkImageAspectFlags kDepth = VK_IMAGE_ASPECT_DEPTH_BIT;
constexpr VkImageAspectFlags kStencil = VK_IMAGE_ASPECT_STENCIL_BIT;
constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;

struct SampleValues {
    float depth;
    uint8_t stencil;
};
// Sample 0 is neither the least nor the greatest, and the two aspects order the samples differently.
constexpr SampleValues kSamples[] = {{0.375F, 30}, {0.125F, 200}, {0.875F, 40}, {0.625F, 10}};

struct Aspects : testing::TestWithParam<VkFormat> {
    const DepthStencilFormat format = depthStencilFormat(GetParam());

    static Target targetOf(uint32_t samples = 1) {
        return clearedTarget({.format = GetParam(), .samples = samples, .depth = 0.25F, .stencil = 7});
    }

    static void drawDistinctSamples(const Pass& pass) {
        for (uint32_t sample = 0; sample < 4; ++sample) {
            pass.drawFullScreen({.passOp = VK_STENCIL_OP_REPLACE,
                                 .reference = kSamples[sample].stencil,
                                 .depthTest = true,
                                 .depthWrite = true,
                                 .dynamicDepthStencil = true,
                                 .depth = kSamples[sample].depth,
                                 .fragmentShader = kNoFragmentShader,
                                 .sampleMask = 1U << sample});
        }
    }

    static void copy(const Target& from, const Target& to, VkImageAspectFlags aspects) {
        const VkImageCopy region{{aspects, 0, 0, 1}, {}, {aspects, 0, 0, 1}, {}, {to.info.width, to.info.height, 1}};
        submit([&](Commands& commands) {
            vkCmdCopyImage(commands, *from.depthStencil, kGeneral, *to.depthStencil, kGeneral, 1, &region);
        });
    }

    // Each sample holds the same values in every pixel.
    void expectHolds(const Target& target, const std::function<SampleValues(uint32_t sample)>& expected) const {
        const auto depth = [&](uint32_t, uint32_t, uint32_t sample) { return format.encode(expected(sample).depth); };
        const auto stencil = [&](uint32_t, uint32_t, uint32_t sample) { return expected(sample).stencil; };
        EXPECT_TRUE(sameSamples(target, target.depthCodes(), tabulate<uint32_t>(target, depth))) << "depth";
        EXPECT_TRUE(sameSamples(target, target.stencil(), tabulate<uint8_t>(target, stencil))) << "stencil";
    }

    // Runs `change`, which sets the given aspects to 0.75 and 99, on each choice of aspects and sample count.
    void expectChangesOnlyItsAspects(const std::function<void(const Target&, VkImageAspectFlags)>& change) const {
        for (const uint32_t samples : {1, 4}) {
            for (const VkImageAspectFlags aspects : {kDepth, kStencil, kDepth | kStencil}) {
                SCOPED_TRACE(testing::Message() << samples << " samples, aspects " << aspects);
                const Target target = targetOf(samples);
                change(target, aspects);
                expectHolds(target, [&](uint32_t) {
                    return SampleValues{aspects & kDepth ? 0.75F : 0.25F, uint8_t(aspects & kStencil ? 99 : 7)};
                });
            }
        }
    }
};
INSTANTIATE_TEST_SUITE_P(, Aspects, testing::ValuesIn(kCombinedFormats), formatTestName);

TEST_P(Aspects, HaveTheirOwnLoadOp) {
    expectChangesOnlyItsAspects([](const Target& target, VkImageAspectFlags aspects) {
        target.render({.clear = aspects, .values = {0.75F, 99}}, [](const Pass&) {});
    });
}

TEST_P(Aspects, HaveTheirOwnClearInAPass) {
    expectChangesOnlyItsAspects([](const Target& target, VkImageAspectFlags aspects) {
        target.render([&](const Pass& pass) { pass.clear(aspects, {0.75F, 99}, {{0, 0}, pass.layout.extent}); });
    });
}

TEST_P(Aspects, HaveTheirOwnImageClear) {
    expectChangesOnlyItsAspects([](const Target& target, VkImageAspectFlags aspects) {
        const VkClearDepthStencilValue value{0.75F, 99};
        const VkImageSubresourceRange range{aspects, 0, 1, 0, 1};
        submit([&](Commands& commands) {
            vkCmdClearDepthStencilImage(commands, *target.depthStencil, kGeneral, &value, 1, &range);
        });
    });
}

TEST_P(Aspects, HaveTheirOwnImageCopy) {
    expectChangesOnlyItsAspects([](const Target& target, VkImageAspectFlags aspects) {
        copy(clearedTarget({.format = GetParam(), .samples = target.info.samples, .depth = 0.75F, .stencil = 99}),
             target, aspects);
    });
}

TEST_P(Aspects, HaveTheirOwnStoreOp) {
    const Target target = targetOf();
    const Record drawBoth = [](const Pass& pass) {
        pass.drawFullScreen(
            {.passOp = VK_STENCIL_OP_REPLACE, .reference = 99, .depthTest = true, .depthWrite = true, .depth = 0.75F});
    };
    target.render({.discard = kDepth}, drawBoth);
    EXPECT_THAT(target.stencil(), Each(99));
    target.render({.clear = kDepth, .discard = kStencil}, drawBoth);
    EXPECT_THAT(target.depthCodes(), Each(format.encode(0.75F)));
}

TEST_P(Aspects, HaveTheirOwnCopyFromABuffer) {
    const Target target = targetOf();
    target.depthStencil->write(std::vector<uint8_t>(target.pixelCount(), 99), {kStencil});
    expectHolds(target, [](uint32_t) { return SampleValues{0.25F, 99}; });
    // The top byte of a 24-bit depth in a buffer is padding, and must not reach the stencil.
    const uint32_t zero = format.depthBits == 24 ? 0xff000000 : 0;
    target.depthStencil->write(std::vector<uint32_t>(target.pixelCount(), zero), {kDepth});
    expectHolds(target, [](uint32_t) { return SampleValues{0, 99}; });
}

TEST_P(Aspects, CopyMovesEverySampleOfBoth) {
    const Target source = targetOf(4);
    const Target destination = targetOf(4);
    source.render(drawDistinctSamples);
    copy(source, destination, kDepth | kStencil);
    expectHolds(destination, [](uint32_t sample) { return kSamples[sample]; });
}

TEST_P(Aspects, HaveTheirOwnResolveMode) {
    const Target source = targetOf(4);
    const auto expectResolves = [&](VkResolveModeFlagBits depth, VkResolveModeFlagBits stencil, SampleValues values) {
        SCOPED_TRACE(testing::Message() << "depth mode " << depth << ", stencil mode " << stencil);
        const Target resolved = targetOf();
        source.render({.resolveTo = &resolved, .depthResolve = depth, .stencilResolve = stencil}, drawDistinctSamples);
        expectHolds(resolved, [&](uint32_t) { return values; });
    };
    expectResolves(VK_RESOLVE_MODE_SAMPLE_ZERO_BIT, VK_RESOLVE_MODE_SAMPLE_ZERO_BIT, kSamples[0]);
    expectResolves(VK_RESOLVE_MODE_MIN_BIT, VK_RESOLVE_MODE_MAX_BIT, {0.125F, 200});
    expectResolves(VK_RESOLVE_MODE_MAX_BIT, VK_RESOLVE_MODE_MIN_BIT, {0.875F, 10});
    expectResolves(VK_RESOLVE_MODE_NONE, VK_RESOLVE_MODE_MIN_BIT, {0.25F, 10});
    expectResolves(VK_RESOLVE_MODE_MAX_BIT, VK_RESOLVE_MODE_NONE, {0.875F, 7});
}

TEST_P(Aspects, HaveTheirOwnViewAsATexture) {
    const Target source = targetOf();
    const Target target = clearedTarget({.format = VK_FORMAT_UNDEFINED});
    target.drawFullScreen(
        {.fragmentShader = R"(
            layout(binding = 0) uniform sampler2D depth;
            layout(binding = 1) uniform usampler2D stencil;
            layout(location = 0) out vec4 result;
            void main() { result = vec4(texture(depth, vec2(0.5)).r, texture(stencil, vec2(0.5)).r / 255.0, 0, 0); })",
         .bindings = {sampled(source.depthStencil->view(kDepth)), sampled(source.depthStencil->view(kStencil))}});
    EXPECT_THAT(target.color(), Each(Rgba8{64, 7, 0, 0}));
}

// What the driver knew about a block during one pass says nothing about the next.
TEST_P(Aspects, AWriteBetweenPassesIsSeen) {
    const Target target = targetOf();
    const Draw wantsSeven{.compareOp = VK_COMPARE_OP_EQUAL, .reference = 7};
    EXPECT_EQ(target.count(wantsSeven), target.pixelCount());
    std::vector<uint8_t> stencil(target.pixelCount(), 7);
    stencil[1000] = 8;
    target.depthStencil->write(stencil, {kStencil});
    EXPECT_EQ(target.count(wantsSeven), target.pixelCount() - 1);
}

}  // namespace
}  // namespace frisket::test
