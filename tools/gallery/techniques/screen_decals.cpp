// Screen-space decals. Each is a box that paints whatever the depth buffer holds inside it, so it drapes over any
// shape. It would paint the balls that roll through it too; they set a stencil bit that turns it away.
#include "gallery/kit/stage.h"
#include "gallery/techniques/techniques.h"
#include "techniques/decal_box.vert.h"
#include "techniques/decal_paint.frag.h"

namespace gallery {
namespace {

constexpr uint32_t kProtectedBit = 0x80;

class ScreenDecals : public Stage {
public:
    using Stage::Stage;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt({3, 6.3F, 9}, {0.2F, -0.2F, 0.6F});
        commands.begin(pass_);
        commands.bind(still_);
        draw(commands, courtyard(), kDayHaze);
        commands.setReference(kProtectedBit);
        commands.bind(moving_);
        for (int i = 0; i < 6; ++i) {
            const vec3 position = orbit(kTurn * static_cast<float>(i) / 6 + 0.4F * seconds, 4.1F, 0.7F);
            commands.draw(ball, {placement(position, 0.7F), vec4(1), kDayHaze});
        }

        commands.nextSubpass();
        commands.setReference(0);
        commands.bind(decal_);
        commands.bind(depthInput_);
        for (int i = 0; i < 12; ++i) {
            const auto place = static_cast<float>(i);
            const mat4 model =
                placement(orbit(2.4F * place + 1.1F, 1.65F * std::sqrt(place + 0.9F), 0.6F), 1, 0.35F, {1, 0, -0.6F}) *
                scaling({1.9F, 2, 1.9F});
            commands.draw(cube, {model, vec4(0.15F + 0.85F * palette(0.23F * place), 1), vec4(place)});
        }
        commands.end();
    }

private:
    Props courtyard() const {
        constexpr vec3 kStone{0.95F, 0.93F, 0.9F};
        Props props{ground(kStone), {&ball, placement({0, 1, 0}, 0.9F), vec4(kStone, 1)}};
        for (const float step : {1.0F, 2.0F, 3.0F}) {
            props.push_back(
                box({0, 0.17F * step, 0}, {2.8F - 0.55F * step, 0.17F * step, 2.8F - 0.55F * step}, kStone));
        }
        return props;
    }

    Descriptor depthAspect() {
        Image depth = depthStencil_.image;
        depth.view = createView(device, depth, VK_IMAGE_ASPECT_DEPTH_BIT);
        return inputAttachment(depth);
    }

    Attachment depthStencil_ = canvas.depthStencil(VK_SAMPLE_COUNT_1_BIT, VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT);
    Bindings depthInput_ = canvas.createBindings({depthAspect()});
    Pass pass_ = createPass(
        device, {canvas.color(kDayHaze), depthStencil_},
        {Subpass{.colors = {0}, .depthStencil = 1}, Subpass{.inputs = {1}, .colors = {0}, .depthStencil = 1}});
    VkPipeline still_ = canvas.createPipeline(pass_, inDaylight("still"));
    VkPipeline moving_ = canvas.createPipeline(pass_, inDaylight("moving", kMark));
    VkPipeline decal_ = canvas.createPipeline(
        pass_, {.name = "decal",
                .vertexShader = techniques_decal_box_vert,
                .fragmentShader = techniques_decal_paint_frag,
                .bindings = depthInput_,
                .subpass = 1,
                .cullMode = VK_CULL_MODE_FRONT_BIT,
                .stencil = StencilFace{.compareOp = VK_COMPARE_OP_EQUAL, .compareMask = kProtectedBit, .writeMask = 0},
                .blend = Blend::Multiply});
};

}  // namespace

std::unique_ptr<Scene> createScreenDecals(Canvas& canvas) { return std::make_unique<ScreenDecals>(canvas); }

}  // namespace gallery
