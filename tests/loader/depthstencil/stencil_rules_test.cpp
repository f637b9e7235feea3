// The rules of the stencil test, one by one.
#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr VkStencilOp kReplace = VK_STENCIL_OP_REPLACE;
constexpr VkStencilOp kIncrement = VK_STENCIL_OP_INCREMENT_AND_WRAP;

std::string exportingShader(const std::string& reference) {
    return R"(
        #extension GL_ARB_shader_stencil_export : require
        layout(location = 0) out vec4 result;
        void main() { result = vec4(1); gl_FragStencilRefARB = )" +
           reference + "; }";
}

struct StencilFormats : testing::TestWithParam<VkFormat> {
    static Target targetOf(uint32_t stencil) { return clearedTarget({.format = GetParam(), .stencil = stencil}); }

    static std::vector<uint8_t> after(uint32_t stencil, const Draw& draw) {
        const Target target = targetOf(stencil);
        target.drawFullScreen(draw);
        return target.stencil();
    }
};
INSTANTIATE_TEST_SUITE_P(, StencilFormats, testing::ValuesIn(kStencilFormats), formatTestName);

TEST_P(StencilFormats, ReferenceIsOnTheLeftOfTheComparison) {
    const Target target = targetOf(5);
    EXPECT_EQ(target.count({.compareOp = VK_COMPARE_OP_LESS, .reference = 4}), target.pixelCount());
    EXPECT_EQ(target.count({.compareOp = VK_COMPARE_OP_LESS, .reference = 6}), 0U);
}

TEST_P(StencilFormats, ComparisonIsUnsigned) {
    const Target target = targetOf(0x80);
    EXPECT_EQ(target.count({.compareOp = VK_COMPARE_OP_LESS, .reference = 0x7f}), target.pixelCount());
}

TEST_P(StencilFormats, CompareMaskAppliesToBothSides) {
    const Target target = targetOf(0xa5);
    EXPECT_EQ(target.count({.compareOp = VK_COMPARE_OP_EQUAL, .compareMask = 0x0f, .reference = 0x35}),
              target.pixelCount());
    EXPECT_EQ(target.count({.compareOp = VK_COMPARE_OP_EQUAL, .compareMask = 0x1f, .reference = 0x35}), 0U);
}

TEST_P(StencilFormats, ReplaceIgnoresTheCompareMask) {
    EXPECT_THAT(after(0x00, {.passOp = kReplace, .compareMask = 0x0f, .reference = 0xab}), Each(0xab));
}

TEST_P(StencilFormats, ClampActsOnAllBitsBeforeTheWriteMask) {
    // 0x0f steps to 0x10, of which the low bits are written: it does not stop at the mask's top.
    EXPECT_THAT(after(0x0f, {.passOp = VK_STENCIL_OP_INCREMENT_AND_CLAMP, .writeMask = 0x0f}), Each(0x00));
    EXPECT_THAT(after(0xff, {.passOp = VK_STENCIL_OP_INCREMENT_AND_CLAMP, .writeMask = 0x0f}), Each(0xff));
    EXPECT_THAT(after(0x10, {.passOp = VK_STENCIL_OP_DECREMENT_AND_CLAMP, .writeMask = 0x0f}), Each(0x1f));
    EXPECT_THAT(after(0x00, {.passOp = VK_STENCIL_OP_DECREMENT_AND_CLAMP, .writeMask = 0x0f}), Each(0x00));
}

TEST_P(StencilFormats, WrapActsOnAllBitsBeforeTheWriteMask) {
    EXPECT_THAT(after(0xff, {.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP, .writeMask = 0xf0}), Each(0x0f));
    EXPECT_THAT(after(0x00, {.passOp = VK_STENCIL_OP_DECREMENT_AND_WRAP, .writeMask = 0xf0}), Each(0xf0));
}

TEST_P(StencilFormats, WriteMaskOfZeroWritesNothing) {
    EXPECT_THAT(after(0x5a, {.passOp = kReplace, .writeMask = 0, .reference = 0xff}), Each(0x5a));
    EXPECT_THAT(after(0x5a, {.passOp = VK_STENCIL_OP_ZERO, .writeMask = 0, .dynamicDepthStencil = true}), Each(0x5a));
}

TEST_P(StencilFormats, OnlyTheLowBitsOfReferenceAndMasksCount) {
    const Draw draw{.passOp = kIncrement, .compareOp = VK_COMPARE_OP_EQUAL, .compareMask = ~0U, .reference = 0x312};
    EXPECT_THAT(after(0x12, draw), Each(0x13));
    EXPECT_THAT(after(0x00, {.passOp = kReplace, .writeMask = ~0U, .reference = 0x1234}), Each(0x34));
    EXPECT_THAT(after(0x00, {.passOp = kReplace, .writeMask = 0xff00, .reference = 0x1234}), Each(0x00));
}

