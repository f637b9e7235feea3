// Fragments that are larger than a pixel.
#include "support/kit.h"

namespace frisket::test {
namespace {

using Combiners = std::array<VkFragmentShadingRateCombinerOpKHR, 2>;
constexpr auto kKeep = VK_FRAGMENT_SHADING_RATE_COMBINER_OP_KEEP_KHR;

std::string fragmentShader(const std::string& statements) {
    return R"(
        #extension GL_EXT_fragment_shading_rate : require
        #extension GL_ARB_shader_stencil_export : require
        layout(location = 0) out uint result;
        void main() { uvec2 twice = uvec2(2 * gl_FragCoord.xy); )" +
           statements + "}";
}

// What this shader writes, by the model of the specification.
const std::string kPlaceShader = fragmentShader("result = gl_ShadingRateEXT << 16 | twice.y << 8 | twice.x;");

uint32_t placeOf(uint32_t x, uint32_t y, VkExtent2D size) {
    const uint32_t code = size.width / 2 * 4 + size.height / 2;
    const auto twiceCenter = [](uint32_t pixel, uint32_t side) { return pixel / side * side * 2 + side; };
    return code << 16 | twiceCenter(y, size.height) << 8 | twiceCenter(x, size.width);
}

struct ShadingRates : testing::Test {
    Target target = clearedTarget({.colorFormats = {VK_FORMAT_R32_UINT}});

    static void draw(const Pass& pass, Draw state, const Vertices& vertices, VkExtent2D size,
                     Combiners combiners = {kKeep, kKeep}) {
        state.dynamicStates = {VK_DYNAMIC_STATE_FRAGMENT_SHADING_RATE_KHR};
        pass.bind(state, vertices);
        EXTENSION(vkCmdSetFragmentShadingRateKHR)(pass, &size, combiners.data());
        vkCmdDraw(pass, uint32_t(vertices.size()), 1, 0, 0);
    }

