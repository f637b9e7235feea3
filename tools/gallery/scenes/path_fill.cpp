// Filling paths by stencil, then cover. A fan of triangles adds up each pixel's winding number; a square then paints
// where the fill rule holds, and zeroes the stencil for the next path.
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/mesh.vert.h"
#include "kit/position.vert.h"
#include "scenes/path_gradient.frag.h"

namespace gallery {
namespace {

constexpr int kPathCount = 2000;
constexpr uint32_t kSegmentCount = 60;

// A curve that loops and crosses itself, as a fan from the origin.
Mesh createFlower(Device& device, float turns, float petals, float depth) {
    std::vector<Vertex> vertices(1);
    std::vector<uint32_t> indices;
    for (uint32_t i = 0; i < kSegmentCount; ++i) {
        const float angle = kTurn * static_cast<float>(i) / kSegmentCount;
        vertices.push_back(
            {.position = vec3((1 - depth) * onCircle(turns * angle) + depth * onCircle((turns - petals) * angle), 0)});
        indices.insert(indices.end(), {0, 1 + i, 1 + (i + 1) % kSegmentCount});
    }
    return createMesh(device, vertices, indices);
}

class PathFill : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float seconds) override {
        canvas.lookFlat();
        commands.begin(pass_);
        Random random(3);
        for (int i = 0; i < kPathCount; ++i) {
            const vec3 centre = random.inBox({-16, -9, 0.5F}, {16, 9, 0.5F});
            const float nearness = static_cast<float>(i) / kPathCount;
            const float radius = random.uniform(0.4F, 1.15F);
            const float angle = random.uniform(-1, 1) * (seconds + 3);
            const float hue = 0.02F * centre.x + 0.015F * centre.y + random.uniform(0, 0.15F);
            const float light = 0.25F + 0.75F * nearness * nearness;
            const Object path{placement(centre, radius, angle, {0, 0, 1}), vec4(light * vec3(1, 0.95F, 0.7F), 0.95F),
                              vec4(light * palette(hue), 0.8F)};
            commands.bind(wind_);
            commands.draw(flowers_[i % flowers_.size()], path);
            commands.bind(i % 2 == 0 ? coverNonZero_ : coverEvenOdd_);
            commands.draw(square_, path);
        }
        commands.end();
    }

private:
    VkPipeline createCover(uint32_t windingBits) {
        return canvas.createPipeline(pass_, {.name = "cover",
                                             .vertexShader = kit_mesh_vert,
                                             .fragmentShader = scenes_path_gradient_frag,
                                             .stencil = StencilFace{.compareOp = VK_COMPARE_OP_NOT_EQUAL,
                                                                    .failOp = VK_STENCIL_OP_ZERO,
                                                                    .passOp = VK_STENCIL_OP_ZERO,
                                                                    .compareMask = windingBits},
                                             .blend = Blend::Premultiplied});
    }

    std::vector<Mesh> flowers_{createFlower(device, 1, 5, 0.45F), createFlower(device, 2, 5, 0.3F),
                               createFlower(device, 1, 6, 0.4F), createFlower(device, 2, 7, 0.35F),
                               createFlower(device, 3, 5, 0.6F)};
    Mesh square_ = createSquare(device);
    Pass pass_ = createPass(device, canvas.color({0.03F, 0.05F, 0.08F}), canvas.depthStencil());
    VkPipeline wind_ =
        canvas.createPipeline(pass_, {.name = "wind",
                                      .vertexShader = kit_position_vert,
                                      .stencil = StencilFace{.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP},
                                      .backStencil = StencilFace{.passOp = VK_STENCIL_OP_DECREMENT_AND_WRAP},
                                      .blend = Blend::NoColorWrites});
    VkPipeline coverNonZero_ = createCover(0xff);
    VkPipeline coverEvenOdd_ = createCover(0x01);
};

}  // namespace

std::unique_ptr<Scene> createPathFill(Canvas& canvas) { return std::make_unique<PathFill>(canvas); }

}  // namespace gallery
