// The kinds of draw command and primitive, and what becomes of a fragment's colour.
#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr Vec4 kRed{1, 0, 0, 1};
constexpr Vec4 kGreen{0, 1, 0, 1};

// Each point lands in the column of its vertex and the row of its instance.
struct DrawCommands : testing::Test {
    const Target target = clearedTarget({.width = 4, .height = 3});

    std::vector<uint8_t> pointsOf(const std::function<void(Commands&)>& command) const {
        const Draw draw{.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP,
                        .vertexShader = R"(
                            layout(location = 0) in vec4 position;
                            void main() {
                                gl_Position = position + vec4(0, gl_InstanceIndex * 2.0 / 3, 0, 0);
                                gl_PointSize = 1;
                            })",
                        .fragmentShader = kNoFragmentShader,
                        .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST};
        target.render({.clear = VK_IMAGE_ASPECT_STENCIL_BIT}, [&](const Pass& pass) {
            pass.bind(draw,
                      {target.at(0.5F, 0.5F), target.at(1.5F, 0.5F), target.at(2.5F, 0.5F), target.at(3.5F, 0.5F)});
            command(pass.commands);
        });
        return target.stencil();
    }

    template <class Index>
    static void bindIndices(Commands& commands, const std::vector<Index>& indices) {
        vkCmdBindIndexBuffer(commands, commands.keep(Buffer(indices)), 0,
                             sizeof(Index) == 2 ? VK_INDEX_TYPE_UINT16 : VK_INDEX_TYPE_UINT32);
    }
};

TEST_F(DrawCommands, InstancedStartsAtTheFirstVertexAndInstance) {
    EXPECT_THAT(pointsOf([](Commands& commands) { vkCmdDraw(commands, 2, 2, 1, 1); }),
                ElementsAre(0, 0, 0, 0, 0, 1, 1, 0, 0, 1, 1, 0));
}

TEST_F(DrawCommands, IndexedAddsTheVertexOffset) {
    const auto points = pointsOf([](Commands& commands) {
        bindIndices<uint16_t>(commands, {9, 2, 0, 2});
        vkCmdDrawIndexed(commands, 3, 1, 1, 1, 0);
        bindIndices<uint32_t>(commands, {70000, 70002});
        vkCmdDrawIndexed(commands, 2, 1, 0, -70000, 2);
    });
    EXPECT_THAT(points, ElementsAre(0, 1, 0, 2, 0, 0, 0, 0, 1, 0, 1, 0));
}

TEST_F(DrawCommands, IndirectReadsEachCommandAtItsStride) {
    const Buffer plain(std::vector<VkDrawIndirectCommand>{{1, 1, 0, 0}, {4, 3, 0, 0}, {2, 1, 2, 1}});
    const Buffer indexed(std::vector<VkDrawIndexedIndirectCommand>{{2, 1, 1, 1, 2}});
    const auto points = pointsOf([&](Commands& commands) {
        vkCmdDrawIndirect(commands, plain, 0, 2, 2 * sizeof(VkDrawIndirectCommand));
        bindIndices<uint16_t>(commands, {1, 0, 2});
        vkCmdDrawIndexedIndirect(commands, indexed, 0, 1, 0);
    });
    EXPECT_THAT(points, ElementsAre(1, 0, 0, 0, 0, 0, 1, 1, 0, 1, 0, 1));
}

TEST_F(DrawCommands, EmptyDrawsDrawNothing) {
    const auto points = pointsOf([](Commands& commands) {
        vkCmdDraw(commands, 0, 1, 0, 0);
        vkCmdDraw(commands, 4, 0, 0, 0);
    });
    EXPECT_THAT(points, Each(0));
}

struct Primitives : testing::Test {
    const Target target = clearedTarget();

    static Draw counting(VkPrimitiveTopology topology) {
        return {.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP, .topology = topology, .cullMode = VK_CULL_MODE_BACK_BIT};
    }

    testing::AssertionResult coveredOnce(uint32_t left, uint32_t top, uint32_t right, uint32_t bottom) const {
        return sameSamples(target, target.stencil(), tabulate<uint8_t>(target, [&](uint32_t x, uint32_t y, uint32_t) {
                               return x >= left && x < right && y >= top && y < bottom;
                           }));
    }
};

TEST_F(Primitives, AStripKeepsItsFacingAcrossARestart) {
    Draw draw = counting(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP);
    draw.primitiveRestart = true;
    Vertices vertices;
    for (const float x : {10.0F, 30.0F, 70.0F}) vertices.insert(vertices.end(), {target.at(x, 5), target.at(x, 66)});
    const Buffer indices(std::vector<uint16_t>{0, 1, 2, 3, 0xffff, 2, 3, 4, 5});
    target.render([&](const Pass& pass) {
        pass.bind(draw, vertices);
        vkCmdBindIndexBuffer(pass, indices, 0, VK_INDEX_TYPE_UINT16);
        vkCmdDrawIndexed(pass, 9, 1, 0, 0, 0);
    });
    EXPECT_TRUE(coveredOnce(10, 5, 70, 66));
}

