#include "gallery/kit/mesh_volumes.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "kit/volume.mesh.h"
#include "kit/volume.task.h"

namespace gallery {
namespace {

// These four are as in shaders/kit/meshlets.glsl.
constexpr uint32_t kMeshletColumns = 8;
constexpr uint32_t kMeshletRows = 2;
constexpr uint32_t kMeshletsPerTask = 32;

struct Meshlet {
    static constexpr uint32_t kFaces = 2 * kMeshletColumns * kMeshletRows;

    vec4 sphere;
    vec4 cone;
    std::array<vec4, size_t{kMeshletColumns + 1} * (kMeshletRows + 1)> points;
    std::array<glm::uvec4, kFaces> corners;
    std::array<std::array<vec4, kFaces>, 4> planes;
};

// Each cell has a lower face and an upper one. Cells wrap around.
class FaceGrid {
public:
    FaceGrid(const Surface& surface, uint32_t columns, uint32_t rows) : surface_(surface), size_(columns, rows) {}

    vec3 point(glm::uvec2 place) const { return surface_(vec2(place % size_) / vec2(size_)); }

    static std::array<glm::uvec2, 3> cornersOf(glm::uvec2 cell, bool isUpper) {
        if (isUpper) return {cell, cell + glm::uvec2(1, 1), cell + glm::uvec2(0, 1)};
        return {cell, cell + glm::uvec2(1, 0), cell + glm::uvec2(1, 1)};
    }

    // The face across the edge that starts at each corner is the other kind of face, in these cells.
    std::array<glm::uvec2, 3> neighboursOf(glm::uvec2 cell, bool isUpper) const {
        if (isUpper) return {cell, cell + glm::uvec2(0, 1), cell + glm::uvec2(size_.x - 1, 0)};
        return {cell + glm::uvec2(0, size_.y - 1), cell + glm::uvec2(1, 0), cell};
    }

    vec4 plane(glm::uvec2 cell, bool isUpper) const {
        const auto [a, b, c] = cornersOf(cell, isUpper);
        const vec3 normal = glm::normalize(glm::cross(point(b) - point(a), point(c) - point(a)));
        return {normal, -glm::dot(normal, point(a))};
    }

private:
    const Surface& surface_;
    glm::uvec2 size_;
};

void addBounds(Meshlet& meshlet) {
    vec3 centre(0), axis(0);
    for (const vec4 point : meshlet.points) centre += vec3(point) / static_cast<float>(meshlet.points.size());
    for (const vec4 plane : meshlet.planes[0]) axis += vec3(plane);
    axis = glm::normalize(axis);
    float radius = 0, cosine = 1;
    for (const vec4 point : meshlet.points) radius = std::max(radius, glm::distance(centre, vec3(point)));
    for (const vec4 plane : meshlet.planes[0]) cosine = std::min(cosine, glm::dot(axis, vec3(plane)));
    meshlet.sphere = {centre, radius};
    meshlet.cone = {axis, cosine > 0 ? std::sqrt(1 - cosine * cosine) : 1};
}

Meshlet meshletAt(const FaceGrid& grid, glm::uvec2 origin) {
    constexpr uint32_t kPitch = kMeshletColumns + 1;
    Meshlet meshlet{};
    for (uint32_t i = 0; i < meshlet.points.size(); ++i)
        meshlet.points[i] = {grid.point(origin + glm::uvec2(i % kPitch, i / kPitch)), 1};
    for (uint32_t face = 0; face < Meshlet::kFaces; ++face) {
        const glm::uvec2 cell(face / 2 % kMeshletColumns, face / 2 / kMeshletColumns);
        const bool isUpper = face % 2 != 0;
        meshlet.planes[0][face] = grid.plane(origin + cell, isUpper);
        for (int k = 0; k < 3; ++k) {
            const glm::uvec2 corner = FaceGrid::cornersOf(cell, isUpper)[k];
            meshlet.corners[face][k] = corner.y * kPitch + corner.x;
            meshlet.planes[k + 1][face] = grid.plane(grid.neighboursOf(origin + cell, isUpper)[k], !isUpper);
        }
    }
    addBounds(meshlet);
    return meshlet;
}

Buffer createMeshlets(Device& device, const Surface& surface, uint32_t columns, uint32_t rows) {
    const FaceGrid grid(surface, columns, rows);
    std::vector<Meshlet> meshlets;
    for (uint32_t row = 0; row < rows; row += kMeshletRows) {
        for (uint32_t column = 0; column < columns; column += kMeshletColumns)
            meshlets.push_back(meshletAt(grid, {column, row}));
    }
    return createBuffer(device, meshlets, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
}

}  // namespace

MeshVolumes::MeshVolumes(Canvas& canvas, const Pass& pass, const Surface& surface, uint32_t columns, uint32_t rows)
    : meshletCount_(columns / kMeshletColumns * (rows / kMeshletRows)),
      bindings_(canvas.createMeshBindings({storageBuffer(createMeshlets(canvas.device(), surface, columns, rows))})),
      pipeline_(
          canvas.createPipeline(pass, {.bindings = bindings_,
                                       .depth = kTestDepthOnly,
                                       .stencil = StencilFace{.depthFailOp = VK_STENCIL_OP_DECREMENT_AND_WRAP},
                                       .backStencil = StencilFace{.depthFailOp = VK_STENCIL_OP_INCREMENT_AND_WRAP},
                                       .blend = Blend::NoColorWrites,
                                       .taskShader = kit_volume_task,
                                       .meshShader = kit_volume_mesh})),
      drawMeshTasks_(
          reinterpret_cast<PFN_vkCmdDrawMeshTasksEXT>(vkGetDeviceProcAddr(canvas.device(), "vkCmdDrawMeshTasksEXT"))) {}

void MeshVolumes::count(Commands& commands, std::span<const mat4> models, vec4 light) const {
    commands.bind(pipeline_);
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, bindings_.layout, 0, 1, &bindings_.set, 0,
                            nullptr);
    for (const mat4& model : models) {
        const Object object{.model = model, .parameters = light};
        vkCmdPushConstants(commands, bindings_.layout, kMeshStages, 0, sizeof object, &object);
        drawMeshTasks_(commands, (meshletCount_ + kMeshletsPerTask - 1) / kMeshletsPerTask, 1, 1);
    }
    commands.bindCamera();
}

}  // namespace gallery
