// The states in which block summaries let the driver count, accept or skip whole blocks, and their near misses, in
// which it must not. Each is compared with the model, over a background of uniform and mixed blocks.
#include "loader/model/generator.h"
#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr VkStencilOp kKeep = VK_STENCIL_OP_KEEP;
constexpr VkStencilOp kZero = VK_STENCIL_OP_ZERO;
constexpr VkStencilOp kUp = VK_STENCIL_OP_INCREMENT_AND_WRAP;
constexpr VkStencilOp kDown = VK_STENCIL_OP_DECREMENT_AND_WRAP;
constexpr VkStencilOp kInvert = VK_STENCIL_OP_INVERT;
constexpr VkCompareOp kAlways = VK_COMPARE_OP_ALWAYS;
constexpr VkCompareOp kEqual = VK_COMPARE_OP_EQUAL;
constexpr VkCompareOp kNotEqual = VK_COMPARE_OP_NOT_EQUAL;

// The members of a face are failOp, passOp, depthFailOp, compareOp, compareMask, writeMask and reference.
struct Faces {
    const char* name;
    VkStencilOpState front;
    VkStencilOpState back;
};

constexpr Faces kCounting[] = {
    {"z-fail", {kKeep, kKeep, kDown, kAlways, 0xff, 0xff}, {kKeep, kKeep, kUp, kAlways, 0xff, 0xff}},
    {"z-pass", {kKeep, kUp, kKeep, kAlways, 0xff, 0xff}, {kKeep, kDown, kKeep, kAlways, 0xff, 0xff}},
    {"one face", {kKeep, kUp, kUp, kAlways, 0xff, 0x03}, {kKeep, kUp, kKeep, kAlways, 0xff, 0}},
    {"below a flag", {kKeep, kKeep, kDown, kNotEqual, 0x80, 0x7f}, {kUp, kKeep, kUp, kEqual, 0x80, 0x7f}},
    {"even-odd", {kKeep, kInvert, kKeep, kAlways, 0xff, 0x5a}, {kKeep, kInvert, kKeep, kAlways, 0xff, 0x0f}},
};

constexpr Faces kNearlyCounting[] = {
    {"a gap in the mask", {kKeep, kUp, kKeep, kAlways, 0xff, 0x0d}, {kKeep, kDown, kKeep, kAlways, 0xff, 0x0d}},
    {"two masks", {kKeep, kUp, kKeep, kAlways, 0xff, 0x01}, {kKeep, kDown, kKeep, kAlways, 0xff, 0xff}},
    {"two operations", {kKeep, kUp, kDown, kAlways, 0xff, 0xff}, {kKeep, kUp, kDown, kAlways, 0xff, 0xff}},
    {"adds and flips", {kKeep, kUp, kKeep, kAlways, 0xff, 0xff}, {kKeep, kInvert, kKeep, kAlways, 0xff, 0xff}},
    {"compares its count", {kKeep, kUp, kKeep, kAlways, 0, 0xff}, {kKeep, kDown, kKeep, kNotEqual, 0x03, 0xff}},
};

constexpr Faces kChangingWhatTheyCompare[] = {
    {"cover", {kZero, kZero, kKeep, kNotEqual, 0x01, 0xff}, {kZero, kZero, kKeep, kNotEqual, 0x01, 0xff}},
    {"enter a clip", {kKeep, kUp, kKeep, kEqual, 0xff, 0xff}, {kKeep, kUp, kKeep, kEqual, 0xff, 0xff}},
    {"one face opens the other", {kKeep, kUp, kKeep, kEqual, 0xff, 0xff}, {kKeep, kUp, kKeep, kEqual, 0xff, 0xff, 1}},
    {"zero after a write", {kKeep, kUp, kKeep, kEqual, 0x80, 0x7f}, {kZero, kZero, kKeep, kEqual, 0x80, 0x7f}},
    {"only reads", {kKeep, kKeep, kKeep, kEqual, 0xff, 0xff}, {kKeep, kKeep, kKeep, kEqual, 0xff, 0xff, 1}},
};

struct Verdicts : testing::TestWithParam<uint32_t> {
    const VkRect2D whole{{0, 0}, {100, 80}};
    Target target = clearedTarget({VK_FORMAT_D24_UNORM_S8_UINT, whole.extent.width, whole.extent.height, GetParam()});
    Model model{target.info};
    Generator random{testSeed(), target.info.format, whole.extent};

    void clearPatches(const Pass& pass) {
        constexpr VkImageAspectFlags kBoth = VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
        for (int patch = 0; patch < 5; ++patch) {
            ClearValues values = random.clearValues();
            values.stencil = random.pick({0, 0, 0, 1, 0x80, 0xff});
            const VkRect2D rectangle = patch == 0 ? whole : random.rectangleIn(whole);
            pass.clear(kBoth, values, rectangle);
            model.clear(kBoth, values, rectangle);
        }
    }