TEST_P(StencilFormats, OnlyTheLowBitsOfAClearValueCount) {
    const Target target = targetOf(0x1a7);
    EXPECT_THAT(target.stencil(), Each(0xa7));
    target.render([](const Pass& pass) {
        pass.clear(VK_IMAGE_ASPECT_STENCIL_BIT, {.stencil = 0xffffff03}, {{0, 0}, pass.layout.extent});
    });
    EXPECT_THAT(target.stencil(), Each(0x03));
}

TEST_P(StencilFormats, DisabledTestPassesAndWritesNothing) {
    const Target target = targetOf(9);
    const Draw draw{.failOp = kReplace, .passOp = kReplace, .compareOp = VK_COMPARE_OP_NEVER, .stencilTest = false};
    EXPECT_EQ(target.count(draw), target.pixelCount());
    EXPECT_THAT(target.stencil(), Each(9));
}

TEST_P(StencilFormats, DepthFailOpNeverFiresWithTheDepthTestOff) {
    EXPECT_THAT(after(1, {.passOp = kIncrement,
                          .depthFailOp = VK_STENCIL_OP_ZERO,
                          .depthTest = false,
                          .depthCompareOp = VK_COMPARE_OP_NEVER}),
                Each(2));
}

TEST_P(StencilFormats, DiscardBeforeALateTestChangesNothing) {
    const char* discarding = R"(
        layout(location = 0) out vec4 result;
        void main() { result = vec4(1); if (gl_FragCoord.x > 0) discard; })";
    EXPECT_THAT(after(3, {.passOp = kIncrement, .fragmentShader = discarding}), Each(3));
    EXPECT_THAT(after(3, {.failOp = kIncrement, .compareOp = VK_COMPARE_OP_NEVER, .fragmentShader = discarding}),
                Each(3));
}

TEST_P(StencilFormats, FrontAndBackHaveSeparateState) {
    const Draw draw{
        .passOp = kReplace,
        .writeMask = 0x0f,
        .reference = 0x11,
        .back = {{.passOp = kReplace, .compareOp = VK_COMPARE_OP_ALWAYS, .writeMask = 0xf0, .reference = 0x22}}};
    const Target target = targetOf(0);
    target.draw(draw, fullScreen());
    EXPECT_THAT(target.stencil(), Each(0x01));
    target.draw(draw, reversed(fullScreen()));
    EXPECT_THAT(target.stencil(), Each(0x21));
}

TEST_P(StencilFormats, ExportedReferenceServesTheComparisonAndReplace) {
    const Target target = targetOf(40);
    target.drawFullScreen({.passOp = kReplace,
                           .compareOp = VK_COMPARE_OP_GREATER,
                           .reference = 200,
                           .fragmentShader = exportingShader("int(gl_FragCoord.x)")});
    const auto expected = tabulate<uint8_t>(target, [](uint32_t x, uint32_t, uint32_t) { return std::max(x, 40U); });
    EXPECT_TRUE(sameSamples(target, target.stencil(), expected));
}

TEST_P(StencilFormats, OnlyTheLowBitsOfAnExportedReferenceCount) {
    EXPECT_THAT(after(0, {.passOp = kReplace, .fragmentShader = exportingShader("0x1234")}), Each(0x34));
    EXPECT_THAT(after(0, {.passOp = kReplace, .fragmentShader = exportingShader("-2")}), Each(0xfe));
}

// Both shaders may discard, so both are tested late, and with the same state.
TEST(Stencil, OnlyAShaderThatExportsAReferenceReplacesThatOfTheState) {
    const auto replacedAfter = [](const std::string& statement) {
        const Target target = clearedTarget({.colorFormats = {}});
        target.drawFullScreen({.passOp = kReplace,
                               .reference = 3,
                               .fragmentShader = "#extension GL_ARB_shader_stencil_export : require\n"
                                                 "void main() { if (gl_FragCoord.x < 0) discard; " +
                                                 statement + "}"});
        return target.stencil();
    };
    EXPECT_THAT(replacedAfter(""), Each(3));
    EXPECT_THAT(replacedAfter("gl_FragStencilRefARB = 5;"), Each(5));
}

