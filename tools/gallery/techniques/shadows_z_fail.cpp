// Shadow volumes, z-fail. Counting the faces behind a surface, not those before it, works wherever the eye is: here it
// passes through the shadow of each pillar. The volumes must be closed, so they have caps, and depth clamp keeps the
// far caps from being clipped. Depth bounds skip the surfaces that are out of the lamp's reach.
#include "gallery/kit/silhouettes.h"
#include "gallery/techniques/techniques.h"
#include "kit/homogeneous.vert.h"

namespace gallery {
namespace {

constexpr int kPillarCount = 10;
constexpr vec4 kLamp{0, 2.3F, 0, 17};

class ShadowsZFail : public Stage {
public:
    using Stage::Stage;

    void record(Commands& commands, float seconds) override {
        const vec3 eye = orbit(0.1F * seconds + 0.06F, 11.5F, 6.2F);
        const vec3 target(0, 0.6F, 0);
        canvas.lookAt(eye, target);
        Props props = temple(seconds);
        const Silhouette silhouette = silhouettes_.find(props, kLamp);
        props.push_back(ground());

        commands.begin(pass_);
        commands.bind(ambient_);
        draw(commands, props, kLamp);
        commands.bind(count_);
        const vec3 reach = kLamp.w * glm::normalize(target - eye);
        vkCmdSetDepthBounds(commands, depthOf(vec3(kLamp) - reach), depthOf(vec3(kLamp) + reach));
        sides_.writeAndDraw(commands, silhouette.volumeSides());
        caps_.writeAndDraw(commands, silhouette.volumeCaps());
        commands.bind(light_);
        draw(commands, props, kLamp);
        commands.bind(bulb_);
        commands.draw(ball, {placement(kLamp, 0.22F), {1, 0.96F, 0.8F, 1}});
        commands.end();
    }

private:
    Props temple(float seconds) const {
        Props props;
        for (int i = 0; i < kPillarCount; ++i) {
            const float phase = (static_cast<float>(i) + 0.5F) / kPillarCount;
            props.push_back({&cube,
                             placement(orbit(kTurn * phase, 5, 2.1F), 1, kTurn * phase) * scaling({0.33F, 2.1F, 0.33F}),
                             {0.78F, 0.7F, 0.66F, 1}});
            const vec3 position =
                orbit(kTurn * phase - 0.3F * seconds, 2.7F, 0.9F + 0.3F * sine(2 * kTurn * phase + seconds));
            props.push_back({i % 2 == 0 ? &ring : &cube,
                             placement(position, i % 2 == 0 ? 0.6F : 0.3F, seconds + 9 * phase, {1, 0.3F, 0.5F}),
                             vec4(palette(phase), 1)});
        }
        return props;
    }

    float depthOf(vec3 point) const {
        const vec4 clip = canvas.viewProjection() * vec4(point, 1);
        return clip.z <= 0 ? 0 : glm::min(clip.z / clip.w, 1.0F);
    }

    VkPipeline createCount() {
        device.require(device.features().depthClamp == VK_TRUE, "the feature depthClamp");
        return canvas.createPipeline(pass_,
                                     {.name = "count",
                                      .vertexShader = kit_homogeneous_vert,
                                      .vertices = Vertices::Homogeneous,
                                      .depth = {.compareOp = VK_COMPARE_OP_LESS,
                                                .clamp = true,
                                                .bounds = device.features().depthBounds == VK_TRUE},
                                      .stencil = StencilFace{.depthFailOp = VK_STENCIL_OP_DECREMENT_AND_WRAP},
                                      .backStencil = StencilFace{.depthFailOp = VK_STENCIL_OP_INCREMENT_AND_WRAP},
                                      .blend = Blend::NoColorWrites});
    }

    SilhouetteFinder silhouettes_;
    Points sides_{device, 30'000};
    Points caps_{device, 40'000};
    Pass pass_ = createPass(device, canvas.color(kNight), canvas.depthStencil());
    VkPipeline ambient_ = canvas.createPipeline(pass_, inShadow("ambient"));
    VkPipeline count_ = createCount();
    VkPipeline light_ = canvas.createPipeline(pass_, inLamplight("light", kWhereEqual));
    VkPipeline bulb_ = canvas.createPipeline(pass_, glowing("bulb"));
};

}  // namespace

std::unique_ptr<Scene> createShadowsZFail(Canvas& canvas) { return std::make_unique<ShadowsZFail>(canvas); }

}  // namespace gallery
