// Which planes clip a point.
#include "support/kit.h"

namespace frisket::test {
namespace {

constexpr const char* kPointsOfEightPixels = R"(
    layout(location = 0) in vec4 position;
    void main() { gl_Position = position; gl_PointSize = 8; })";

// The viewport is the square from (16, 16) to (48, 48).
std::vector<uint8_t> coverageOfPoint(const Target& target, float xPixels, float yPixels, float depth = 0.5F) {
    target.draw({.passOp = VK_STENCIL_OP_INCREMENT_AND_CLAMP,
                 .vertexShader = kPointsOfEightPixels,
                 .fragmentShader = kNoFragmentShader,
                 .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
                 .viewport = VkViewport{16, 16, 32, 32, 0, 1}},
                {{{xPixels / 16 - 2, yPixels / 16 - 2, depth, 1}}});
    return target.stencil();
}

TEST(PointClipping, OnlyUserPlanesAreSaidToClip) {
    VkPhysicalDevicePointClippingProperties clipping{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_POINT_CLIPPING_PROPERTIES};
    VkPhysicalDeviceProperties2 chain{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &clipping};
    vkGetPhysicalDeviceProperties2(gpu().physicalDevice, &chain);
    EXPECT_EQ(clipping.pointClippingBehavior, VK_POINT_CLIPPING_BEHAVIOR_USER_CLIP_PLANES_ONLY);
}

TEST(PointClipping, APointOutsideCoversWhatItReachesOfTheViewport) {
    for (const auto [centreX, centreY] : {std::array{14, 30}, {50, 30}, {30, 14}, {30, 50}, {15, 49}, {8, 30}}) {
        const Target target = clearedTarget();
        const auto isCovered = [&](int x, int y, uint32_t) {
            const bool isInPoint = x >= centreX - 4 && x < centreX + 4 && y >= centreY - 4 && y < centreY + 4;
            return isInPoint && x >= 16 && x < 48 && y >= 16 && y < 48;
        };
        EXPECT_TRUE(sameSamples(target, coverageOfPoint(target, float(centreX), float(centreY)),
                                tabulate<uint8_t>(target, isCovered)));
    }
}

TEST(PointClipping, APointBeyondTheNearOrTheFarPlaneIsDropped) {
    const Target target = clearedTarget();
    EXPECT_THAT(coverageOfPoint(target, 30, 30, -0.5F), Each(0));
    EXPECT_THAT(coverageOfPoint(target, 30, 30, 1.5F), Each(0));
}

}  // namespace
}  // namespace frisket::test
