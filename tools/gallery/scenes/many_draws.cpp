// A rippling field of crates: a draw for each, sorted by material as an engine would.
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/mesh.vert.h"
#include "scenes/many_draws.frag.h"

namespace gallery {
namespace {

constexpr uint32_t kColumns = 160;
constexpr uint32_t kRows = 125;
constexpr uint32_t kMaterialCount = 256;

struct Batch {
    Bindings material;
    std::vector<vec2> places;
};

vec4 frame(vec2 uv) {
    const vec2 fromCentre = glm::abs(uv - 0.5F);
    return vec4(glm::smoothstep(0.3F, 0.42F, glm::max(fromCentre.x, fromCentre.y)));
}

std::vector<Batch> createBatches(Canvas& canvas) {
    Device& device = canvas.device();
    const Descriptor trim = sampledImage(createTexture(device, 16, frame), createSampler(device, VK_FILTER_LINEAR));
    std::vector<Batch> batches;
    for (uint32_t i = 0; i < kMaterialCount; ++i) {
        const vec3 color = palette(static_cast<float>(i) / kMaterialCount);
        const std::vector colors{vec4(color, 1), vec4(0.75F * color, 1)};
        batches.push_back({canvas.createBindings(
            {uniformBuffer(createBuffer(device, colors, VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT)), trim})});
    }
    Random random(14);
    for (uint32_t i = 0; i < kColumns * kRows * canvas.detail(); ++i) {
        const vec2 place =
            vec2(glm::uvec2(i % kColumns, i / kColumns)) / vec2(1, canvas.detail()) - vec2(kColumns, kRows) / 2.0F;
        const auto material = static_cast<uint32_t>(3.5F * glm::length(place) + random.uniform(0, 24));
        batches[material % kMaterialCount].places.push_back(place);
    }
    return batches;
}

class ManyDraws : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt({18, 92, 92}, {1, -14, 0});
        commands.begin(pass_);
        commands.bind(pipeline_);
        Object crate{.model = scaling({0.42F, 0.7F, 0.42F})};
        for (const Batch& batch : batches_) {
            commands.bind(batch.material);
            for (const vec2 place : batch.places) {
                const float wave = sine(0.25F * glm::length(place) - 2 * seconds);
                crate.model[3] = {place.x, 2.5F * wave, place.y, 1};
                crate.color = vec4(0.85F + 0.2F * wave);
                commands.draw(cube_, crate);
            }
        }
        commands.end();
    }

private:
    Mesh cube_ = createCube(device);
    std::vector<Batch> batches_ = createBatches(canvas);
    Pass pass_ = createPass(device, canvas.color({0.07F, 0.08F, 0.13F}), canvas.depthStencil());
    VkPipeline pipeline_ = canvas.createPipeline(pass_, {.vertexShader = kit_mesh_vert,
                                                         .fragmentShader = scenes_many_draws_frag,
                                                         .bindings = batches_.front().material,
                                                         .cullMode = VK_CULL_MODE_BACK_BIT,
                                                         .depth = kOpaqueDepth});
};

}  // namespace

std::unique_ptr<Scene> createManyDraws(Canvas& canvas) { return std::make_unique<ManyDraws>(canvas); }

}  // namespace gallery
