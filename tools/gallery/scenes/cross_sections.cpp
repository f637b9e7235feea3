// Solids cut open by a moving plane. Where a ray crosses what is left of a solid an odd number of times, it has entered
// through the cut, and a cap is drawn there.
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/lit.frag.h"
#include "kit/mesh.vert.h"
#include "scenes/section_cut.frag.h"

namespace gallery {
namespace {

constexpr uint32_t kColumns = 6;
constexpr uint32_t kRows = 3;

class CrossSections : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt({0, 0, 13}, vec3(0));
        commands.begin(pass_);
        for (uint32_t i = 0; i < kColumns * kRows; ++i) {
            const vec2 place = 2.9F * (vec2(glm::uvec2(i % kColumns, i / kColumns)) - vec2(2.5F, 1));
            const float phase = seconds + static_cast<float>(i);
            const float cut = 0.35F * sine(phase);
            const vec3 color = palette(0.05F * place.x + 0.03F * place.y);
            commands.bind(drawAndCount_);
            commands.draw(solids_[(i + i / kColumns) % solids_.size()],
                          {placement(vec3(place, 0), 1.35F, 0.4F * phase, {1, 0.6F, 0}), vec4(color, 1), vec4(cut)});
            commands.bind(cap_);
            commands.draw(square_, {placement(vec3(place, cut), 1.9F), {1, 0.95F, 0.85F, 1}});
        }
        commands.end();
    }

private:
    std::vector<Mesh> solids_{createSurface(device, knot, 120, 16), createSurface(device, torus, 48, 24)};
    Mesh square_ = createSquare(device);
    Pass pass_ = createPass(device, canvas.color({0.09F, 0.1F, 0.17F}), canvas.depthStencil());
    VkPipeline drawAndCount_ = canvas.createPipeline(
        pass_,
        {.vertexShader = kit_mesh_vert,
         .fragmentShader = scenes_section_cut_frag,
         .depth = kOpaqueDepth,
         .stencil = StencilFace{.depthFailOp = VK_STENCIL_OP_INVERT, .passOp = VK_STENCIL_OP_INVERT, .writeMask = 1}});
    VkPipeline cap_ = canvas.createPipeline(
        pass_, {.vertexShader = kit_mesh_vert,
                .fragmentShader = kit_lit_frag,
                .depth = {.write = true},
                .stencil = StencilFace{.compareOp = VK_COMPARE_OP_NOT_EQUAL, .passOp = VK_STENCIL_OP_ZERO}});
};

}  // namespace

std::unique_ptr<Scene> createCrossSections(Canvas& canvas) { return std::make_unique<CrossSections>(canvas); }

}  // namespace gallery
