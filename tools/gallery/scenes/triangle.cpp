// One triangle: what a frame, and a start, cost when there is next to nothing to draw.
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "scenes/triangle.frag.h"
#include "scenes/triangle.vert.h"

namespace gallery {
namespace {

class Triangle : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float /*seconds*/) override {
        commands.begin(pass_);
        commands.bind(pipeline_);
        vkCmdDraw(commands, 3, 1, 0, 0);
        commands.end();
    }

private:
    Pass pass_ = createPass(device, canvas.color({0.07F, 0.08F, 0.13F}));
    VkPipeline pipeline_ = canvas.createPipeline(
        pass_,
        {.vertexShader = scenes_triangle_vert, .fragmentShader = scenes_triangle_frag, .vertices = Vertices::None});
};

}  // namespace

std::unique_ptr<Scene> createTriangle(Canvas& canvas) { return std::make_unique<Triangle>(canvas); }

}  // namespace gallery
