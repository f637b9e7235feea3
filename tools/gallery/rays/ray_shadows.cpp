// The shadows of shadow_volumes.cpp, without volumes or stencil: each fragment asks a ray query whether it sees the
// light.
#include "gallery/kit/rays.h"
#include "gallery/kit/tumbling_rings.h"
#include "gallery/scenes/scenes.h"
#include "rays/shadowed_light.frag.h"

namespace gallery {
namespace {

class RayShadows : public RingScene {
public:
    using RingScene::RingScene;

    void record(Commands& commands, float seconds) override {
        std::vector<RayInstance> casters;
        for (int i = 0; i < kRingCount; ++i) casters.push_back({ringStructure_, ringAt(i, seconds)});
        world_.build(commands, casters);

        beginWithAmbientLight(commands, seconds);
        commands.bind(bindings_);
        commands.bind(addLight_);
        for (const RingLight& light : ringLightsAt(seconds)) drawSurfaces(commands, seconds, light);
        commands.end();
    }

private:
    VkDeviceAddress ringStructure_ = createStructure(device, ring);
    RayWorld world_{device, kRingCount};
    Bindings bindings_ = canvas.createBindings(
        {sampledImage(tiles.albedo, sampler), sampledImage(tiles.normal, sampler), world_.descriptor()});
    VkPipeline addLight_ = canvas.createPipeline(pass, addingLight(rays_shadowed_light_frag, bindings_));
};

}  // namespace

std::unique_ptr<Scene> createRayShadows(Canvas& canvas) { return std::make_unique<RayShadows>(canvas); }

}  // namespace gallery
