// A user interface of windows, scrolling lists and cards. The stencil holds the depth of nested clips: entering a clip
// steps its pixels up, leaving steps them down, and everything draws where the stencil equals the current depth.
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/mesh.vert.h"
#include "scenes/interface_clip.frag.h"
#include "scenes/interface_paint.frag.h"

namespace gallery {
namespace {

constexpr int kWindowCount = 6;
constexpr int kCardsPerWindow = 10;
constexpr int kWidgetsPerCard = 47;

struct Box {
    vec2 centre;
    vec2 halfSize;
    float radius = 0;  // of the corners

    Object painted(vec4 color) const {
        return {translation(vec3(centre, 0.5F)) * scaling(vec3(halfSize, 1)), color, vec4(halfSize, radius, 0)};
    }
};

class InterfaceClipping : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float seconds) override {
        canvas.lookFlat();
        commands.begin(pass_);
        for (int i = 0; i < kWindowCount; ++i) {
            const auto place = static_cast<float>(i);
            const int row = i / 3;
            const vec2 centre = vec2(i % 3 - 1, row) * vec2(10.3F, -8.4F) + vec2(0, 4.2F) +
                                0.35F * onCircle(0.5F * seconds + 2 * place);
            drawWindow(commands, centre, 0.16F * place, seconds + place);
        }
        commands.end();
    }

private:
    struct Clip {
        VkPipeline enter;
        VkPipeline leave;
    };

    template <class Contents>
    void clipped(Commands& commands, const Box& box, const Contents& drawContents) {
        const Clip& clip = box.radius > 0 ? roundedClip_ : squareClip_;
        commands.bind(clip.enter);
        commands.draw(square_, box.painted({}));
        commands.setReference(++depth_);
        commands.bind(paint_);
        drawContents();
        commands.bind(clip.leave);
        commands.draw(square_, box.painted({}));
        commands.setReference(--depth_);
    }

    void paint(Commands& commands, const Box& box, vec3 color, float alpha) const {
        commands.draw(square_, box.painted(vec4(color, alpha)));
    }

    void drawWindow(Commands& commands, vec2 centre, float hue, float seconds) {
        const Box window{centre, {5.2F, 4.3F}, 0.6F};
        clipped(commands, window, [&] {
            paint(commands, window, {0.15F, 0.17F, 0.24F}, 0.92F);
            paint(commands, {centre + vec2(0, 4), {5.3F, 0.5F}}, palette(hue), 0.9F);
            for (const float x : {-4.5F, -4.0F, -3.5F})
                paint(commands, {centre + vec2(x, 3.88F), vec2(0.16F), 0.16F}, vec3(1), 0.8F);
            clipped(commands, {centre - vec2(0, 0.6F), {5.2F, 3.9F}}, [&] {
                for (int i = 0; i < kCardsPerWindow; ++i) {
                    const int row = i / 2;
                    const vec2 offset =
                        vec2(i % 2, row) * vec2(5, -1.8F) + vec2(-2.5F, 3 + 0.7F * sine(0.7F * seconds));
                    drawCard(commands, centre + offset, hue + 0.035F * static_cast<float>(i),
                             seconds + static_cast<float>(i));
                }
            });
        });
    }

    // A chart whose bars and bubbles run over the card's edges.
    void drawCard(Commands& commands, vec2 centre, float hue, float seconds) {
        const Box card{centre, {2.35F, 0.8F}, 0.4F};
        clipped(commands, card, [&] {
            paint(commands, card, {0.26F, 0.29F, 0.4F}, 0.8F);
            for (int i = 0; i < kWidgetsPerCard; ++i) {
                const float x = 5 * (static_cast<float>(i) / (kWidgetsPerCard - 1) - 0.5F);
                const float wave = 0.5F * sine(1.7F * x + 2 * seconds) + 0.25F * sine(4 * x - seconds);
                if (i % 2 == 0) {
                    paint(commands, {centre + vec2(x, 0.7F * wave - 0.7F), {0.09F, 0.8F}, 0.09F},
                          palette(hue + 0.04F * x), 0.9F);
                } else {
                    const float radius = 0.75F + 0.3F * wave;
                    paint(commands, {centre + vec2(x, 0.65F - 0.5F * wave), vec2(radius), radius}, palette(hue + 0.2F),
                          0.1F);
                }
            }
        });
    }

    VkPipeline createStep(Spirv fragmentShader, VkStencilOp passOp) {
        return canvas.createPipeline(pass_, {.vertexShader = kit_mesh_vert,
                                             .fragmentShader = fragmentShader,
                                             .stencil = StencilFace{.compareOp = VK_COMPARE_OP_EQUAL, .passOp = passOp},
                                             .blend = Blend::NoColorWrites});
    }

    uint32_t depth_ = 0;
    Mesh square_ = createSquare(device);
    Pass pass_ = createPass(device, canvas.color({0.05F, 0.06F, 0.1F}), canvas.depthStencil());
    Clip squareClip_{createStep({}, VK_STENCIL_OP_INCREMENT_AND_CLAMP),
                     createStep({}, VK_STENCIL_OP_DECREMENT_AND_CLAMP)};
    // Leaving needs no discard: only the pixels that entered are at this depth.
    Clip roundedClip_{createStep(scenes_interface_clip_frag, VK_STENCIL_OP_INCREMENT_AND_CLAMP), squareClip_.leave};
    VkPipeline paint_ = canvas.createPipeline(pass_, {.vertexShader = kit_mesh_vert,
                                                      .fragmentShader = scenes_interface_paint_frag,
                                                      .stencil = StencilFace{.compareOp = VK_COMPARE_OP_EQUAL},
                                                      .blend = Blend::Premultiplied});
};

}  // namespace

std::unique_ptr<Scene> createInterfaceClipping(Canvas& canvas) { return std::make_unique<InterfaceClipping>(canvas); }

}  // namespace gallery
