// The recipes of docs/porting.md: each API's stencil state, translated as described, acts as that API defines it.
#include "support/kit.h"

namespace frisket::test {
namespace {

// The stencil and whether the colour was drawn, after one triangle on a stencil of `stored` and a depth of 0.5.
struct Outcome {
    int stencil;
    bool isDrawn;
    bool operator==(const Outcome&) const = default;
};
enum Winding { Clockwise, CounterClockwise };  // as seen on the screen
constexpr float kInFront = 0.25F;
constexpr float kBehind = 0.75F;

Outcome drawOn(uint32_t stored, const Draw& draw, Winding winding = Clockwise, float depth = kInFront,
               VkFormat format = VK_FORMAT_D24_UNORM_S8_UINT) {
    const Target target = clearedTarget({.format = format, .width = 4, .height = 4, .depth = 0.5F, .stencil = stored});
    target.draw(draw, winding == Clockwise ? reversed(fullScreen(depth)) : fullScreen(depth));
    return {(aspectsOf(format) & VK_IMAGE_ASPECT_STENCIL_BIT) != 0 ? target.stencil().at(0) : -1,
            target.color().at(0) == kWhite};
}

Draw withFaces(const VkStencilOpState& front, const VkStencilOpState& back, VkFrontFace frontFace) {
    return {.failOp = front.failOp,
            .passOp = front.passOp,
            .depthFailOp = front.depthFailOp,
            .compareOp = front.compareOp,
            .compareMask = front.compareMask,
            .writeMask = front.writeMask,
            .reference = front.reference,
            .back = back,
            .depthTest = true,
            .depthCompareOp = VK_COMPARE_OP_LESS,
            .dynamicDepthStencil = true,
            .frontFace = frontFace};
}

namespace gl {

enum Op { Keep, Replace, Incr, Decr, IncrWrap, DecrWrap };
enum Func { Less = 0x201, Equal = 0x202, Always = 0x207 };

struct Face {
    Func func = Always;
    int ref = 0;
    uint32_t valueMask = ~0U;
    uint32_t writeMask = ~0U;
    Op sfail = Keep, dpfail = Keep, dppass = Keep;
};

VkStencilOpState translate(const Face& face) {
    constexpr VkStencilOp kOps[] = {VK_STENCIL_OP_KEEP,
                                    VK_STENCIL_OP_REPLACE,
                                    VK_STENCIL_OP_INCREMENT_AND_CLAMP,
                                    VK_STENCIL_OP_DECREMENT_AND_CLAMP,
                                    VK_STENCIL_OP_INCREMENT_AND_WRAP,
                                    VK_STENCIL_OP_DECREMENT_AND_WRAP};
    return {kOps[face.sfail],
            kOps[face.dppass],
            kOps[face.dpfail],
            VkCompareOp(face.func - 0x200),
            face.valueMask,
            face.writeMask,
            uint32_t(std::clamp(face.ref, 0, 255))};
}

Draw port(const Face& front, const Face& back = {}) {
    return withFaces(translate(front), translate(back), VK_FRONT_FACE_COUNTER_CLOCKWISE);
}

TEST(PortingOpenGl, DefaultsDrawAndKeep) { EXPECT_EQ(drawOn(9, port({}), CounterClockwise), (Outcome{9, true})); }

TEST(PortingOpenGl, TheReferenceIsClamped) {
    EXPECT_EQ(drawOn(0, port({.ref = 0x101, .dppass = Replace}), CounterClockwise).stencil, 255);
    EXPECT_EQ(drawOn(0, port({.func = Equal, .ref = -1}), CounterClockwise), (Outcome{0, true}));
}

TEST(PortingOpenGl, IncrClampsAndShadowVolumesWrap) {
    EXPECT_EQ(drawOn(255, port({.dppass = Incr}), CounterClockwise).stencil, 255);
    const Draw volume = port({.dpfail = DecrWrap}, {.dpfail = IncrWrap});
    EXPECT_EQ(drawOn(0, volume, CounterClockwise, kBehind), (Outcome{255, false}));
    EXPECT_EQ(drawOn(255, volume, Clockwise, kBehind), (Outcome{0, false}));
}

}  // namespace gl

// Versions 9, 11 and 12 and Direct3D Mobile number these alike.
namespace d3d {

enum Op { Keep = 1, Zero, Replace, IncrSat, DecrSat, Invert, Incr, Decr };
enum Func { Never = 1, Less, Equal, LessEqual, Greater, NotEqual, GreaterEqual, Always };

struct Face {
    Op fail = Keep, zFail = Keep, pass = Keep;
    Func func = Always;
};

struct State {
    Face front;
    std::optional<Face> back;  // two-sided mode in version 9; always there from 11 on, and never in Mobile
    uint32_t ref = 0;
    uint32_t readMask = ~0U;
    uint32_t writeMask = ~0U;
};

Draw port(const State& state) {
    const auto translate = [&](const Face& face) {
        return VkStencilOpState{VkStencilOp(face.fail - 1),
                                VkStencilOp(face.pass - 1),
                                VkStencilOp(face.zFail - 1),
                                VkCompareOp(face.func - 1),
                                state.readMask,
                                state.writeMask,
                                state.ref};
    };
    return withFaces(translate(state.front), translate(state.back.value_or(state.front)), VK_FRONT_FACE_CLOCKWISE);
}

TEST(PortingDirect3d, DefaultsDrawAndKeep) {
    EXPECT_EQ(drawOn(9, port({})), (Outcome{9, true}));
    EXPECT_EQ(drawOn(9, port({.back = Face{}, .readMask = 0xff, .writeMask = 0xff})), (Outcome{9, true}));
}

TEST(PortingDirect3d, IncrWrapsAndIncrSatClamps) {
    EXPECT_EQ(drawOn(255, port({.front = {.pass = Incr}})).stencil, 0);
    EXPECT_EQ(drawOn(255, port({.front = {.pass = IncrSat}})).stencil, 255);
    EXPECT_EQ(drawOn(0, port({.front = {.pass = Decr}})).stencil, 255);
    EXPECT_EQ(drawOn(0, port({.front = {.pass = DecrSat}})).stencil, 0);
}

TEST(PortingDirect3d, TwoSidedShadowVolumesShareTheMasks) {
    const Draw volume = port({.front = {.zFail = Decr}, .back = Face{.zFail = Incr}, .writeMask = 0x0f});
    EXPECT_EQ(drawOn(0x80, volume, Clockwise, kBehind).stencil, 0x8f);
    EXPECT_EQ(drawOn(0x8f, volume, CounterClockwise, kBehind).stencil, 0x80);
}

TEST(PortingDirect3dMobile, IsOneSidedAndPassesWithoutAStencilChannel) {
    EXPECT_EQ(drawOn(0, port({.front = {.pass = Replace}, .ref = 5}), CounterClockwise).stencil, 5);
    EXPECT_TRUE(drawOn(0, port({.front = {.func = Never}}), Clockwise, kInFront, VK_FORMAT_D16_UNORM).isDrawn);
}

TEST(PortingDirect3dMobile, ANarrowStencilSaturatesOnlyUnderAGuard) {
    State fourBits{.front = {.pass = IncrSat}, .ref = 15, .readMask = 15, .writeMask = 15};
    EXPECT_EQ(drawOn(15, port(fourBits)).stencil, 0);
    fourBits.front.func = NotEqual;
    EXPECT_EQ(drawOn(14, port(fourBits)).stencil, 15);
    EXPECT_EQ(drawOn(15, port(fourBits)).stencil, 15);
}

}  // namespace d3d

namespace metal {

enum Op { Keep, Zero, Replace, IncrementClamp, DecrementClamp, Invert, IncrementWrap, DecrementWrap };
enum Func { Never, Less, Equal, LessEqual, Greater, NotEqual, GreaterEqual, Always };

struct Descriptor {
    Func compare = Always;
    Op stencilFailure = Keep, depthFailure = Keep, depthStencilPass = Keep;
    uint32_t readMask = ~0U;
    uint32_t writeMask = ~0U;
};

Draw port(const Descriptor& front, const Descriptor& back, uint32_t reference) {
    const auto translate = [&](const Descriptor& face) {
        return VkStencilOpState{VkStencilOp(face.stencilFailure),
                                VkStencilOp(face.depthStencilPass),
                                VkStencilOp(face.depthFailure),
                                VkCompareOp(face.compare),
                                face.readMask,
                                face.writeMask,
                                reference};
    };
    return withFaces(translate(front), translate(back), VK_FRONT_FACE_CLOCKWISE);
}

TEST(PortingMetal, DefaultsDrawAndKeep) { EXPECT_EQ(drawOn(9, port({}, {}, 0)), (Outcome{9, true})); }

TEST(PortingMetal, EachFaceHasItsOwnMasks) {
    const Draw draw = port({.depthStencilPass = Invert, .writeMask = 0x0f},
                           {.compare = Equal, .depthStencilPass = IncrementWrap, .readMask = 0x01}, 1);
    EXPECT_EQ(drawOn(0xff, draw, Clockwise), (Outcome{0xf0, true}));
    EXPECT_EQ(drawOn(0xff, draw, CounterClockwise), (Outcome{0, true}));
    EXPECT_EQ(drawOn(0xfe, draw, CounterClockwise), (Outcome{0xfe, false}));
}

}  // namespace metal
}  // namespace
}  // namespace frisket::test
