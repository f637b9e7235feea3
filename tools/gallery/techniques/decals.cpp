// Decals. A board and the target painted on it lie in one plane, so rounding decides a depth test between them, as on
// the left. On the right each board marks its visible pixels, and its target draws there with no depth test.
#include "gallery/kit/stage.h"
#include "gallery/techniques/techniques.h"

namespace gallery {
namespace {

constexpr vec4 kHaze{vec3(kDayHaze), 110};
constexpr uint32_t kBoardsPerRow = 7;

class Decals : public Stage {
public:
    using Stage::Stage;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt({0, 3.4F, 11 + sine(0.5F * seconds)}, {0, 1.6F, 0});
        commands.begin(pass_);
        commands.bind(scenery_);
        draw(commands, {{&floor, scaling(vec3(2)), ground().color}}, kHaze);
        for (const float side : {-1.0F, 1.0F}) {
            const vec3 position(side * (4.1F + 0.6F * sine(seconds)), 0.9F, 3);
            draw(commands, {{&ball, placement(position, 0.9F), {0.25F, 0.55F, 0.95F, 1}}}, kHaze);
        }
        for (uint32_t i = 0; i < kBoardsPerRow; ++i) {
            commands.bind(scenery_);
            drawBoard(commands, boardAt(-1, i));
            commands.bind(decalByDepth_);
            drawTarget(commands, boardAt(-1, i));

            commands.setReference(i + 1);
            commands.bind(base_);
            drawBoard(commands, boardAt(1, i));
            commands.bind(decal_);
            drawTarget(commands, boardAt(1, i));
        }
        commands.end();
    }

private:
    static mat4 boardAt(float side, uint32_t index) {
        const auto place = static_cast<float>(index);
        return placement({side * (5.4F - 0.55F * place), 1.8F, -place * (4 + place)}, 1.8F, 0.2F);
    }

    void drawBoard(Commands& commands, const mat4& board) const {
        commands.draw(square, {board, {1, 0.97F, 0.9F, 1}, kHaze});
    }

    void drawTarget(Commands& commands, const mat4& board) const {
        commands.draw(circle, {board * scaling(vec3(0.85F)), {0.95F, 0.22F, 0.22F, 1}, kHaze});
        commands.draw(circle, {board * scaling(vec3(0.57F)), {1, 0.85F, 0.3F, 1}, kHaze});
        commands.draw(circle, {board * scaling(vec3(0.28F)), {0.15F, 0.2F, 0.4F, 1}, kHaze});
    }

    VkPipeline createDecal() {
        PipelineState state = inDaylight("decal", kWhereEqual);
        state.depth = {};
        return canvas.createPipeline(pass_, state);
    }

    Pass pass_ = createPass(device, canvas.color(kHaze), canvas.depthStencil());
    VkPipeline scenery_ = canvas.createPipeline(pass_, inDaylight("scenery"));
    VkPipeline decalByDepth_ = canvas.createPipeline(pass_, inDaylight("decal by depth"));
    VkPipeline base_ = canvas.createPipeline(pass_, inDaylight("base", kMark));
    VkPipeline decal_ = createDecal();
};

}  // namespace

std::unique_ptr<Scene> createDecals(Canvas& canvas) { return std::make_unique<Decals>(canvas); }

}  // namespace gallery
