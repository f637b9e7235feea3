#include "gallery/kit/tumbling_rings.h"

#include "kit/color.frag.h"
#include "kit/mesh.vert.h"
#include "kit/position.vert.h"

namespace gallery {

mat4 ringAt(int index, float seconds) {
    const auto place = static_cast<float>(index);
    const vec3 position =
        orbit(2.4F * place + 0.1F * seconds, 1.75F * std::sqrt(place + 1), 2.2F + 0.5F * sine(3 * place));
    return placement(position, 1.4F, 1.3F * place + 0.7F * seconds, orbit(place, 1, 0.3F));
}

void lookAtRings(Canvas& canvas, float seconds) { canvas.lookAt(orbit(0.05F * seconds, 16, 12), {0, -0.5F, 0}); }

std::array<RingLight, 3> ringLightsAt(float seconds) {
    std::array<RingLight, 3> lights{{{vec3(0.8F, 0.45F, 0.25F)}, {vec3(0.2F, 0.4F, 0.75F)}, {vec3(0.35F, 0.4F, 0.3F)}}};
    float angle = 0.4F * seconds + 0.6F;
    for (RingLight& light : lights) light.position = vec4(orbit(angle += kTurn / 3, 9, 8), 1);
    return lights;
}

void RingScene::beginWithAmbientLight(Commands& commands, float seconds) {
    lookAtRings(canvas, seconds);
    commands.begin(pass);
    commands.bind(ambient_);
    drawSurfaces(commands, seconds, {{0.07F, 0.07F, 0.11F}});
}

void RingScene::drawSurfaces(Commands& commands, float seconds, const RingLight& light) const {
    for (int i = 0; i < kRingCount; ++i) {
        const vec3 tint = 0.25F + 1.1F * palette(0.13F * static_cast<float>(i));
        commands.draw(ring, {ringAt(i, seconds), vec4(light.color * tint, 1), light.position});
    }
    commands.draw(floor, {.color = vec4(light.color, 1), .parameters = light.position});
}

PipelineState RingScene::addingLight(Spirv fragmentShader, const Bindings& bindings,
                                     std::optional<StencilFace> stencil) {
    return {.vertexShader = kit_mesh_vert,
            .fragmentShader = fragmentShader,
            .bindings = bindings,
            .cullMode = VK_CULL_MODE_BACK_BIT,
            .depth = {VK_COMPARE_OP_EQUAL},
            .stencil = stencil,
            .blend = Blend::Add};
}

VkPipeline RingScene::createAmbientPipeline() {
    return canvas.createPipeline(pass, {.vertexShader = kit_position_vert,
                                        .fragmentShader = kit_color_frag,
                                        .cullMode = VK_CULL_MODE_BACK_BIT,
                                        .depth = kOpaqueDepth});
}

}  // namespace gallery
