// Shadow volumes, z-pass. On its way to a surface, a ray from the eye enters shadows through front faces and leaves
// them through back faces. Counting both leaves zero where the surface is lit, as long as the eye is lit too.
#include "gallery/kit/silhouettes.h"
#include "gallery/techniques/techniques.h"
#include "kit/homogeneous.vert.h"

namespace gallery {
namespace {

class ShadowsZPass : public Stage {
public:
    using Stage::Stage;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt({0, 7.5F, 11.5F}, {0, 0.2F, 0.4F});
        const vec4 lamp(orbit(0.4F * seconds - 1.2F, 5.5F, 7), 21);
        Props props = stillLife(seconds);
        const Silhouette silhouette = silhouettes_.find(props, lamp);
        props.push_back(ground());

        commands.begin(pass_);
        commands.bind(ambient_);
        draw(commands, props, lamp);
        commands.bind(count_);
        sides_.writeAndDraw(commands, silhouette.volumeSides());
        commands.bind(light_);
        draw(commands, props, lamp);
        commands.end();
    }

private:
    SilhouetteFinder silhouettes_;
    Points sides_{device, 30'000};
    Pass pass_ = createPass(device, canvas.color(kNight), canvas.depthStencil());
    VkPipeline ambient_ = canvas.createPipeline(pass_, inShadow("ambient"));
    VkPipeline count_ =
        canvas.createPipeline(pass_, {.name = "count",
                                      .vertexShader = kit_homogeneous_vert,
                                      .vertices = Vertices::Homogeneous,
                                      .depth = kTestDepthOnly,
                                      .stencil = StencilFace{.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP},
                                      .backStencil = StencilFace{.passOp = VK_STENCIL_OP_DECREMENT_AND_WRAP},
                                      .blend = Blend::NoColorWrites});
    VkPipeline light_ = canvas.createPipeline(pass_, inLamplight("light", kWhereEqual));
};

}  // namespace

std::unique_ptr<Scene> createShadowsZPass(Canvas& canvas) { return std::make_unique<ShadowsZPass>(canvas); }

}  // namespace gallery
