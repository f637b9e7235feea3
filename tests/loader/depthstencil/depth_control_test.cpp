// The unit of the depth bias, and the range of the depth clamp, as the application may choose them.
#include "support/kit.h"

namespace frisket::test {
namespace {

class DepthControl : public testing::Test {
    Gpu device_{{.validation = false}};
};

Draw writingDepth() { return {.depthTest = true, .depthWrite = true}; }

std::vector<float> biasedDepth(VkDepthBiasRepresentationEXT representation, float constantFactor, bool isDynamic) {
    const Target target = clearedTarget({.format = VK_FORMAT_D32_SFLOAT});
    const VkDepthBiasRepresentationInfoEXT unit{VK_STRUCTURE_TYPE_DEPTH_BIAS_REPRESENTATION_INFO_EXT, nullptr,
                                                representation, VK_TRUE};
    Draw draw = writingDepth();
    draw.depth = 0x1p-4F;
    draw.depthBias = DepthBias{isDynamic ? 0 : constantFactor, 0, 0};
    if (isDynamic) draw.dynamicStates = {VK_DYNAMIC_STATE_DEPTH_BIAS};
    if (!isDynamic) draw.rasterizationChain = &unit;
    target.render([&](const Pass& pass) {
        const VkDepthBiasInfoEXT bias{VK_STRUCTURE_TYPE_DEPTH_BIAS_INFO_EXT, &unit, constantFactor};
        if (isDynamic) EXTENSION(vkCmdSetDepthBias2EXT)(pass, &bias);
        pass.drawFullScreen(draw);
    });
    return target.depth();
}

TEST_F(DepthControl, TheRepresentationGivesTheUnitOfTheBias) {
    for (const bool isDynamic : {false, true}) {
        EXPECT_THAT(biasedDepth(VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORMAT_EXT, 3, isDynamic),
                    Each(0x1p-4F + 3 * 0x1p-27F));
        EXPECT_THAT(biasedDepth(VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORCE_UNORM_EXT, 3, isDynamic),
                    Each(0x1p-4F + 3 * 0x1p-24F));
        EXPECT_THAT(biasedDepth(VK_DEPTH_BIAS_REPRESENTATION_FLOAT_EXT, 0.25F, isDynamic), Each(0x1p-4F + 0.25F));
    }
}

TEST_F(DepthControl, AClampRangeReplacesThatOfTheViewport) {
    const Target target = clearedTarget({.format = VK_FORMAT_D32_SFLOAT});
    const VkDepthClampRangeEXT range{0.25F, 0.5F};
    const auto clamped = [&](float depth, VkDepthClampModeEXT mode) {
        Draw draw = writingDepth();
        draw.depth = depth;
        draw.depthClamp = true;
        draw.dynamicStates = {VK_DYNAMIC_STATE_DEPTH_CLAMP_RANGE_EXT};
        target.render([&](const Pass& pass) {
            EXTENSION(vkCmdSetDepthClampRangeEXT)(pass, mode, &range);
            pass.drawFullScreen(draw);
        });
        return target.depth();
    };
    EXPECT_THAT(clamped(0.125F, VK_DEPTH_CLAMP_MODE_USER_DEFINED_RANGE_EXT), Each(0.25F));
    EXPECT_THAT(clamped(0.75F, VK_DEPTH_CLAMP_MODE_USER_DEFINED_RANGE_EXT), Each(0.5F));
    EXPECT_THAT(clamped(0.75F, VK_DEPTH_CLAMP_MODE_VIEWPORT_RANGE_EXT), Each(0.75F));
}

}  // namespace
}  // namespace frisket::test
