#include <gmock/gmock.h>

#include <cmath>
#include <limits>

#include "render/geometry_rig.h"
#include "support/random.h"

namespace frisket::test {
namespace {

double valueAt(const Plane& plane, const Primitive& primitive, double x, double y) {
    return plane.atOrigin + plane.dx * (x - primitive.originX) + plane.dy * (y - primitive.originY);
}

TEST(Setup, KeepsATinyTriangleExactlyWhenItCoversAPixelCentre) {
    GeometryRig rig;
    Random random(3);
    std::set<uint32_t> covering;
    for (uint32_t id = 0; id < 20000; ++id) {
        // On a coarse lattice, edges and corners often pass through the centres.
        const int64_t step = random.pick({1, 64, 128});
        Triangle triangle;
        for (Point& corner : triangle) {
            corner = {2560 + random.between(0, 512 / step) * step, 2560 + random.between(0, 512 / step) * step};
            rig.addVertex(corner.x, corner.y);
        }
        for (const int64_t x : {2688, 2944}) {
            if (covers(triangle, {x, 2688}) || covers(triangle, {x, 2944})) covering.insert(id);
        }
    }
    std::set<uint32_t> kept;
    for (const Binned& binned : rig.bin({rig.draw()})) kept.insert(binned.interpolants.primitiveId);
    EXPECT_EQ(kept, covering);
}

TEST(Setup, TheDepthPlaneOfASliverPassesThroughItsCorners) {
    GeometryRig rig;
    // Depth is (x + 2y) / 2^20, exactly, on a triangle a thousand pixels long and a few subpixels wide.
    const Triangle sliver{{{1001, 2003}, {250007, 200009}, {125509, 101003}}};
    for (const Point corner : sliver) rig.addVertex(corner.x, corner.y, float(corner.x + 2 * corner.y) * 0x1p-20F);
    const Plane depth = rig.bin({rig.draw()}).at(0).primitive.depth;
    EXPECT_FLOAT_EQ(depth.dx, 0x1p-12F);
    EXPECT_FLOAT_EQ(depth.dy, 0x1p-11F);
}

TEST(Setup, AClippedTriangleWeighsItsOriginalVertices) {
    GeometryRig rig;
    rig.positions = {{-1, -1, 0.5F, 2}, {900, -2, 0.25F, 1}, {0.5F, 3, -2, -1}};
    const std::vector<Binned> all = rig.bin({rig.draw()});
    ASSERT_FALSE(all.empty());
    for (const Binned& binned : all) {
        const Primitive& part = binned.primitive;
        const double x = (part.xSubpixels[0] + part.xSubpixels[1] + part.xSubpixels[2]) / 3.0 / kSubpixels;
        const double y = (part.ySubpixels[0] + part.ySubpixels[1] + part.ySubpixels[2]) / 3.0 / kSubpixels;
        const double inverseW = valueAt(binned.interpolants.inverseW, part, x, y);
        const double b1 = valueAt(binned.interpolants.weight1, part, x, y) / inverseW;
        const double b2 = valueAt(binned.interpolants.weight2, part, x, y) / inverseW;
        const auto clip = [&](size_t i) {
            return (1 - b1 - b2) * rig.positions[0][i] + b1 * rig.positions[1][i] + b2 * rig.positions[2][i];
        };
        ASSERT_NEAR((clip(0) / clip(3) + 1) * GeometryRig::kSidePixels / 2, x, 0.02);
        ASSERT_NEAR((clip(1) / clip(3) + 1) * GeometryRig::kSidePixels / 2, y, 0.02);
        ASSERT_NEAR(clip(2) / clip(3), valueAt(part.depth, part, x, y), 1e-4);
    }
}

TEST(Setup, DropsAPrimitiveWithAVertexThatIsNotFinite) {
    constexpr float kInfinity = std::numeric_limits<float>::infinity();
    for (const VkPrimitiveTopology topology : {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, VK_PRIMITIVE_TOPOLOGY_LINE_STRIP}) {
        for (const float bad : {std::nanf(""), kInfinity, -kInfinity}) {
            for (size_t component = 0; component < 4; ++component) {
                GeometryRig rig;
                rig.state.primitives.topology = topology;
                rig.state.rasterization.depthClip = DepthClip::Off;
                rig.positions = {{-0.5F, -0.5F, 0, 1}, {0.5F, 0, 0, 1}, {0, 0.5F, 0, 1}};
                ASSERT_FALSE(rig.bin({rig.draw()}).empty());
                rig.positions[1][component] = bad;
                EXPECT_TRUE(rig.bin({rig.draw()}).empty()) << bad << " in component " << component;
            }
        }
    }
}

TEST(Setup, TheDepthBiasAddsTheSlopeAndTheResolutionUpToItsClamp) {
    GeometryRig rig;
    rig.addVertex(0, 0, 0.25F);
    rig.addVertex(16 * kSubpixels, 0, 0.5F);
    rig.addVertex(0, 16 * kSubpixels, 0.125F);
    rig.state.rasterization.depthBiasEnable = true;
    GeometryDraw draw = rig.draw();
    draw.depthFormat = VK_FORMAT_D32_SFLOAT;
    const auto biasWith = [&](DepthBias bias) {
        rig.state.rasterization.depthBias = bias;
        return rig.bin({draw}).at(0).primitive.depth.atOrigin - 0.25F;
    };
    EXPECT_EQ(biasWith({.slopeFactor = 2}), 2 * 0.25F / 16);
    EXPECT_EQ(biasWith({.constantFactor = 1024}), 1024 * 0x1p-24F);
    EXPECT_EQ(biasWith({.clamp = 0x1p-8F, .slopeFactor = 2}), 0x1p-8F);
    EXPECT_EQ(biasWith({.clamp = -0x1p-8F, .slopeFactor = -2}), -0x1p-8F);
}

}  // namespace
}  // namespace frisket::test
