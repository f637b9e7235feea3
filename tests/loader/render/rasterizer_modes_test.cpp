// The extensions of the rasterization state: kinds of lines, stipple, the provoking vertex and depth clipping.
#include <cmath>
#include <numeric>

#include "support/kit.h"
#include "support/random.h"

namespace frisket::test {
namespace {

using Position = std::array<double, 2>;

// Whether a segment meets the diamond of the pixel with this centre and does not end in it. In the coordinates x + y
// and x - y the diamond is a square.
bool exitsDiamond(Position from, Position to, Position centre) {
    double enters = 0;
    double leaves = 2;
    for (const double sign : {1.0, -1.0}) {
        const double start = from[0] - centre[0] + sign * (from[1] - centre[1]);
        const double rise = to[0] - from[0] + sign * (to[1] - from[1]);
        const auto [low, high] = std::minmax({(-0.5 - start) / rise, (0.5 - start) / rise});
        enters = std::max(enters, low);
        leaves = std::min(leaves, high);
    }
    return enters < leaves && leaves < 1;
}

struct RasterizerModes : testing::Test {
    Target target = clearedTarget({.width = 128, .height = 64});
    VkPipelineRasterizationLineStateCreateInfoEXT lines{
        VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_EXT};
    Draw counting{.passOp = VK_STENCIL_OP_INCREMENT_AND_CLAMP,
                  .topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
                  .rasterizationChain = &lines};

    std::vector<uint8_t> timesCovered(const Vertices& vertices) const {
        target.render({.clear = VK_IMAGE_ASPECT_STENCIL_BIT}, [&](const Pass& pass) { pass.draw(counting, vertices); });
        return target.stencil();
    }
};

// With these fractions and slopes, no end lies on the border of a diamond and no line meets a corner of one.
TEST_F(RasterizerModes, BresenhamLinesFollowTheDiamondExitRule) {
    Random random(testSeed());
    lines.lineRasterizationMode = VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT;
    std::vector<Position> ends;
    Vertices vertices;
    for (int line = 0; line < 200; ++line) {
        const Position from{12 + random.below(100 * 16) / 16.0 + 1 / 32.0,
                            12 + random.below(40 * 16) / 16.0 + 1 / 128.0};
        const std::array<Position, 4> directions{{{2, 1}, {-2, 1}, {1, -2}, {-1, -2}}};
        const auto [dx, dy] = directions[random.below(4)];
        const double length = (1 + random.below(40)) / 8.0 * (random.oneIn(2) ? 1 : -1);
        for (const Position end : {from, Position{from[0] + dx * length, from[1] + dy * length}}) {
            ends.push_back(end);
            vertices.push_back(target.at(float(end[0]), float(end[1])));
        }
    }
    const auto expected = tabulate<uint8_t>(target, [&](uint32_t x, uint32_t y, uint32_t) {
        int count = 0;
        for (size_t i = 0; i < ends.size(); i += 2)
            count += exitsDiamond(ends[i], ends[i + 1], {x + 0.5, y + 0.5}) ? 1 : 0;
        return count;
    });
    EXPECT_TRUE(sameSamples(target, timesCovered(vertices), expected));
}

TEST_F(RasterizerModes, AWideBresenhamLineHasItsRoundedWidthInEachColumn) {
    lines.lineRasterizationMode = VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT;
    counting.lineWidth = 3.7F;
    const std::vector<uint8_t> counts = timesCovered({target.at(10.5F, 11), target.at(60.5F, 50)});
    EXPECT_EQ(std::accumulate(counts.begin(), counts.end(), 0), 50 * 4);
}

// The strip goes to and fro along one row, and is long enough to be cut into pieces.
TEST_F(RasterizerModes, StippleGoesOnThroughAStripAndRestartsInAList) {
    constexpr uint32_t kSegments = 1100;
    constexpr uint32_t kLength = 7;
    lines.stippledLineEnable = VK_TRUE;
    lines.lineStippleFactor = 3;
    lines.lineStipplePattern = 0x8005;
    Vertices vertices;
    for (uint32_t i = 0; i <= kSegments; ++i) vertices.push_back(target.at(i % 2 == 0 ? 0 : kLength, 0.5F));
    for (const auto topology : {VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, VK_PRIMITIVE_TOPOLOGY_LINE_LIST}) {
        const bool isStrip = topology == VK_PRIMITIVE_TOPOLOGY_LINE_STRIP;
        std::vector<uint8_t> expected(target.pixelCount());
        for (uint32_t step = 0; step < kSegments * kLength; ++step) {
            const bool goesBack = step / kLength % 2 != 0;
            const uint32_t counter = isStrip ? step : step % kLength;
            if ((goesBack && !isStrip) || (lines.lineStipplePattern >> counter / 3 % 16 & 1) == 0) continue;
            ++expected[goesBack ? kLength - 1 - step % kLength : step % kLength];
        }
        counting.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP;
        counting.topology = topology;
        lines.lineRasterizationMode = VK_LINE_RASTERIZATION_MODE_RECTANGULAR_EXT;
        EXPECT_TRUE(sameSamples(target, timesCovered(vertices), expected)) << topology;
    }
}

TEST_F(RasterizerModes, ASmoothLineScalesAlphaByTheAreaThatItCovers) {
    lines.lineRasterizationMode = VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH_EXT;
    counting.lineWidth = 2;
    target.draw(counting, {target.at(4, 2.25F), target.at(20, 2.25F)});
    const std::vector<Rgba8> colors = target.color();
    std::vector<int> column;
    for (size_t y = 0; y < 5; ++y) column.push_back(colors[y * target.info.width + 10][3]);
    EXPECT_THAT(column, ElementsAre(0, 191, 255, 64, 0));
}

TEST_F(RasterizerModes, TheLastVertexCanProvoke) {
    const VkPipelineRasterizationProvokingVertexStateCreateInfoEXT last{
        VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT, nullptr,
        VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT};
    const auto provoking = [&](VkPrimitiveTopology topology, const Vertices& vertices) {
        target.draw({.vertexShader = R"(
            layout(location = 0) in vec4 position;
            layout(location = 0) out flat int index;
            void main() { gl_Position = position; index = gl_VertexIndex; })",
                     .fragmentShader = R"(
            layout(location = 0) in flat int index;
            layout(location = 0) out vec4 result;
            void main() { result = vec4(index / 255.0); })",
                     .topology = topology,
                     .cullMode = VK_CULL_MODE_BACK_BIT,
                     .rasterizationChain = &last},
                    vertices);
        return int{target.color()[0][0]};
    };
    const Vertices t = fullScreen();
    EXPECT_EQ(provoking(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, t), 2);
    EXPECT_EQ(provoking(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, {t[0], t[0], t[2], t[1]}), 3);
    EXPECT_EQ(provoking(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, {t[0], t[0], t[0], t[1], t[2]}), 4);
    EXPECT_EQ(provoking(VK_PRIMITIVE_TOPOLOGY_LINE_LIST, {target.at(0, 0.5F), target.at(9, 0.5F)}), 1);
}

