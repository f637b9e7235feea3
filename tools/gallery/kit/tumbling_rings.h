// What the scenes of shadows share: 32 rings that tumble above a tiled floor, three lights, and the camera.
#pragma once

#include <array>

#include "gallery/kit/scene.h"

namespace gallery {

constexpr int kRingCount = 32;
// The grid of the surface `torus` that a ring is made of.
constexpr uint32_t kRingColumns = 32;
constexpr uint32_t kRingRows = 12;

mat4 ringAt(int index, float seconds);
void lookAtRings(Canvas& canvas, float seconds);

struct RingLight {
    vec3 color;
    vec4 position;
};
std::array<RingLight, 3> ringLightsAt(float seconds);

// Draws the surfaces once for their depth and the ambient light, and then once for each light.
class RingScene : public Scene {
public:
    using Scene::Scene;

protected:
    // Also sets the camera, and begins the pass.
    void beginWithAmbientLight(Commands& commands, float seconds);
    void drawSurfaces(Commands& commands, float seconds, const RingLight& light) const;
    // For a pipeline that adds a light, whose fragment shader includes scenes/point_light.glsl.
    static PipelineState addingLight(Spirv fragmentShader, const Bindings& bindings,
                                     std::optional<StencilFace> stencil = {});

    Mesh floor = createFloor(device, 60, 16);
    Mesh ring = createSurface(device, torus, kRingColumns, kRingRows, {2, 1});
    TileMaps tiles = createTileMaps(device, 256);
    VkSampler sampler = createSampler(device, VK_FILTER_LINEAR);
    Pass pass = createPass(device, canvas.color(), canvas.depthStencil());

private:
    VkPipeline createAmbientPipeline();

    VkPipeline ambient_ = createAmbientPipeline();
};

}  // namespace gallery
