// Outlines, multisampled. Each object marks its samples with its own number; a swollen copy then draws everywhere else.
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/color.frag.h"
#include "kit/lit.frag.h"
#include "kit/mesh.vert.h"
#include "scenes/outline.vert.h"

namespace gallery {
namespace {

constexpr uint32_t kObjectCount = 40;
constexpr VkSampleCountFlagBits kSamples = VK_SAMPLE_COUNT_4_BIT;

class Outlines : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt({0, 0, 15}, vec3(0));
        commands.begin(pass_);
        Random random(8);
        for (uint32_t i = 0; i < kObjectCount; ++i) {
            const uint32_t row = i / 8;
            const vec3 position = vec3(i % 8, row, 0) * vec3(2.55F, 2.2F, 0) - vec3(8.9F, 4.4F, 0) +
                                  random.inBox({-0.2F, -0.2F, -1.5F}, {0.2F, 0.2F, 1});
            const vec3 axis = random.direction();
            const Mesh& mesh = meshes_[i % meshes_.size()];
            const mat4 model =
                placement(position, &mesh == &meshes_.back() ? 0.9F : 1.3F, seconds + random.uniform(0, kTurn), axis);
            const vec3 color = palette(0.03F * position.x + 0.04F * position.y);
            commands.setReference(i + 1);
            commands.bind(drawAndMark_);
            commands.draw(mesh, {model, vec4(color, 1)});
            commands.bind(outline_);
            commands.draw(mesh, {model, vec4(0.7F + 0.3F * color, 1), vec4(0.04F)});
        }
        commands.end();
    }

private:
    Attachment createMultisampledColor() {
        Attachment color = canvas.color({0.09F, 0.1F, 0.17F});
        color.image =
            createImage(device, {.size = canvas.size(),
                                 .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT,
                                 .samples = kSamples});
        color.storeOp = VK_ATTACHMENT_STORE_OP_DONT_CARE;
        return color;
    }

    std::vector<Mesh> meshes_{createSurface(device, knot, 80, 10), createSurface(device, torus, 32, 14),
                              createSurface(device, sphere, 32, 16)};
    Pass pass_ = createPass(device,
                            {createMultisampledColor(),
                             canvas.depthStencil(kSamples),
                             {canvas.color().image, VK_ATTACHMENT_LOAD_OP_DONT_CARE}},
                            {Subpass{.colors = {0}, .resolves = {2}, .depthStencil = 1}});
    VkPipeline drawAndMark_ = canvas.createPipeline(pass_, {.name = "object",
                                                            .vertexShader = kit_mesh_vert,
                                                            .fragmentShader = kit_lit_frag,
                                                            .cullMode = VK_CULL_MODE_BACK_BIT,
                                                            .depth = kOpaqueDepth,
                                                            .stencil = StencilFace{.passOp = VK_STENCIL_OP_REPLACE}});
    VkPipeline outline_ = canvas.createPipeline(pass_, {.name = "outline",
                                                        .vertexShader = scenes_outline_vert,
                                                        .fragmentShader = kit_color_frag,
                                                        .cullMode = VK_CULL_MODE_BACK_BIT,
                                                        .depth = kOpaqueDepth,
                                                        .stencil = StencilFace{.compareOp = VK_COMPARE_OP_NOT_EQUAL}});
};

}  // namespace

std::unique_ptr<Scene> createOutlines(Canvas& canvas) { return std::make_unique<Outlines>(canvas); }

}  // namespace gallery
