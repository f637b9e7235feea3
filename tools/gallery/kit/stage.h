// The things that the techniques' scenes show, and the ordinary ways of drawing them.
#pragma once

#include "gallery/kit/scene.h"

namespace gallery {

// A colour whose alpha is below 1 is chequered.
struct Prop {
    const Mesh* mesh;
    mat4 model;
    vec4 color;
};

using Props = std::vector<Prop>;

// As in shaders/kit/stage.glsl.
constexpr vec3 kNight{0.05F, 0.06F, 0.11F};
// For inDaylight: the colour of the haze, and the distance at which it hides all.
constexpr vec4 kDayHaze{0.76F, 0.85F, 0.95F, 55};

constexpr StencilFace kMark{.passOp = VK_STENCIL_OP_REPLACE};
constexpr StencilFace kWhereEqual{.compareOp = VK_COMPARE_OP_EQUAL};

// Opaque props. A draw's parameters are its haze.
PipelineState inDaylight(std::string_view name, std::optional<StencilFace> stencil = {});
// Opaque props at night, with and without a lamp. A draw's parameters are the lamp's position and reach.
PipelineState inLamplight(std::string_view name, std::optional<StencilFace> stencil = {});
PipelineState inShadow(std::string_view name);
// Opaque props in their own colour.
PipelineState glowing(std::string_view name);
// For Commands::drawScreen, in the object's colour.
PipelineState overScreen(std::string_view name, std::optional<StencilFace> stencil = {});

void draw(Commands& commands, const Props& props, vec4 parameters);

class Stage : public Scene {
public:
    using Scene::Scene;

protected:
    Prop ground(vec3 color = {0.86F, 0.84F, 0.8F}) const { return {&floor, mat4(1), vec4(color, 0.75F)}; }
    Prop box(vec3 centre, vec3 halfSize, vec3 color) const {
        return {&cube, translation(centre) * scaling(halfSize), vec4(color, 1)};
    }
    // A tumbling knot in a circle of solids, within 5 of the origin.
    Props stillLife(float seconds, float hue = 0) const;

    Mesh floor = createFloor(device, 60, 30);
    Mesh square = createSquare(device);
    Mesh circle = createSurface(device, disc, 96, 1);
    Mesh cube = createCube(device);
    Mesh ball = createSurface(device, sphere, 40, 20);
    Mesh ring = createSurface(device, torus, 40, 16);
    Mesh trefoil = createSurface(device, knot, 96, 12);
};

}  // namespace gallery
