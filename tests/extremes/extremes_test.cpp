// The largest and the smallest work that a program can ask for, in bounded memory. Run one test at a time.
#include "extremes/extremes.h"

namespace frisket::test {
namespace {

constexpr VkStencilOp kCount = VK_STENCIL_OP_INCREMENT_AND_WRAP;

// Reads a square image in bands, and counts the rows that are not `below` up to the diagonal and `above` from it on.
template <class Texel>
uint32_t countWrongRows(const Image& image, VkImageAspectFlags aspect, Texel below, Texel above) {
    constexpr uint32_t kBandRows = 64;
    const uint32_t side = image.info().width;
    std::vector<Texel> pattern(side, below);
    pattern.resize(2 * side, above);
    const Buffer band(sizeof(Texel) * side * kBandRows);
    uint32_t wrong = 0;
    for (uint32_t top = 0; top < side; top += kBandRows) {
        const VkBufferImageCopy copy{0, 0, 0, {aspect, 0, 0, 1}, {0, int32_t(top), 0}, {side, kBandRows, 1}};
        submit([&](Commands& commands) {
            vkCmdCopyImageToBuffer(commands, image, VK_IMAGE_LAYOUT_GENERAL, band, 1, &copy);
        });
        const std::vector<Texel> rows = band.read<Texel>();
        for (uint32_t row = 0; row < kBandRows; ++row) {
            wrong += std::memcmp(&rows[row * side], &pattern[side - top - row], side * sizeof(Texel)) != 0;
        }
    }
    return wrong;
}

// Every centre on the diagonal is a tie, which the triangle on its right wins: for that one it is a left edge.
TEST_F(Extremes, TheLargestTarget) {
    constexpr uint32_t kSide = 16384;
    const Target target = clearedTarget({.width = kSide, .height = kSide});
    const Query upperSamples;
    target.render([&](const Pass& pass) {
        const auto half = [&](float x, float y, const Vec4& color) {
            return Vertices{target.at(0, 0, 0.5F, color), target.at(x, y, 0.5F, color),
                            target.at(kSide, kSide, 0.5F, color)};
        };
        upperSamples.begin(pass);
        pass.draw({.passOp = kCount}, half(kSide, 0, {1, 1, 1, 1}));
        upperSamples.end(pass);
        pass.draw({.passOp = VK_STENCIL_OP_DECREMENT_AND_WRAP}, half(0, kSide, {1, 0, 0, 1}));
    });
    EXPECT_EQ(upperSamples.result(), uint64_t{kSide} * (kSide + 1) / 2);
    EXPECT_EQ(countWrongRows<uint8_t>(*target.depthStencil, VK_IMAGE_ASPECT_STENCIL_BIT, 255, 1), 0U);
    EXPECT_EQ(countWrongRows<uint32_t>(target.colors[0], VK_IMAGE_ASPECT_COLOR_BIT, 0xff0000ff, 0xffffffff), 0U);
    expectMemoryWithin(8 * target.pixelCount() + kWorkingBytes);
}

TEST_F(Extremes, TheSmallestTarget) {
    for (const uint32_t samples : {1, 4}) {
        const Target target = clearedTarget({.width = 1, .height = 1, .samples = samples, .stencil = 4});
        EXPECT_EQ(target.count({.passOp = kCount, .depthTest = true, .depthWrite = true, .depth = 0}), samples);
        EXPECT_EQ(target.stencil(), std::vector<uint8_t>(samples, 5));
        EXPECT_EQ(target.depth(), std::vector<float>(samples, 0));
        EXPECT_EQ(target.colorSamples(), std::vector(samples, kWhite));
    }
    expectMemoryWithin(kWorkingBytes);
}

// Triangle n covers the centre of pixel n, modulo their number, and gives it the colour n.
struct Numbered : Extremes {
    static constexpr uint32_t kSide = 500;
    static constexpr uint32_t kPixels = kSide * kSide;
    const Target target = clearedTarget({.width = kSide, .height = kSide, .colorFormats = {VK_FORMAT_R32_UINT}});
    Draw draw{.passOp = kCount,
              .vertexShader = R"(
                  layout(push_constant) uniform P { uint first; };
                  layout(location = 0) out uint number;
                  void main() {
                      number = first + gl_VertexIndex / 3;
                      vec2 corner = vec2(equal(ivec2(gl_VertexIndex % 3), ivec2(1, 2)));
                      gl_Position = vec4((vec2(number % 500, number / 500 % 500) + 0.25 + 0.75 * corner) / 250 - 1, 0, 1);
                  })",
              .fragmentShader = R"(
                  layout(location = 0) flat in uint number;
                  layout(location = 0) out uint result;
                  void main() { result = number; })",
              .pushConstants = {0}};

