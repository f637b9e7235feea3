// An engine that makes every variant of its material as it starts, and then draws a scene that needs only one.
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/mesh.vert.h"
#include "scenes/compile_material.frag.h"

namespace gallery {
namespace {

constexpr uint32_t kMostLamps = 30;
constexpr uint32_t kPatternCount = 5;

class ManyPipelines : public Scene {
public:
    // 30 counts of lamps, 5 patterns, and with or without bumps: 300 pipelines, no two with the same fragment shader.
    explicit ManyPipelines(Canvas& target) : Scene(target) {
        for (uint32_t lamps = kMostLamps; lamps > 0; --lamps) {
            for (uint32_t pattern = 0; pattern < kPatternCount; ++pattern) {
                for (const uint32_t bumped : {0, 1}) pipelines_.push_back(createMaterial({lamps, pattern, bumped}));
            }
        }
    }

    void record(Commands& commands, float seconds) override {
        canvas.lookAt({0, 0, 3}, vec3(0));
        commands.begin(pass_);
        commands.bind(maps_);
        // The last that was made, so that a driver gains nothing by working through them in order.
        commands.bind(pipelines_.back());
        commands.draw(ball_, {placement(vec3(0), 1, 0.5F + seconds, {0.4F, 1, 0}), vec4(palette(0.1F), 1)});
        commands.end();
    }

private:
    VkPipeline createMaterial(std::vector<uint32_t> constants) {
        return canvas.createPipeline(pass_, {.vertexShader = kit_mesh_vert,
                                             .fragmentShader = scenes_compile_material_frag,
                                             .constants = std::move(constants),
                                             .bindings = maps_,
                                             .cullMode = VK_CULL_MODE_BACK_BIT,
                                             .depth = kOpaqueDepth});
    }

    Mesh ball_ = createSurface(device, sphere, 32, 16, {2, 1});
    // Small, as making them is timed too.
    Bindings maps_ = canvas.createBindings(createPhysicalMaps(device, 64));
    Pass pass_ = createPass(device, canvas.color({0.07F, 0.08F, 0.13F}), canvas.depthStencil());
    std::vector<VkPipeline> pipelines_;
};

}  // namespace

std::unique_ptr<Scene> createManyPipelines(Canvas& canvas) { return std::make_unique<ManyPipelines>(canvas); }

}  // namespace gallery
