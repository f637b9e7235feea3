// Mirrors within mirrors. The stencil holds how many mirrors deep each pixel is: a mirror's visible pixels step up,
// the reflected room is drawn there, and they step down again. Three mirrors, three deep, make 1 + 3 + 6 + 12 views.
#include <array>

#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/color.frag.h"
#include "kit/mesh.vert.h"
#include "kit/position.vert.h"
#include "kit/screen.vert.h"
#include "scenes/portal_room.frag.h"

namespace gallery {
namespace {

constexpr int kMirrorCount = 3;
constexpr float kHalfRoom = 4.5F;

// Turns the far wall into the left, far or right one.
mat4 wallTurn(int wall) { return rotation(static_cast<float>(1 - wall) * kTurn / 4, kUp); }

mat4 onWall(int wall, vec2 halfSize, float inset) {
    return wallTurn(wall) * translation({0, 3, inset - kHalfRoom}) * scaling(vec3(halfSize, 1));
}

mat4 reflectionIn(int wall) {
    return wallTurn(wall) * translation({0, 0, -2 * kHalfRoom}) * scaling({1, 1, -1}) * glm::transpose(wallTurn(wall));
}

class Portals : public Scene {
public:
    Portals(Canvas& canvas, uint32_t deepest) : Scene(canvas), deepest_(deepest) {}

    void record(Commands& commands, float seconds) override {
        canvas.lookAt({2.2F + 0.5F * sine(0.4F * seconds), 3.4F, 4}, {-2.2F, 1.7F, -3});
        commands.begin(pass_);
        drawView(commands, seconds, mat4(1), 0, -1);
        commands.end();
    }

private:
    // Each reflection swaps the triangles' front and back, so pipelines come in pairs.
    struct Pipelines {
        VkPipeline room;
        VkPipeline enterMirror;
    };

    void drawView(Commands& commands, float seconds, const mat4& view, uint32_t level, int enteredBy) {
        commands.setReference(level);
        commands.bind(pipelines_[level % 2].room);
        drawRoom(commands, seconds, view);
        for (int wall = 0; wall < kMirrorCount && level < deepest_; ++wall) {
            if (wall == enteredBy) continue;
            const Object glass{view * onWall(wall, {4.25F, 2.7F}, 0.02F), {0.02F, 0.05F, 0.07F, 0.2F}};
            commands.setReference(level);
            commands.bind(pipelines_[level % 2].enterMirror);
            commands.draw(square_, glass);
            commands.setReference(level + 1);
            commands.bind(resetDepth_);
            commands.drawScreen({.color = {0.05F, 0.06F, 0.1F, 1}});

            drawView(commands, seconds, view * reflectionIn(wall), level + 1, wall);

            commands.setReference(level + 1);
            commands.bind(leaveMirror_);
            commands.draw(square_, glass);
        }
    }

    void drawRoom(Commands& commands, float seconds, const mat4& view) const {
        const vec3 lamp(view * vec4(0.5F, 5, 1.5F, 1));
        commands.draw(knot_, {view * placement({-0.8F, 1.7F, -1.2F}, 1.15F, 1 + 0.6F * seconds, {1, 0.6F, 0}),
                              {1, 0.7F, 0.25F, 1},
                              vec4(lamp, 0)});
        for (int i = 0; i < 6; ++i) {
            const float phase = static_cast<float>(i) / 6;
            const vec3 position = orbit(kTurn * phase + 0.3F * seconds, 2.4F, 0.45F) + vec3(-0.8F, 0, -1.2F);
            commands.draw(ball_, {view * placement(position, 0.45F), vec4(palette(phase), 1), vec4(lamp, 0)});
        }
        commands.draw(floor_, {view, {0.9F, 0.87F, 0.8F, 1}, vec4(lamp, 0.85F)});
        for (int wall = 0; wall <= kMirrorCount; ++wall) {
            const vec4 paint(0.8F * palette(0.5F + 0.15F * static_cast<float>(wall)), 1);
            commands.draw(square_, {view * onWall(wall, {kHalfRoom, 3}, 0), paint, vec4(lamp, 0)});
        }
    }

    static StencilFace atLevel(VkStencilOp passOp) { return {.compareOp = VK_COMPARE_OP_EQUAL, .passOp = passOp}; }

    Pipelines createPipelines(VkCullModeFlags cullMode) {
        return {canvas.createPipeline(pass_, {.name = "room",
                                              .vertexShader = kit_mesh_vert,
                                              .fragmentShader = scenes_portal_room_frag,
                                              .cullMode = cullMode,
                                              .depth = kOpaqueDepth,
                                              .stencil = atLevel(VK_STENCIL_OP_KEEP)}),
                canvas.createPipeline(pass_, {.name = "enter",
                                              .vertexShader = kit_position_vert,
                                              .cullMode = cullMode,
                                              .depth = kTestDepthOnly,
                                              .stencil = atLevel(VK_STENCIL_OP_INCREMENT_AND_CLAMP),
                                              .blend = Blend::NoColorWrites})};
    }

    uint32_t deepest_;
    Mesh square_ = createSquare(device);
    Mesh floor_ = createFloor(device, kHalfRoom, 4);
    Mesh knot_ = createSurface(device, knot, 96, 12);
    Mesh ball_ = createSurface(device, sphere, 24, 12);
    Pass pass_ = createPass(device, canvas.color({0.05F, 0.06F, 0.1F}), canvas.depthStencil());
    std::array<Pipelines, 2> pipelines_{createPipelines(VK_CULL_MODE_BACK_BIT),
                                        createPipelines(VK_CULL_MODE_FRONT_BIT)};
    VkPipeline resetDepth_ = canvas.createPipeline(pass_, {.name = "reset depth",
                                                           .vertexShader = kit_screen_vert,
                                                           .fragmentShader = kit_color_frag,
                                                           .vertices = Vertices::None,
                                                           .depth = {VK_COMPARE_OP_ALWAYS, true},
                                                           .stencil = atLevel(VK_STENCIL_OP_KEEP)});
    // Tints the reflection, and puts the mirror's own depth back.
    VkPipeline leaveMirror_ = canvas.createPipeline(pass_, {.name = "leave",
                                                            .vertexShader = kit_position_vert,
                                                            .fragmentShader = kit_color_frag,
                                                            .depth = {VK_COMPARE_OP_ALWAYS, true},
                                                            .stencil = atLevel(VK_STENCIL_OP_DECREMENT_AND_CLAMP),
                                                            .blend = Blend::Premultiplied});
};

}  // namespace

std::unique_ptr<Scene> createPortals(Canvas& canvas) { return std::make_unique<Portals>(canvas, 3); }

std::unique_ptr<Scene> createReflections(Canvas& canvas) { return std::make_unique<Portals>(canvas, 4); }

}  // namespace gallery