    // More than one group of coverage, in every other round.
    std::vector<Triangle> triangles(int round) {
        std::vector<Triangle> all;
        while (all.size() < (round % 2 == 0 ? 4U : 40U)) {
            const std::vector<Triangle> more = random.triangles();
            all.insert(all.end(), more.begin(), more.begin() + std::min<ptrdiff_t>(std::ssize(more), 6));
        }
        return all;
    }

    void expectTheModel(const Faces& faces, const ModelShader& shader, bool writesDepth = false) {
        const VkStencilOpState& front = faces.front;
        Draw draw{front.failOp,      front.passOp,    front.depthFailOp, front.compareOp,
                  front.compareMask, front.writeMask, front.reference,   faces.back};
        draw.depthTest = draw.dynamicDepthStencil = true;
        draw.depthWrite = writesDepth;
        draw.depthCompareOp = VK_COMPARE_OP_LESS;
        draw.viewport = kExactViewport;
        draw.fragmentShader = shader.glsl();
        draw.pushConstants = shader.pushConstants();
        for (int round = 0; round < 6; ++round) {
            if (round == 4) draw.depthBounds = DepthBounds{0.3F, 0.8F};
            target.render([&](const Pass& pass) {
                clearPatches(pass);
                // The second draw must not trust the summaries from before the first.
                for (int i = 0; i < 2; ++i) {
                    const std::vector<Triangle> drawn = triangles(round);
                    pass.draw(draw, exactVertices(drawn));
                    model.draw(draw, shader, drawn);
                }
            });
            SCOPED_TRACE(testing::Message() << faces.name << ", round " << round);
            ASSERT_TRUE(sameSamples(target, target.stencil(), model.stencil));
            ASSERT_TRUE(sameSamples(target, target.depthCodes(), model.depthCodes));
            ASSERT_TRUE(sameSamples(target, target.colorSamples(), model.color));
        }
    }
};
INSTANTIATE_TEST_SUITE_P(, Verdicts, testing::Values(1, 4), testing::PrintToStringParamName());

TEST_P(Verdicts, CountingOutOfOrderGivesTheSameStencil) {
    for (const Faces& faces : kCounting) expectTheModel(faces, {.absent = true});
}

TEST_P(Verdicts, OperationsThatDoNotCommuteKeepTheirOrder) {
    for (const Faces& faces : kNearlyCounting) expectTheModel(faces, {.absent = true});
}

TEST_P(Verdicts, HoldWhileTheDrawWritesStencilEarly) {
    for (const Faces& faces : kChangingWhatTheyCompare) expectTheModel(faces, {});
}

// With nothing to shade, a block is skipped wherever the stencil operation seems to change nothing.
TEST_P(Verdicts, HoldWhileTheDrawWritesNothingButStencil) {
    for (const Faces& faces : kChangingWhatTheyCompare) expectTheModel(faces, {.absent = true});
}

TEST_P(Verdicts, HoldWhileTheDrawWritesStencilLate) {
    for (const Faces& faces : kChangingWhatTheyCompare) expectTheModel(faces, {.discards = true});
}

TEST_P(Verdicts, HoldWhileTheDrawWritesDepth) {
    expectTheModel(kCounting[0], {.absent = true}, true);
    expectTheModel(kChangingWhatTheyCompare[4], {.discards = true}, true);
}

// With no early test to hold them back, the overlapping quads of a draw reach the late test together.
TEST_P(Verdicts, TheLateTestOfAVectorKeepsTheOrderOfItsQuads) {
    expectTheModel(kChangingWhatTheyCompare[1], {.exportsReference = true});
    expectTheModel(kCounting[1], {.depthExport = DepthExport::Any, .depths = {0.1F, 0.4F, 0.6F, 0.9F}}, true);
}

// More than fit a word of the index that finds a tile's commands, and of every alignment to blocks and tiles.
TEST_P(Verdicts, HundredsOfSmallClearsReachTheirTilesInOrder) {
    constexpr VkImageAspectFlags kAll =
        VK_IMAGE_ASPECT_COLOR_BIT | VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
    const Draw invert{.passOp = kInvert, .fragmentShader = kNoFragmentShader, .viewport = kExactViewport};
    target.render([&](const Pass& pass) {
        for (int i = 0; i < 300; ++i) {
            const VkRect2D rectangle{{int32_t(random.below(81)), int32_t(random.below(61))},
                                     {1 + random.below(20), 1 + random.below(20)}};
            const ClearValues values = random.clearValues();
            pass.clear(kAll, values, rectangle);
            model.clear(kAll, values, rectangle);
            if (i % 50 != 0) continue;
            const std::vector<Triangle> drawn = triangles(0);
            pass.draw(invert, exactVertices(drawn));
            model.draw(invert, {.absent = true}, drawn);
        }
    });
    EXPECT_TRUE(sameSamples(target, target.stencil(), model.stencil));
    EXPECT_TRUE(sameSamples(target, target.depthCodes(), model.depthCodes));
    EXPECT_TRUE(sameSamples(target, target.colorSamples(), model.color));
}

}  // namespace
}  // namespace frisket::test
