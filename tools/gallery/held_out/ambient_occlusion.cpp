// Screen-space ambient occlusion: one pass keeps each pixel's position and normal, and the next looks at those nearby.
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "held_out/ambient_occlusion.frag.h"
#include "held_out/surface_point.frag.h"
#include "kit/mesh.vert.h"
#include "kit/screen.vert.h"

namespace gallery {
namespace {

class AmbientOcclusion : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt(orbit(0.2F * seconds, 11, 8), {0, 0, 0});
        commands.begin(surfaces_);
        commands.bind(keepSurface_);
        commands.draw(floor_, {});
        Random random(21);
        for (int i = 0; i < 90; ++i) {
            const vec3 place = random.inBox({-8, 0.3F, -8}, {8, 1, 8});
            const float size = random.uniform(0.4F, 1);
            commands.draw(i % 2 == 0 ? sphere_ : torus_, {placement(place, size, static_cast<float>(i), {1, 1, 0})});
        }
        commands.end();
        commands.begin(screen_);
        commands.bind(occlude_);
        commands.bind(layers_);
        commands.drawScreen();
        commands.end();
    }

private:
    Mesh floor_ = createFloor(device, 60, 1);
    Mesh sphere_ = createSurface(device, sphere, 32, 16);
    Mesh torus_ = createSurface(device, torus, 32, 16);
    Attachment positions_ = canvas.createLayer(VK_FORMAT_R32G32B32A32_SFLOAT, VK_IMAGE_USAGE_SAMPLED_BIT);
    Attachment normals_ = canvas.createLayer(VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_IMAGE_USAGE_SAMPLED_BIT);
    VkSampler nearest_ = createSampler(device, VK_FILTER_NEAREST);
    Bindings layers_ =
        canvas.createBindings({sampledImage(positions_.image, nearest_), sampledImage(normals_.image, nearest_)});
    Pass surfaces_ =
        createPass(device, {positions_, normals_, canvas.depthStencil()}, {{.colors = {0, 1}, .depthStencil = 2}});
    Pass screen_ = createPass(device, canvas.color());
    VkPipeline keepSurface_ = canvas.createPipeline(surfaces_, {.vertexShader = kit_mesh_vert,
                                                                .fragmentShader = held_out_surface_point_frag,
                                                                .cullMode = VK_CULL_MODE_BACK_BIT,
                                                                .depth = kOpaqueDepth});
    VkPipeline occlude_ = canvas.createPipeline(screen_, {.vertexShader = kit_screen_vert,
                                                          .fragmentShader = held_out_ambient_occlusion_frag,
                                                          .vertices = Vertices::None,
                                                          .bindings = layers_});
};

}  // namespace

std::unique_ptr<Scene> createAmbientOcclusion(Canvas& canvas) { return std::make_unique<AmbientOcclusion>(canvas); }

}  // namespace gallery