    void expectTheLastOf(uint32_t triangles, uint8_t stencil) const {
        const auto last = [&](uint32_t x, uint32_t y, uint32_t) { return triangles - kPixels + y * kSide + x; };
        EXPECT_TRUE(sameSamples(target, target.color<uint32_t>(), tabulate<uint32_t>(target, last)));
        EXPECT_TRUE(sameSamples(target, target.stencil(), std::vector(kPixels, stencil)));
    }
};

TEST_F(Numbered, TenMillionTrianglesInAPass) {
    constexpr uint32_t kTriangles = 10'000'000;
    target.render([&](const Pass& pass) {
        pass.bind(draw, fullScreen());
        vkCmdDraw(pass, 3 * kTriangles, 1, 0, 0);
    });
    expectTheLastOf(kTriangles, kTriangles / kPixels);
    expectMemoryWithin(kWorkingBytes);
}

constexpr uint32_t kDraws = 1'000'000;
constexpr size_t kMillionDrawsBytes = size_t{200} << 20;

TEST_F(Numbered, AMillionDrawsWithTheirOwnPushConstants) {
    target.render([&](const Pass& pass) {
        pass.bind(draw, fullScreen());
        const VkPipelineLayout layout = pipelineLayout({});
        for (uint32_t number = 0; number < kDraws; ++number) {
            vkCmdPushConstants(pass, layout, VK_SHADER_STAGE_ALL, 0, sizeof number, &number);
            vkCmdDraw(pass, 3, 1, 0, 0);
        }
    });
    expectTheLastOf(kDraws, kDraws / kPixels);
    expectMemoryWithin(kMillionDrawsBytes);
}

// A draw passes only if the one before it in its pixel has counted. Bits beyond the eighth make each state a new one.
TEST_F(Numbered, AMillionDrawsWithTheirOwnStencilReference) {
    draw.compareOp = VK_COMPARE_OP_EQUAL;
    draw.dynamicStates = {VK_DYNAMIC_STATE_STENCIL_REFERENCE};
    target.render([&](const Pass& pass) {
        pass.bind(draw, fullScreen());
        for (uint32_t number = 0; number < kDraws; ++number) {
            vkCmdSetStencilReference(pass, VK_STENCIL_FACE_FRONT_AND_BACK, number << 8 | number / kPixels);
            vkCmdDraw(pass, 3, 1, 3 * number, 0);
        }
    });
    expectTheLastOf(kDraws, kDraws / kPixels);
    expectMemoryWithin(kMillionDrawsBytes);
}

// Each triangle is drawn under a scissor of its own pixel.
TEST_F(Numbered, AMillionDrawsWithTheirOwnScissor) {
    target.render([&](const Pass& pass) {
        pass.bind(draw, fullScreen());
        for (uint32_t number = 0; number < kDraws; ++number) {
            const VkRect2D pixel{{int32_t(number % kSide), int32_t(number / kSide % kSide)}, {1, 1}};
            vkCmdSetScissor(pass, 0, 1, &pixel);
            vkCmdDraw(pass, 3, 1, 3 * number, 0);
        }
    });
    expectTheLastOf(kDraws, kDraws / kPixels);
    expectMemoryWithin(kMillionDrawsBytes);
}

// The two pipelines count alike, as no pixel comes near the limit at which they differ.
TEST_F(Numbered, AMillionDrawsThatEachBindAnotherPipeline) {
    Draw clamping = draw;
    clamping.passOp = VK_STENCIL_OP_INCREMENT_AND_CLAMP;
    target.render([&](const Pass& pass) {
        const VkPipeline pipelines[] = {pipelineFor(pass.commands, pass.layout, draw),
                                        pipelineFor(pass.commands, pass.layout, clamping)};
        pass.bind(draw, fullScreen());
        for (uint32_t number = 0; number < kDraws; ++number) {
            vkCmdBindPipeline(pass, VK_PIPELINE_BIND_POINT_GRAPHICS, pipelines[number % 2]);
            vkCmdDraw(pass, 3, 1, 3 * number, 0);
        }
    });
    expectTheLastOf(kDraws, kDraws / kPixels);
    expectMemoryWithin(kMillionDrawsBytes);
}

}  // namespace
}  // namespace frisket::test
