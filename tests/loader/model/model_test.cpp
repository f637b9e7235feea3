// The driver's coverage, depth, stencil, colour and counts equal the model's, bit for bit.
#include <span>
#include <utility>

#include "loader/model/generator.h"
#include "support/kit.h"

namespace frisket::test {
namespace {

using testing::AssertionResult;

AssertionResult agree(const Target& target, const Model& model) {
    const DepthStencilFormat format = depthStencilFormat(target.info.format);
    AssertionResult same = testing::AssertionSuccess();
    if (format.hasStencil && !(same = sameSamples(target, target.stencil(), model.stencil))) {
        return same << " in stencil";
    }
    if (format.hasDepth() && !(same = sameSamples(target, target.depthCodes(), model.depthCodes))) {
        return same << " in depth";
    }
    return sameSamples(target, target.colorSamples(), model.color) << " in colour";
}

TEST(Model, FollowsTheTopLeftRule) {
    const Corners upperRight{{{0, 0}, {8, 0}, {8, 8}}};
    const Corners lowerLeft{{{0, 0}, {0, 8}, {8, 8}}};
    EXPECT_TRUE(covers(upperRight, {4, 0}));
    EXPECT_TRUE(covers(upperRight, {4, 4}));
    EXPECT_FALSE(covers(upperRight, {8, 4}));
    EXPECT_TRUE(covers(lowerLeft, {0, 4}));
    EXPECT_FALSE(covers(lowerLeft, {4, 4}));
    EXPECT_FALSE(covers(lowerLeft, {4, 8}));
}

// Rows 0 to 31 hold every stencil value over both depths. Below them each 8x8 block is uniform.
struct EveryOperation : testing::TestWithParam<VkFormat> {
    Target target = clearedTarget({.format = GetParam(), .width = 64, .height = 48});
    Model initial{target.info};

    EveryOperation() {
        const DepthStencilFormat format = depthStencilFormat(GetParam());
        initial.stencil = tabulate<uint8_t>(target, [](uint32_t x, uint32_t y, uint32_t) {
            constexpr uint32_t kBlockValues[] = {0, 1, 0x7f, 0x80, 0x81, 0xc1, 0xfe, 0xff};
            return y < 32 ? y / 2 * 64 + x : kBlockValues[x / 8];
        });
        initial.depthCodes = tabulate<uint32_t>(
            target, [&](uint32_t, uint32_t y, uint32_t) { return format.encode(float((y < 32 ? y : y / 8) % 2)); });
    }

    void load() const {
        const DepthStencilFormat format = depthStencilFormat(GetParam());
        const std::vector<uint32_t>& codes = initial.depthCodes;
        target.depthStencil->write(initial.stencil, {VK_IMAGE_ASPECT_STENCIL_BIT});
        if (format.depthBits == 16) {
            target.depthStencil->write(std::vector<uint16_t>(codes.begin(), codes.end()), {VK_IMAGE_ASPECT_DEPTH_BIT});
        } else if (format.hasDepth()) {
            target.depthStencil->write(codes, {VK_IMAGE_ASPECT_DEPTH_BIT});
        }
    }

    AssertionResult agreeOn(const Draw& draw, const Triangle& triangle) const {
        load();
        const Query query;
        target.render([&](const Pass& pass) {
            query.begin(pass);
            pass.draw(draw, exactVertices({triangle}));
            query.end(pass);
        });
        Model model = initial;
        const uint64_t counted = model.draw(draw, {.absent = true}, {triangle});
        EXPECT_EQ(query.result(), counted);
        return agree(target, model);
    }
};
INSTANTIATE_TEST_SUITE_P(, EveryOperation, testing::ValuesIn(kStencilFormats), formatTestName);

// As `turn` goes round, each operation visits each slot of each face, under each comparison.
TEST_P(EveryOperation, InEverySlotUnderEveryComparisonOnBothFaces) {
    constexpr int64_t kFar = 200 * kSubpixelsPerPixel;
    const Triangle front{{{{0, 0}, {0, kFar}, {kFar, 0}}}};
    const Triangle back{{{{0, 0}, {kFar, 0}, {0, kFar}}}};
    for (uint32_t comparison = 0; comparison < 8; ++comparison) {
        for (uint32_t turn = 0; turn < 8; ++turn) {
            SCOPED_TRACE(testing::Message() << "comparison " << comparison << ", turn " << turn);
            const auto op = [&](uint32_t offset) { return VkStencilOp((turn + offset) % 8); };
            Draw draw{op(0), op(3), op(5), VkCompareOp(comparison), 0xff, 0xff, 0x80};
            draw.back = {op(6), op(1), op(2), VkCompareOp(7 - comparison), 0xbf, 0xfd, 0xc1};
            draw.depthTest = draw.depthWrite = draw.dynamicDepthStencil = true;
            draw.depthCompareOp = VK_COMPARE_OP_LESS;
            draw.fragmentShader = kNoFragmentShader;
            draw.viewport = kExactViewport;
            ASSERT_TRUE(agreeOn(draw, front)) << "front face";
            ASSERT_TRUE(agreeOn(draw, back)) << "back face";
        }
    }
}

using FormatAndSamples = std::pair<VkFormat, uint32_t>;

// Records the same random commands for the driver and the model.
struct RandomSequences : testing::TestWithParam<FormatAndSamples> {
    // Holds four whole tiles, and partial ones on two sides.
    const VkRect2D whole{{0, 0}, {149, 133}};
    Target target = clearedTarget({GetParam().first, whole.extent.width, whole.extent.height, GetParam().second});
    Model model{target.info};
    const bool resolves = target.info.samples > 1;
    Target resolved = clearedTarget({GetParam().first, whole.extent.width, whole.extent.height});
    Model resolvedModel{resolved.info};
    bool fillsBins = false;
    Generator random{testSeed(), target.info.format, whole.extent};
    Buffer counter{sizeof(uint32_t)};
    std::vector<Material> materials;
    std::vector<std::pair<Query, uint64_t>> queries;
    uint64_t counted = 0;
    std::string history;

