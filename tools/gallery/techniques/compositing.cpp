// Compositing. The glass of a rear-view mirror marks its pixels and resets their depth. The view behind the driver is
// then drawn like any other, and lands only on the mark.
#include "gallery/kit/stage.h"
#include "gallery/techniques/techniques.h"
#include "kit/color.frag.h"
#include "scenes/overlay.vert.h"
#include "techniques/rear_view.vert.h"

namespace gallery {
namespace {

constexpr vec4 kSunsetHaze{0.98F, 0.72F, 0.5F, 55};

vec3 roundedOblong(vec2 uv) {
    const vec2 round = onCircle(uv.x * kTurn);
    const vec2 cubed = round * round * round;
    // Newton's steps towards a cube root, which make this the sixth root of x^6 + y^6.
    float norm = 1;
    for (int step = 0; step < 5; ++step) norm = (2 * norm + glm::length(cubed) / (norm * norm)) / 3;
    return {(1 - uv.y) * round / norm, 0};
}

class Compositing : public Stage {
public:
    using Stage::Stage;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt({0, 1.7F, 0}, {0, 1.7F, -1});
        const Props world = avenue(seconds);
        commands.begin(pass_);
        commands.bind(firstView_);
        draw(commands, world, kDayHaze);

        // Depth 1 is the far plane.
        const mat4 mirror = translation({0, -0.56F, 1});
        commands.bind(mask_);
        commands.draw(square, {translation({0, -1, 1}) * scaling({0.02F, 0.2F, 1}), vec4(kNight, 1)});
        commands.draw(glass_, {mirror * scaling({0.44F, 0.335F, 1}), vec4(kNight, 1)});
        commands.setReference(1);
        commands.draw(glass_, {mirror * scaling({0.42F, 0.3F, 1}), vec4(vec3(kSunsetHaze), 1)});

        commands.bind(secondView_);
        draw(commands, world, kSunsetHaze);
        commands.end();
    }

private:
    Props avenue(float seconds) const {
        const float travelled = 5 * seconds;
        const mat4 passing = translation({0, 0, std::fmod(travelled, 8.0F)});
        Props props{{&trefoil,
                     placement({0.6F * sine(seconds), 1.4F, 6}, 1.3F, 1 + 2 * seconds, {1, 0.2F, 0}),
                     {0.95F, 0.3F, 0.3F, 1}},
                    {&floor, passing * translation({0, 0.02F, 0}) * scaling({0.05F, 1, 1}), {0.42F, 0.43F, 0.48F, 1}},
                    {&floor, passing, {0.5F, 0.7F, 0.4F, 0.8F}}};
        for (int row = -7; row < 7; ++row) {
            const float z = 8 * static_cast<float>(row) + passing[3].z;
            props.push_back(box({0, 0.02F, z + 1}, {0.08F, 0.02F, 1.3F}, vec3(1)));
            for (const float x : {-4.8F, 4.8F}) {
                props.push_back(box({x, 1, z}, {0.16F, 1, 0.16F}, {0.55F, 0.38F, 0.28F}));
                props.push_back({&ball, placement({x, 2.9F, z}, 1.2F),
                                 vec4(palette(0.013F * (z - travelled) + 0.02F * x + 0.3F), 1)});
            }
        }
        return props;
    }

    VkPipeline createSecondView() {
        PipelineState state = inDaylight("second view", kWhereEqual);
        state.vertexShader = techniques_rear_view_vert;
        state.cullMode = VK_CULL_MODE_FRONT_BIT;  // a mirror swaps front and back
        return canvas.createPipeline(pass_, state);
    }

    Mesh glass_ = createSurface(device, roundedOblong, 128, 1);
    Pass pass_ = createPass(device, canvas.color(kDayHaze), canvas.depthStencil());
    VkPipeline firstView_ = canvas.createPipeline(pass_, inDaylight("first view"));
    VkPipeline mask_ = canvas.createPipeline(pass_, {.name = "mask",
                                                     .vertexShader = scenes_overlay_vert,
                                                     .fragmentShader = kit_color_frag,
                                                     .depth = {VK_COMPARE_OP_ALWAYS, true},
                                                     .stencil = kMark});
    VkPipeline secondView_ = createSecondView();
};

}  // namespace

std::unique_ptr<Scene> createCompositing(Canvas& canvas) { return std::make_unique<Compositing>(canvas); }

}  // namespace gallery
