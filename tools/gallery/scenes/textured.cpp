// Physically based shading of a heap of tiled shapes, drawn in no order, that covers the image about four times.
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/mesh.vert.h"
#include "scenes/textured.frag.h"

namespace gallery {
namespace {

constexpr int kObjectCount = 96;

class Textured : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt({0, 0, 14}, vec3(0));
        commands.begin(pass_);
        commands.bind(pipeline_);
        commands.bind(maps_);
        Random random(12);
        for (int i = 0; i < kObjectCount; ++i) {
            const vec3 position = random.inBox({-11, -6.2F, -5}, {11, 6.2F, 2});
            const vec3 axis = random.direction();
            const vec4 color(0.35F + 0.65F * palette(random.uniform()), 1);
            commands.draw(
                i % 3 == 0 ? ring_ : ball_,
                {placement(position, i % 3 == 0 ? 2.6F : 2, 0.3F * seconds + random.uniform(0, kTurn), axis), color});
        }
        commands.end();
    }

private:
    Mesh ball_ = createSurface(device, sphere, 40, 20, {4, 2});
    Mesh ring_ = createSurface(device, torus, 40, 16, {5, 2});
    Bindings maps_ = canvas.createBindings(createPhysicalMaps(device, 512));
    Pass pass_ = createPass(device, canvas.color({0.03F, 0.03F, 0.05F}), canvas.depthStencil());
    VkPipeline pipeline_ = canvas.createPipeline(pass_, {.vertexShader = kit_mesh_vert,
                                                         .fragmentShader = scenes_textured_frag,
                                                         .bindings = maps_,
                                                         .cullMode = VK_CULL_MODE_BACK_BIT,
                                                         .depth = kOpaqueDepth});
};

}  // namespace

std::unique_ptr<Scene> createTextured(Canvas& canvas) { return std::make_unique<Textured>(canvas); }

}  // namespace gallery