TEST_F(Primitives, AFanSharesItsFirstVertex) {
    target.draw(counting(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN),
                {target.at(10, 5), target.at(10, 66), target.at(70, 66), target.at(70, 5)});
    EXPECT_TRUE(coveredOnce(10, 5, 70, 66));
}

TEST_F(Primitives, APointIsASquareOfItsSize) {
    Draw draw = counting(VK_PRIMITIVE_TOPOLOGY_POINT_LIST);
    draw.vertexShader = "layout(location = 0) in vec4 p; void main() { gl_Position = p; gl_PointSize = 6; }";
    draw.fragmentShader = kNoFragmentShader;
    target.draw(draw, {target.at(63, 65)});
    EXPECT_TRUE(coveredOnce(60, 62, 66, 68));
}

// The ends are at places where every rule that the specification allows gives the same pixels.
TEST_F(Primitives, ALineStripDrawsItsJointOnce) {
    target.draw(counting(VK_PRIMITIVE_TOPOLOGY_LINE_STRIP),
                {target.at(4.25F, 20.5F), target.at(40.25F, 20.5F), target.at(75.25F, 20.5F)});
    EXPECT_TRUE(coveredOnce(4, 20, 75, 21));
}

TEST_F(Primitives, AWideLineGrowsToBothSides) {
    Draw draw = counting(VK_PRIMITIVE_TOPOLOGY_LINE_LIST);
    draw.lineWidth = 3;
    target.draw(draw, {target.at(63.5F, 2.25F), target.at(63.5F, 67.25F)});
    EXPECT_TRUE(coveredOnce(62, 2, 65, 67));
}

TEST_F(Primitives, AWideLineStaysInsideTheViewport) {
    Draw draw = counting(VK_PRIMITIVE_TOPOLOGY_LINE_LIST);
    draw.lineWidth = 40;
    draw.viewport = VkViewport{8, 20, 32, 10, 0, 1};
    target.draw(draw, {{{-0.5F, 0, 0, 1}}, {{0.5F, 0, 0, 1}}});
    EXPECT_TRUE(coveredOnce(16, 20, 32, 30));
}

TEST(Interpolation, IsPerspectiveCorrectLinearOrFlat) {
    const Target target = clearedTarget({.width = 8, .height = 2, .colorFormats = {VK_FORMAT_R32G32B32A32_SFLOAT}});
    const std::string varyings = R"(
        layout(location = 0) DIRECTION float correct;
        layout(location = 1) noperspective DIRECTION float linear;
        layout(location = 2) flat DIRECTION float provoking;)";
    const Draw draw{.vertexShader = "#define DIRECTION out" + varyings + R"(
                        layout(location = 0) in vec4 position;
                        void main() { gl_Position = position; correct = linear = provoking = position.w; })",
                    .fragmentShader = "#define DIRECTION in" + varyings + R"(
                        layout(location = 0) out vec4 result;
                        void main() { result = vec4(correct, linear, provoking, dFdx(linear)); })"};
    target.draw(draw, {{{15, -5, 0, 5}}, {{-1, -1, 0, 1}}, {{-1, 3, 0, 1}}});
    const auto pixels = target.color<Vec4>();
    for (size_t x = 0; x < 8; ++x) {
        const float t = (float(x) + 0.5F) / 16;
        const Vec4 expected{1 / (1 - t + t / 5), 1 + 4 * t, 5, 0.25F};
        EXPECT_THAT(pixels[x], testing::Pointwise(FloatNear(1e-5F), expected)) << "x = " << x;
    }
}

TEST(Blending, KeepsTheOrderOfOverlappingTriangles) {
    const Target target = clearedTarget({.colorFormats = {VK_FORMAT_R32G32B32A32_SFLOAT}});
    Vertices vertices;
    for (const Vec4& color : {Vec4{8, 0, 0, 0.5F}, Vec4{0, 8, 0, 0.5F}, Vec4{0, 0, 8, 0.5F}}) {
        vertices.insert(vertices.end(),
                        {target.at(0, 0, 0, color), target.at(0, 1.5F, 0, color), target.at(1.5F, 0, 0, color)});
    }
    target.draw({.blend = {VK_TRUE, VK_BLEND_FACTOR_SRC_ALPHA, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA, VK_BLEND_OP_ADD,
                           VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE, VK_BLEND_OP_ADD, kAllComponents}},
                vertices);
    EXPECT_THAT(target.color<Vec4>()[0], testing::Pointwise(FloatNear(1e-5F), Vec4{1, 2, 4, 1.5F}));
}

