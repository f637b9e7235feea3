// Constructive solid geometry. A point is inside a solid if an odd number of the solid's faces lie before it. So one
// side of a solid goes into the depth buffer, the other solid inverts a bit at each face before that, and the side is
// drawn where the bit says inside, or outside. With convex solids, each side is a single layer.
#include "gallery/kit/stage.h"
#include "gallery/techniques/techniques.h"
#include "kit/mesh.vert.h"
#include "kit/position.vert.h"
#include "techniques/two_sided.frag.h"

namespace gallery {
namespace {

constexpr uint32_t kOutside = 0;
constexpr uint32_t kInside = 1;

class SolidGeometry : public Stage {
public:
    using Stage::Stage;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt({0, 1.5F, 9}, vec3(0));
        const auto solidsAt = [&](float x) {
            const mat4 model = placement({x, 0, 0}, 1.1F, 0.7F + 0.4F * seconds, {0.7F, 1, 0.1F});
            return std::pair{Prop{&cube, model, {1, 0.45F, 0.3F, 1}},
                             Prop{&ball, model * scaling(vec3(1.3F + 0.06F * sine(seconds))), {0.3F, 0.7F, 1, 1}}};
        };
        commands.begin(pass_);

        // What the union drops is inside it, so the depth test hides that already.
        const auto [leftCube, leftBall] = solidsAt(-4.1F);
        commands.bind(union_);
        draw(commands, {leftCube, leftBall}, {});

        const auto [middleCube, middleBall] = solidsAt(0);
        drawTrimmed(commands, front_, middleCube, kInside, middleBall);
        drawTrimmed(commands, front_, middleBall, kInside, middleCube);

        // Where both remain, the cube's front is the nearer.
        const auto [rightCube, rightBall] = solidsAt(4.1F);
        drawTrimmed(commands, back_, rightBall, kInside, rightCube);
        drawTrimmed(commands, front_, rightCube, kOutside, rightBall);
        commands.end();
    }

private:
    struct Side {
        VkPipeline depth;
        VkPipeline color;
    };

    void drawTrimmed(Commands& commands, const Side& side, const Prop& solid, uint32_t where, const Prop& other) const {
        commands.bind(side.depth);
        draw(commands, {solid}, {});
        commands.bind(parity_);
        draw(commands, {other}, {});
        commands.setReference(where);
        commands.bind(side.color);
        draw(commands, {solid}, {});
    }

    Side createSide(VkCullModeFlags cullMode) {
        return {canvas.createPipeline(pass_, {.name = "depth",
                                              .vertexShader = kit_position_vert,
                                              .cullMode = cullMode,
                                              .depth = {VK_COMPARE_OP_ALWAYS, true},
                                              .stencil = StencilFace{.passOp = VK_STENCIL_OP_ZERO},
                                              .blend = Blend::NoColorWrites}),
                canvas.createPipeline(pass_, {.name = "keep",
                                              .vertexShader = kit_mesh_vert,
                                              .fragmentShader = techniques_two_sided_frag,
                                              .cullMode = cullMode,
                                              .stencil = kWhereEqual})};
    }

    Pass pass_ = createPass(device, canvas.color({0.09F, 0.1F, 0.17F}), canvas.depthStencil());
    VkPipeline union_ = canvas.createPipeline(pass_, {.name = "union",
                                                      .vertexShader = kit_mesh_vert,
                                                      .fragmentShader = techniques_two_sided_frag,
                                                      .cullMode = VK_CULL_MODE_BACK_BIT,
                                                      .depth = kOpaqueDepth});
    Side front_ = createSide(VK_CULL_MODE_BACK_BIT);
    Side back_ = createSide(VK_CULL_MODE_FRONT_BIT);
    VkPipeline parity_ =
        canvas.createPipeline(pass_, {.name = "parity",
                                      .vertexShader = kit_position_vert,
                                      .depth = kTestDepthOnly,
                                      .stencil = StencilFace{.passOp = VK_STENCIL_OP_INVERT, .writeMask = 1},
                                      .blend = Blend::NoColorWrites});
};

}  // namespace

std::unique_ptr<Scene> createSolidGeometry(Canvas& canvas) { return std::make_unique<SolidGeometry>(canvas); }

}  // namespace gallery