TEST(Stencil, ExportedReferenceMayBeUnsigned) {
    const Target target = clearedTarget({.colorFormats = {}});
    target.drawFullScreen({.passOp = kReplace, .fragmentShader = R"(
        OpCapability Shader
        OpCapability StencilExportEXT
        OpExtension "SPV_EXT_shader_stencil_export"
        OpMemoryModel Logical GLSL450
        OpEntryPoint Fragment %main "main" %reference
        OpExecutionMode %main OriginUpperLeft
        OpExecutionMode %main StencilRefReplacingEXT
        OpDecorate %reference BuiltIn FragStencilRefEXT
        %void = OpTypeVoid
        %signature = OpTypeFunction %void
        %uint = OpTypeInt 32 0
        %pointer = OpTypePointer Output %uint
        %reference = OpVariable %pointer Output
        %value = OpConstant %uint 0x800001c3
        %main = OpFunction %void None %signature
        %entry = OpLabel
        OpStore %reference %value
        OpReturn
        OpFunctionEnd)"});
    EXPECT_THAT(target.stencil(), Each(0xc3));
}

TEST(Stencil, PassesWhenTheFormatHasNoStencil) {
    for (const VkFormat format : {VK_FORMAT_UNDEFINED, VK_FORMAT_X8_D24_UNORM_PACK32}) {
        const Target target = clearedTarget({.format = format});
        target.drawFullScreen({.failOp = VK_STENCIL_OP_INVERT, .compareOp = VK_COMPARE_OP_NEVER});
        EXPECT_THAT(target.color(), Each(kWhite));
    }
}

TEST(Stencil, PassesAndWritesNothingWhenOnlyDepthIsAttached) {
    const Target target = clearedTarget({.stencil = 7});
    target.render({.detach = VK_IMAGE_ASPECT_STENCIL_BIT}, [](const Pass& pass) {
        pass.drawFullScreen({.failOp = kReplace,
                             .passOp = kReplace,
                             .compareOp = VK_COMPARE_OP_NEVER,
                             .depthTest = true,
                             .depthWrite = true,
                             .depth = 0});
    });
    EXPECT_THAT(target.depth(), Each(0.0F));
    EXPECT_THAT(target.stencil(), Each(7));
}

TEST(Stencil, DepthFailOpNeverFiresWithoutADepthAspect) {
    for (const VkFormat format : {VK_FORMAT_S8_UINT, VK_FORMAT_D24_UNORM_S8_UINT}) {
        const Target target = clearedTarget({.format = format, .stencil = 1});
        target.render({.detach = VK_IMAGE_ASPECT_DEPTH_BIT}, [](const Pass& pass) {
            pass.drawFullScreen({.passOp = kIncrement,
                                 .depthFailOp = VK_STENCIL_OP_ZERO,
                                 .depthTest = true,
                                 .depthCompareOp = VK_COMPARE_OP_NEVER});
        });
        EXPECT_THAT(target.stencil(), Each(2));
    }
}

// Writes 1 where a primitive faces front, and 2 where it faces back.
Draw markingFaces() {
    Draw draw{.passOp = kReplace, .reference = 2};
    draw.back = draw.frontState();
    draw.reference = 1;
    return draw;
}

TEST(Stencil, PointsAndLinesFaceFront) {
    for (const auto topology : {VK_PRIMITIVE_TOPOLOGY_POINT_LIST, VK_PRIMITIVE_TOPOLOGY_LINE_STRIP}) {
        for (const VkFrontFace frontFace : {VK_FRONT_FACE_CLOCKWISE, VK_FRONT_FACE_COUNTER_CLOCKWISE}) {
            const Target target = clearedTarget();
            Draw draw = markingFaces();
            draw.topology = topology;
            draw.frontFace = frontFace;
            draw.cullMode = VK_CULL_MODE_FRONT_AND_BACK;
            target.draw(draw, {target.at(5.5F, 5.5F), target.at(70.5F, 20.5F), target.at(9.5F, 60.5F)});
            EXPECT_THAT(target.stencil(), testing::AllOf(testing::Contains(1), Each(testing::Le(1))));
        }
    }
}

TEST(Stencil, PolygonDrawnAsPointsOrLinesKeepsItsFace) {
    for (const VkPolygonMode mode : {VK_POLYGON_MODE_POINT, VK_POLYGON_MODE_LINE}) {
        const Target target = clearedTarget();
        Draw draw = markingFaces();
        draw.polygonMode = mode;
        target.draw(draw, {target.at(5.5F, 5.5F), target.at(70.5F, 20.5F), target.at(9.5F, 60.5F)});
        EXPECT_THAT(target.stencil(), testing::AllOf(testing::Contains(2), Each(testing::Ne(1))));
    }
}

}  // namespace
}  // namespace frisket::test
