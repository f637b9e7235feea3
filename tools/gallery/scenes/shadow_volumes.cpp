// Shadow volumes, z-fail. A pre-pass lays down depth. For each light, the volumes' back faces count up and their front
// faces down where they are hidden, which leaves zero outside every shadow; the light is added there.
// One scene extrudes the volumes in a vertex shader, and the other in a mesh shader.
#include <array>

#include "gallery/kit/mesh_volumes.h"
#include "gallery/kit/tumbling_rings.h"
#include "gallery/scenes/scenes.h"
#include "scenes/shadow_light.frag.h"
#include "scenes/shadow_volume.vert.h"

namespace gallery {
namespace {

// A torus in which each triangle has corners of its own with the face's normal, and each edge a quad of no area.
Mesh createTorusVolume(Device& device) {
    std::vector<Vertex> vertices;
    std::vector<uint32_t> indices;
    const auto point = [](uint32_t column, uint32_t row) {
        return torus(vec2(column % kRingColumns, row % kRingRows) / vec2(kRingColumns, kRingRows));
    };
    const auto addFace = [&](vec3 a, vec3 b, vec3 c) {
        for (const vec3 corner : {a, b, c}) {
            indices.push_back(static_cast<uint32_t>(vertices.size()));
            vertices.push_back({.position = corner, .normal = glm::normalize(glm::cross(b - a, c - a))});
        }
    };
    // Joins the edge from a to b of one face to the same edge, from c to d, of its neighbour.
    const auto addEdge = [&](uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
        indices.insert(indices.end(), {b, a, c, b, c, d});
    };
    const auto firstCorner = [](uint32_t column, uint32_t row) {
        return 6 * (row % kRingRows * kRingColumns + column % kRingColumns);
    };
    for (uint32_t row = 0; row < kRingRows; ++row) {
        for (uint32_t column = 0; column < kRingColumns; ++column) {
            addFace(point(column, row), point(column + 1, row), point(column + 1, row + 1));
            addFace(point(column, row), point(column + 1, row + 1), point(column, row + 1));
            const uint32_t here = firstCorner(column, row);
            const uint32_t right = firstCorner(column + 1, row);
            const uint32_t above = firstCorner(column, row + 1);
            addEdge(here + 2, here, here + 4, here + 3);
            addEdge(here + 1, here + 2, right + 3, right + 5);
            addEdge(here + 4, here + 5, above + 1, above);
        }
    }
    return createMesh(device, vertices, indices);
}

class VertexShaderVolumes {
public:
    VertexShaderVolumes(Canvas& canvas, const Pass& pass)
        : volume_(createTorusVolume(canvas.device())),
          pipeline_(
              canvas.createPipeline(pass, {.vertexShader = scenes_shadow_volume_vert,
                                           .depth = kTestDepthOnly,
                                           .stencil = StencilFace{.depthFailOp = VK_STENCIL_OP_DECREMENT_AND_WRAP},
                                           .backStencil = StencilFace{.depthFailOp = VK_STENCIL_OP_INCREMENT_AND_WRAP},
                                           .blend = Blend::NoColorWrites})) {}

    void count(Commands& commands, std::span<const mat4> models, vec4 light) const {
        commands.bind(pipeline_);
        for (const mat4& model : models) commands.draw(volume_, {.model = model, .parameters = light});
    }

private:
    Mesh volume_;
    VkPipeline pipeline_;
};

struct MeshShaderVolumes : MeshVolumes {
    MeshShaderVolumes(Canvas& canvas, const Pass& pass) : MeshVolumes(canvas, pass, torus, kRingColumns, kRingRows) {}
};

template <class Volumes>
class ShadowVolumes : public RingScene {
public:
    using RingScene::RingScene;

    void record(Commands& commands, float seconds) override {
        beginWithAmbientLight(commands, seconds);
        std::array<mat4, kRingCount> models;
        for (int i = 0; i < kRingCount; ++i) models[i] = ringAt(i, seconds);
        for (const RingLight& light : ringLightsAt(seconds)) {
            commands.clearStencil(0);
            volumes_.count(commands, models, light.position);
            commands.bind(maps_);
            commands.bind(addLight_);
            drawSurfaces(commands, seconds, light);
        }
        commands.end();
    }

private:
    Bindings maps_ = canvas.createBindings({sampledImage(tiles.albedo, sampler), sampledImage(tiles.normal, sampler)});
    Volumes volumes_{canvas, pass};
    VkPipeline addLight_ = canvas.createPipeline(
        pass, addingLight(scenes_shadow_light_frag, maps_, StencilFace{.compareOp = VK_COMPARE_OP_EQUAL}));
};

}  // namespace

std::unique_ptr<Scene> createShadowVolumes(Canvas& canvas) {
    return std::make_unique<ShadowVolumes<VertexShaderVolumes>>(canvas);
}

std::unique_ptr<Scene> createMeshShadows(Canvas& canvas) {
    return std::make_unique<ShadowVolumes<MeshShaderVolumes>>(canvas);
}

}  // namespace gallery
