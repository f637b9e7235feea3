// A meadow of swaying grass cards, cut out of a texture by discard.
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/lit.frag.h"
#include "kit/mesh.vert.h"
#include "scenes/foliage.frag.h"
#include "scenes/foliage.vert.h"

namespace gallery {
namespace {

constexpr uint32_t kCardCount = 6000;

// Two tapering blades. Alpha is the distance inside the nearest, which filters well.
vec4 blades(vec2 uv) {
    const float across = std::abs(glm::fract(2 * uv.x + 0.25F * uv.y * sine(9 * uv.x)) - 0.5F);
    return {vec3(0.35F + 0.65F * uv.y), glm::clamp(0.5F + 1.2F * (0.9F - uv.y) - 3 * across, 0.0F, 1.0F)};
}

class Foliage : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt(orbit(0.05F * seconds, 15, 5), vec3(0));
        commands.begin(pass_);
        commands.bind(ground_);
        commands.draw(floor_, {.color = {0.2F, 0.22F, 0.12F, 1}});
        commands.bind(grass_);
        commands.bind(cutOut_);
        commands.draw(card_, {}, kCardCount);
        commands.end();
    }

private:
    Mesh floor_ = createFloor(device, 14, 1);
    Mesh card_ = createSquare(device);
    Bindings cutOut_ = canvas.createBindings(
        {sampledImage(createTexture(device, 32, blades), createSampler(device, VK_FILTER_LINEAR))});
    Pass pass_ = createPass(device, canvas.color({0.55F, 0.7F, 0.85F}), canvas.depthStencil());
    VkPipeline ground_ = canvas.createPipeline(
        pass_, {.vertexShader = kit_mesh_vert, .fragmentShader = kit_lit_frag, .depth = kOpaqueDepth});
    VkPipeline grass_ = canvas.createPipeline(pass_, {.vertexShader = scenes_foliage_vert,
                                                      .fragmentShader = scenes_foliage_frag,
                                                      .bindings = cutOut_,
                                                      .depth = kOpaqueDepth});
};

}  // namespace

std::unique_ptr<Scene> createFoliage(Canvas& canvas) { return std::make_unique<Foliage>(canvas); }

}  // namespace gallery