TEST(Blending, WritesOnlyTheMaskedComponents) {
    const Target target = clearedTarget({.color = {0.2F, 0.4F, 0.6F, 0.8F}});
    target.drawFullScreen(
        {.color = {1, 1, 1, 1},
         .blend = {VK_TRUE, VK_BLEND_FACTOR_ONE, VK_BLEND_FACTOR_ONE, VK_BLEND_OP_SUBTRACT, VK_BLEND_FACTOR_ONE,
                   VK_BLEND_FACTOR_ZERO, VK_BLEND_OP_ADD, VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_B_BIT}});
    EXPECT_THAT(target.color(), Each(Rgba8{204, 102, 102, 204}));
}

TEST(Attachments, EachTakesItsOwnOutputInItsOwnFormat) {
    const Target target =
        clearedTarget({.colorFormats = {VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_R16_SFLOAT, VK_FORMAT_R32_UINT}});
    target.drawFullScreen({.fragmentShader = R"(
        layout(location = 0) out vec4 color;
        layout(location = 1) out float height;
        layout(location = 2) out uint name;
        void main() { color = vec4(1, 0.2158605, 0, 0.2); height = -1.5; name = 0xfedcba98u; })"});
    EXPECT_THAT(target.color(0), Each(Rgba8{0, 128, 255, 51}));
    EXPECT_THAT(target.color<uint16_t>(1), Each(0xbe00));
    EXPECT_THAT(target.color<uint32_t>(2), Each(0xfedcba98));
}

TEST(Resolve, AveragesTheSamplesInAPassAndAsACommand) {
    const Target source = clearedTarget({.format = VK_FORMAT_UNDEFINED, .samples = 4});
    const Target inPass = clearedTarget({.format = VK_FORMAT_UNDEFINED});
    const Target byCommand = clearedTarget({.format = VK_FORMAT_UNDEFINED});
    source.render({.resolveTo = &inPass}, [](const Pass& pass) {
        pass.drawFullScreen({.color = kRed, .sampleMask = 0b1000});
        pass.drawFullScreen({.color = kGreen, .sampleMask = 0b0111});
    });
    constexpr VkImageSubresourceLayers kLayer{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    const VkImageResolve region{kLayer, {}, kLayer, {}, {source.info.width, source.info.height, 1}};
    submit([&](Commands& commands) {
        vkCmdResolveImage(commands, source.colors[0], VK_IMAGE_LAYOUT_GENERAL, byCommand.colors[0],
                          VK_IMAGE_LAYOUT_GENERAL, 1, &region);
    });
    EXPECT_THAT(inPass.color(), Each(Rgba8{64, 191, 0, 255}));
    EXPECT_THAT(byCommand.color(), Each(Rgba8{64, 191, 0, 255}));
}

TEST(Texturing, FiltersAGradientWithoutBands) {
    const Image texture({.width = 2});
    texture.write(std::vector{kBlank, kWhite});
    const Target target = clearedTarget({.width = 256, .height = 1, .colorFormats = {VK_FORMAT_R32_SFLOAT}});
    target.drawFullScreen({.fragmentShader = R"(
            layout(binding = 0) uniform sampler2D image;
            layout(location = 0) out float result;
            void main() { result = texture(image, vec2(0.25 + floor(gl_FragCoord.x) / 512, 0.5)).r; })",
                           .bindings = {sampled(texture.view(), sampler({.filter = VK_FILTER_LINEAR}))}});
    const auto expected = tabulate<float>(target, [](uint32_t x, uint32_t, uint32_t) { return x / 256.0; });
    EXPECT_THAT(target.color<float>(), testing::Pointwise(FloatNear(1 / 255.0F), expected));
}

TEST(IntegerAttachments, AValueThatDoesNotFitIsClamped) {
    const Target target = clearedTarget({.colorFormats = {VK_FORMAT_R8G8B8A8_SINT, VK_FORMAT_R16G16_UINT}});
    target.drawFullScreen({.fragmentShader = R"(
        layout(location = 0) out ivec4 bytes;
        layout(location = 1) out uvec2 halves;
        void main() { bytes = ivec4(255, -129, 127, -128); halves = uvec2(0x80000001, 0xfffe); })"});
    EXPECT_THAT((target.color<std::array<int8_t, 4>>(0)), Each(ElementsAre(127, -128, 127, -128)));
    EXPECT_THAT((target.color<std::array<uint16_t, 2>>(1)), Each(ElementsAre(0xffff, 0xfffe)));
}

}  // namespace
}  // namespace frisket::test