    template <class Function>
    testing::AssertionResult shows(Function value) const {
        return sameSamples(target, target.color<uint32_t>(),
                           tabulate<uint32_t>(target, [&](uint32_t x, uint32_t y, uint32_t) { return value(x, y); }));
    }
};

TEST_F(ShadingRates, AFragmentIsShadedOnceAtItsCentreForAllItsPixels) {
    for (const uint32_t width : {1, 2, 4}) {
        for (const uint32_t height : {1, 2, 4}) {
            const Query invocations(VK_QUERY_PIPELINE_STATISTIC_FRAGMENT_SHADER_INVOCATIONS_BIT);
            target.render([&](const Pass& pass) {
                invocations.begin(pass);
                draw(pass, {.fragmentShader = kPlaceShader}, fullScreen(), {width, height});
                invocations.end(pass);
            });
            EXPECT_TRUE(shows([&](uint32_t x, uint32_t y) { return placeOf(x, y, {width, height}); }));
            EXPECT_EQ(invocations.result(),
                      (target.info.width + width - 1) / width * ((target.info.height + height - 1) / height));
        }
    }
}

// The scissor cuts through fragments. Bit j of a mask is pixel 7 - j of a fragment, counted in rows.
TEST_F(ShadingRates, CoverageAndTheStencilStayExactToThePixel) {
    const Query samples;
    target.render([&](const Pass& pass) {
        samples.begin(pass);
        draw(pass,
             {.passOp = VK_STENCIL_OP_REPLACE,
              .fragmentShader = fragmentShader(R"(
                  if (twice.x == 20) discard;
                  result = gl_SampleMaskIn[0];
                  gl_SampleMask[0] = ~1;
                  gl_FragStencilRefARB = int(twice.y);)"),
              .scissor = VkRect2D{{1, 1}, {70, 66}}},
             fullScreen(), {4, 2});
        samples.end(pass);
    });
    const auto isCovered = [](uint32_t x, uint32_t y) { return x >= 1 && x < 71 && y >= 1 && y < 67; };
    const auto isDrawn = [&](uint32_t x, uint32_t y) {
        return isCovered(x, y) && x / 4 != 2 && !(x % 4 == 3 && y % 2 == 1);
    };
    uint64_t drawn = 0;
    EXPECT_TRUE(shows([&](uint32_t x, uint32_t y) {
        uint32_t mask = 0;
        for (uint32_t pixel = 0; pixel < 8; ++pixel)
            mask |= uint32_t{isCovered(x / 4 * 4 + pixel % 4, y / 2 * 2 + pixel / 4)} << (7 - pixel);
        drawn += isDrawn(x, y);
        return isDrawn(x, y) ? mask : 0;
    }));
    EXPECT_EQ(samples.result(), drawn);
    const auto reference = [&](uint32_t x, uint32_t y, uint32_t) { return isDrawn(x, y) ? y / 2 * 4 + 2 : 0; };
    EXPECT_TRUE(sameSamples(target, target.stencil(), tabulate<uint8_t>(target, reference)));
}

// A fragment has at most 32 samples. The shader keeps another set of them in each fragment, and exports the bits that
// it was given for its first pixel, which are the highest.
TEST_F(ShadingRates, EachSampleOfAFragmentHasItsBitOfTheMask) {
    const std::string shader = R"(
        #extension GL_EXT_fragment_shading_rate : require
        #extension GL_ARB_shader_stencil_export : require
        void main() {
            uvec2 twice = uvec2(2 * gl_FragCoord.xy);
            gl_SampleMask[0] = int((twice.y << 8 | twice.x) * 0x9e3779b1u);
            gl_FragStencilRefARB = gl_ShadingRateEXT << 4 | int(uint(gl_SampleMaskIn[0]) >> 28);
        })";
    for (const auto& [samples, width, height] : {std::array{2U, 4U, 4U}, {4U, 4U, 2U}, {16U, 2U, 1U}}) {
        const Target wide = clearedTarget({.width = 72, .height = 12, .samples = samples, .colorFormats = {}});
        const Query passed;
        wide.render([&](const Pass& pass) {
            passed.begin(pass);
            draw(pass, {.passOp = VK_STENCIL_OP_REPLACE, .fragmentShader = shader}, fullScreen(), {4, 4});
            passed.end(pass);
        });
        uint64_t kept = 0;
        const auto expected = [&, samples = samples, size = VkExtent2D{width, height}](uint32_t x, uint32_t y,
                                                                                       uint32_t sample) {
            const uint32_t place = placeOf(x, y, size), pixel = y % size.height * size.width + x % size.width;
            const bool isKept = (place & 0xffff) * 0x9e3779b1U >> (32 - (pixel + 1) * samples + sample) & 1;
            kept += isKept;
            return isKept ? place >> 16 << 4 | 0xf : 0;
        };
        EXPECT_TRUE(sameSamples(wide, wide.stencil(), tabulate<uint8_t>(wide, expected))) << samples;
        EXPECT_EQ(passed.result(), kept);
    }
}

// The pipeline's 1x2 times the primitive's 2x2 is 2x4. Each side is then cut to the attachment's.
TEST_F(ShadingRates, ThePrimitiveAndTheAttachmentAreCombinedInTurn) {
    constexpr const char* kVertexShader = R"(
        #extension GL_EXT_fragment_shading_rate : require
        layout(location = 0) in vec4 position;
        void main() { gl_Position = position; gl_PrimitiveShadingRateEXT = gl_VertexIndex == 0 ? 5 : 0; })";
    const auto sizeOfTexel = [](uint32_t x, uint32_t y) { return VkExtent2D{1U << x % 3, 1U << y % 3}; };
    constexpr VkExtent2D kTexels{6, 9};
    std::vector<uint8_t> codes;
    for (uint32_t i = 0; i < kTexels.width * kTexels.height; ++i) codes.push_back(i % 6 % 3 * 4 + i / 6 % 3);
    const Image rates({.format = VK_FORMAT_R8_UINT, .width = kTexels.width, .height = kTexels.height});
    rates.write(codes);

    const VkRenderingFragmentShadingRateAttachmentInfoKHR attachment{
        VK_STRUCTURE_TYPE_RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_INFO_KHR,
        nullptr,
        rates.view(),
        VK_IMAGE_LAYOUT_GENERAL,
        {16, 8}};
    const VkRenderingAttachmentInfo color{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO, nullptr, target.colors[0].view(),
                                          VK_IMAGE_LAYOUT_GENERAL};
    const VkExtent2D extent{target.info.width, target.info.height};
    const VkRenderingInfo rendering{
        VK_STRUCTURE_TYPE_RENDERING_INFO, &attachment, 0, {{0, 0}, extent}, 1, 0, 1, &color};
    submit([&](Commands& commands) {
        vkCmdBeginRendering(commands, &rendering);
        draw({commands, {extent, target.info.colorFormats}},
             {.vertexShader = kVertexShader,
              .fragmentShader = kPlaceShader,
              .customize =
                  [](auto& info) {
                      info.flags |= VK_PIPELINE_CREATE_RENDERING_FRAGMENT_SHADING_RATE_ATTACHMENT_BIT_KHR;
                  }},
             fullScreen(), {1, 2},
             {VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MUL_KHR, VK_FRAGMENT_SHADING_RATE_COMBINER_OP_MIN_KHR});
        vkCmdEndRendering(commands);
    });
    EXPECT_TRUE(shows([&](uint32_t x, uint32_t y) {
        const VkExtent2D size = sizeOfTexel(x / 16, y / 8);
        return placeOf(x, y, {std::min(size.width, 2U), size.height});
    }));
}

}  // namespace
}  // namespace frisket::test
