// Skinning: 600 instances of one mesh, each bent by its own bones, which the host poses for every frame.
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "held_out/crowd.frag.h"
#include "held_out/crowd.vert.h"

namespace gallery {
namespace {

constexpr uint32_t kColumns = 30, kRows = 20;
// As in shaders/held_out/crowd.vert. Each bone is one unit long.
constexpr uint32_t kBoneCount = 6;

// It stands on the origin, and comes to a tip.
vec3 tentacle(vec2 uv) { return orbit(kTurn * uv.x, 0.02F + 0.5F * (1 - uv.y * uv.y), kBoneCount * uv.y); }

class Crowd : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float seconds) override {
        for (uint32_t instance = 0; instance < kColumns * kRows; ++instance) pose(instance, seconds);
        canvas.lookAt({0, 16, 24}, {0, 0, 2});
        commands.begin(pass_);
        commands.bind(pipeline_);
        commands.bind(bindings_);
        commands.draw(tentacle_, {}, kColumns * kRows);
        commands.end();
    }

private:
    void pose(uint32_t instance, float seconds) {
        const uint32_t column = instance % kColumns, row = instance / kColumns;
        const vec2 root = 1.7F * (vec2(column, row) - 0.5F * vec2(kColumns - 1, kRows - 1));
        const mat4 sway = rotation(0.22F * sine(2 * seconds + 0.3F * root.x + 0.2F * root.y), {0.5F, 0, 1});
        mat4 joint = placement({root.x, 0, root.y}, 0.8F);
        for (uint32_t bone = 0; bone < kBoneCount; ++bone) {
            joint *= sway;
            bones_.as<mat4>()[instance * kBoneCount + bone] = joint * translation(-static_cast<float>(bone) * kUp);
            joint *= translation(kUp);
        }
    }

    Mesh tentacle_ = createSurface(device, tentacle, 12, 18);
    Buffer bones_ =
        createBuffer(device, sizeof(mat4) * kColumns * kRows * kBoneCount, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
    Bindings bindings_ = canvas.createBindings({storageBuffer(bones_)});
    Pass pass_ = createPass(device, canvas.color({0.07F, 0.08F, 0.13F}), canvas.depthStencil());
    VkPipeline pipeline_ = canvas.createPipeline(pass_, {.vertexShader = held_out_crowd_vert,
                                                         .fragmentShader = held_out_crowd_frag,
                                                         .bindings = bindings_,
                                                         .cullMode = VK_CULL_MODE_BACK_BIT,
                                                         .depth = kOpaqueDepth});
};

}  // namespace

std::unique_ptr<Scene> createCrowd(Canvas& canvas) { return std::make_unique<Crowd>(canvas); }

}  // namespace gallery