    VkImageAspectFlags someAspects() {
        return random.bits() & (aspectsOf(target.info.format) | VK_IMAGE_ASPECT_COLOR_BIT);
    }

    void note(const Draw& draw, size_t kind) {
        const auto face = [](const VkStencilOpState& state) {
            return testing::PrintToString(std::bit_cast<std::array<uint32_t, 7>>(state));
        };
        history += (testing::Message() << "\n  draw, material " << kind << ": stencil " << draw.stencilTest << " front "
                                       << face(draw.frontState()) << " back " << face(draw.backState()) << ", depth "
                                       << draw.depthTest << " write " << draw.depthWrite << " op "
                                       << draw.depthCompareOp << " bounds " << draw.depthBounds.has_value())
                       .GetString();
    }

    void draw(const Pass& pass, const VkRect2D& area) {
        const size_t kind = random.below(materials.size());
        Material& material = materials[kind];
        random.vary(material);
        material.draw.scissor = random.oneIn(3) ? random.rectangleIn(area) : area;
        if (material.shader.stores) material.draw.bindings = {storage(counter)};
        const std::vector<Triangle> triangles = random.triangles();
        pass.draw(material.draw, exactVertices(triangles));
        counted += model.draw(material.draw, material.shader, triangles);
        note(material.draw, kind);
    }

    void clear(const Pass& pass, const VkRect2D& area) {
        const VkImageAspectFlags aspects = someAspects();
        if (aspects == 0) return;
        const ClearValues values = random.clearValues();
        const VkRect2D rectangle = random.rectangleIn(area);
        pass.clear(aspects, values, rectangle);
        model.clear(aspects, values, rectangle);
        history += "\n  clear of aspects " + std::to_string(aspects);
    }

    // So many copies of a speck that the bins reach their cap. An odd number of them does what one does.
    void fillBins(const Pass& pass, const VkRect2D& area) {
        const Point corner{area.offset.x * kSubpixelsPerPixel, area.offset.y * kSubpixelsPerPixel};
        const std::vector<Triangle> speck{{{corner,
                                            {corner.xSubpixels + 2 * kSubpixelsPerPixel, corner.ySubpixels},
                                            {corner.xSubpixels, corner.ySubpixels + 2 * kSubpixelsPerPixel}}}};
        const Draw invert{.passOp = VK_STENCIL_OP_INVERT,
                          .depthTest = true,
                          .depthWrite = true,
                          .fragmentShader = kNoFragmentShader,
                          .viewport = kExactViewport,
                          .scissor = area};
        constexpr uint32_t kCopies = 300'001;
        pass.bind(invert, exactVertices(speck));
        vkCmdDraw(pass, 3, kCopies, 0, 0);
        counted += kCopies * model.draw(invert, {.absent = true}, speck);
        history += "\n  full bins";
    }

