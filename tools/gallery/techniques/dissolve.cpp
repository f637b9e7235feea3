// A dissolve, a fade and a swipe. Each pixel's stencil holds a threshold, written one bit at a time. The second image
// shows where the reference has passed the threshold, so moving the reference is all that the transition takes.
#include "gallery/kit/stage.h"
#include "gallery/techniques/techniques.h"
#include "techniques/threshold_bit.frag.h"

namespace gallery {
namespace {

constexpr uint32_t kThresholdBits = 6;
constexpr float kThresholdCount = 1 << kThresholdBits;
constexpr vec4 kDuskHaze{0.95F, 0.5F, 0.35F, 36};

class Dissolve : public Stage {
public:
    using Stage::Stage;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt({0, 4.6F, 9.6F}, {0, 0.7F, 0});
        commands.begin(pass_);
        commands.setReference(0xff);
        for (uint32_t bit = 0; bit < kThresholdBits; ++bit) {
            commands.bind(thresholdBits_[bit]);
            commands.drawScreen({.parameters = vec4(static_cast<float>(bit))});
        }
        const float progress = 0.5F + 0.5F * sine(0.8F * seconds - 0.2F);
        commands.setReference(static_cast<uint32_t>(std::lround(progress * kThresholdCount)));
        drawImage(commands, first_, stillLife(seconds), ground(), kDayHaze);
        drawImage(commands, second_, stillLife(seconds, 0.8F), ground({0.55F, 0.35F, 0.6F}), kDuskHaze);
        commands.end();
    }

private:
    struct Pipelines {
        VkPipeline sky;
        VkPipeline props;
    };

    static void drawImage(Commands& commands, const Pipelines& pipelines, Props props, const Prop& under, vec4 haze) {
        props.push_back(under);
        commands.bind(pipelines.sky);
        commands.drawScreen({.color = vec4(vec3(haze), 1)});
        commands.bind(pipelines.props);
        draw(commands, props, haze);
    }

    std::vector<VkPipeline> createThresholdBits() {
        std::vector<VkPipeline> pipelines;
        for (uint32_t bit = 0; bit < kThresholdBits; ++bit) {
            PipelineState state =
                overScreen("thresholds", StencilFace{.passOp = VK_STENCIL_OP_REPLACE, .writeMask = 1U << bit});
            state.fragmentShader = techniques_threshold_bit_frag;
            state.blend = Blend::NoColorWrites;
            pipelines.push_back(canvas.createPipeline(pass_, state));
        }
        return pipelines;
    }

    Pipelines createImage(const char* name, VkCompareOp referenceToThreshold) {
        return {canvas.createPipeline(pass_, overScreen(name, StencilFace{referenceToThreshold})),
                canvas.createPipeline(pass_, inDaylight(name, StencilFace{referenceToThreshold}))};
    }

    Pass pass_ = createPass(device, canvas.color(), canvas.depthStencil());
    std::vector<VkPipeline> thresholdBits_ = createThresholdBits();
    Pipelines first_ = createImage("first image", VK_COMPARE_OP_LESS_OR_EQUAL);
    Pipelines second_ = createImage("second image", VK_COMPARE_OP_GREATER);
};

}  // namespace

std::unique_ptr<Scene> createDissolve(Canvas& canvas) { return std::make_unique<Dissolve>(canvas); }

}  // namespace gallery
