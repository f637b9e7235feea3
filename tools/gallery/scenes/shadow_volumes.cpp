// Shadow volumes, z-fail. A pre-pass lays down depth. For each light, the volumes' back faces count up and their front
// faces down where they are hidden, which leaves zero outside every shadow; the light is added there.
// One scene extrudes the volumes in a vertex shader, and the other in a mesh shader.
#include <array>

#include "gallery/kit/mesh_volumes.h"
#include "gallery/kit/scene.h"
#include "gallery/scenes/scenes.h"
#include "kit/color.frag.h"
#include "kit/mesh.vert.h"
#include "kit/position.vert.h"
#include "scenes/shadow_light.frag.h"
#include "scenes/shadow_volume.vert.h"

namespace gallery {
namespace {

constexpr int kCasterCount = 32;
constexpr uint32_t kColumns = 32;
constexpr uint32_t kRows = 12;

// A torus in which each triangle has corners of its own with the face's normal, and each edge a quad of no area.
Mesh createTorusVolume(Device& device) {
    std::vector<Vertex> vertices;
    std::vector<uint32_t> indices;
    const auto point = [](uint32_t column, uint32_t row) {
        return torus(vec2(column % kColumns, row % kRows) / vec2(kColumns, kRows));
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
        return 6 * (row % kRows * kColumns + column % kColumns);
    };
    for (uint32_t row = 0; row < kRows; ++row) {
        for (uint32_t column = 0; column < kColumns; ++column) {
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

mat4 casterAt(int index, float seconds) {
    const auto place = static_cast<float>(index);
    const vec3 position =
        orbit(2.4F * place + 0.1F * seconds, 1.75F * std::sqrt(place + 1), 2.2F + 0.5F * sine(3 * place));
    return placement(position, 1.4F, 1.3F * place + 0.7F * seconds, orbit(place, 1, 0.3F));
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
    MeshShaderVolumes(Canvas& canvas, const Pass& pass) : MeshVolumes(canvas, pass, torus, kColumns, kRows) {}
};

template <class Volumes>
class ShadowVolumes : public Scene {
public:
    using Scene::Scene;

    void record(Commands& commands, float seconds) override {
        canvas.lookAt(orbit(0.05F * seconds, 16, 12), {0, -0.5F, 0});
        commands.begin(pass_);
        commands.bind(ambient_);
        drawSurfaces(commands, seconds, {0.07F, 0.07F, 0.11F}, {});
        std::array<mat4, kCasterCount> models;
        for (int i = 0; i < kCasterCount; ++i) models[i] = casterAt(i, seconds);
        float angle = 0.4F * seconds + 0.6F;
        for (const vec3 color : {vec3(0.8F, 0.45F, 0.25F), vec3(0.2F, 0.4F, 0.75F), vec3(0.35F, 0.4F, 0.3F)}) {
            const vec4 light(orbit(angle += kTurn / 3, 9, 8), 1);
            commands.clearStencil(0);
            volumes_.count(commands, models, light);
            commands.bind(maps_);
            commands.bind(addLight_);
            drawSurfaces(commands, seconds, color, light);
        }
        commands.end();
    }

private:
    void drawSurfaces(Commands& commands, float seconds, vec3 lightColor, vec4 light) const {
        for (int i = 0; i < kCasterCount; ++i) {
            const vec3 tint = 0.25F + 1.1F * palette(0.13F * static_cast<float>(i));
            commands.draw(caster_, {casterAt(i, seconds), vec4(lightColor * tint, 1), light});
        }
        commands.draw(floor_, {.color = vec4(lightColor, 1), .parameters = light});
    }

    Mesh floor_ = createFloor(device, 60, 16);
    Mesh caster_ = createSurface(device, torus, kColumns, kRows, {2, 1});
    TileMaps tiles_ = createTileMaps(device, 256);
    VkSampler sampler_ = createSampler(device, VK_FILTER_LINEAR);
    Bindings maps_ =
        canvas.createBindings({sampledImage(tiles_.albedo, sampler_), sampledImage(tiles_.normal, sampler_)});
    Pass pass_ = createPass(device, canvas.color(), canvas.depthStencil());
    VkPipeline ambient_ = canvas.createPipeline(pass_, {.vertexShader = kit_position_vert,
                                                        .fragmentShader = kit_color_frag,
                                                        .cullMode = VK_CULL_MODE_BACK_BIT,
                                                        .depth = kOpaqueDepth});
    Volumes volumes_{canvas, pass_};
    VkPipeline addLight_ = canvas.createPipeline(pass_, {.vertexShader = kit_mesh_vert,
                                                         .fragmentShader = scenes_shadow_light_frag,
                                                         .bindings = maps_,
                                                         .cullMode = VK_CULL_MODE_BACK_BIT,
                                                         .depth = {VK_COMPARE_OP_EQUAL},
                                                         .stencil = StencilFace{.compareOp = VK_COMPARE_OP_EQUAL},
                                                         .blend = Blend::Add});
};

}  // namespace

std::unique_ptr<Scene> createShadowVolumes(Canvas& canvas) {
    return std::make_unique<ShadowVolumes<VertexShaderVolumes>>(canvas);
}

std::unique_ptr<Scene> createMeshShadows(Canvas& canvas) {
    return std::make_unique<ShadowVolumes<MeshShaderVolumes>>(canvas);
}

}  // namespace gallery