    void resolveInModel(const VkRect2D& area) {
        for (size_t i = 0; i < size_t{area.extent.width} * area.extent.height; ++i) {
            const size_t pixel =
                (area.offset.y + i / area.extent.width) * whole.extent.width + area.offset.x + i % area.extent.width;
            const auto ofPixel = [&](const auto& all) {
                return std::span(all).subspan(pixel * target.info.samples, target.info.samples);
            };
            resolvedModel.stencil[pixel] = std::ranges::max(ofPixel(model.stencil));
            resolvedModel.depthCodes[pixel] = std::ranges::min(ofPixel(model.depthCodes));
        }
    }

    void perhapsInAQuery(VkCommandBuffer commands, bool wanted, const std::function<void()>& record) {
        if (!wanted) return record();
        const Query query;
        const uint64_t before = counted;
        query.begin(commands);
        record();
        query.end(commands);
        queries.emplace_back(query, counted - before);
    }

    void recordPass(Commands& commands, bool mayQuery) {
        const VkRect2D area = random.oneIn(5) ? random.rectangleIn(whole) : whole;
        const PassInfo info{.clear = someAspects(),
                            .values = random.clearValues(),
                            .area = area,
                            .resolveTo = resolves ? &resolved : nullptr,
                            .depthResolve = VK_RESOLVE_MODE_MIN_BIT,
                            .stencilResolve = VK_RESOLVE_MODE_MAX_BIT};
        model.clear(info.clear, info.values, area);
        history += "\npass, clearing aspects " + std::to_string(info.clear);
        target.record(commands, info, [&](const Pass& pass) {
            for (uint32_t groups = 1 + random.below(5); groups > 0; --groups) {
                if (random.oneIn(3)) clear(pass, area);
                perhapsInAQuery(pass, mayQuery && random.oneIn(2), [&] {
                    for (uint32_t draws = 1 + random.below(3); draws > 0; --draws) draw(pass, area);
                });
                if (std::exchange(fillsBins, false)) fillBins(pass, area);
            }
        });
        if (resolves) resolveInModel(area);
    }

    void submitPasses() {
        queries.clear();
        history.clear();
        submit([&](Commands& commands) {
            const bool queryAround = random.oneIn(5);
            perhapsInAQuery(commands, queryAround, [&] {
                for (uint32_t passes = 1 + random.below(2); passes > 0; --passes) recordPass(commands, !queryAround);
            });
        });
    }
};

std::vector<FormatAndSamples> formatsAndSamples() {
    std::vector<FormatAndSamples> all{
        {VK_FORMAT_D24_UNORM_S8_UINT, 2}, {VK_FORMAT_D32_SFLOAT_S8_UINT, 8}, {VK_FORMAT_D16_UNORM_S8_UINT, 16}};
    for (const DepthStencilFormat& row : kDepthStencilTable) all.insert(all.end(), {{row.format, 1}, {row.format, 4}});
    return all;
}

INSTANTIATE_TEST_SUITE_P(, RandomSequences, testing::ValuesIn(formatsAndSamples()), [](const auto& instance) {
    return std::string(depthStencilFormat(instance.param.first).name) + "x" + std::to_string(instance.param.second);
});

TEST_P(RandomSequences, EqualTheModel) {
    while (materials.size() < 28) materials.push_back(random.material(materials.size()));
    // The model takes long over 16 samples.
    const int submissions = target.info.samples == 16 ? 3 : 16;
    for (int submission = 0; submission < submissions; ++submission) {
        fillsBins = submission == 5;
        submitPasses();
        SCOPED_TRACE("submission " + std::to_string(submission) + history);
        for (const auto& [query, expected] : queries) EXPECT_EQ(query.result(), expected);
        ASSERT_TRUE(agree(target, model));
        // The specification does not say to the bit what the average of colours is.
        resolvedModel.color = resolved.color();
        ASSERT_TRUE(agree(resolved, resolvedModel)) << "after resolving";
    }
}

struct Coverage : testing::TestWithParam<uint32_t> {};
INSTANTIATE_TEST_SUITE_P(, Coverage, testing::Values(1, 2, 4, 8, 16), testing::PrintToStringParamName());

TEST_P(Coverage, EqualsTheModel) {
    const Target target = clearedTarget({.width = 149, .height = 133, .samples = GetParam()});
    Model model(target.info);
    Generator random(testSeed(), target.info.format, target.layout().extent);
    const Draw counting{
        .passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP, .fragmentShader = kNoFragmentShader, .viewport = kExactViewport};
    target.render([&](const Pass& pass) {
        for (int draw = 0; draw < 100; ++draw) {
            const std::vector<Triangle> triangles = random.triangles();
            pass.draw(counting, exactVertices(triangles));
            model.draw(counting, {.absent = true}, triangles);
        }
    });
    EXPECT_TRUE(agree(target, model));
}

}  // namespace
}  // namespace frisket::test
