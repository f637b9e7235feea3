#include "gallery/kit/stage.h"

#include "kit/color.frag.h"
#include "kit/daylight.frag.h"
#include "kit/lamplight.frag.h"
#include "kit/mesh.vert.h"
#include "kit/screen.vert.h"

namespace gallery {

PipelineState inDaylight(std::string_view name, std::optional<StencilFace> stencil) {
    return {.name = name,
            .vertexShader = kit_mesh_vert,
            .fragmentShader = kit_daylight_frag,
            .cullMode = VK_CULL_MODE_BACK_BIT,
            .depth = {VK_COMPARE_OP_LESS_OR_EQUAL, true},
            .stencil = stencil};
}

PipelineState inLamplight(std::string_view name, std::optional<StencilFace> stencil) {
    PipelineState state = inDaylight(name, stencil);
    state.fragmentShader = kit_lamplight_frag;
    return state;
}

PipelineState inShadow(std::string_view name) {
    PipelineState state = inLamplight(name);
    state.constants = {VK_FALSE};
    return state;
}

PipelineState glowing(std::string_view name) {
    PipelineState state = inDaylight(name);
    state.fragmentShader = kit_color_frag;
    return state;
}

PipelineState overScreen(std::string_view name, std::optional<StencilFace> stencil) {
    return {.name = name,
            .vertexShader = kit_screen_vert,
            .fragmentShader = kit_color_frag,
            .vertices = Vertices::None,
            .stencil = stencil};
}

void draw(Commands& commands, const Props& props, vec4 parameters) {
    for (const Prop& prop : props) commands.draw(*prop.mesh, {prop.model, prop.color, parameters});
}

Props Stage::stillLife(float seconds, float hue) const {
    Props props{
        {&trefoil, placement({0, 2.1F, 0}, 1.8F, 1 + 0.5F * seconds, {1, 0.5F, 0.2F}), vec4(palette(hue + 0.1F), 1)}};
    for (int i = 0; i < 9; ++i) {
        const float phase = static_cast<float>(i) / 9;
        const float angle = kTurn * phase + 0.15F * seconds + 0.3F;
        const vec4 color(0.15F + 0.85F * palette(hue + phase), 1);
        if (i % 3 == 0) props.push_back({&ball, placement(orbit(angle, 4, 0.75F), 0.75F), color});
        if (i % 3 == 1) props.push_back({&cube, placement(orbit(angle, 4, 0.6F), 0.6F, 2 * angle), color});
        if (i % 3 == 2)
            props.push_back(
                {&ring, placement(orbit(angle, 4, 1), 1, 3 * angle) * rotation(kTurn / 4, {1, 0, 0}), color});
    }
    return props;
}

}  // namespace gallery
