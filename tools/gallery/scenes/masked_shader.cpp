// A costly shader is drawn over the whole image, but the stencil lets it through only in a few portholes.
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/color.frag.h"
#include "kit/position.vert.h"
#include "kit/screen.vert.h"
#include "scenes/masked_clouds.frag.h"

namespace gallery {
namespace {

constexpr int kPortholeCount = 13;

class MaskedShader : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float seconds) override {
        canvas.lookFlat();
        commands.begin(pass_);
        commands.bind(mark_);
        for (int i = 0; i < kPortholeCount; ++i) {
            const auto place = static_cast<float>(i);
            const vec3 centre(
                vec2(1.8F, 1) * (i > 0 ? 2.5F + 0.42F * place : 0) * onCircle(2.4F * place + 0.2F * seconds), 0.5F);
            const float radius = 2 / std::sqrt(1 + 3 * place);
            commands.setReference(0);
            commands.draw(disc_, {placement(centre, radius + 0.08F), {0.85F, 0.75F, 0.55F, 1}});
            commands.setReference(1);
            commands.draw(disc_, {placement(centre, radius)});
        }
        commands.bind(clouds_);
        commands.drawScreen();
        commands.end();
    }

private:
    Mesh disc_ = createSurface(device, disc, 64, 1);
    Pass pass_ = createPass(device, canvas.color({0.06F, 0.07F, 0.12F}), canvas.depthStencil());
    VkPipeline mark_ = canvas.createPipeline(pass_, {.vertexShader = kit_position_vert,
                                                     .fragmentShader = kit_color_frag,
                                                     .stencil = StencilFace{.passOp = VK_STENCIL_OP_REPLACE}});
    VkPipeline clouds_ = canvas.createPipeline(pass_, {.vertexShader = kit_screen_vert,
                                                       .fragmentShader = scenes_masked_clouds_frag,
                                                       .vertices = Vertices::None,
                                                       .stencil = StencilFace{.compareOp = VK_COMPARE_OP_EQUAL}});
};

}  // namespace

std::unique_ptr<Scene> createMaskedShader(Canvas& canvas) { return std::make_unique<MaskedShader>(canvas); }

}  // namespace gallery
