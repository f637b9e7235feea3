// Fifty pipelines, each a different variant of one material shader, and a ball drawn with each.
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/mesh.vert.h"
#include "scenes/compile_material.frag.h"

namespace gallery {
namespace {

constexpr uint32_t kMostLamps = 5;
constexpr uint32_t kPatternCount = 5;
constexpr uint32_t kColumns = 2 * kMostLamps;

class Compile : public Scene {
public:
    explicit Compile(Canvas& target) : Scene(target) {
        for (uint32_t i = 0; i < kColumns * kPatternCount; ++i) {
            pipelines_.push_back(canvas.createPipeline(pass_, {.vertexShader = kit_mesh_vert,
                                                               .fragmentShader = scenes_compile_material_frag,
                                                               .constants = {1 + i % kColumns / 2, i / kColumns, i % 2},
                                                               .bindings = maps_,
                                                               .cullMode = VK_CULL_MODE_BACK_BIT,
                                                               .depth = kOpaqueDepth}));
        }
    }

    void record(Commands& commands, float seconds) override {
        canvas.lookAt({0, 0, 16}, vec3(0));
        commands.begin(pass_);
        commands.bind(maps_);
        for (uint32_t i = 0; i < pipelines_.size(); ++i) {
            const vec2 place = 2.2F * vec2(glm::uvec2(i % kColumns, i / kColumns)) - vec2(9.9F, 4.4F);
            commands.bind(pipelines_[i]);
            commands.draw(ball_, {placement(vec3(place, 0), 0.95F, 0.5F + seconds, {0.4F, 1, 0}),
                                  vec4(palette(0.04F * place.x), 1)});
        }
        commands.end();
    }

private:
    Mesh ball_ = createSurface(device, sphere, 32, 16, {2, 1});
    // Small, as making them is timed too.
    Bindings maps_ = canvas.createBindings(createPhysicalMaps(device, 64));
    Pass pass_ = createPass(device, canvas.color({0.07F, 0.08F, 0.13F}), canvas.depthStencil());
    std::vector<VkPipeline> pipelines_;
};

}  // namespace

std::unique_ptr<Scene> createCompile(Canvas& canvas) { return std::make_unique<Compile>(canvas); }

}  // namespace gallery
