// A knotted rope of a million triangles, each about a pixel at 1920x1080.
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/mesh.vert.h"
#include "scenes/dense_mesh.frag.h"

namespace gallery {
namespace {

vec3 rope(vec2 uv) { return knotTube(uv, 0.17F + 0.02F * std::abs(sine(kTurn * (3 * uv.y + 18 * uv.x)))); }

class DenseMesh : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt({0, 0, 2.9F}, vec3(0));
        commands.begin(pass_);
        commands.bind(pipeline_);
        commands.draw(rope_, {rotation(1.15F, {1, 0.15F, 0}) * rotation(0.4F * seconds, kUp)});
        commands.end();
    }

private:
    Mesh rope_ = createSurface(device, rope, 2000 * canvas.detail(), 250);
    Pass pass_ = createPass(device, canvas.color({0.07F, 0.08F, 0.13F}), canvas.depthStencil());
    VkPipeline pipeline_ = canvas.createPipeline(pass_, {.vertexShader = kit_mesh_vert,
                                                         .fragmentShader = scenes_dense_mesh_frag,
                                                         .cullMode = VK_CULL_MODE_BACK_BIT,
                                                         .depth = kOpaqueDepth});
};

}  // namespace

std::unique_ptr<Scene> createDenseMesh(Canvas& canvas) { return std::make_unique<DenseMesh>(canvas); }

}  // namespace gallery
