// What must hold of the scenes, without any other driver to compare with.
#include "gallery/render.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

namespace gallery {
namespace {

constexpr VkExtent2D kSize{161, 91};

std::set<int> stencilValues(const char* scene, VkExtent2D size = kSize) {
    const Picture picture = render(findScene(scene), 0, {.size = size, .stencil = true});
    return {picture.stencil.begin(), picture.stencil.end()};
}

TEST(Device, PassesOnWhatTheValidationLayerSays) {
    std::vector<std::string> messages;
    Device device(&messages);
    EXPECT_TRUE(messages.empty());
    const VkFenceCreateInfo wrongType{.sType = VK_STRUCTURE_TYPE_EVENT_CREATE_INFO};
    device.create(vkCreateFence, vkDestroyFence, wrongType, "vkCreateFence");
    EXPECT_FALSE(messages.empty());
}

TEST(Scenes, MoveEveryFrameAndDependOnNoEarlierOne) {
    for (const SceneInfo& scene : allScenes()) {
        SCOPED_TRACE(scene.name);
        Device device;
        Renderer renderer(device, scene, kSize, false);
        const auto draw = [&](uint32_t frame) {
            renderer.draw(frame);
            return renderer.picture().rgba;
        };
        const std::vector<uint8_t> first = draw(1);
        EXPECT_TRUE(draw(2) != first);
        EXPECT_TRUE(draw(1) == first);
    }
}

TEST(Scenes, ThatUndoTheirCountsLeaveZero) {
    for (const char* scene : {"path-fill", "portals", "interface-clipping"}) {
        EXPECT_EQ(stencilValues(scene), std::set{0}) << scene;
    }
}

// The two make different far caps, so the counts may differ where a volume ends before the floor.
TEST(Scenes, MeshShaderCastsTheShadowsOfTheVertexShader) {
    const auto stencilOf = [](const char* scene) {
        return render(findScene(scene), 7, {.size = kSize, .stencil = true}).stencil;
    };
    const std::vector<uint8_t> byVertices = stencilOf("shadow-volumes"), byMeshes = stencilOf("mesh-shadows");
    size_t shadowed = 0, differing = 0;
    for (size_t i = 0; i < byVertices.size(); ++i) {
        shadowed += byVertices[i] != 0 ? 1 : 0;
        differing += byVertices[i] != byMeshes[i] ? 1 : 0;
    }
    EXPECT_GT(shadowed, byVertices.size() / 20);
    EXPECT_LT(differing, shadowed / 100);
}

// A ray starts a little off its surface, and a volume's near cap lies a little under it, so the edges of shadows
// differ.
TEST(Scenes, RayQueriesFindTheShadowsOfTheMeshShader) {
    const Picture byMeshes = render(findScene("mesh-shadows"), 7, {.size = kSize, .stencil = true});
    const Picture byRays = render(findScene("ray-shadows"), 7, {.size = kSize});
    const double shadowedShare = 1 - double(std::ranges::count(byMeshes.stencil, 0)) / double(byMeshes.stencil.size());
    EXPECT_GT(shadowedShare, 0.05);
    const Difference difference = compare(byMeshes, byRays);
    EXPECT_TRUE(difference.withinTolerance()) << difference.meanLevels << ", " << difference.outlierShare;
}

TEST(Scenes, LightVolumesLeaveOnlyTheGeometryBit) { EXPECT_EQ(stencilValues("deferred-lights"), (std::set{0, 0x80})); }

TEST(Scenes, ExportWritesEveryKindOfLand) {
    EXPECT_EQ(stencilValues("stencil-export"), (std::set{0, 1, 2, 3, 4, 5, 6, 7}));
}

TEST(Scenes, MultisampledStencilHoldsTheBackgroundAndFortyObjects) {
    const std::set<int> values = stencilValues("outlines");
    ASSERT_EQ(values.size(), 41U);
    EXPECT_EQ(*values.rbegin(), 40);
}

}  // namespace
}  // namespace gallery