TEST_F(RasterizerModes, DepthClippingIsIndependentOfClamping) {
    const VkPipelineRasterizationDepthClipStateCreateInfoEXT clips{
        VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_DEPTH_CLIP_STATE_CREATE_INFO_EXT, nullptr, 0, VK_TRUE};
    EXPECT_EQ(target.count({.depth = 1.5F, .depthClamp = true}), target.pixelCount());
    EXPECT_EQ(target.count({.depth = 1.5F, .depthClamp = true, .rasterizationChain = &clips}), 0U);
}

TEST_F(RasterizerModes, ClipSpaceDepthCanRunFromMinusOne) {
    const VkPipelineViewportDepthClipControlCreateInfoEXT control{
        VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_DEPTH_CLIP_CONTROL_CREATE_INFO_EXT, nullptr, VK_TRUE};
    const VkPipelineViewportStateCreateInfo viewport{.sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
                                                     .pNext = &control,
                                                     .viewportCount = 1,
                                                     .scissorCount = 1};
    Draw draw{.depthTest = true, .depthWrite = true, .customize = [&](VkGraphicsPipelineCreateInfo& info) {
                  info.pViewportState = &viewport;
              }};
    for (const float depth : {-0.5F, -1.5F}) {
        draw.depth = depth;
        target.drawFullScreen(draw);
        EXPECT_THAT(target.depth(), Each(FloatNear(0.25F, 1e-6F)));
    }
}

}  // namespace
}  // namespace frisket::test
